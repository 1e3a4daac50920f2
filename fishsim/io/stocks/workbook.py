"""Our own format as one workbook: a sheet of settings, and a sheet for each table."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import tomli_w

from ...common import limits
from ...common.errors import InputError
from ...model.stock.assessed import Stock
from ..tabular import xlsx
from ..tabular.cells import Cell, as_text, readings
from ..tabular.rows import Row
from ..tabular.sheets import sheet_table
from ..tabular.text import read_toml
from .build import TABLES, build_stock
from .contents import settings_of, tables_of

_SETTINGS_SHEET = "stock"
_HEADERS = ["setting", "value"]
_WIDEST = limits.MAX_HISTORY_YEARS + 10
_TEXTS = ("name", "source", "notes", "defaults")
_TABLES = ("units", "reference", "cautions")
_LISTS = ("fbar_ages", "assumed_recruitment_years")


def is_stock_workbook(sheets: Mapping[str, list[Row]]) -> bool:
    rows = _by_name(sheets).get(_SETTINGS_SHEET, [])
    return any(_HEADERS[0] in _words(cells) for _, cells in rows)


def read_stock_workbook(sheets: Mapping[str, list[Row]], file: str, id: str = "") -> Stock:
    sheets = _by_name(sheets)
    tables = {name: sheet_table(sheets[name], file, name) for name in TABLES if sheets.get(name)}
    place = f"{file}/{_SETTINGS_SHEET}"
    return build_stock(_settings(sheets[_SETTINGS_SHEET], place), tables, place, id)


def workbook_bytes(stock: Stock) -> bytes:
    def sheet(name: str, headers: list[str], rows: Iterable[list[Any]], width: int) -> xlsx.Sheet:
        cells = ([(value, xlsx.PLAIN) for value in row] for row in rows)
        return xlsx.Sheet(name, headers, cells, [width] * len(headers))

    sheets = [sheet(_SETTINGS_SHEET, _HEADERS, _setting_rows(settings_of(stock)), 26)]
    for name, frame in tables_of(stock).items():
        sheets.append(sheet(name, list(frame.columns), frame.to_numpy(dtype=object).tolist(), 18))
    return b"".join(xlsx.workbook_pieces(sheets))


def _setting_rows(settings: Mapping[str, Any]) -> Iterator[list[Any]]:
    for key, value in settings.items():
        if key == "defaults":
            yield [key, tomli_w.dumps(value)]
        elif isinstance(value, Mapping):
            yield from ([f"{key}.{name}", item] for name, item in value.items())
        else:  # a list takes a cell for each item, since Excel would make a date of 2-6
            yield [key, *value] if key in _LISTS else [key, value]


def _settings(rows: list[Row], file: str) -> dict[str, Any]:
    start = next(i for i, (_, cells) in enumerate(rows) if _HEADERS[0] in _words(cells))
    headers = _words(rows[start][1])
    if _HEADERS[1] not in headers:
        raise InputError("is missing.", f"column '{_HEADERS[1]}'", file)
    of_key, first = map(headers.index, _HEADERS)
    # The items of a list run on to the right, under no header.
    columns = [first, *(c for c in range(first + 1, _WIDEST) if not any(headers[c : c + 1]))]
    settings: dict[str, Any] = {table: {} for table in _TABLES}
    for line, cells in rows[start + 1 :]:
        values = [cells[c] for c in columns if c < len(cells) and as_text(cells[c]).strip()]
        if not values or not (key := "".join(_words(cells[of_key : of_key + 1]))):
            continue
        table, _, name = key.rpartition(".")
        within = settings[table] if table in _TABLES else settings
        name = key if within is settings else name
        if name in within:
            raise InputError(f"'{key:.40}' is there twice.", f"line {line}", file)
        if key in _LISTS:
            within[name] = [_value(value) for value in values]
        else:
            within[name] = as_text(values[0]) if key in _TEXTS else _value(values[0])
    if "defaults" in settings:
        settings["defaults"] = read_toml(settings["defaults"].encode(), f"{file}, defaults")
    return settings


def _value(cell: Cell) -> Any:
    """A number or a truth value, even where it was typed as text."""
    text = as_text(cell).strip()
    numbers = set(readings(cell if isinstance(cell, float) else text).values())
    if len(numbers) == 1:
        return numbers.pop()
    return {"true": True, "false": False}.get(text.lower(), text)


def _words(cells: list[Cell]) -> list[str]:
    return [as_text(cell).strip().lower() for cell in cells]


def _by_name(sheets: Mapping[str, list[Row]]) -> dict[str, list[Row]]:
    return {name.strip().lower(): rows for name, rows in sheets.items()}
