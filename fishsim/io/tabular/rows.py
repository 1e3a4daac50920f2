"""Text to rows of cells, whatever separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...common.errors import InputError
from ..allowance import CELLS
from .cells import Cell, as_text

Row = tuple[int, list[Cell]]  # its line in the file, and its cells

MAX_TABLE_BYTES = 20_000_000
MAX_LINES = 200_000
MAX_COLUMNS = 20_000  # more than a spreadsheet has

_SAMPLE_LINES = 60


def split_rows(text: str, file: str) -> tuple[list[Row], str]:
    """The rows of a text table, and its separator (a space stands for any run of them)."""
    count_cells(text.encode(errors="replace"), file)
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)  # Excel's hint
    if declared:
        text = text[declared.end() - 1 :]
    text = re.sub(r"(?m)^\"?#(?!N/A|[,;\t]).*$", "", text.replace(",\t", ","))
    separator = declared[1] if declared else _separator(text)
    try:
        return list(_rows(text, separator)), separator
    except (csv.Error, ValueError) as error:
        raise InputError(f"this cannot be read as a table ({error}).", file=file) from None


def count_cells(data: bytes, file: str) -> int:
    """A table costs far more than its text, so a huge one is refused unread."""
    lines = max(data.count(b"\n"), data.count(b"\r"))
    cells = CELLS.most + 1
    if len(data) <= MAX_TABLE_BYTES and lines <= MAX_LINES:
        codes = np.frombuffer(data, np.uint8)
        filled = codes[codes > 0] > ord(" ")  # UTF-16 has a zero beside each letter
        words = np.count_nonzero(filled[1:] > filled[:-1])
        cells = max(sum(map(data.count, b",;\t|")) + lines, int(words))
    if cells > CELLS.most:
        limit = f"{MAX_TABLE_BYTES // 10**6} MB, {MAX_LINES:,} lines and {CELLS.most:,} cells"
        raise InputError(f"too large: a table can have at most {limit}.", file=file)
    return cells


def tidy(cell: str) -> str:
    """Without stray spaces, or the marks with which spreadsheets keep a number as text."""
    cell = cell.replace("\u200b", "").strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _rows(text: str, separator: str) -> Iterable[Row]:
    if separator == " ":
        for number, line in enumerate(text.split("\n"), 1):
            cells = _words(line) if '"' in line else re.split(r"[ \t]+", line.strip())
            yield number, [tidy(cell) for cell in cells]
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    for cells in reader:
        if any("\n" in cell and cell.count(separator) > 3 for cell in cells):
            raise ValueError(f"a quotation mark before line {reader.line_num} is not closed")
        yield reader.line_num, [tidy(cell) for cell in cells]


def _words(line: str) -> list[str]:
    if line.count('"') % 2:
        raise ValueError("a quotation mark is not closed")
    return [word.replace('"', "") for word in re.findall(r'(?:"[^"]*"|[^ \t"]+)+', line)]


def _separator(text: str) -> str:
    """The first that splits most lines alike. Commas come late, as they may be decimal marks."""
    lines = [line for line in text[:200_000].split("\n") if line.strip()][:_SAMPLE_LINES]
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    for separator in "\t;|,":
        counts = Counter(line.count(separator) for line in unquoted)
        if counts.total() - counts[0] >= max(counts.total() / 2, min(2, counts.total())):
            # Commas in every row but the first are decimal marks between spaces.
            spaced = separator == "," and counts[0] and all(" " in x.strip() for x in unquoted)
            return " " if spaced and ", " not in unquoted[-1] else separator
    return " "


def first_block(rows: list[Row]) -> list[Row]:
    """Forecast inputs repeat a table by age under each year. The first year's is the one to use."""
    filled = [[as_text(cell) for cell in cells if cell != ""] for _, cells in rows]
    years = [i for i, c in enumerate(filled) if len(c) == 1 and re.fullmatch(r"\d{4}", c[0])]
    headers = [filled[row + 1] for row in years[:2] if row + 1 < len(filled)]
    repeats = len(headers) == 2 and headers[0] == headers[1]
    return rows[: years[1]] if repeats else rows
