"""Lowestoft (VPA) files: one quantity each, under five lines of heading."""

import re
from pathlib import PurePosixPath

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError

from ...files import base_name
from ...tabular.cells import is_missing, is_number
from ...tabular.headings import unit_in
from ...tabular.rows import Row
from ...tabular.tables import Table
from ..record import BY_YEAR, HARVEST_RATE, Assessment, check_size
from ..registry import TextFile, reader

FORMAT = "Lowestoft files"

_BY_YEAR_AND_AGE, _BY_AGE, _CONSTANT, _BY_YEAR = 1, 2, 3, 5
# "" is a file of no use to a projection. Landed weights stand in where there are no catch weights.
_NAMES = {
    "": "fo fn survey fleet tun",
    "landed_fraction": "lf",
    "landings_numbers": "lanum ln",
    "discards_numbers": "disnum dn",
    "landings_weight": "lw weland wela",
    "discards_weight": "dw wedis",
    "landings": "laton la",
    "discards": "diston diton",
    "catch": "caton",
    "catch_numbers": "canum cn",
    "catch_weight": "weca cw",
    "stock_weight": "west sw",
    "m": "natmor nm m",
    "maturity": "matprop mo mat",
    "f_before_spawning": "fprop pf",
    "m_before_spawning": "mprop pm",
    "f": "f harvest",
    "numbers": "n",
}
_TITLES = {
    "f_before_spawning": r"\b(f|fishing)\b.*before|harvest\.spwn",
    "m_before_spawning": r"\b(m|natural)\b.*before|m\.spwn",
    "": r"discard|that is landed|landed frac|landing frac|oldest age|last year|terminal",
    "stock_weight": r"stock.?w(eigh)?t|weights?\b.* in (the )?stock",
    "landings_weight": r"landings?.?w(eigh)?t|weights?\b.* in (the )?landings",
    "catch_weight": r"catch.?w(eigh)?t|weights?\b.* in (the )?catch",
    "maturity": r"matur",
    "m": r"natural mortality",
    "f": r"fishing mortality",
    "numbers": r"stock.n(umbers)?\b",
}
_CODES = {1: "landings", 2: "catch_numbers", 3: "catch_weight", 4: "stock_weight", 5: "m"}
_CODES |= {6: "maturity", 7: "f_before_spawning", 8: "m_before_spawning", 12: "f", 13: "numbers"}
_CODES |= {21: "discards", 24: "catch", 25: "catch_numbers", 26: "catch_weight"}


def _is_tuning_file(source: TextFile) -> bool:
    """Survey data: a title, then 100 plus the number of fleets, then the first fleet's name."""
    lines = [line.strip(" \t,;")[:100] for _, line in _lines(source.text[:2000])]
    return len(lines) > 3 and bool(re.match(r"1\d\d\n.*[A-Za-z].*\n\d{4}\s", "\n".join(lines[1:4])))


def _indexed_files(source: TextFile) -> list[str]:
    """The names that an index file lists, in lower case, or none if it is another kind of file."""
    lines = [line.strip('" \t,;') for _, line in _lines(source.text[:20_000])]
    names = [base_name(line).lower() for line in lines[2:] if not line.startswith("*")]
    is_index = lines[1:2] == ["1"] and all(re.search(r"[a-z]", name) for name in names)
    return names if is_index else []


@reader(TextFile, lambda source: _is_tuning_file(source) or bool(_indexed_files(source)))
def read_index_or_survey(source: TextFile) -> list[Assessment]:
    return [Assessment(FORMAT, source.file, favours=_indexed_files(source))]


def _holds(source: TextFile) -> set[str]:
    lines = _lines(source.text[:20_000])
    return {_quantity(source.file, lines[0][1], (_heading(lines) or (0,))[0])}


@reader(TextFile, lambda source: _heading(_lines(source.text[:20_000])) is not None, _holds)
def read_lowestoft(source: TextFile) -> list[Assessment]:
    file, text, _ = source
    lines = _lines(text)
    heading = _heading(lines)
    assert heading is not None
    code, first_year, last_year, first_age, last_age, layout = heading
    years, ages = range(first_year, last_year + 1), range(first_age, last_age + 1)
    part = Assessment(FORMAT, file)
    name = _quantity(file, lines[0][1], code)
    if not name or (name in BY_YEAR) != (layout == _BY_YEAR and name in BY_YEAR):
        return [part]
    check_size(file, len(years), 1, len(ages))
    height = len(years) if layout in (_BY_YEAR_AND_AGE, _BY_YEAR) else 1
    width = len(ages) if layout in (_BY_YEAR_AND_AGE, _BY_AGE) else 1
    values = _values(lines[5:], height, width, part)
    values[np.isin(values, (-1, -9, -99, -999))] = np.nan
    unit = unit_in(" ".join(re.findall(r"\(.*?\)", lines[0][1][:300])))
    if name == "f" and re.search(r"harvest rate|units ?: ?hr\b", lines[0][1][:300].lower()):
        part.stated["f_is"] = HARVEST_RATE
    if name == "landed_fraction" and (values > 1.5).any():  # some keep the landed numbers there
        name = "landings_numbers"
    if name in BY_YEAR:
        part.add_series(name, dict(zip(years, values[:, 0], strict=True)), unit)
    else:
        full = np.broadcast_to(values[:, None], (len(years), 1, len(ages))).copy()
        part.add_grid(name, full, years, ages, unit)
    if name == "landings_weight" and name in part.grids:
        stand_in = Assessment(FORMAT, file, rank=5, grids={"catch_weight": part.grids[name]})
        return [part, stand_in]
    return [part]


