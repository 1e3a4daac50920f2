"""Sinclair's lesson: noise hides a stock-recruit curve that still decides the catch."""

from fishsim.analysis.lessons.masking import F_VALUES, Experiment, Masking, masking

from ....charts.lessons import MaskingCharts
from ....markup import finding, note
from ...connection.visit import Visit
from ..page import Tab, charts
from .lesson import Lesson, LessonForm

_IDEA = (
    "Here the young truly follow a curve of the spawning stock. Would you see it in the dots? "
    "Try a process error of 0.1 with F at 1, and then 0.5 with F at 0.2."
)
_SLIDERS = {"process_error": (0, 1, 0.05), "f": (0, F_VALUES[-1], 0.05), "future": (1, 10, 1)}


class Hidden(Lesson):
    def __init__(self, visit: Visit) -> None:
        self._charts = shown = MaskingCharts()
        form = LessonForm(visit, Masking, _SLIDERS)
        super().__init__(visit, form, _IDEA, charts(shown.scatter, shown.path, shown.by_f))

    def inputs(self) -> Masking:
        return Masking(**self.form.values())

    def compute(self, settings: Masking) -> tuple[Experiment, float]:
        return masking(settings), settings.f

    def paint(self, result: tuple[Experiment, float]) -> None:
        self.finding.show(finding(result[0].finding))
        self._charts.show(*result)


def tab(visit: Visit) -> Tab:
    source = note(
        "Southern Gulf cod on its Ricker curve, from Bmsy, whichever stock the sidebar holds. "
        "Noise raises the mean catch because the curve is the median year class, and good ones "
        "outweigh poor ones. After Sinclair (1997)."
    )
    return Tab(Hidden(visit), source)
