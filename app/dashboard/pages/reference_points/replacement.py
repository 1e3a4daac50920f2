"""Replacement lines on the stock-recruit plot."""

from typing import Any

from fishsim.analysis.equilibrium.replacement import Replacement, replacement
from fishsim.common.rounding import round_up, significant
from fishsim.common.settings import Number
from fishsim.model.ranges import usual_top
from fishsim.model.scenario import Scenario
from fishsim.model.variants import unfished

from ....charts.equilibrium import replacement_lines
from ....markup import finding, note
from ...connection.visit import Visit
from ...controls.forms import PageForm
from ..offers import Offering, curve_offer
from ..page import Tab

_F = Number(
    0.0,
    "Fishing pressure (F)",
    "The harder the fishing, the more recruits a spawning stock needs to replace itself, and the "
    "steeper its line. It starts at today's, and changes nothing in the scenario.",
    bounds=(0, 10),
)


class Lines(Offering):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.form = PageForm(visit, {"f": _F}, {"f": (0, 1, 0.01)}, "form roomy")
        visit.follow_stock(self._fit_slider)

    def _fit_slider(self) -> None:
        if (stock := self.visit.stock).age_structure:
            top = 2 * usual_top(stock, "rule.ftarget")
            today = min(significant(stock.by_age.status_quo_f, 2), _F.bounds[1])
            self.form.set({"f": today}, {"f": (0, top, round_up(top / 400))})

    def inputs(self) -> tuple[Scenario, float]:
        return unfished(self.visit.scenario), self.form["f"]

    def compute(self, inputs: tuple[Scenario, float]) -> tuple[Scenario, Replacement]:
        return inputs[0], replacement(*inputs)

    def draw(self, result: tuple[Scenario, Replacement]) -> list[Any]:
        scenario, lines = result
        return [
            finding(lines.finding),
            *([] if "ssb" in lines.lines else [curve_offer(scenario)]),
            replacement_lines(lines, scenario.stock.units),
            note(
                "A year class above a line more than replaces its parents at that F. The stock "
                "settles where the line meets the stock-recruit curve (diamonds), and dies out if "
                "it never does."
            ),
            lines.lines,
        ]


def tab(visit: Visit) -> Tab:
    block = Lines(visit)
    return Tab(block.form, block)
