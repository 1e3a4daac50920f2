"""The points under other curves, other periods' biology and other ages of first capture."""

from typing import Any

from fishsim.analysis.msy.point_comparisons import COMPARISONS, PointComparison
from fishsim.analysis.msy.sustainability import observed_years
from fishsim.analysis.recruitment.stock_recruit import has_pairs
from fishsim.common.settings import Choice
from fishsim.model.availability import why_unavailable
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock
from fishsim.model.variants import unfished

from ....charts.equilibrium import equilibrium_chart
from ....markup import finding, note
from ...connection.visit import Visit
from ...controls.forms import PageForm
from ..offers import Offer, Offering, curve_offer
from ..page import Tab

_BY = Choice(
    "Compare by",
    "A period has its own weights, maturity, mortality and selection. With a knife edge, all fish "
    "from one age on meet the same F, and younger ones are not caught.",
    {
        "first_age": "Age at which fishing starts",
        "period": "Biology of past periods",
        "curve": "Stock-recruit curve",
    },
)
_UNDONE: dict[str, dict[str, Any]] = {
    "first_age": {"As assessed": {"biology.knife_edge_age": None}},
    "period": {"Status quo": {"biology.source": "status_quo"}},
}


def _lacking(stock: Stock) -> dict[str, str]:
    lacking = {"period": "the stock has none"} if why_unavailable(stock, "biology.source") else {}
    return lacking if has_pairs(stock) else lacking | {"curve": "needs past SSB"}


class Comparison(Offering):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.form = PageForm(visit, {"by": _BY}, classes="form roomy", lacking=_lacking)

    def inputs(self) -> tuple[Scenario, str]:
        return unfished(self.visit.scenario), self.form["by"]

    def compute(self, inputs: tuple[Scenario, str]) -> tuple[Scenario, str, PointComparison]:
        scenario, by = inputs
        return scenario, by, COMPARISONS[by](scenario)

    def draw(self, result: tuple[Scenario, str, PointComparison]) -> list[Any]:
        scenario, by, comparison = result
        stock, curves = scenario.stock, comparison.curves
        has_curve = any(curve["yield"].notna().any() for curve in curves.values())
        if has_curve:
            seen = observed_years(stock)
            left = equilibrium_chart(curves, "yield", stock, {}, seen)
            right = equilibrium_chart(curves, "ssb", stock, {}, seen, legend=False)
        else:
            left = equilibrium_chart(curves, "ssb_per_recruit", stock, {})
        if by != "curve":
            right = equilibrium_chart(curves, "yield_per_recruit", stock, {}, legend=False)
        return [
            finding(comparison.finding),
            *([] if has_curve or not has_pairs(stock) else [curve_offer(scenario)]),
            Offer("Change the scenario to:", {**comparison.changes, **_UNDONE.get(by, {})}),
            left,
            right,
            note("Dots are past years." * has_curve),
            comparison.table,
        ]


def tab(visit: Visit) -> Tab:
    block = Comparison(visit)
    return Tab(block.form, block)
