"""Hands each file of an upload to the reader of its format."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import NamedTuple

from ...common.errors import InputError, in_file
from ...model.stock.assessed import Stock
from ..allowance import CELLS, REPORT_LINES, STOCKS, TABLES, TEXT, one_upload, spend, stop_if_spent
from ..files import Files, base_name, is_workbook, unpacked
from ..stocks.folder import FILES, folder_files, read_stock_folder, settings_files
from ..stocks.workbook import is_stock_workbook, read_stock_workbook
from ..tabular.cells import as_text
from ..tabular.headings import heading
from ..tabular.rows import count_cells, split_rows
from ..tabular.sheets import read_sheets, sheet_table, weigh_workbook
from ..tabular.tables import Table, table_from_rows
from ..tabular.text import decode
from .r_file import is_r_file
from .readers.agepro import is_agepro, is_agepro_report, read_agepro
from .readers.flr import read_r_file
from .readers.lowestoft import (
    indexed_files,
    is_lowestoft,
    is_tuning_file,
    lowestoft_quantity,
    read_lowestoft,
)
from .readers.plain_tables import FORMAT as PLAIN
from .readers.plain_tables import first_block, read_plain, table_quantity
from .readers.sag import is_sag, read_sag, xml_table
from .readers.stock_synthesis import is_ss3, is_ss3_report, read_ss3
from .record import WORDS, Assessment

# In a TAF folder, the results come first, and the rounded and the raw copies last.
FOLDER_RANKS = {"output": -20, "data": -10, "report": 10, "boot": 20, "bootstrap": 20}
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "this is an old or locked Excel file. Save it as .xlsx or CSV.",
    b"%PDF": "this is a PDF. Copy its table, and paste it or save it as CSV.",
    b"7z\xbc\xaf": "this is a 7-Zip archive. Make an ordinary zip.",
    b"Rar!": "this is a RAR archive. Make an ordinary zip.",
}
_HEAD_LINES = 6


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
    upload, files = Upload(), unpacked(files)
    spend(STOCKS, len(settings_files(files)), "")
    for name, data in list(files.items()):
        with _noting_faults(upload, name):
            try:
                _weigh(name, data)
            except InputError:
                if base_name(name).lower() not in FILES:
                    del files[name]
                    raise
    stop_if_spent()
    for settings in settings_files(files):
        own = {name: files.pop(name) for name in folder_files(files, settings).values()}
        upload.stocks[settings] = read_stock_folder(own)
    texts = {}
    for name, data in files.items():
        with _noting_faults(upload, name):
            if (text := _read_binary(upload, name, data)) is not None:
                texts[name] = text
    inputs = [name for name, text in texts.items() if is_agepro(text)]
    # Many inputs may share one bootstrap file, which is then read for each.
    longest = max((len(text) for text in texts.values()), default=0)
    spend(TEXT, 4 * longest * len(inputs[1:]), "")
    for name in inputs:
        part, used = read_agepro(texts[name], name, texts)
        upload.parts.append(part)
        files = {other: data for other, data in files.items() if other not in (name, *used)}
    indexes = {name: listed for name, text in texts.items() if (listed := indexed_files(text))}
    for name, text in texts.items():
        if is_tuning_file(text):
            upload.unused.append(name)
        elif name in files and name not in indexes:
            with _noting_faults(upload, name, text):
                _read_text(upload, name, text)
    _rank(upload, indexes)
    return upload


def _weigh(name: str, data: bytes) -> None:
    """All files are counted before any is read, so that a refusal comes at once."""
    if is_workbook(data):
        weigh_workbook(data, name)
    elif not is_r_file(data) and not data.startswith(tuple(_NOT_READ)):
        head = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
        if b"\0\0\0\0" in data[:2000]:
            raise InputError("this is not a text file.")
        if is_ss3(head):
            spend(STOCKS, name.lower().endswith("report.sso"), name)
            spend(REPORT_LINES, data.count(b"\n"), name)
        else:
            spend(CELLS, count_cells(data, name), name)
            spend(STOCKS if is_agepro(head) else TABLES, 1, name)
        spend(TEXT, len(data), name)


def _read_binary(upload: Upload, name: str, data: bytes) -> str | None:
    """Read a workbook or an R file. Any other file's text is handed back."""
    for magic, cause in _NOT_READ.items():
        if data.startswith(magic):
            raise InputError(cause)
    if is_r_file(data):
        stocks, tables = read_r_file(data, name)
        upload.parts += stocks
        spend(TABLES, len(tables), name)
        for table in tables:
            with _noting_faults(upload, table.file, ",".join(table.headers)):
                _read_table(upload, table)
    elif not is_workbook(data):
        return decode(data, name)
    elif is_stock_workbook(sheets := read_sheets(data, name)):
        upload.stocks[name] = read_stock_workbook(sheets, name)
    else:
        for sheet, rows in sheets.items():
            head = "\n".join(",".join(map(as_text, cells)) for _, cells in rows[:_HEAD_LINES])
            with _noting_faults(upload, f"{name}/{sheet}", head):
                if rows:
                    _read_table(upload, sheet_table(first_block(rows), name, sheet))
    return None


