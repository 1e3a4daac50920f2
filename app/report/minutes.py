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
from fishsim.analysis.options.risk_curve import risk_curve
from fishsim.analysis.options.robustness import finding, of_scenarios
from fishsim.analysis.outlook.answer import Outlook, outlook
from fishsim.analysis.outlook.record import settings_table
from fishsim.analysis.outlook.verdict import assumed, provenance, recruitment_used, uncertainties
from fishsim.analysis.recruitment.stock_recruit import has_pairs, stock_recruit
from fishsim.io.scenarios.scenario_file import scenario_text
from fishsim.model.naming import terms
from fishsim.model.presets import customary_sources, error_level
from fishsim.model.scenario import Scenario

from .. import markup
from ..charts import comparison, fan
from ..charts.first_screen import FirstScreen
from ..charts.live import LiveChart
from ..charts.outlook import headline
from ..charts.proposals import proposals_table, under_its_name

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
        terms=terms(first),
        assumptions=_assumptions(first),
        key=fan.KEY,
        proposals=proposals_table(proposals, first, chosen if agreed else ""),
        holding=finding(proposals, first),
        charts=[_embedded(chart) for chart in _outlook_charts(projected)],
        compared=compared,
        compared_charts=[_embedded(chart) for chart in beside],
        others={name: outlook(one) for name, one in scenarios.items() if name not in same},
        catch_options=under_its_name(catch_options(first), first, chosen),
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
