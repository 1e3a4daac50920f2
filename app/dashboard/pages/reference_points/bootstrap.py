"""How uncertain Fmsy and Bmsy are."""

from typing import Any

from fishsim.analysis.equilibrium.long_run import long_run
from fishsim.analysis.msy.bootstrap import SINCLAIRS_RISK, MsyBootstrap, msy_bootstrap
from fishsim.analysis.recruitment.stock_recruit import has_pairs
from fishsim.common.rounding import significant
from fishsim.common.settings import Number
from fishsim.common.table import layout
from fishsim.common.wording import exact
from fishsim.model.scenario import Scenario
from fishsim.model.variants import unfished

from ....charts.equilibrium import bootstrap_risk
from ....markup import caution, finding, note
from ...connection.visit import Visit
from ...controls.forms import PageForm
from ..offers import Offer, Offering, curve_offer
from ..page import Tab

_RISK = Number(
    SINCLAIRS_RISK,
    "Risk of a wrong limit",
    "The accepted chance that the limit for F is above the true Fmsy, or that for the stock is "
    "below the true Bmsy. Sinclair took 0.2 (20%).",
    bounds=(0.01, 0.99),
)
Result = tuple[Scenario, float, MsyBootstrap | str]


class Bootstrap(Offering):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.form = PageForm(visit, {"risk": _RISK}, {"risk": (0.01, 0.5, 0.01)}, "form roomy")

    def inputs(self) -> tuple[Scenario, float]:
        return unfished(self.visit.scenario), self.form["risk"]

    def compute(self, inputs: tuple[Scenario, float]) -> Result:
        return *inputs, long_run(inputs[0]).why_no_curve or msy_bootstrap(inputs[0])

    def draw(self, result: Result) -> list[Any]:
        scenario, risk, refits = result
        stock = scenario.stock
        if isinstance(refits, str):
            offers = [curve_offer(scenario)] if has_pairs(stock) else []
            return [
                finding("There is no deterministic Fmsy whose uncertainty could be shown."),
                *offers,
                note(refits),
            ]
        curves, limits, offers = refits.risk_curves(), refits.limits(risk), []
        said, table = finding(refits.finding(risk)), refits.table(risk, cautions=False)
        if curves.dropna().empty:
            return [said, *map(caution, refits.cautions), *map(note, layout(table).notes)]
        if limits["bmsy"]:
            limit = (
                significant(limits["bmsy"], 3) if limits["bmsy"] < 100 else round(limits["bmsy"])
            )
            label = "✓ " * (scenario.risk.limit == limit) + f"{exact(limit)} {refits.unit}"
            offers = [Offer("Make it the Outlook's limit:", {label: {"risk.limit": limit}})]
        return [
            said,
            *offers,
            *map(caution, refits.cautions),
            *(bootstrap_risk(curves, name, risk, limits[name], stock) for name in ("fmsy", "bmsy")),
            note("A bootstrap refits the curve to many histories that might have happened."),
            table,
        ]

    def saved_tables(self, result: Result, drawn: Any) -> list[Any]:
        _, risk, refits = result
        return [] if isinstance(refits, str) else [refits.table(risk)]


def tab(visit: Visit) -> Tab:
    block = Bootstrap(visit)
    return Tab(block.form, block)
