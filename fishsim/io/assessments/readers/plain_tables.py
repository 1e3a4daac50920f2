"""Tables under the names that people use, long or wide. ICES TAF folders are made of these."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fishsim.common.errors import InputError

from ....common.numbers import first_and_last
from ...allowance import CELLS, spend
from ...files import base_name
from ...tabular.cells import Cell, as_text, is_missing, listed, quoted
from ...tabular.headings import (
    WORDS,
    Heading,
    age_heading,
    heading,
    normalise,
    quantity_in,
    table_quantity,
    unit_in,
)
from ...tabular.tables import Table
from ..record import (
    BY_AGE,
    BY_YEAR,
    FOLDER_RANKS,
    HARVEST_RATE,
    Assessment,
    check_size,
    folder_rank,
)
from ..registry import reader

FORMAT = "plain tables"

_MISSING_CODES = (-1, -9, -99, -999, -9999)
_COST_OF_A_SPAN = 10  # each year that a row stands for is made before all can be counted
_AT_AGE = {"catch": "catch_numbers", "fbar": None}  # what a total's name means by age
_STANDING_IN = {
    "weight": ("stock_weight", "catch_weight"),
    "selection": ("f",),
    "harvest_rate": ("f",),
}
_LABELS = ("slot", "qname", "variable", "quantity", "name", "parameter", "metric", "label", "")
_VALUES = ("value", "data", "estimate", "est", "x", "freq")
_NO_COVARIATE = re.compile(
    r"low|high|upper|(^|_)(lo|hi|lwr|upr|sd|se|cv|ci|x|hr|sop|row|id|unnamed)(_|\d|$)|tsb|biomass"
    r"|ssb|rec|catch|yield|land|mean_f|fbar|ref|^b\d|^[\d_]*$"
)


class _Key(NamedTuple):
    year: int | None = None
    season: int | None = None
    age: int | None = None

    def within(self, column: "_Key") -> "_Key":
        return _Key(*(a if b is None else b for a, b in zip(self, column, strict=True)))


@dataclass
class _Found:
    """The values of one quantity, and the header or label that named it."""

    source: str
    heading: Heading
    values: dict[_Key, float] = field(default_factory=dict)


@reader(Table)
def _read_any(table: Table) -> list[Assessment]:
    return [read_plain(table)]


def read_plain(table: Table, name_unused: bool = True) -> Assessment:
    in_taf = folder_rank(table.file) == FOLDER_RANKS["output"]
    part = Assessment("ICES TAF" if in_taf else FORMAT, table.file)
    named, part.rank = table_quantity(table.file)
    named = named if named.quantity else quantity_in(table.title)
    keys = _key_columns(table)
    table, rows = _row_keys(table, keys, part)
    undated = "year" not in keys and "age" not in keys
    columns = [i for i in range(len(table.headers)) if i not in keys.values()]
    spread = _column_keys(table, columns, keys, part)
    labels = table.texts(keys["label"]) if "label" in keys else None
    meanings = {label: heading(label) for label in set(labels or ())}
    if spread and not named.quantity and (corner := quantity_in(table.headers[0])).quantity:
        named = corner

    found: dict[str, _Found] = {}
    left_out: dict[str, None] = {}
    if spread and (named.quantity or labels):
        left_out = dict.fromkeys(_beside_spread(table, columns, keys, spread))
    value_columns = spread or _value_columns(table, columns, labels is not None, named)
    for column in value_columns or columns:
        header, values = table.headers[column], None
        own = named if value_columns else heading(header)
        for row, key in enumerate(rows):
            source, meaning = (labels[row], meanings[labels[row]]) if labels else (header, own)
            source = source if labels or not value_columns else ""
            key = key.within(spread[column]) if spread else key
            if undated and key == _Key():
                key = _Key(row + 1)
            name = _name(meaning.quantity, by_age=key.age is not None)
            if not name or found.setdefault(name, _Found(source, meaning)).source != source:
                left_out[source] = None
                continue
            values = table.numbers(column) if values is None else values
            if key in found[name].values:
                cause = f"{_place(key)} is there twice. Give one value for each, pooled if need be."
                raise table.error(cause, row, column)
            found[name].values[key] = values[row]

    if spread and not found and not labels:
        part.notes.append(
            f"Nothing says what {base_name(table.file)} holds by age. Give it a name or a title "
            "such as natage, fatage, natmort, maturity, wstock or wcatch."
        )
    part.rank += found.keys() in ({"weight"}, {"harvest_rate"})  # these only stand in
    for name, one in found.items():
        _keep(part, name, one, table.title, dated=not undated or bool(spread))
    if "recruits" in part.series:
        _describe_recruits(part, found["recruits"].heading, table, keys)
        if not labels and not value_columns:
            for column in columns:
                if _add_covariate(part, table, column, rows, undated):
                    left_out.pop(table.headers[column], None)
    unused = [name for name in left_out if name and name_unused]
    if (part.series or part.grids) and unused:
        part.notes.append(f"Left out of {base_name(table.file)}: {listed(unused)}.")
    return part


def _key_columns(table: Table) -> dict[str, int]:
    keys: dict[str, int] = {}
    for column, header in enumerate(table.headers):
        quantity = heading(header).quantity
        if quantity in ("year", "age", "season"):
            # A cohort beside a year is only a remark.
            if quantity not in keys or _is_year_class(table.headers[keys[quantity]]):
                keys[quantity] = column
        elif (column == 0 or table.names[column] in _LABELS) and table.is_text(column):
            meant = {heading(text).quantity for text in set(table.texts(column))}
            if meant & {*WORDS, "weight", "harvest_rate"}:
                keys.setdefault("label", column)
    # R and Excel leave the corner of a matrix empty, or put its title there.
    if 0 not in keys.values() and len(table.headers) > 2 and not age_heading(table.headers[0]):
        firsts, others = table.texts(0), table.headers[1:]
        corner = not table.names[0] or all(map(age_heading, others))
        if "year" not in keys and corner and all(map(_is_year, firsts)):
            keys["year"] = 0
        elif "age" not in keys and all(map(_is_year, others)) and all(map(age_heading, firsts)):
            keys["age"] = 0
    return keys


def _row_keys(table: Table, keys: dict[str, int], part: Assessment) -> tuple[Table, list[_Key]]:
    """Each row's year, season and age, with a row such as 1983-2019 repeated for its years."""
    rows, found = [], []
    for index, (line, cells) in enumerate(table.rows):
        years: list[int | None] = [None]
        season = age = None
        if "year" in keys:
            if is_missing(cells[keys["year"]]):
                part.notes.append(f"Line {line} of {base_name(table.file)} has no year: left out.")
                continue
            years = [*_years(table, index, keys["year"])]
        if "season" in keys and (text := as_text(cells[keys["season"]]).lower()) != "all":
            if not (number := re.fullmatch(r"[qhs]?([1-9]\d?)(\.0+)?", text)):
                raise table.error(f"{quoted(text)} is not a season.", index, keys["season"])
            season = int(number[1])
        if "age" in keys and (text := as_text(cells[keys["age"]])).lower() != "all":
            if not (meaning := age_heading(text)):
                raise table.error(f"{quoted(text)} is not an age.", index, keys["age"])
            age = meaning.age
            if meaning.plus:
                part.stated["plus_group"] = True
        if len(years) > 1:
            check_size(table.file, len(years))
            spend(CELLS, (len(years) - 1) * len(cells) * _COST_OF_A_SPAN, table.file)
        rows += [(line, cells)] * len(years)
        found += [_Key(year, season, age) for year in years]
    return replace(table, rows=rows), _with_plus_group(found)


