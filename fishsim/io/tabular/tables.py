"""The one reader of tables. It forgives how a file was saved, and refuses what is ambiguous."""

import math
import re
import statistics
from dataclasses import dataclass
from functools import cached_property
from typing import SupportsIndex

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ..allowance import CELLS, COLUMNS, spend
from .cells import Cell, as_text, decimal_marks, is_missing, is_number, quoted, readings
from .headings import is_unit, normalise
from .rows import MAX_COLUMNS, Row, split_rows

SUMMARY_ROW = re.compile(r"(?i).*\b(mean|average|avg|total|sum|median|min|max)\b")
# Where no cell proves the decimal mark, the separator is all there is to go by.
_USUAL_MARK = {",": ".", ";": ","}


@dataclass(frozen=True, eq=False)
class Table:
    """Cells under their headers, with what a message needs to point at one."""

    file: str
    headers: list[str]  # as written
    rows: list[Row]  # each as long as the headers
    title: str = ""  # whatever stood above the headers
    separator: str = ""

    @cached_property
    def names(self) -> list[str]:
        return [normalise(header) for header in self.headers]

    def cells(self, column: int) -> list[Cell]:
        return [cells[column] for _, cells in self.rows]

    def texts(self, column: int) -> list[str]:
        return [as_text(cell) for cell in self.cells(column)]

    def is_text(self, column: int) -> bool:
        cells = set(self.cells(column))
        return not any(map(is_number, cells)) and not all(map(is_missing, cells))

    def error(self, cause: str, row: SupportsIndex, column: int) -> InputError:
        place = f"line {self.rows[row][0]}, column {quoted(self.headers[column])}"
        return InputError(cause, place, self.file)

    def numbers(self, column: int) -> Floats:
        """A column as numbers, with NaN where it is empty."""
        cells = self.cells(column)
        if set(map(type, cells)) == {float} and not np.isinf(values := np.array(cells)).any():
            return values
        values = np.full(len(cells), np.nan)
        doubtful = {}
        for row, cell in enumerate(cells):
            if is_missing(cell):
                continue
            found = readings(cell)
            if not found or not all(map(math.isfinite, found.values())):
                raise self.error(f"{quoted(cell)} is not a number.", row, column)
            if len(set(found.values())) > 1:
                doubtful[row] = found
            else:
                values[row] = next(iter(found.values()))
        if doubtful:
            mark = self._decimal_mark(column, doubtful, np.abs(values[~np.isnan(values)]))
            values[list(doubtful)] = [found[mark] for found in doubtful.values()]
        return values

    def whole_numbers(self, column: int) -> Floats:
        """A column of years or ages, in which 8+ is 8."""
        bare: list[Row] = [
            (line, [as_text(cells[column]).rstrip("+ ")]) for line, cells in self.rows
        ]
        values = Table(self.file, [self.headers[column]], bare, separator=",").numbers(0)
        for row in np.flatnonzero((values != np.round(values)) | (np.abs(values) > 1e6)):
            cell = self.rows[row][1][column]
            cause = "is empty." if is_missing(cell) else f"{quoted(cell)} is not a year or an age."
            raise self.error(cause, row, column)
        return values

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks(cell for _, cells in self.rows for cell in cells)

    def _decimal_mark(
        self, column: int, doubtful: dict[int, dict[str, float]], sure: Floats
    ) -> str:
        """Settle cells like 1,234 by their column, then the table, then its separator."""
        row, found = next(iter(doubtful.items()))
        cell = as_text(self.rows[row][1][column])
        written = "." if "." in cell else ","
        marks = decimal_marks(self.cells(column)) or self._marks
        if not marks:
            # Whole hundreds beside 1.020 look like thousands, whatever the custom.
            hundreds = ((sure >= 100) & (sure < 1000)).any() and found[written] < 10
            usual = _USUAL_MARK.get(self.separator, ".")
            if written == usual and not hundreds:
                marks = {usual}
            elif written == "," == self.separator:
                marks = {"."}
        if len(marks) == 1:
            mark = next(iter(marks))
            # One 1,234 among small decimals is a slip of the finger, not a thousand.
            stray = mark != written and len(doubtful) < len(sure) and sure.max() < 50
            if not stray:
                return mark
        low, high = sorted(found.values())
        raise self.error(
            f"'{cell}' could be {low:g} or {high:g}. Save the table with decimal points and "
            "without thousands separators.",
            row,
            column,
        )


