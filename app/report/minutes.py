"""The report for the minutes: one HTML file that needs no network and prints on A4."""

import datetime
from collections.abc import Mapping
from typing import Any

import jinja2
from bokeh.embed import json_item
from bokeh.resources import Resources
from markupsafe import Markup

from fishsim import __version__
from fishsim.analysis.options.catch_options import catch_options
from fishsim.analysis.options.comparison import best_of, compare
from fishsim.analysis.options.risk_curve import risk_curve
from fishsim.analysis.outlook.answer import Outlook, outlook
from fishsim.analysis.outlook.record import settings_table
from fishsim.analysis.outlook.verdict import provenance, uncertainties
from fishsim.analysis.recruitment.stock_recruit import has_pairs, stock_recruit
from fishsim.io.scenarios.scenario_file import scenario_text
from fishsim.model import ranges
from fishsim.model.scenario import Scenario

from .. import markup
from ..charts import comparison, fan
from ..charts.fan import FanChart
from ..charts.live import LiveChart
from ..charts.outlook import headline, show_fan, show_yearly_risk
from ..charts.risk import RiskBySetting, RiskByYear
from ..charts.stock_recruit import StockRecruitChart

_CHART_SIZE = {"width": 345, "height": 205}  # two fit across A4


def report(scenarios: Mapping[str, Scenario], title: str = "", notes: str = "") -> bytes:
    """The first scenario in full, and the others beside it."""
    first = next(iter(scenarios.values()))
    projected, stock = outlook(first), first.stock
    same = {name: one for name, one in scenarios.items() if one.stock == stock}
    compared = compare(same) if len(same) > 1 else None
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
        keys=[provenance(stock), uncertainties(first), fan.KEY],
        charts=[_embedded(chart) for chart in _outlook_charts(projected)],
        compared=compared,
        compared_charts=[_embedded(chart) for chart in beside],
        others={name: outlook(one) for name, one in scenarios.items() if name not in same},
        catch_options=catch_options(first),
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
    scenario, stock = projected.scenario, projected.scenario.stock
    fans = {quantity: FanChart(quantity) for quantity in ("ssb", "catch", "f")}
    recruitment: LiveChart
    if has_pairs(stock):
        recruitment = StockRecruitChart()
        recruitment.show(stock_recruit(scenario), stock, float(projected.fans["ssb"]["p50"][0]))
    else:
        recruitment = fans["recruits"] = FanChart("recruits")
    for quantity, chart in fans.items():
        show_fan(chart, projected, quantity)
    by_year, by_setting = RiskByYear(), RiskBySetting()
    show_yearly_risk(by_year, projected)
    by_setting.show(risk_curve(scenario), scenario.risk.accepted, stock.units.biomass, stock)
    by_setting.mark(
        ranges.value_of(scenario, ranges.main_path(scenario)), projected.indicators["risk"]
    )
    return [fans["ssb"], fans["catch"], fans["f"], recruitment, by_year, by_setting]


def _embedded(chart: LiveChart) -> Any:
    # As lines and letters and not as pixels, so that it prints sharply.
    chart.figure.update(sizing_mode="fixed", output_backend="svg", **_CHART_SIZE)
    return json_item(chart.figure)