def _years(table: Table, row: int, column: int) -> range:
    cell: Cell = table.rows[row][1][column]
    # A star or a letter points to a footnote, and some spreadsheets write 1,983.
    text = re.sub(r"^(\d)[, ](\d{3})$", r"\1\2", as_text(cell).rstrip("* "))
    with suppress(InputError):
        first, last = first_and_last(re.sub(r",0+$", "", text))
        if first == last or last > 999:  # 10-12 is ages, or a date
            return range(first, last + 1)
    raise table.error(f"{quoted(cell)} is not a year.", row, column)


def _column_keys(
    table: Table, columns: list[int], keys: dict[str, int], part: Assessment
) -> dict[int, _Key]:
    """The columns of a wide table, each with the year or the age in its header."""
    headers = {column: table.headers[column] for column in columns}
    years = {c: _Key(int(h.lstrip("Xx"))) for c, h in headers.items() if _is_year(h.lstrip("Xx"))}
    if years and "year" not in keys:
        return years
    ages = {column: meaning for column, h in headers.items() if (meaning := age_heading(h))}
    if len(ages) < 2 or "age" in keys or not keys:
        return {}
    if any(meaning.plus for meaning in ages.values()):
        part.stated["plus_group"] = True
    found = _with_plus_group([_Key(None, one.season, one.age) for one in ages.values()])
    return dict(zip(ages, found, strict=True))


def _beside_spread(
    table: Table, columns: list[int], keys: dict[str, int], spread: dict[int, _Key]
) -> list[str]:
    """The other headers of a wide table. One that is only spoilt must not cost an age or a year."""
    others = [column for column in columns if column not in spread]
    for column in others:
        header, among = table.headers[column], max(keys.values(), default=0) < column < max(spread)
        spoilt = is_missing(header) or re.match(r"\W*\d[^-\u2013]*$", header)
        varies = not table.is_text(column) and len(set(table.cells(column))) > 1
        if varies and not heading(header).quantity and (among or (spoilt and column > 0)):
            cause = f"its header, {quoted(header)}, is neither an age nor a year."
            raise InputError(cause, f"column {column + 1}", table.file)
    return [table.headers[column] for column in others]