def parse_table(text: str, file: str) -> Table:
    rows, separator = split_rows(text, file)
    return table_from_rows(rows, file, separator)


def table_from_rows(rows: list[Row], file: str, separator: str = "") -> Table:
    """Find the headers among titles, notes, totals and empty rows and columns."""
    widest = max((len(cells) for _, cells in rows), default=0)
    if widest > MAX_COLUMNS or widest * sum(bool(cells) for _, cells in rows) > 2 * CELLS.most:
        raise InputError(f"too large: it has {len(rows):,} rows of {widest:,} cells.", file=file)
    spend(CELLS, sum(max(widest // 2 - len(cells), 0) for _, cells in rows if cells), file)
    rows = [row for row in rows if not all(map(is_missing, row[1])) and not _is_rule(row)]
    if not rows:
        raise InputError("the table is empty.", file=file)
    start = _header_row(rows)
    title = " ".join(as_text(cell) for _, cells in rows[:start] for cell in cells if cell != "")
    header, body = rows[start][1], rows[start + 1 :]
    headers = [" ".join(as_text(cell).split()) for cell in header]
    if body and _is_units_row(body[0]):
        for column, unit in enumerate(body.pop(0)[1][: len(headers)]):
            headers[column] += f" ({as_text(unit).strip('()[]')})" if unit else ""
    body = [row for row in body if row[1] != header and not _is_remark(row, headers)]
    # R writes no header over its row names.
    if (
        separator in (" ", "\t")
        and body
        and all(len(_filled(row)) == len(header) + 1 for row in body)
    ):
        headers.insert(0, "")
    width = max(column for column, name in enumerate(headers) if name) + 1
    for line, cells in body:
        if len(cells) < width or any(cell != "" for cell in cells[len(headers) :]):
            raise InputError(
                f"has {len(cells)} cells under {width} headers. Look for a lost cell, a stray "
                "separator or a file that was cut short.",
                f"line {line}",
                file,
            )
    body = [(line, cells + [""] * (len(headers) - len(cells))) for line, cells in body]
    spend(COLUMNS, width, file)
    used = [i for i, name in enumerate(headers) if name or any(c[i] != "" for _, c in body)]
    body = [(line, [cells[i] for i in used]) for line, cells in body]
    return Table(file, [headers[i] for i in used], body, title, separator)


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row[1] if cell != ""]


def _is_rule(row: Row) -> bool:
    return all(
        isinstance(cell, str) and re.fullmatch(r"[-=_: ]{3,}", cell) for cell in _filled(row)
    )


def _is_units_row(row: Row) -> bool:
    cells = [as_text(cell) for cell in _filled(row) if not is_missing(cell)]
    return any(map(is_unit, cells)) and not any(map(is_number, cells)) and _mostly_units(cells)


def _mostly_units(cells: list[str]) -> bool:
    return sum(is_unit(cell) or cell[0] in "([" for cell in cells) >= len(cells) / 2


def _is_remark(row: Row, headers: list[str]) -> bool:
    """A footnote, or a row of means or totals under a column of years or ages."""
    first, *others = _filled(row)
    if not isinstance(first, str) or first[0].isdigit() or is_missing(first) or is_number(first):
        return False
    column = row[1].index(first)
    keyed = column < len(headers) and re.match(r"year|age", normalise(headers[column]))
    return (not others and len(headers) > 1) or bool(keyed and SUMMARY_ROW.match(first))


def _header_row(rows: list[Row]) -> int:
    """The first row that is about as wide as the table, unless the next is all words too."""
    head = rows[:200]
    width = statistics.median_high(len(_filled(row)) for row in head)
    for index, row in enumerate(head[:-1]):
        below = head[index + 1]
        if len(_filled(row)) < max(min(2, width), 0.6 * width):
            continue
        words = not any(is_number(cell) or is_missing(cell) for cell in _filled(below))
        if not words or _is_units_row(below):
            return index
    return 0
