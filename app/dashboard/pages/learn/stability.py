"""Stefansson's lesson: strong feedback makes a stock swing with no noise at all."""

from functools import partial
from typing import Any

import pandas as pd

from fishsim.analysis.lessons.stability import (
    HIGHEST_F,
    PRESETS,
    SWEPT,
    SWEPT_FEEDBACK,
    Dynamics,
    Stability,
    bifurcations,
    dynamics,
)
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock
from fishsim.model.variants import unfished

from ....charts.lessons import BifurcationChart, StabilityCharts
from ....markup import finding, note
from ...connection.visit import Visit
from ...controls.buttons import button
from ...controls.text import Text, box
from ..page import Block, Tab, charts
from .lesson import Lesson, LessonForm

_IDEA = (
    "Nothing is random here. A large stock crowds its own young, so the next generation is small, "
    "and then large again. Try the five presets from left to right."
)
_SLIDERS = {
    "feedback": (*SWEPT_FEEDBACK, 0.01),
    "f": (0, HIGHEST_F, 0.01),
    "r": (0.05, 3, 0.01),
    "harvest": (0, 0.75, 0.005),
    "start": (0.01, 3, 0.01),
}
Inputs = tuple[Scenario, Stability]


def _lacking(stock: Stock) -> dict[str, str]:
    return {} if stock.age_structure else {"stock": "needs figures by age"}


class Path(Lesson):
    def __init__(self, visit: Visit) -> None:
        self._charts, self._note = StabilityCharts(), Text()
        form, shown = (
            LessonForm(visit, Stability, _SLIDERS, "source", lacking=_lacking),
            self._charts,
        )
        super().__init__(
            visit, form, _IDEA, charts(shown.cobweb, shown.series, shown.aged), self._note
        )
        presets = [
            button(name, partial(form.set, {"source": "ricker", "feedback": value}), "small")
            for name, value in PRESETS.items()
        ]
        self.view.insert(1, box(Text("Presets:", "lead"), *presets, classes="row"))
        visit.follow_stock(self._start_at_todays_f)

    def _start_at_todays_f(self) -> None:
        if by_age := self.visit.stock.age_structure:
            self.form.set({"f": min(round(by_age.status_quo_f, 2), HIGHEST_F)})

    def inputs(self) -> Inputs:
        return unfished(self.visit.scenario), Stability(**self.form.values())

    def compute(self, inputs: Inputs) -> tuple[Dynamics, Any]:
        return dynamics(*inputs), (inputs[0].stock, inputs[1].source)

    def paint(self, result: tuple[Dynamics, Any]) -> None:
        dynamics = result[0]
        self.finding.show(finding(dynamics.finding))
        self._charts.show(*result)
        path = "The path goes up to the curve for the next generation, and across to the line."
        self._note.show(note(f"{path} {dynamics.note}"))


class Diagram(Block):
    def __init__(self, visit: Visit, path: Path) -> None:
        self._path, self._chart = path, BifurcationChart()
        super().__init__(visit, charts(self._chart))

    def inputs(self) -> Inputs:
        return self._path.inputs()

    def compute(self, inputs: Inputs) -> tuple[pd.DataFrame, Inputs]:
        return bifurcations(*inputs), inputs

    def paint(self, result: tuple[pd.DataFrame, Inputs]) -> None:
        points, (scenario, settings) = result
        name, subject = SWEPT[settings.source], (scenario.stock, settings.source)
        self._chart.show(
            points, settings.settings()[name].label, settings.unit(scenario.stock), subject
        )
        self._chart.mark(getattr(settings, name), "Chosen")


def tab(visit: Visit) -> Tab:
    path = Path(visit)
    source = note(
        "Above each setting are the sizes that the stock without ages keeps returning to: one at "
        "an equilibrium, a few in a cycle, and a cloud in chaos. After Stefansson (2016)."
    )
    return Tab(path, Diagram(visit, path), source)
