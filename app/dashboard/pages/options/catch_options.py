"""Next year's catch options beside what they assume, with rows that the room adds and removes."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd
import panel as pn
from markupsafe import Markup

from fishsim.analysis.options.advice_sheet import advice_sheet
from fishsim.analysis.options.catch_options import catch_options, listed_rows, with_row
from fishsim.analysis.options.forecast_basis import forecast_basis
from fishsim.common.table import layout, rounded
from fishsim.io.exports import file_name, workbook_pieces
from fishsim.model.management.forecast import EXAMPLES, MAX_ROW_LENGTH, Row
from fishsim.model.scenario import Scenario

from ....charts.proposals import options_tables, under_its_name
from ....markup import help_button
from ...connection.visit import Visit
from ...controls.buttons import act, button, download_button, table_downloads
from ...controls.muting import Mute
from ...controls.text import Text, box
from ..page import Block

_PATH = "forecast.options"
_NONE = "Remove a row…"
_SHEET = Markup(
    '<div class="advice">{}{}</div><button class="copy" type="button">Copy for a document</button>'
)


class CatchOptions(Block):
    def __init__(self, visit: Visit) -> None:
        self._tables, self._text = list[pd.DataFrame](), Text()
        self._rows = _Rows(visit)
        saving = table_downloads(visit, lambda: self._tables)
        saving.append(download_button(visit, "Workbook, as rounded here", self._as_rounded))
        super().__init__(visit, self._text, saving)
        self.view.insert(0, self._rows.view)  # where it stays in use, whatever a row has done

    def inputs(self) -> tuple[Scenario, str]:
        meeting = self.visit.meeting
        return meeting.scenario, meeting.name

    def compute(self, inputs: tuple[Scenario, str]) -> tuple[list[pd.DataFrame], Sequence[Row]]:
        scenario = inputs[0]
        options = under_its_name(catch_options(scenario), *inputs)
        return [options, forecast_basis(scenario)], listed_rows(scenario)

    def paint(self, result: tuple[list[pd.DataFrame], Sequence[Row]]) -> None:
        self._tables, rows = result
        self._text.show(_SHEET.format(*options_tables(*self._tables)))
        self._rows.offer(rows)

    def _as_rounded(self) -> Callable[[], Any]:
        options, basis = self._tables
        name = file_name(f"{self.visit.stock.name} {layout(options).title} rounded", ".xlsx")
        return lambda: (name, workbook_pieces([*map(rounded, (*advice_sheet(options), basis))]))


class _Rows:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._showing, self._listed = visit, Mute(), list[Row]()
        self._typed = pn.widgets.TextInput(
            placeholder="Such as F = 0.25, or TAC -15%",
            max_length=MAX_ROW_LENGTH,
            margin=0,
            css_classes=["name"],
        )
        self._typed.tags = [{"aria-label": "Another catch option"}]
        self._typed.param.watch(lambda _: self._add(), "enter_pressed")
        self._adding = button("Add the row", self._add, "small")
        self._removing = pn.widgets.Select(options=[_NONE], margin=0, css_classes=["name"])
        self._removing.tags = [{"aria-label": "Remove a row"}]
        self._removing.param.watch(self._remove, "value")
        self._back = button("Back to the first rows", self._reset, "small")
        helped = Text(help_button("Another catch option", f"Write it like {EXAMPLES}."))
        lead = Text("Another catch option:", "lead")
        self.view = box(
            lead, self._typed, self._adding, helped, self._removing, self._back, classes="row rows"
        )
        visit.follow(lambda now: (now.stock, now[_PATH]), self._follow)

    def offer(self, rows: Sequence[Row]) -> None:
        self._listed = list(rows)
        names = {f"{at + 1}. {row.name}": at for at, row in enumerate(rows)}
        with self._showing():
            self._removing.param.update(
                options={_NONE: -1} | names, value=-1, disabled=len(rows) < 2
            )

    def _follow(self) -> None:
        scenario = self._visit.scenario
        self._back.visible = scenario[_PATH] != self._first_rows()
        if scenario[_PATH]:
            self.offer(scenario[_PATH])

    def _first_rows(self) -> Any:
        return Scenario(self._visit.stock)[_PATH]

    def _add(self) -> None:
        visit, text = self._visit, self._typed.value_input or self._typed.value

        def added(rows: Sequence[Row]) -> None:
            if visit.change({_PATH: rows}):
                self._typed.param.update(value="", value_input="")

        asked = visit.scenario
        work = partial(with_row, asked, text)
        act(visit, self._adding, work, added, lambda: visit.stock == asked.stock)

    def _remove(self, event: Any) -> None:
        if not self._showing and 0 <= (at := event.new) < len(self._listed):
            rows = self._listed[:at] + self._listed[at + 1 :]
            # Once Panel is done with the event, so that the list can be put back to its prompt.
            pn.state.execute(partial(self._visit.change, {_PATH: rows}), schedule=True)

    def _reset(self) -> None:
        self._visit.change({_PATH: self._first_rows()})