def _lines(text: str) -> list[tuple[int, str]]:
    """The title, which may be empty, and the lines after it that hold something."""
    lines = list(enumerate(text.split("\n"), 1))
    filled = [(number, line) for number, line in lines if line.strip(" \t,;\xa0")]
    untitled = filled and filled[0][0] > 1 and re.fullmatch(r"[\d\s,;]+", filled[0][1])
    return [(1, ""), *filled] if untitled else filled


def _heading(lines: list[tuple[int, str]]) -> tuple[int, ...] | None:
    """The type code, first and last year, first and last age, and layout code."""
    numbers: list[int] = []
    for (_, line), count in zip(lines[1:5], (2, 2, 2, 1), strict=False):
        # Remarks may follow the numbers.
        found = re.fullmatch(r"([\d\s,;\"]+?)(?:[\s,;]+[^\d\s,;.].*)?", line.strip()[:100])
        integers = re.findall(r"\d{1,9}", found[1]) if found else []
        if len(integers) != count:
            return None
        numbers += map(int, integers)
    if len(numbers) < 7 or numbers[2] > numbers[3] or numbers[4] > numbers[5]:
        return None
    return tuple(numbers[1:]) if numbers[6] in (1, 2, 3, 5) else None


def _quantity(file: str, title: str, code: int) -> str:
    """Files are copied from one another, so a name says more than a title, and that than a code."""
    words = re.findall(r"[a-z]+", PurePosixPath(base_name(file)).stem.lower())
    by_name = {name: quantity for quantity, names in _NAMES.items() for name in names.split()}
    for position, word in enumerate(reversed(words)):
        # A single letter may as well mean a sex or an area, so the code must agree.
        agrees = _CODES.get(code) in (None, by_name.get(word)) or not words[1:]
        if word in by_name and (len(word) > 1 or (position == 0 and agrees)):
            return by_name[word]
        for name in by_name:
            if len(name) > 4 and word.endswith(name):
                return by_name[name]
    for quantity, pattern in _TITLES.items():
        if re.search(pattern, title[:300].lower()):
            return quantity
    return _CODES.get(code, "")


def _values(lines: list[tuple[int, str]], height: int, width: int, part: Assessment) -> Floats:
    rows = [(number, _cells(line, width)) for number, line in lines]
    rows = [(number, cells) for number, cells in rows if cells]
    count = sum(len(cells) for _, cells in rows)
    if count != height * width:  # where they are equal, rows may run on over several lines
        widths = {len(cells) for _, cells in rows[:height]}
        # Unused ages and years may follow, but a first column of years would shift every value.
        if len(rows) < height or len(widths) > 1 or min(widths) < width or _counts_up(rows, width):
            odd = next((n for n, cells in rows if len(cells) != width), rows[-1][0] if rows else 5)
            raise InputError(
                f"its heading promises {height} row(s) of {width} value(s), but there are "
                f"{count} values in {len(rows)} row(s). Is the file cut short?",
                f"line {odd}",
                part.file,
            )
        part.warnings.append(f"{base_name(part.file)} has more values than its heading covers.")
        rows = [(number, cells[:width]) for number, cells in rows[:height]]
    elif len(rows) == height and (odd := next((n for n, c in rows if len(c) != width), 0)):
        raise InputError(f"does not have {width} values.", f"line {odd}", part.file)
    column: list[Row] = [(number, [cell]) for number, cells in rows for cell in cells]
    return Table(part.file, ["values"], column).numbers(0).reshape(height, width)


def _counts_up(rows: list[tuple[int, list[str]]], width: int) -> bool:
    firsts = [cells[0] for _, cells in rows[:2] if len(cells) > width and cells[0].isdecimal()]
    return len(firsts) == 2 and float(firsts[1]) - float(firsts[0]) == 1


def _cells(line: str, width: int) -> list[str]:
    """Commas separate values, unless spaces or semicolons do that already."""
    line = re.sub(r",\s", " ", line.partition("#")[0].replace('"', "")).strip(" \t,;")
    cells = line.replace(";", " ").split()
    if len(cells) == 1 and width > 1:
        cells = line.split(",")
    numeric = [is_number(cell) or is_missing(cell) for cell in cells[width:]]
    return cells[:width] if numeric and not numeric[0] else cells
