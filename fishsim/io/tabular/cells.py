"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5 and NA."""

import math
import re
from collections.abc import Iterable

from ...common import wording

Cell = str | float  # a workbook's numbers need no reading

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", ".", "-", "--"}
_MISSING |= {"\u2013", "\u2014", "\\n"}
_EXPONENT = r"(?:[eEdD][+-]?\d{1,4})?"
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[\s'\u2019]\d{3})+(?:[.,]\d*)?")
_GROUPED = r"[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}"  # the second is Indian: 12,34,567
_NUMBER = {
    ".": re.compile(rf"[+-]?(?:(?:\d+|{_GROUPED})(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d*)?|,\d+){_EXPONENT}"),
}


def is_missing(cell: Cell) -> bool:
    return cell.lower() in _MISSING if isinstance(cell, str) else math.isnan(cell)


def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark with which it is a number. 1,234 has two."""
    if not isinstance(cell, str):
        return {".": cell, ",": cell}
    text = cell.replace("\u2212", "-")
    if _SPACED.fullmatch(text):
        text = re.sub(r"[\s'\u2019]", "", text)
    return {
        mark: float(text.replace(group, "").replace(mark, ".").lower().replace("d", "e"))
        for mark, group in (".,", ",.")
        if _NUMBER[mark].fullmatch(text)
    }


def is_number(cell: Cell) -> bool:
    return not is_missing(cell) and bool(readings(cell))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove: 0,5 and 1.234.567 both prove a comma."""
    marked = {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}
    return {mark for found in map(readings, marked) if len(found) == 1 for mark in found}


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    """A cell for a message, cut short."""
    text = as_text(cell)
    return f"'{text[:40]}...'" if len(text) > 40 else f"'{text}'"


def listed(words: Iterable[str], most: int = 8) -> str:
    """Words from a file for a sentence, cut short where they are long or many."""
    items = [f"{word:.80}" for word in words]
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return wording.listed(items)


def span_text(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"
