"""The proposals under several assumptions, and side by side under those on screen."""

from functools import partial
from typing import Any

import pandas as pd

from fishsim.analysis.options import robustness
from fishsim.analysis.options.comparison import Comparison, best_of, compare
from fishsim.analysis.options.robust_limit import later_start_for_all
from fishsim.io.scenarios.links import MAX_PINS

from ....charts import comparison
from ....charts.comparison import OverlaidFans, TradeOff, legend
from ....charts.outlook import assuming
from ....charts.proposals import proposals_table
from ....markup import finding, heading, note
from ...connection.visit import Visit
from ...controls.buttons import JudgeLater, table_downloads
from ...controls.fold import Fold
from ...controls.sharing import report_button
from ...controls.text import Text, box
from ...meeting import Meeting
from ..page import Block, Tab, charts
from .columns import column_editor
from .pins import PinList

_HOW = (
    f"Set the sliders and press ‘Pin this proposal’, for up to {MAX_PINS}. All meet the same "
    "random futures, and are judged under the assumptions and the question now in the sidebar."
)


class ByAssumptions(Block):
    def __init__(self, visit: Visit) -> None:
        self._finding, self._table = Text(classes="grow"), Text()
        self._judge, self.tables = JudgeLater(visit), list[pd.DataFrame]()
        super().__init__(visit, box(self._finding, self._judge, classes="row"), self._table)

    def inputs(self) -> Meeting:
        meeting = self.visit.meeting
        return Meeting(meeting.scenario, meeting.pins, cases=meeting.cases)

    def compute(self, meeting: Meeting) -> tuple[Meeting, pd.DataFrame, int | None]:
        rows = meeting.robustness()
        if rows["holds_in_all"].any():
            return meeting, rows, None
        return meeting, rows, later_start_for_all(meeting.scenario, meeting.assumptions())

    def paint(self, result: tuple[Meeting, pd.DataFrame, int | None]) -> None:
        meeting, rows, judge_from = result
        said = robustness.finding(rows, meeting.scenario)
        if judge_from:
            said += f" Before {judge_from}, not even a closure would hold in all."
        self._judge.offer(judge_from)
        self._finding.show(finding(f"{meeting.scenario.stock.name}. {said}"))
        table = proposals_table(rows, meeting.scenario, meeting.agreed)
        self._table.show(assuming(meeting.scenario) + table)
        self.tables = [rows]


class SideBySide(Block):
    def __init__(self, visit: Visit) -> None:
        self._top, self._text = Text(), Text()
        self._charts = OverlaidFans("ssb"), OverlaidFans("catch"), TradeOff()
        self.tables: list[pd.DataFrame] = []
        super().__init__(visit, self._top, charts(*self._charts, classes="low"), self._text)

    def inputs(self) -> Meeting:
        return Meeting(self.visit.scenario, self.visit.pins)

    def compute(self, meeting: Meeting) -> Comparison:
        return compare(meeting.judged(), meeting.scenario)

    def paint(self, result: Comparison) -> None:
        best = note(best_of(result)) if len(result.overall) > 1 else ""
        self._top.show(heading("Side by side, as the assumptions are set") + best + legend(result))
        for chart in self._charts:
            chart.show(result)
        self._text.show(comparison.tables(result))
        self.tables = [result.overall, result.terms, result.paired]


def tab(visit: Visit) -> Tab:
    table, beside = ByAssumptions(visit), SideBySide(visit)
    take_away: Any = table_downloads(visit, lambda: [*table.tables, *beside.tables])
    take_away.insert(0, report_button(visit))
    return Tab(
        table,
        PinList(visit).view,
        note(_HOW),
        Fold("Change the columns", partial(column_editor, visit)),
        take_away,
        beside,
    )
