"""The pinned scenarios beside the one on screen."""

from functools import partial
from typing import Any

import pandas as pd
import panel as pn

from fishsim.analysis.options.comparison import Comparison, best_of, compare
from fishsim.analysis.options.solving import later_start
from fishsim.analysis.outlook.answer import outlook
from fishsim.io.scenarios.links import MAX_NAME_LENGTH, MAX_PINS, Pin, on_the_table
from fishsim.model.naming import differences
from fishsim.model.scenario import Scenario

from ....charts import comparison
from ....charts.comparison import OverlaidFans, TradeOff, legend
from ....markup import finding, note
from ...connection.visit import Visit
from ...controls.buttons import JudgeLater, button, table_downloads
from ...controls.text import Text, box
from ..page import Block, Tab, charts


class Compared(Block):
    def __init__(self, visit: Visit) -> None:
        self._finding, self._legend, self._text = Text(classes="grow"), Text(), Text()
        self._charts = OverlaidFans("ssb"), OverlaidFans("catch"), TradeOff()
        self._tables: list[pd.DataFrame] = []
        downloads = table_downloads(visit, lambda: self._tables)
        drawn = charts(*self._charts, classes="low")
        self._judge = JudgeLater(visit)
        answer = box(self._finding, self._judge, classes="row")
        super().__init__(visit, answer, self._legend, drawn, self._text, downloads)

    def inputs(self) -> Any:
        visit = self.visit
        named = on_the_table(visit.scenario, visit.pins)
        return {
            name: one for name, one in named.items() if one.stock == visit.stock
        }, visit.scenario

    def compute(self, inputs: tuple[dict[str, Scenario], Scenario]) -> tuple[Comparison, Any]:
        return compare(*inputs), later_start(outlook(inputs[1]))

    def paint(self, compared: tuple[Comparison, int | None]) -> None:
        result, judge_from = compared
        self._judge.offer(judge_from)
        self._finding.show(finding(best_of(result)))
        self._legend.show(legend(result))
        for chart in self._charts:
            chart.show(result)
        self._text.show(comparison.tables(result))
        self._tables = [result.overall, result.terms, result.paired]


class PinList:
    """A row a pin, to rename, restore or remove it."""

    def __init__(self, visit: Visit) -> None:
        self._visit, self._rows = visit, list[_PinRow]()
        self.view = box()
        visit.watch(self._show, "pins", "scenario")

    def _show(self) -> None:
        pins = self._visit.pins
        self._rows += [_PinRow(self._visit, at) for at in range(len(self._rows), len(pins))]
        for row, pin in zip(self._rows, pins, strict=False):
            row.show(pin)
        if len(self.view) != len(pins):
            self.view.objects = [row.view for row in self._rows[: len(pins)]]


class _PinRow:
    def __init__(self, visit: Visit, at: int) -> None:
        self._visit, self._at = visit, at
        self._name = pn.widgets.TextInput(
            max_length=MAX_NAME_LENGTH, margin=0, css_classes=["name"]
        )
        self._name.tags = [{"aria-label": f"Name of pinned scenario {at + 1}"}]
        self._ghost = pn.widgets.Checkbox(label="Ghost on the Outlook", margin=0)
        self._about = Text(classes="grow")
        self._name.param.watch(partial(self._edit, "name"), "value")
        self._ghost.param.watch(partial(self._edit, "ghost"), "value")
        restore = button("Restore", partial(self._if_there, self._restore), "small")
        remove = button("Remove", partial(self._if_there, partial(visit.remove_pin, at)), "small")
        self.view = box(self._name, restore, remove, self._ghost, self._about, classes="row")

    def show(self, pin: Pin) -> None:
        own = pin.scenario.stock == self._visit.stock
        self._name.value = pin.name
        self._ghost.param.update(value=pin.ghost, disabled=not own)
        about = "; ".join(part for part in differences(pin.scenario) if part != pin.name)
        other = f"Left out: it is of {pin.scenario.stock.name}, so it shares no futures."
        self._about.show(note(about if own else other))

    def _if_there(self, act: Any) -> None:
        if self._at < len(self._visit.pins):  # a second click can arrive after the row has gone
            act()

    def _restore(self) -> None:
        self._visit.adopt(self._visit.pins[self._at].scenario)

    def _edit(self, field: str, event: Any) -> None:
        pins = self._visit.pins
        if self._at < len(pins) and getattr(pins[self._at], field) != event.new:
            self._visit.edit_pin(self._at, **{field: event.new})


def tab(visit: Visit) -> Tab:
    help = (
        f"Set the sliders and press 'Pin to compare', for up to {MAX_PINS} scenarios. They meet "
        "the same random futures, and all are judged by the limit and years now in the sidebar."
    )
    return Tab(PinList(visit).view, Compared(visit), note(help))
