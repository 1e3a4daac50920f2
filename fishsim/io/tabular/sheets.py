"""The cells of an Excel workbook. Formulas are never worked out: their saved values are read."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ...common.errors import InputError
from ..allowance import CELLS, TABLES, WORKBOOK_PARTS, spend
from ..files import ZIP_FAULTS
from .cells import Cell
from .rows import Row, tidy
from .tables import Table, table_from_rows

_DAMAGED = "the workbook is damaged. Save it again as .xlsx."
_NEVER_PARSED = re.compile(r"xl/(calcChain|pivot|media|drawings|charts/|externalLinks|embeddings)")


def read_sheets(data: bytes, file: str) -> dict[str, list[Row]]:
    """Each sheet's rows that are not empty, with text exactly as it was typed."""
    try:
        sheets = _values(data, file, formulas=False)
        if _has_formulas(data):
            # A formula that was never calculated must not pass for an empty cell.
            for name, rows in _values(data, file, formulas=True).items():
                for line, cells in rows.items():
                    saved = sheets[name].get(line, [None] * len(cells))
                    pairs = zip(saved, cells, strict=True)
                    sheets[name][line] = [cell if v is None else v for v, cell in pairs]
    except InputError:
        raise
    except Exception:  # openpyxl raises whatever its XML and zip readers do
        raise InputError(_DAMAGED, file=file) from None
    return {
        name: [(line, [cell_of(value) for value in rows[line]]) for line in sorted(rows)]
        for name, rows in sheets.items()
    }


def weigh_workbook(data: bytes, file: str) -> None:
    """Count what the workbook holds from its tags, which is far quicker than reading it."""
    try:
        for part, xml in _parts(data):
            tags = xml.count(b"<") - xml.count(b"</")
            if b"<!ENTITY" in xml:
                raise InputError(_DAMAGED, file=file)
            if part.startswith("xl/worksheets/"):
                spend(CELLS, max(xml.count(b"<c ") + xml.count(b"<row"), tags / 3), file)
            elif not _NEVER_PARSED.match(part):
                spend(WORKBOOK_PARTS, tags, file)
                spend(TABLES, xml.count(b"<sheet "), file)
    except InputError:
        raise
    except ZIP_FAULTS:
        raise InputError(_DAMAGED, file=file) from None


def _parts(data: bytes) -> Iterator[tuple[str, bytes]]:
    """The XML within a workbook, piece by piece."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    for member in archive.infolist():
        with archive.open(member) as stream:
            while piece := stream.read(1 << 22):
                yield member.filename, piece


def sheet_table(rows: list[Row], file: str, sheet: str) -> Table:
    width = max((len(cells) for _, cells in rows), default=0)
    padded: list[Row] = [
        (line, [tidy(c) if isinstance(c, str) else c for c in cells] + [""] * (width - len(cells)))
        for line, cells in rows
    ]
    return table_from_rows(padded, f"{file}/{sheet}")


def _values(data: bytes, file: str, formulas: bool) -> dict[str, dict[int, list[Any]]]:
    from openpyxl import load_workbook

    sheets: dict[str, dict[int, list[Any]]] = {}
    count = 0
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it skips
        book = load_workbook(io.BytesIO(data), True, data_only=not formulas, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs write wrong ones
            rows = sheets[sheet.title] = {}
            widest = 0
            for line, cells in enumerate(sheet.iter_rows(), 1):
                # A formula that gave empty text has this type and no value.
                values = [
                    "" if c.value is None and c.data_type == "str" else c.value for c in cells
                ]
                if any(value is not None for value in values):
                    rows[line], widest = values, max(widest, len(values))
                count += len(values) + 1
                if max(count, widest * len(rows)) > CELLS.most:
                    raise InputError(f"has more than {CELLS.most:,} cells.", file=file)
    return sheets


def _has_formulas(data: bytes) -> bool:
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
    return any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in names)


def cell_of(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e300 else str(value)
    return "" if value is None else str(value)
