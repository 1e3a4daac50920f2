"""Result tables as CSV and as a workbook. Users' text never becomes a formula or a path."""

import io
import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..model.errors import InputError
from ..model.table import is_empty, layout

MAX_SHEET_ROWS = 1_000_000
_NUMBER_FORMATS = {"f": "0.000", "share": "0.0%", "percent": "0%", "change": "+0%;-0%;0%"}


def file_name(text: str, suffix: str) -> str:
    """A name made of the letters and digits of `text`, which is safe on every system."""
    stem = "-".join(re.findall(r"[^\W_]+", text.lower()))[:80]
    return f"fishsim-{stem}".rstrip("-") + suffix


def csv_text(tables: Sequence[pd.DataFrame], header: bool = True) -> str:
    """Plain numbers under the columns' stable names, with an empty line between tables."""

    def inert(cell: Any) -> Any:
        # Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first.
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) else cell

    def text(frame: pd.DataFrame) -> str:
        words = frame.select_dtypes(exclude=["number", "bool"])
        safe = frame.assign(**{name: words[name].map(inert) for name in words})
        return safe.to_csv(index=False, header=header, lineterminator="\n")

    return "\n".join(map(text, tables))


def csv_bytes(tables: Sequence[pd.DataFrame]) -> bytes:
    text = csv_text(tables)
    # Excel needs the mark to read anything beyond ASCII, and some other programs trip over it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def workbook_bytes(tables: Sequence[pd.DataFrame]) -> bytes:
    """A sheet for each table, with units in its headings and the notes beneath."""
    from openpyxl import Workbook

    for frame in tables:
        if len(frame) > MAX_SHEET_ROWS:
            cause = f"{len(frame):,} rows do not fit in a sheet of {MAX_SHEET_ROWS:,}. Use CSV."
            raise InputError(cause, layout(frame).title)
    book = Workbook(write_only=True)
    for frame in tables:
        name = re.sub(r"[\[\]:*?/\\']", " ", layout(frame).title)[:31]
        _fill(book.create_sheet(name), frame)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _fill(sheet: Any, frame: pd.DataFrame) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    shown = layout(frame)

    def cell(value: Any, kind: str = "text") -> Any:
        if isinstance(value, str):
            made = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
            made.data_type = "s"
            return made
        if is_empty(value) or kind not in (*_NUMBER_FORMATS, "amount"):
            return None if is_empty(value) else value
        made = WriteOnlyCell(sheet, value)
        made.number_format = _NUMBER_FORMATS.get(kind, "#,##0" if abs(value) >= 100 else "0.0##")
        return made

    headings = []
    for at, name in enumerate(frame.columns, 1):
        column = shown.columns[name]
        heading = cell(": ".join(filter(None, (column.group, column.label))))
        heading.font, heading.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
        headings.append(heading)
        longest = max((len(str(value)) for value in frame[name].head(200)), default=0)
        width = min(max(longest + 2, 10), 110) if column.kind == "text" else 16
        sheet.column_dimensions[get_column_letter(at)].width = width
    sheet.freeze_panes = "B2"
    sheet.append(headings)
    for at, row in enumerate(frame.itertuples(index=False)):
        sheet.append([cell(v, shown.kind(at, n)) for n, v in zip(frame.columns, row, strict=True)])
    for note in ("", *shown.notes) if shown.notes else ():
        sheet.append([cell(note)] if note else [])


def check_target(path: Path, suffixes: Sequence[str] = (".csv", ".xlsx")) -> None:
    """Refuse an output that cannot be written, before any work is spent on it."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"the name must end in {' or '.join(suffixes)}.", file=str(path))
    try:
        if path.is_dir():
            raise InputError("cannot be written: it is a folder.", file=str(path))
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("cannot be written: it is read-only.", file=str(path))
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise unwritable(path, error) from None


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot be written ({error.strerror or error}).", file=str(path))


def write_tables(tables: Sequence[pd.DataFrame], path: Path) -> None:
    check_target(path)
    write_whole(path, (csv_bytes if path.suffix.lower() == ".csv" else workbook_bytes)(tables))


def write_whole(path: Path, data: bytes) -> None:
    """Write all of `data` or nothing: a file that is there stays whole if this fails."""
    try:
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".fishsim-") as folder:
            draft = Path(folder) / "draft"
            draft.write_bytes(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise unwritable(path, error) from None
