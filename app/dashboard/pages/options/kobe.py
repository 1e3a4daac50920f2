"""The Kobe plot and the Kobe II matrix."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fishsim.analysis.options.kobe import KobePlot, kobe_matrix, kobe_plot
from fishsim.model.scenario import Scenario

from ....charts.kobe import kobe_chart
from ....markup import caution, finding, note, table_html
from ...connection.visit import Visit
from ..page import Drawn, Tab

_KEY = (
    "Green: the stock is large enough and fished lightly enough for the maximum sustainable yield "
    "(MSY). Red: neither. Pale dots are single futures in the last year."
)


class Plot(Drawn):
    def compute(self, inputs: Scenario) -> KobePlot:
        return kobe_plot(inputs)

    def draw(self, result: KobePlot) -> Sequence[Any]:
        return [
            finding(result.finding),
            caution(" ".join(result.cautions)),
            kobe_chart(result),
            note(f"{_KEY} {result.targets.note}"),
        ]


class Matrix(Drawn):
    def inputs(self) -> Any:
        visit = self.visit
        pins = {pin.name: pin.scenario for pin in visit.pins if pin.scenario.stock == visit.stock}
        return visit.scenario, pins

    def compute(self, inputs: Any) -> pd.DataFrame:
        return kobe_matrix(*inputs)

    def draw(self, result: pd.DataFrame) -> Sequence[Any]:
        return [table_html(result, shaded=True)]

    def saved_tables(self, result: pd.DataFrame, drawn: Sequence[Any]) -> list[pd.DataFrame]:
        return [result]


def tab(visit: Visit) -> Tab:
    return Tab(Plot(visit), Matrix(visit))
