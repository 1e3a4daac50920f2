"""Opens the files of an upload, and hands each text, R object and table to its reader."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, in_file
from ...model.stock.assessed import Stock
from ..allowance import CELLS, STOCKS, TABLES, TEXT, one_upload, spend, stop_if_spent
from ..files import Files, base_name, is_workbook, unpacked
from ..stocks.folder import FILES, folder_files, read_stock_folder, settings_files
from ..stocks.workbook import is_stock_workbook, read_stock_workbook
from ..tabular.cells import as_text
from ..tabular.headings import WORDS, heading, table_quantity
from ..tabular.other_sheets import is_other_spreadsheet, read_other_sheets, weigh_other_spreadsheet
from ..tabular.rows import Row, count_cells, first_block, split_rows
from ..tabular.sheets import read_sheets, sheet_table, weigh_workbook
from ..tabular.tables import Table, table_from_rows
from ..tabular.text import decode
from .dput import is_dput, parse_dput
from .r_file import RValue, is_r_file, parse_r
from .record import Assessment, folder_rank
from .registry import Reader, RObject, TextFile, reader_of, whole_model

_NOT_READ = {
    b"%PDF": "this is a PDF. Copy its table, and paste it or save it as CSV.",
    b"7z\xbc\xaf": "this is a 7-Zip archive. Make an ordinary zip.",
    b"Rar!": "this is a RAR archive. Make an ordinary zip.",
}
_HEAD_LINES = 6
_HEAD_BYTES = 2000
_DEEPEST_OBJECT = 6
# What indexing and arithmetic raise on a file that is not laid out as its program writes it.
_DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


class Unread(NamedTuple):
    """A file or a sheet that could not be read."""

    error: InputError
    quantities: set[str]  # that it seems to hold
    rank: int  # that it would have had


@dataclass
class Upload:
    """All that was found in some files."""

    stocks: dict[str, Stock] = field(default_factory=dict)  # in our own format, by file
    parts: list[Assessment] = field(default_factory=list)
    faults: list[Unread] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)  # files with nothing of use


@one_upload()
def read_upload(files: Files) -> Upload:
    """Read files that are given by name. The names are labels, and are never opened."""
    upload = Upload()
    files = _within_limits(upload, unpacked(files))
    for settings in settings_files(files):
        own = {name: files.pop(name) for name in folder_files(files, settings).values()}
        upload.stocks[settings] = read_stock_folder(own)
    texts = {}
    for name, data in files.items():
        with _noting_faults(upload, name, holds=partial(_model_in, name)):
            if is_r_file(data):
                _read_r(upload, name, parse_r(data, name))
            elif is_workbook(data):
                _read_workbook(upload, name, read_sheets(data, name))
            elif is_other_spreadsheet(data):
                _read_workbook(upload, name, read_other_sheets(data, name))
            elif is_dput(text := decode(data, name)):
                _read_r(upload, name, parse_dput(text, name))
            else:
                texts[name] = text
    for name, text in texts.items():
        _read_text(upload, TextFile(name, text, texts))
    _rank(upload)
    return upload


def _within_limits(upload: Upload, files: Files) -> dict[str, bytes]:
    """All files are counted before any is read, so that a refusal comes at once."""
    spend(STOCKS, len(settings_files(files)), "")
    kept = {name: data for name, data in files.items() if base_name(name).lower() in FILES}
    for name, data in files.items():
        with _noting_faults(upload, name):
            _weigh(name, data)
            kept[name] = data
    return dict(sorted(kept.items()))


def _weigh(name: str, data: bytes) -> None:
    for magic, cause in _NOT_READ.items():
        if data.startswith(magic):
            raise InputError(cause)
    if is_workbook(data):
        weigh_workbook(data, name)
    elif is_other_spreadsheet(data):
        weigh_other_spreadsheet(data, name)
    elif not is_r_file(data):
        if b"\0\0\0\0" in (head := data[:_HEAD_BYTES]):
            raise InputError("this is not a text file.")
        # Enough of a decoding to tell the format by, whatever the encoding.
        text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
        known = reader_of(TextFile(name, text, {}))
        if known and known.weigh:
            known.weigh(data, name)
        elif not is_dput(text):
            spend(CELLS, count_cells(data, name), name)
            spend(TABLES, 1, name)
        spend(TEXT, len(data), name)


def _read_text(upload: Upload, source: TextFile) -> None:
    known = reader_of(source)
    holds = partial(known.holds, source) if known and known.holds else None
    with _noting_faults(upload, source.file, source.text, holds):
        if known:
            _read(upload, known, source)
        else:
            rows, separator = split_rows(source.text, source.file)
            _read_table(upload, table_from_rows(first_block(rows), source.file, separator))


def _read_workbook(upload: Upload, name: str, sheets: dict[str, list[Row]]) -> None:
    if is_stock_workbook(sheets):
        upload.stocks[name] = read_stock_workbook(sheets, name)
        return
    for sheet, rows in sheets.items():
        head = "\n".join(",".join(map(as_text, cells)) for _, cells in rows[:_HEAD_LINES])
        with _noting_faults(upload, f"{name}/{sheet}", head):
            if rows:
                _read_table(upload, sheet_table(first_block(rows), name, sheet))


def _read_r(upload: Upload, name: str, root: RValue) -> None:
    """The models in an R file, or else its data frames and matrices."""
    with _as_damage("an object in this R file"):
        objects = list(_r_objects(RObject(name, (), root)))
    if not objects:
        raise InputError("this R file holds no assessment that fishsim knows, and no table.")
    spend(TABLES, len(objects), name)
    models = [(source, known) for source, known in objects if known]
    for source, known in models:
        try:
            with in_file(name):
                _read(upload, known, source)
        except InputError as error:  # which must not refuse the other stocks of the file
            stop_if_spent()
            upload.parts.append(replace(source.assessment(""), fault=error))
    for source, _ in () if models else objects:
        with _as_damage("an object in this R file"):
            table = source.value.table("/".join((name, *source.path)))
        with _noting_faults(upload, table.file, ",".join(table.headers)):
            _read_table(upload, table)


def _r_objects(source: RObject) -> Iterator[tuple[RObject, Reader | None]]:
    value = source.value
    if not (value.attributes or value.items()):
        return
    if (known := reader_of(source)) or value.is_table:
        yield source, known
    elif len(source.path) < _DEEPEST_OBJECT:
        for name, member in (*value.items(), *value.attributes.items()):
            yield from _r_objects(RObject(source.file, (*source.path, name), member))


def _read_table(upload: Upload, table: Table) -> None:
    if not table.rows:
        raise InputError("the table has headers but no rows.", file=table.file)
    if known := reader_of(table):
        _read(upload, known, table)


def _read(upload: Upload, known: Reader, source: TextFile | RObject | Table) -> None:
    with _as_damage("this file"), np.errstate(all="ignore"):
        upload.parts += known.read(source)


@contextmanager
def _as_damage(what: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        lack = f" It has no {error!s:.60}." if isinstance(error, KeyError) else ""
        raise InputError(
            f"{what} is damaged, or not laid out as its program writes it.{lack}"
        ) from None


@contextmanager
def _noting_faults(
    upload: Upload, name: str, text: str = "", holds: Callable[[], set[str]] | None = None
) -> Iterator[None]:
    """An assessment's folder holds much else, so one file's fault need not stop the import."""
    try:
        with in_file(name):
            yield
    except InputError as error:
        stop_if_spent()
        quantities = holds() if holds else _quantities_named(name, text)
        upload.faults.append(Unread(error, quantities & {*WORDS}, folder_rank(name)))


def _model_in(name: str) -> set[str]:
    return whole_model(name) if name.lower().endswith(".rdat") else _quantities_named(name, "")


def _quantities_named(name: str, text: str) -> set[str]:
    """What a table holds, going by its name and its first lines."""
    head = text[:20_000].split("\n")[:_HEAD_LINES]
    cells = [cell for line in head for cell in re.split(r"[,;\t|]", line)]
    cells += [word for line in head[:1] for word in line.split() if word != line.strip()]
    named = {heading(cell.strip('" ')).quantity for cell in cells[:500]}
    quantities = {table_quantity(name)[0].quantity or ""}
    if named & {"year", "age"} or {"ssb", "recruits"} <= named:
        quantities |= set(filter(None, named))
    return quantities


def _rank(upload: Upload) -> None:
    """Settle which file wins where two give the same quantity."""
    indexes = [part for part in upload.parts if part.favours]
    favoured = min(indexes, key=lambda part: len(part.file)).favours if indexes else []
    taken = {file for part in upload.parts for file in part.companions}
    upload.parts = [part for part in upload.parts if not part.favours and part.file not in taken]
    upload.faults = [fault for fault in upload.faults if fault.error.file not in taken]
    for part in upload.parts:
        part.rank += folder_rank(part.file) - (base_name(part.file).lower() in favoured)
        if part.is_empty:
            upload.unused.append(part.file)
    upload.parts.sort(key=lambda part: part.rank)
