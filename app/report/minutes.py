"""The report for the minutes: one HTML file that needs no network and prints on A4."""

import datetime
from collections.abc import Mapping
from typing import Any

import jinja2
import pandas as pd
from bokeh.embed import json_item
from bokeh.resources import Resources
from markupsafe import Markup

from fishsim import __version__
from fishsim.analysis.options.catch_options import catch_options
from fishsim.analysis.options.comparison import best_of, compare
from fishsim.analysis.options.forecast_basis import forecast_basis
from fishsim.analysis.options.risk_curve import risk_curve
from fishsim.analysis.options.robustness import finding, of_scenarios
from fishsim.analysis.outlook.answer import Outlook, outlook, part_labels
from fishsim.analysis.outlook.catch_parts import (
    catch_parts,
    effect_of_orders,
    parts_table,
    without_orders,
)
from fishsim.analysis.outlook.plan_curve import plan_curve
from fishsim.analysis.outlook.plans import is_plan
from fishsim.analysis.outlook.record import settings_table
from fishsim.analysis.outlook.verdict import assumed, provenance, recruitment_used, uncertainties
from fishsim.analysis.recruitment.stock_recruit import has_pairs, stock_recruit
from fishsim.common.table import part_of_table
from fishsim.io.scenarios.scenario_file import scenario_text
from fishsim.model.naming import terms
from fishsim.model.presets import customary_sources, error_level
from fishsim.model.scenario import Scenario

from .. import markup
from ..charts import comparison, fan
from ..charts.first_screen import FirstScreen
from ..charts.live import LiveChart
from ..charts.outlook import headline, show_fan
from ..charts.plan import PlanChart, indicators, show_tac, words
from ..charts.proposals import options_tables, proposals_table, under_its_name

_ACROSS, _LONG_NUMBER = 3, 1e5
_CHART_SIZE = {"width": 345, "height": 205}  # two fit across A4


def report(
    scenarios: Mapping[str, Scenario],
    title: str = "",
    notes: str = "",
    chosen: str = "",
    agreed: bool = False,
    proposals: pd.DataFrame | None = None,
) -> bytes:
    """Two pages on the `chosen` scenario, or else the first, and an annex.

    `proposals` are rows of `robustness`. By default they are those of all the scenarios, under the
    chosen one's assumptions and the usual others.
    """
    chosen = chosen or next(iter(scenarios))
    first = scenarios[chosen]
    projected, stock = outlook(first), first.stock
    same = {name: one for name, one in scenarios.items() if one.stock == stock}
    if proposals is None:
        proposals = of_scenarios(first, same)
    compared = compare(same, first) if len(same) > 1 else None
    beside: list[Any] = []
    if compared:
        beside = [
            comparison.OverlaidFans("ssb"),
            comparison.OverlaidFans("catch"),
            comparison.TradeOff(),
        ]
        for chart in beside:
            chart.show(compared)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {}  # Bokeh needs its keys left in their order
    page = environment.from_string(markup.asset("report.html")).render(
        title=title.strip() or f"Outlook for {stock.name}",
        notes=notes.strip(),
        stock=stock,
        version=__version__,
        today=datetime.date.today().isoformat(),
        outlook=projected,
        chosen=chosen,
        agreed=agreed,
        in_words=words(first) if terms(first) or is_plan(first) else "",
        assumptions=_assumptions(first),
        key=fan.KEY,
        proposals=proposals_table(proposals, first, chosen if agreed else ""),
        holding=finding(proposals, first),
        charts=[_embedded(chart) for chart in _outlook_charts(projected)],
        compared=compared,
        compared_charts=[_embedded(chart) for chart in beside],
        others={name: outlook(one) for name, one in scenarios.items() if name not in same},
        catch_options=options_tables(
            under_its_name(catch_options(first), first, chosen), forecast_basis(first)
        ),
        by_year=_by_year(projected),
        plan=_plan(projected),
        parts=_parts(projected),
        settings=settings_table(first),
        files={name: scenario_text(one) for name, one in scenarios.items()},
        styles=Markup(markup.asset("text.css")),
        bokeh=Markup("\n".join(Resources("inline", components=["bokeh"]).js_raw)),
        markup=markup,
        comparison=comparison,
        headline=headline,
        best_of=best_of,
    )
    return page.encode("utf-8", "replace")


def _outlook_charts(projected: Outlook) -> list[LiveChart]:
    scenario, charts = projected.scenario, FirstScreen()
    charts.show(projected, stock_recruit(scenario) if has_pairs(scenario.stock) else None)
    charts.show_curve(risk_curve(scenario), scenario)
    return charts.shown


def _by_year(projected: Outlook) -> list[pd.DataFrame]:
    """The usual columns, and then those for which A4 has no room, a few quantities at a time."""
    whole, later = projected.by_year(), [*part_labels(projected.scenario)]
    if whole[["ssb_p95", "recruits_p95"]].max(axis=None) >= _LONG_NUMBER:
        later.insert(0, "recruits")
    groups = [later[at : at + _ACROSS] for at in range(0, len(later), _ACROSS)]
    columns = [[name for name in whole if name.rpartition("_")[0] in group] for group in groups]
    more = [part_of_table(whole, ["year", *names], "More by year") for names in columns]
    return [whole.drop(columns=[name for names in columns for name in names]), *more]


def _plan(projected: Outlook) -> tuple[list[Any], Markup] | None:
    if not is_plan(projected.scenario):
        return None
    curve, tac = PlanChart(), fan.FanChart("catch", "plan_tac")
    curve.show(plan_curve(projected.scenario), projected)
    show_tac(tac, projected)
    return [_embedded(curve), _embedded(tac)], indicators(projected)


def _parts(projected: Outlook) -> tuple[list[Any], Markup] | None:
    scenario = projected.scenario
    fans = {name: fan.FanChart("catch", name) for name in catch_parts(scenario.stock)}
    if not fans:
        return None
    for name, chart in fans.items():
        show_fan(chart, projected, name)
    before = without_orders(scenario)
    effect = markup.note(effect_of_orders(projected, before) if before else "")
    tabled = markup.table_html(parts_table(projected, before))
    return [*map(_embedded, fans.values())], tabled + effect


def _assumptions(scenario: Scenario) -> list[str]:
    customary = error_level(scenario) == "customary"
    return [
        recruitment_used(scenario),
        uncertainties(scenario, "the risk"),
        *[f"Errors are the customary ones. {customary_sources(scenario.stock)}"] * customary,
        *(f"{one[0].upper()}{one[1:]}." for one in assumed(scenario)[2:]),
        f"{provenance(scenario.stock)} {scenario.runs:,} futures, with seed {scenario.seed}.",
    ]


def _embedded(chart: LiveChart) -> Any:
    # As lines and letters and not as pixels, so that it prints sharply.
    chart.figure.update(sizing_mode="fixed", output_backend="svg", **_CHART_SIZE)
    return json_item(chart.figure)
