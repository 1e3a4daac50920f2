"""The choice of sigma, and the chance of each past year class at a chosen spawning stock."""

from fishsim.analysis.recruitment.kernel_choice import (
    KernelChoice,
    kernel_choice,
    latest_ssb,
    ssb_grid,
)
from fishsim.common.rounding import round_up, significant
from fishsim.common.settings import Number
from fishsim.model.scenario import Scenario
from fishsim.model.variants import unfished

from ....charts.kernel import KernelCharts
from ....markup import caution, finding, note
from ...connection.visit import Visit
from ...controls.forms import PageForm, ScenarioForm
from ...controls.text import Text
from ..page import Block, Tab, charts

_SSB = Number(
    1.0,
    "Spawning stock",
    "The kernel replays past year classes that came from a spawning stock (SSB) near this one. It "
    "starts at today's, and changes nothing in the scenario.",
    unit="ssb",
)


class Kernel(Block):
    live = True

    def __init__(self, visit: Visit) -> None:
        self.form = PageForm(visit, {"ssb": _SSB}, {"ssb": (0, 1, 1)}, "form roomy")
        self._finding, self._notes, self._charts = Text(), Text(), KernelCharts()
        row = charts(self._charts.scatter, self._charts.chances, self._charts.errors)
        super().__init__(visit, self._finding, self.form, row, self._notes)
        visit.follow_stock(self._fit_slider)

    def _fit_slider(self) -> None:
        stock = self.visit.stock
        top = float(ssb_grid(stock)[-1])
        step = round_up(top / 400)
        self.form.set({"ssb": significant(latest_ssb(stock), 2)}, {"ssb": (step, top, step)})

    def inputs(self) -> tuple[Scenario, float]:
        return unfished(self.visit.scenario), self.form["ssb"]

    def compute(self, inputs: tuple[Scenario, float]) -> tuple[KernelChoice, Scenario, float]:
        return kernel_choice(*inputs), *inputs

    def paint(self, result: tuple[KernelChoice, Scenario, float]) -> None:
        choice, scenario, ssb = result
        unused = "The scenario does not use the kernel. This is what it would give."
        self._finding.show(
            finding(choice.finding) + caution(unused * (scenario.recruitment.model != "kernel"))
        )
        self._charts.show(choice, ssb, scenario.stock)
        self._notes.show(
            note(
                "Larger dots are likelier to be replayed, and the line is their average. Drag "
                "Kernel sigma in the sidebar to see both change."
            )
            + note(
                "Sigma says how alike a past spawning stock must be to count. Cross-validation "
                f"tries each sigma at predicting every past year from the others. {choice.on_sigma}"
            )
        )


def tab(visit: Visit) -> Tab:
    paths = [f"recruitment.{name}" for name in ("kernel", "first_year", "last_year", "exclude")]
    return Tab(Kernel(visit), ScenarioForm(visit, paths))
