"""The fans and yearly risks of an outlook, as the page and the report both draw them."""

from collections.abc import Mapping

from markupsafe import Markup

from fishsim.analysis.outlook.answer import Outlook, quantity_labels
from fishsim.analysis.outlook.risk import judged_years
from fishsim.common.wording import exact

from ..markup import finding, large_figures
from .fan import FanChart
from .risk import RiskByYear

HISTORY_COLUMN = {"ssb": "ssb", "catch": "catch", "f": "fbar", "recruits": "recruits"}


def headline(outlook: Outlook) -> Markup:
    answer = finding(outlook.sentence, "good" if outlook.accepted else "bad")
    return answer + large_figures(outlook.figures())


def show_fan(
    chart: FanChart,
    outlook: Outlook,
    quantity: str,
    single_runs: bool = False,
    ghosts: Mapping[str, Outlook] | None = None,
) -> None:
    scenario, stock = outlook.scenario, outlook.scenario.stock
    levels = {}
    if quantity == "ssb":
        levels = {outlook.limit.label: outlook.limit.value}
    elif quantity == "f" and (fmsy := stock.reference.get("fmsy")):
        levels = {f"Published Fmsy {exact(fmsy)}": fmsy}
    chart.show(
        quantity_labels(scenario)[quantity],
        scenario.calendar,
        outlook.fans[quantity],
        stock,
        stock.observed(HISTORY_COLUMN[quantity]),
        levels,
        list(outlook.single_runs[quantity]) if single_runs else [],
        {name: other.fans[quantity]["p50"] for name, other in (ghosts or {}).items()},
    )


def show_yearly_risk(
    chart: RiskByYear, outlook: Outlook, ghosts: Mapping[str, Outlook] | None = None
) -> None:
    scenario = outlook.scenario
    chart.show(
        "Risk by year",
        scenario.calendar,
        outlook.risks.by_year,
        scenario.stock,
        scenario.risk.accepted,
        judged_years(scenario),
        {name: other.risks.by_year for name, other in (ghosts or {}).items()},
    )