@contextmanager
def _noting_faults(upload: Upload, name: str, text: str = "") -> Iterator[None]:
    """An assessment's folder holds much else, so one file's fault need not stop the import."""
    try:
        with in_file(name):
            yield
    except InputError as error:
        stop_if_spent()
        if is_lowestoft(text):
            quantities = {lowestoft_quantity(text, name)}
        else:
            head = text[:20_000].split("\n")[:_HEAD_LINES]
            cells = [cell for line in head for cell in re.split(r"[,;\t|]", line)]
            cells += [word for line in head[:1] for word in line.split() if word != line.strip()]
            named = {heading(cell.strip('" ')).quantity for cell in cells[:500]}
            quantities = {table_quantity(name)[0].quantity or ""}
            if named & {"year", "age"} or {"ssb", "recruits"} <= named:
                quantities |= set(filter(None, named))
        upload.faults.append(Unread(error, quantities & {*WORDS}, _folder_rank(name)))


def _read_text(upload: Upload, name: str, text: str) -> None:
    if is_ss3_report(text):
        upload.parts.append(read_ss3(text, name))
    elif is_ss3(text):
        cause = "of the files of Stock Synthesis, only a complete Report.sso can be read."
        raise InputError(cause, file=name)
    elif is_agepro_report(text) or name.lower().endswith(".bsn"):
        cause = "AGEPRO is read from a complete input file (.INP) with its bootstrap file (.BSN)."
        raise InputError(cause, file=name)
    else:
        _read_figures(upload, name, text)


def _read_figures(upload: Upload, name: str, text: str) -> None:
    if is_lowestoft(text):
        upload.parts.append(read_lowestoft(text, name))
    elif re.match(r"\s*<[?!A-Za-z]", text):
        _read_table(upload, xml_table(text, name))
    else:
        rows, separator = split_rows(text, name)
        _read_table(upload, table_from_rows(first_block(rows), name, separator))


def _read_table(upload: Upload, table: Table) -> None:
    if not table.rows:
        raise InputError("the table has headers but no rows.", file=table.file)
    upload.parts += read_sag(table) if is_sag(table) else [read_plain(table)]


def _rank(upload: Upload, indexes: dict[str, list[str]]) -> None:
    """Settle which file wins where two give the same quantity."""
    listed = indexes[min(indexes, key=len)] if indexes else []
    for part in upload.parts:
        folder = _folder_rank(part.file)
        part.rank += folder - (base_name(part.file).lower() in listed)
        if folder == FOLDER_RANKS["output"] and part.format == PLAIN:
            part.format = "ICES TAF"
        if not (part.grids or part.series):
            upload.unused.append(part.file)
    upload.parts.sort(key=lambda part: part.rank)


def _folder_rank(file: str) -> int:
    folders = [folder.lower() for folder in PurePosixPath(file).parts[-4:-1]]
    raw = "boot" if {"boot", "bootstrap"} & {*folders} else "".join(folders[-1:])
    return FOLDER_RANKS.get(raw, 0)
