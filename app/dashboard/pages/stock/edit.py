"""Changing a stock's reference points and its table by age. The visitor gets a copy."""

import math
from collections.abc import Callable
from functools import partial

from fishsim.common.errors import InputError
from fishsim.common.settings import Number
from fishsim.io.exports import file_name
from fishsim.io.stocks.by_age import AT_SPAWNING
from fishsim.io.stocks.contents import age_tables, edited
from fishsim.io.stocks.description import age_columns, age_labels
from fishsim.model.scenario import Scenario, changed_settings
from fishsim.model.stock.assessed import REFERENCE_POINTS, Stock

from ....markup import heading, note
from ...connection.visit import Visit
from ...controls.buttons import button, work_button
from ...controls.forms import PageForm
from ...controls.text import Text, box
from ..page import Tab
from .grid import Grid

_MEANINGS = {
    "blim": "The spawning stock below which recruitment is likely to suffer.",
    "bpa": "Blim with a margin for the error of the assessment.",
    "btrigger": "The spawning stock below which the ICES rule cuts fishing.",
    "bmsy": "The spawning stock that gives the largest lasting catch.",
    "bloss": "Left empty, it is the lowest in the history.",
    "b0": "The spawning stock with no fishing.",
    "fmsy": "The F that gives the largest lasting catch.",
    "fmsy_lower": "The lowest F that still gives 95% of the largest lasting catch.",
    "fmsy_upper": "The highest F that still gives 95% of the largest lasting catch.",
    "fpa": "The highest F that is still precautionary.",
    "flim": "The F that would take the stock down to Blim.",
}
_POINTS = {
    name: Number(None, label, _MEANINGS[name], unit="ssb" if name[0] == "b" else "")
    for name, label in REFERENCE_POINTS.items()
}
_HOW = (
    "Changes make a copy that only you see; the original stays in the list. A block of cells can "
    "be pasted from a spreadsheet. Leave the numbers at the first age empty to have them drawn."
)


class _Editor:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._stock, self._columns = visit, visit.stock, list[str]()
        self._points, self._title = PageForm(visit, _POINTS), Text()
        self._grid = Grid(margin=0, sizing_mode="stretch_width")
        apply = work_button(visit, "Apply the changes", self._prepare, self._open, "primary")
        self.view = box(
            Text(note(_HOW) + heading("Reference points")),
            self._points,
            self._title,
            self._grid,
            box(apply, button("Discard them", self._show), classes="row"),
        )
        visit.follow_stock(self._show)

    def _show(self) -> None:
        stock = self._stock = self._visit.stock
        self._points.set({name: stock.reference.get(name) for name in _POINTS})
        self._grid.visible = stock.age_structure is not None
        if stock.age_structure is None:
            self._grid.show([], [], [])
            self._title.show(note("This stock has no ages yet. Add them under 'Bring your own'."))
            return
        frame = age_tables(stock.by_age)["ages"]
        self._columns = [name for name in frame if name not in ("age", "season")]
        rows, cells = age_labels(stock, frame["age"]), []
        for at, row in enumerate(frame.to_dict("records")):
            rows[at] += f", season {row['season']}" if "season" in row else ""
            cells.append([_cell(stock, name, row) for name in self._columns])
        labels = [age_columns(stock)[name].label for name in ("age", *self._columns)]
        self._grid.show(labels, rows, cells)
        self._title.show(heading(f"By age, at the start of {stock.start_year}"))

    def _prepare(self) -> Callable[[], Stock]:
        points = {name: value for name, value in self._points.values().items() if value is not None}
        cells = {(row, self._columns[at]): text for (row, at), text in self._grid.changes().items()}
        return partial(edited, self._stock, points, cells)

    def _open(self, stock: Stock) -> None:
        visit = self._visit
        if stock == visit.stock:
            visit.tell("Nothing has been changed.")
            return
        settings = changed_settings(visit.scenario)
        visit.add_upload(stock, file_name(stock.name, ".zip"))
        said = f"Every page now shows {stock.name}. Save it under 'Inputs' to keep it."
        try:
            visit.adopt(Scenario(stock, **settings), [said])
        except InputError:  # a setting named a point that is gone
            visit.tell(said, "The settings are back at their defaults.")


def _cell(stock: Stock, name: str, row: dict[str, float]) -> str | None:
    """None in the seasons in which a quantity has no meaning."""
    by_age, season = stock.by_age, row.get("season", 1)
    counted = by_age.recruitment_season if row["age"] == by_age.ages[0] else 1
    if (name == "numbers" and season != counted) or (
        name in AT_SPAWNING and season != by_age.spawning_season
    ):
        return None
    return "" if math.isnan(row[name]) else f"{row[name]:.{7 if row[name] < 1e7 else 15}g}"


def tab(visit: Visit) -> Tab:
    return Tab(_Editor(visit).view)
