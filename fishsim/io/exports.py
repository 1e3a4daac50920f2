"""Result tables as CSV and as a workbook. Users' text never becomes a formula or a path."""

import codecs
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..common.errors import InputError
from ..common.scratch import check_writable, scratch_folder
from ..common.table import is_empty, layout
from .tabular import xlsx

MAX_SHEET_ROWS = 1_000_000
_ROWS_AT_ONCE = 500  # pandas holds the GIL for as long as it writes them
_NUMBER_FORMATS = {
    "f": "0.000",
    "share": "0.0%",
    "margin": '0.00%" (standard error)"',
    "percent": "0%",
    "change": "+0%;-0%;0%",
    "ices_change": "+0.0%;-0.0%;0%",
    "chance": "0.0%",
    "certain": '"yes";;"no"',
    "tonnes": "#,##0",
    "kilotonnes": "#,##0.000",
}


def file_name(text: str, suffix: str) -> str:
    """A name made of the letters and digits of `text`, which is safe on every system."""
    stem = "-".join(re.findall(r"[^\W_]+", text.lower()))[:80]
    return f"fishsim-{stem}".rstrip("-") + suffix


def csv_text(tables: Sequence[pd.DataFrame], header: bool = True) -> str:
    """Plain numbers under the columns' stable names, with an empty line between tables."""
    return "".join(text for text, _ in _csv_texts(tables, header))


def csv_pieces(tables: Sequence[pd.DataFrame]) -> Iterator[tuple[bytes, float]]:
    """A CSV file bit by bit, each with the share of it that is then done."""
    # Excel needs the mark to read anything beyond ASCII, and some other programs trip over it.
    texts = (text for frame in tables for text in (frame.columns, *_words(frame).to_numpy().T))
    if not all(str(cell).isascii() for text in texts for cell in text):
        yield codecs.BOM_UTF8, 0.0
    for text, share in _csv_texts(tables, header=True):
        yield text.encode(errors="replace"), share


def _csv_texts(tables: Sequence[pd.DataFrame], header: bool) -> Iterator[tuple[str, float]]:
    def inert(cell: Any) -> Any:
        # Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first.
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) else cell

    done, total = 0, sum(map(len, tables)) or 1
    for number, frame in enumerate(tables):
        words = _words(frame)
        safe = (
            frame.assign(**{name: words[name].map(inert) for name in words})
            if words.size
            else frame
        )
        for at in range(0, len(frame) or 1, _ROWS_AT_ONCE):
            rows = safe.iloc[at : at + _ROWS_AT_ONCE]
            text = rows.to_csv(index=False, header=header and not at, lineterminator="\n")
            done += len(rows)
            yield "\n" * (number > 0 and not at) + text, done / total


def _words(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.select_dtypes(exclude=["number", "bool"])


def workbook_pieces(tables: Sequence[pd.DataFrame]) -> Iterator[tuple[bytes, float]]:
    """Like `csv_pieces`: a sheet for each table, with units in its headings and notes beneath."""
    for frame in tables:
        if len(frame) > MAX_SHEET_ROWS:
            cause = f"{len(frame):,} rows do not fit in a sheet of {MAX_SHEET_ROWS:,}. Use CSV."
            raise InputError(cause, layout(frame).title)
    done, total = 0, sum(map(len, tables)) or 1

    def rows(frame: pd.DataFrame) -> Iterator[xlsx.Row]:
        nonlocal done
        shown, names = layout(frame), list(frame.columns)
        for at, row in enumerate(frame.itertuples(index=False, name=None)):
            done += 1
            yield [_cell(v, shown.kind(at, name)) for name, v in zip(names, row, strict=True)]
        for note in ("", *shown.notes) if shown.notes else ():
            yield [(note, xlsx.PLAIN)]

    for piece in xlsx.workbook_pieces([_sheet(frame, rows(frame)) for frame in tables]):
        yield piece, done / total


def _sheet(frame: pd.DataFrame, rows: Iterator[xlsx.Row]) -> xlsx.Sheet:
    shown, headings, widths = layout(frame), [], []
    for name in frame.columns:
        column = shown.columns[name]
        headings.append(": ".join(filter(None, (column.group, column.label))))
        longest = max((len(str(value)) for value in frame[name].head(200)), default=0)
        widths.append(min(max(longest + 2, 10), 110) if column.kind == "text" else 16)
    return xlsx.Sheet(shown.title, headings, rows, widths, fixed_columns=1)


def _cell(value: Any, kind: str) -> tuple[Any, int]:
    if is_empty(value):
        return None, xlsx.PLAIN
    if kind == "amount" and not isinstance(value, str):
        return value, xlsx.STYLES["#,##0" if abs(value) >= 100 else "0.0##"]
    return value, xlsx.STYLES[_NUMBER_FORMATS[kind]] if kind in _NUMBER_FORMATS else xlsx.PLAIN


def check_target(path: Path, suffixes: Sequence[str] = (".csv", ".xlsx")) -> None:
    """Refuse an output that cannot be written, before any work is spent on it."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"the name must end in {' or '.join(suffixes)}.", file=str(path))
    try:
        if path.is_dir():
            raise InputError("cannot be written: it is a folder.", file=str(path))
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("cannot be written: it is read-only.", file=str(path))
        check_writable(path.parent)
    except OSError as error:
        raise unwritable(path, error) from None


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot be written ({error.strerror or error}).", file=str(path))


def write_tables(tables: Sequence[pd.DataFrame], path: Path) -> None:
    check_target(path)
    pieces = csv_pieces if path.suffix.lower() == ".csv" else workbook_pieces
    write_whole(path, b"".join(piece for piece, _ in pieces(tables)))


def write_whole(path: Path, data: bytes) -> None:
    """Write all of `data` or nothing: a file that is there stays whole if this fails."""
    try:
        target = path.resolve()
        with scratch_folder(target.parent) as folder:
            draft = folder / "draft"
            draft.write_bytes(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise unwritable(path, error) from None
