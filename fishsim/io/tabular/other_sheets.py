"""The cells of an old Excel workbook (.xls) or an OpenDocument spreadsheet (.ods)."""

import io
import zipfile
from typing import Any
from xml.parsers import expat

from ...common.errors import InputError
from ..allowance import CELLS, TABLES, TEXT, spend
from ..files import ZIP_FAULTS
from .rows import Row
from .sheets import cell_of

_OLE = b"\xd0\xcf\x11\xe0"
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"
_BYTES_FOR_A_CELL = 6  # the fewest that .xls needs
_DAMAGED = "this spreadsheet is damaged or locked, or no spreadsheet. Save it as .xlsx or CSV."


def is_other_spreadsheet(data: bytes) -> bool:
    return data.startswith(_OLE) or _is_ods(data)


def weigh_other_spreadsheet(data: bytes, file: str) -> None:
    if data.startswith(_OLE):
        return spend(CELLS, len(data) / (2 * _BYTES_FOR_A_CELL), file)
    try:
        with zipfile.ZipFile(io.BytesIO(data)).open("content.xml") as xml:
            _Extent(file).count(xml)
    except InputError:
        raise
    except (*ZIP_FAULTS, KeyError, expat.ExpatError):
        raise InputError(_DAMAGED, file=file) from None
    return None


def read_other_sheets(data: bytes, file: str) -> dict[str, list[Row]]:
    """Each sheet's rows that are not empty. Formulas give their saved values."""
    try:
        sheets = _xls(data, file) if data.startswith(_OLE) else _ods(data)
    except (InputError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException:  # whatever the libraries stumble on; a panic in Rust is no Exception
        raise InputError(_DAMAGED, file=file) from None
    return {
        name: [
            (line, [cell_of(value) for value in row])
            for line, row in enumerate(rows, 1)
            if any(value != "" for value in row)
        ]
        for name, rows in sheets.items()
    }


def _is_ods(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)).open("mimetype") as kind:
            return kind.read(len(_ODS)) == _ODS
    except (*ZIP_FAULTS, KeyError):
        return False


def _xls(data: bytes, file: str) -> dict[str, list[list[Any]]]:
    import xlrd
    from xlrd.compdoc import CompDoc

    document = CompDoc(data, logfile=io.StringIO())
    document.SSAT = _Chain(document.SSAT)
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    book = xlrd.open_workbook(
        file_contents=stream or b"?", logfile=io.StringIO(), ragged_rows=True, on_demand=True
    )
    spend(TABLES, book.nsheets, file)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:  # Excel makes a date of an age range such as 2-6
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    sheets = {}
    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        spend(CELLS, sheet.nrows * sheet.ncols / 2, file)
        sheets[sheet.name] = [[value(cell) for cell in row] for row in sheet.get_rows()]
        book.unload_sheet(number)
    return sheets


class _Chain(list[int]):
    """A table of sectors that gives each only once, since xlrd would follow a loop for ever."""

    def __getitem__(self, sector: Any) -> Any:
        following, self[sector] = super().__getitem__(sector), -2
        return following


def _ods(data: bytes) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}


class _Extent:
    """Counts an .ods before it is read, as one element may stand for a million rows."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.rows = self.columns = self.widest = self.counted = 0

    def count(self, xml: Any) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EntityDeclHandler = self._refuse
        while piece := xml.read(1 << 20):
            spend(TEXT, len(piece), self.file)
            spend(CELLS, piece.count(b"<") / 4, self.file)
            parser.Parse(piece)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.rows = self.widest = self.counted = 0
            spend(TABLES, 1, self.file)
        elif tag == "table:table-row":
            self.rows += abs(int(attributes.get("table:number-rows-repeated", 1)))
            self.columns = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                self.widest = max(self.widest, self.columns)
                if (more := self.rows * self.widest - self.counted) > 1000:
                    self.counted += more
                    spend(CELLS, more / 2, self.file)
        elif tag == "text:s":
            spend(TEXT, abs(int(attributes.get("text:c", 1))) * 1000, self.file)

    def _refuse(self, *_: object) -> None:
        raise InputError(_DAMAGED, file=self.file)
