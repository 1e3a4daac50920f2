"""The Kobe plot and the Kobe II matrix."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fishsim.analysis.msy.reference_points import reference_points
from fishsim.analysis.options.kobe import KobePlot, kobe_matrix, kobe_plot, targets
from fishsim.common.errors import InputError
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock

from ....charts.kobe import kobe_chart
from ....markup import caution, finding, note, table_html
from ...connection.visit import Visit
from ...meeting import Meeting
from ..offers import Offering, curve_offer
from ..page import Drawn, Tab, needs_ages, needs_pairs

_KEY = (
    "Green: the stock is large enough and fished lightly enough for the maximum sustainable yield "
    "(MSY). Red: neither. Pale dots are single futures in the last year."
)


def lacks(stock: Stock) -> str:
    known = stock.reference.keys()
    is_published = "fmsy" in known and known & {"bmsy", "btrigger"}
    return needs_ages(stock) or ("" if is_published else needs_pairs(stock))


def _why_no_targets(scenario: Scenario) -> str:
    reference_points(scenario)  # a fault of the scenario's own is not one of these charts'
    try:
        targets(scenario)
    except InputError as why:
        return why.cause
    return ""


class Plot(Offering):
    def compute(self, scenario: Scenario) -> KobePlot | list[Any]:
        if why := _why_no_targets(scenario):
            said = finding("A Kobe plot needs Bmsy and Fmsy, which a stock-recruit curve can give.")
            return [said, curve_offer(scenario), note(why)]
        return kobe_plot(scenario)

    def draw(self, result: KobePlot | list[Any]) -> Sequence[Any]:
        if isinstance(result, list):
            return result
        return [
            finding(result.finding),
            caution(" ".join(result.cautions)),
            kobe_chart(result),
            note(f"{_KEY} {result.targets.note}"),
        ]


class Matrix(Drawn):
    def inputs(self) -> Meeting:
        return Meeting(self.visit.scenario, self.visit.pins)

    def compute(self, meeting: Meeting) -> list[pd.DataFrame]:
        pinned = {pin.name for pin in meeting.pins}
        proposals = {name: one for name, one in meeting.judged().items() if name in pinned}
        lacking = _why_no_targets(meeting.scenario)
        return [] if lacking else [kobe_matrix(meeting.scenario, proposals)]

    def draw(self, result: list[pd.DataFrame]) -> Sequence[Any]:
        return [table_html(matrix, shaded=True) for matrix in result]

    def saved_tables(self, result: list[pd.DataFrame], drawn: Sequence[Any]) -> list[pd.DataFrame]:
        return result


def tab(visit: Visit) -> Tab:
    return Tab(Plot(visit), Matrix(visit))