def _with_plus_group(keys: list[_Key]) -> list[_Key]:
    """Give "+gp", which has no number of its own, the age after the oldest."""
    oldest = max((key.age for key in keys if key.age is not None), default=0)
    return [key._replace(age=oldest + 1) if key.age == -1 else key for key in keys]


def _value_columns(table: Table, columns: list[int], labelled: bool, named: Heading) -> list[int]:
    """The one column of values in a long table, whose quantity a label or the file's name gives."""
    if not labelled and (not named.quantity or any(heading(table.headers[c])[0] for c in columns)):
        return []
    numeric = [c for c in columns if table.names[c] and not table.is_text(c)]
    return [c for c in numeric if table.names[c] in _VALUES][:1] or numeric[: len(numeric) == 1]


def _name(quantity: str | None, by_age: bool) -> str | None:
    if by_age:
        quantity = _AT_AGE.get(quantity or "", quantity)
        return quantity if quantity in (*BY_AGE, *_STANDING_IN) else None
    quantity = "fbar" if quantity == "f" else quantity
    return quantity if quantity in BY_YEAR else None


def _keep(part: Assessment, name: str, found: _Found, title: str, dated: bool) -> None:
    values = found.values
    if coded := [key for key, value in values.items() if value in _MISSING_CODES]:
        part.notes.append(f"{values[coded[0]]:g} in {base_name(part.file)} was read as missing.")
        values |= dict.fromkeys(coded, np.nan)
    unit = found.heading.unit
    if name in BY_YEAR:
        if name == "fbar" and (ages := found.heading.ages):
            part.stated["fbar_ages"] = ages
        by_year: dict[int, list[float]] = defaultdict(list)
        for key, value in values.items():
            by_year[key.year or 0].append(value)
        if any(len(several) > 1 for several in by_year.values()):
            raise InputError(
                f"has {WORDS[name]} by season. Give one for each year.", file=part.file
            )
        part.add_series(name, {year: one[0] for year, one in by_year.items()}, unit, dated)
        return
    years = sorted({key.year for key in values if key.year is not None})
    ages_in = sorted({key.age for key in values if key.age is not None})
    seasons = max(key.season or 1 for key in values)
    check_size(part.file, len(years), seasons, ages_in[-1] - ages_in[0] + 1)
    for age in set(range(ages_in[0], ages_in[-1])) - set(ages_in):
        raise InputError(f"there is a gap: age {age} is missing.", file=part.file)
    grid = np.full((len(years) or 1, seasons, len(ages_in)), np.nan)
    row_of = {year: row for row, year in enumerate(years)}
    for key, value in values.items():
        grid[row_of.get(key.year or 0, 0), (key.season or 1) - 1, (key.age or 0) - ages_in[0]] = (
            value
        )
    if name == "maturity" and 50 <= np.nanmax(grid, initial=0) <= 100:
        part.notes.append(f"Maturity in {base_name(part.file)} was read as per cent.")
        grid /= 100
    if name == "numbers" and not years and (year := re.search(r"\b(19|20)\d\d$", title.strip())):
        years = [int(year[0])]
    if name == "harvest_rate" and "f" not in part.grids:
        part.stated["f_is"] = HARVEST_RATE
        grid /= 100 if np.nanmax(grid, initial=0) > 1 else 1
    if name == "selection" and np.nanmax(grid, initial=0) == 1:
        part.stated["relative_f"] = "f" not in part.grids
    for kept in _STANDING_IN.get(name, [name]):
        if kept == name or kept not in part.grids:
            part.add_grid(kept, grid, years or None, ages_in, unit or unit_in(title))
    if name == "f":
        part.stated.pop("relative_f", None)
        part.stated.pop("f_is", None)


def _describe_recruits(
    part: Assessment, recruits: Heading, table: Table, keys: dict[str, int]
) -> None:
    if recruits.ages:
        part.stated["recruit_age"] = recruits.ages[0]
    paired = not part.series["recruits"].dated
    if paired or ("year" in keys and _is_year_class(table.headers[keys["year"]])):
        part.stated["recruits_by"] = "year class"


def _add_covariate(
    part: Assessment, table: Table, column: int, rows: list[_Key], undated: bool
) -> bool:
    name = table.names[column]
    if heading(table.headers[column]).quantity or _NO_COVARIATE.search(name) or undated:
        return False
    try:
        values = table.numbers(column)
    except InputError:  # a column of remarks
        return False
    if len(set(values[~np.isnan(values)])) > 1:
        part.add_series(name, {key.year or 0: v for key, v in zip(rows, values, strict=True)})
    return name in part.covariates


def _is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(1[6-9]|2[01])\d\d", text))


def _is_year_class(header: str) -> bool:
    return bool(re.search(r"class|cohort|brood|spawn|birth|^yc$", normalise(header)))


def _place(key: _Key) -> str:
    return ", ".join(
        f"{name} {value}" for name, value in key._asdict().items() if value is not None
    )
