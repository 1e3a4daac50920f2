"""The fans and yearly risks of an outlook, as the page and the report both draw them."""

from collections.abc import Mapping

from markupsafe import Markup

from fishsim.analysis.outlook import verdict
from fishsim.analysis.outlook.answer import Outlook, quantity_labels
from fishsim.analysis.outlook.catch_parts import catch_parts
from fishsim.analysis.outlook.risk import judged_years
from fishsim.common.wording import exact
from fishsim.io.stocks.library import is_example
from fishsim.model.presets import customary_sources, error_level
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock

from ..markup import finding, help_button, large_figures
from .fan import MOST_BESIDE, FanChart
from .risk import RiskByYear

HISTORY_COLUMN = {"ssb": "ssb", "catch": "catch", "f": "fbar", "recruits": "recruits"}


def headline(outlook: Outlook) -> Markup:
    """The answer, what it assumes, and the large figures."""
    said = Markup('{}. {} <span class="judgement">{}</span>').format(
        outlook.scenario.stock.name, verdict.claim(outlook), verdict.judgement(outlook)
    )
    answer = finding(Markup("<span>{}</span>").format(said), verdict.tone(outlook))
    return answer + assuming(outlook.scenario) + large_figures(outlook.figures())


def assuming(scenario: Scenario, most: int = 5) -> Markup:
    said, level = verdict.assumed(scenario), error_level(scenario)
    more = [verdict.recruitment_used(scenario), verdict.uncertainties(scenario, "the risk")]
    more += [customary_sources(scenario.stock)] * (level == "customary")
    if len(said) > most:
        more.insert(0, f"Also: {'; '.join(said[most - 1 :])}.")
        said[most - 1 :] = [f"{len(said) - most + 1} more"]
    if level == "none":
        said[1] = Markup("<mark>{}</mark>").format(said[1])
    if is_example(scenario.stock):
        said.append("a past assessment, not current advice")
    return Markup('<p class="assuming"><b>Assuming:</b> {}{}</p>').format(
        Markup(" · ").join(said), help_button("The assumptions", " ".join(more))
    )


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
        ({"tac": f"TAC ({stock.units.biomass})"} | quantity_labels(scenario))[quantity],
        scenario.calendar,
        outlook.fans[quantity],
        stock,
        past_of(stock, quantity),
        levels,
        list(outlook.single_runs[quantity]) if single_runs else [],
        {name: other.fans[quantity]["p50"] for name, other in (ghosts or {}).items()},
        {label: outlook.fans[name]["p50"] for name, label in beside(outlook, quantity).items()},
    )


def past_of(stock: Stock, quantity: str) -> Mapping[int, float]:
    return stock.observed(HISTORY_COLUMN[quantity]) if quantity in HISTORY_COLUMN else {}


def beside(outlook: Outlook, quantity: str) -> dict[str, str]:
    """The quantities whose medians are drawn in its fan, with their labels."""
    if quantity == "tac":
        return {name: name.upper() for name in ("ofl", "abc") if name in outlook.fans}
    parts = catch_parts(outlook.scenario.stock) if quantity == "catch" else {}
    fleets = {name: label for name, label in parts.items() if name.startswith("fleets.")}
    if 1 < len(fleets) <= MOST_BESIDE:
        return fleets
    return {name: label for name, label in parts.items() if name not in fleets}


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
