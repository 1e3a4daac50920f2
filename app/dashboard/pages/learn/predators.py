"""Stefansson's lesson: natural mortality does not hold still when a predator does not."""

from fishsim.analysis.lessons.predators import Predators, WithPredators, with_predators
from fishsim.model.scenario import Scenario

from ....charts.fan import KEY, FanChart
from ....charts.lessons import MortalityChart
from ....charts.outlook import show_fan
from ....markup import finding, note
from ...connection.visit import Visit
from ...controls.buttons import button
from ...controls.text import box
from ..page import Tab, charts
from .lesson import Lesson, LessonForm

_IDEA = (
    "Assessments take natural mortality (M) as fixed, but part of it is other species eating. This "
    "is the sidebar's scenario with a predator that you suppose. Try doubling it, then removing it."
)
_SLIDERS = {"level": (0, 3, 0.05), "share": (0, 0.95, 0.05), "ages": (1, 10, 1)}


class Eaten(Lesson):
    def __init__(self, visit: Visit) -> None:
        self._mortality = MortalityChart()
        self._fans = {name: FanChart(name, f"eaten_{name}") for name in ("ssb", "catch")}
        self._changes: dict = {}
        carry = box(button("Use these predators in the scenario", self._carry), classes="row")
        form = LessonForm(visit, Predators, _SLIDERS)
        super().__init__(visit, form, _IDEA, charts(self._mortality, *self._fans.values()), carry)

    def _carry(self) -> None:
        self.visit.change(self._changes, announce=True)

    def inputs(self) -> tuple[Scenario, Predators]:
        return self.visit.scenario, Predators(**self.form.values())

    def compute(self, inputs: tuple[Scenario, Predators]) -> WithPredators:
        return with_predators(*inputs)

    def paint(self, predation: WithPredators) -> None:
        self._changes = predation.changes
        self.finding.show(finding(predation.finding))
        self._mortality.show(predation.mortality, predation.outlook.scenario.stock)
        for name, chart in self._fans.items():
            show_fan(
                chart, predation.outlook, name, ghosts={"Today's predators": predation.unchanged}
            )


def tab(visit: Visit) -> Tab:
    source = note(
        f"{KEY} M is M1 plus the predator's part, and M1 is what the assessed M leaves at today's "
        "predators, so nothing is counted twice. After Stefansson (2016)."
    )
    return Tab(Eaten(visit), source)
