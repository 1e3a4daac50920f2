"""A workbook, written piece by piece as its rows arrive.

openpyxl and XlsxWriter give nothing until the last row is in, and pass every sheet through the
temporary folder. A download must be able to start at once, to pause and to stop. The parts below
are those of ECMA-376 that a table of text and numbers needs.
"""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from numbers import Real
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

# A cell's style is one of these two, or that of a number format.
PLAIN, HEADING = 0, 1
NUMBER_FORMATS: tuple[str, ...] = (
    "0.000",
    "0.0%",
    "0%",
    "+0%;-0%;0%",
    "#,##0",
    "0.0##",
    "#,##0.000",
    "+0.0%;-0.0%;0%",
)
NUMBER_FORMATS += ('0.00%" (standard error)"', '"yes";;"no"')
STYLES = {code: at for at, code in enumerate(NUMBER_FORMATS, 2)}

_OWN_FORMATS_FROM = 164  # lower numbers are Excel's
_ROWS_AT_ONCE = 500
_MAX_NAME_LENGTH, _MAX_TEXT_LENGTH = 31, 32_767
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

Row = Iterable[tuple[Any, int]]  # each cell's value and style


class Sheet(NamedTuple):
    name: str
    headings: Sequence[str]  # they stay in sight
    rows: Iterable[Row]
    widths: Sequence[float]
    fixed_columns: int = 0


def workbook_pieces(sheets: Sequence[Sheet]) -> Iterator[bytes]:
    """The bytes of an .xlsx file, in pieces that each take a few milliseconds. Some are empty."""
    written = _Written()
    with ZipFile(written, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for path, text in _fixed_parts(_names(sheets)).items():
            archive.writestr(path, _DECLARATION + text)
        for number, sheet in enumerate(sheets, 1):
            with archive.open(f"xl/worksheets/sheet{number}.xml", "w") as part:
                for text in _sheet_xml(sheet):
                    part.write(text.encode())
                    yield written.take()
    yield written.take()


class _Written(io.RawIOBase):
    """A file that cannot be wound back, so that `zipfile` never returns to what was taken."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self._pieces.append(bytes(data))
        return len(data)

    def take(self) -> bytes:
        taken, self._pieces = self._pieces, []
        return b"".join(taken)


def _names(sheets: Sequence[Sheet]) -> list[str]:
    """As Excel wants them: short, without its special signs, and each its own."""
    names: list[str] = []
    for sheet in sheets:
        name = clean = re.sub(r"[\[\]:*?/\\']", " ", _NOT_XML.sub(" ", sheet.name)) or "Sheet"
        count = 0
        while (name := name[:_MAX_NAME_LENGTH]).lower() in map(str.lower, names):
            count += 1
            name = f"{clean[: _MAX_NAME_LENGTH - len(str(count))]}{count}"
        names.append(name)
    return names


def _sheet_xml(sheet: Sheet) -> Iterator[str]:
    split, pane = sheet.fixed_columns, "bottomRight" if sheet.fixed_columns else "bottomLeft"
    widths = "".join(
        f'<col min="{at}" max="{at}" width="{width}" customWidth="1"/>'
        for at, width in enumerate(sheet.widths, 1)
    )
    lines = [
        f'{_DECLARATION}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        f'<pane xSplit="{split}" ySplit="1" topLeftCell="{_letters(split)}2" activePane="{pane}" '
        f'state="frozen"/></sheetView></sheetViews><cols>{widths}</cols><sheetData>',
        _row_xml(1, [(heading, HEADING) for heading in sheet.headings]),
    ]
    for number, row in enumerate(sheet.rows, 2):
        lines.append(_row_xml(number, row))
        if len(lines) == _ROWS_AT_ONCE:
            yield "".join(lines)
            lines = []
    yield "".join(lines) + "</sheetData></worksheet>"


def _row_xml(number: int, row: Row) -> str:
    cells = [
        f'<c r="{_letters(at)}{number}" s="{style}"{content}</c>'
        for at, (value, style) in enumerate(row)
        if (content := _content(value))
    ]
    return f'<row r="{number}">{"".join(cells)}</row>'


def _content(value: Any) -> str:
    """The rest of a cell's tag, and its value. Text is marked as text, so it is never a formula."""
    if isinstance(value, bool | np.bool_):
        return f' t="b"><v>{int(value)}</v>'
    if isinstance(value, float | int | Real):
        return f"><v>{value!s}</v>" if math.isfinite(value) else ""
    if value is None or value == "":
        return ""
    text = escape(_NOT_XML.sub(" ", str(value)[:_MAX_TEXT_LENGTH]), quote=False).replace(
        "\r", "&#13;"
    )
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _fixed_parts(names: Sequence[str]) -> dict[str, str]:
    numbers = range(1, len(names) + 1)
    within = {f"worksheets/sheet{n}.xml": "worksheet" for n in numbers} | {"styles.xml": "styles"}
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType='
        f'"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for path, kind in (within | {"workbook.xml": "sheet.main"}).items()
    )
    sheets = "".join(
        f'<sheet name="{escape(name)}" sheetId="{n}" r:id="rId{n}"/>'
        for n, name in enumerate(names, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relations(within),
        "xl/styles.xml": _styles_xml(),
    }


def _relations(kinds: dict[str, str]) -> str:
    each = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for n, (path, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{each}</Relationships>'


def _styles_xml() -> str:
    own = dict(enumerate(NUMBER_FORMATS, _OWN_FORMATS_FROM))
    formats = "".join(
        f'<numFmt numFmtId="{n}" formatCode="{escape(code)}"/>' for n, code in own.items()
    )
    font = '<font>{}<sz val="11"/><name val="Calibri"/></font>'
    fill = '<fill><patternFill patternType="{}"/></fill>'
    style = '<xf numFmtId="{}" fontId="{}" fillId="0" borderId="0" xfId="0" {}>{}</xf>'
    wrapped = '<alignment vertical="top" wrapText="1"/>'
    styles = [
        style.format(0, 0, "", ""),
        style.format(0, 1, 'applyFont="1" applyAlignment="1"', wrapped),
        *(style.format(n, 0, 'applyNumberFormat="1"', "") for n in own),
    ]
    return (
        f'<styleSheet {_MAIN}><numFmts count="{len(own)}">{formats}</numFmts>'
        f'<fonts count="2">{font.format("")}{font.format("<b/>")}</fonts>'
        f'<fills count="2">{fill.format("none")}{fill.format("gray125")}</fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
        f'</cellStyleXfs><cellXfs count="{len(styles)}">{"".join(styles)}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    )
