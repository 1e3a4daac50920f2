"""The equilibrium curves, and the computed points beside the published ones."""

from typing import Any

from fishsim.analysis.msy.reference_points import SPR_PERCENT, published_table, yield_notes
from fishsim.analysis.msy.sustainability import Sustainability, observed_years, sustainability
from fishsim.common.settings import Number
from fishsim.common.wording import amount, exact
from fishsim.model.scenario import Scenario
from fishsim.model.stock.levels import SSB_LEVELS
from fishsim.model.variants import unfished

from ....charts.equilibrium import equilibrium_chart
from ....markup import caution, finding, note
from ...connection.visit import Visit
from ...controls.forms import PageForm
from ..offers import Offer, Offering, curve_offer
from ..page import Tab

_SPR = Number(
    SPR_PERCENT,
    "Spawners left per recruit",
    "One of the points is the F that leaves this percentage of the spawning stock that a recruit "
    "would give with no fishing.",
    bounds=(0.1, 99.9),
    unit="% of unfished",
)


class Points(Offering):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._form = PageForm(visit, {"spr": _SPR})
        self.body.append(self._form.view)

    def inputs(self) -> tuple[Scenario, float]:
        return unfished(self.visit.scenario), self._form["spr"]

    def compute(self, inputs: tuple[Scenario, float]) -> tuple[Scenario, Sustainability]:
        return inputs[0], sustainability(*inputs)

    def draw(self, result: tuple[Scenario, Sustainability]) -> list[Any]:
        scenario, equilibrium = result
        stock, points, values = scenario.stock, equilibrium.points, equilibrium.points.values

        def marked(*names: str) -> dict[str, float | None]:
            return {"Status quo": stock.by_age.status_quo_f} | {
                "Deterministic " * (n == "fmsy") + points.label(n): values[n] for n in names
            }

        own, seen, charts = {equilibrium.curve: equilibrium.own}, observed_years(stock), []
        if (
            curves := own
            if equilibrium.curve
            else equilibrium.by_curve and equilibrium.by_curve.curves
        ):
            charts = [
                equilibrium_chart(
                    curves, "yield", stock, marked("fmsy", "fcrash"), seen, legend=False
                ),
                equilibrium_chart(curves, "ssb", stock, marked("fmsy"), seen),
                equilibrium_chart(
                    curves, "yield", stock, {"Bmsy": values["bmsy"]}, seen, "ssb", False
                ),
                equilibrium_chart(curves, "recruits", stock, marked("fmsy"), seen, legend=False),
            ]
        charts += [
            equilibrium_chart(own, "yield_per_recruit", stock, marked("f01", "fmax")),
            equilibrium_chart(own, "ssb_per_recruit", stock, marked("fspr", "fmed")),
        ]
        key = "Lines show where the stock settles if F never changes and recruits do not vary."
        return [
            finding(equilibrium.finding),
            *([curve_offer(scenario)] if equilibrium.by_curve else []),
            *_limit_offer(scenario, values["bmsy"]),
            note(" ".join(counted := yield_notes(scenario))),
            *(caution(said) for said in points.notes if said not in counted),
            *charts,
            note(f"{key} Dots are past years." if curves else key),
            points.table(brief=True).replace({"point": {"Fmsy": "Fmsy (deterministic)"}}),
            *([equilibrium.by_curve.table] if equilibrium.by_curve else []),
            published_table(stock),
        ]

    def saved_tables(self, result: tuple[Scenario, Sustainability], drawn: Any) -> list[Any]:
        return [result[1].points.table(), *super().saved_tables(result, drawn)[1:]]


def _limit_offer(scenario: Scenario, bmsy: float | None) -> list[Offer]:
    stock, unit = scenario.stock, scenario.stock.units.ssb
    labels = {
        name: f"{label} {exact(stock.reference[name])} {unit}"
        for name, label in SSB_LEVELS.items()
        if name in stock.reference
    }
    if bmsy:
        labels["computed_bmsy"] = f"Computed Bmsy {amount(bmsy)} {unit}"
    if scenario.risk.limit != "auto":
        labels["auto"] = "The stock's own"
    changes = {
        "✓ " * (scenario.risk.limit == name) + label: {"risk.limit": name}
        for name, label in labels.items()
    }
    return [Offer("Make it the Outlook's limit:", changes)] if changes else []


def tab(visit: Visit) -> Tab:
    return Tab(Points(visit))
