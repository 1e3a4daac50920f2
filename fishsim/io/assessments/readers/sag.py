"""ICES Stock Assessment Graphs: a table by year that repeats the stock's details on every row."""

import re
from dataclasses import replace
from xml.etree import ElementTree

from fishsim.common.errors import InputError

from ...allowance import CELLS, COLUMNS, TABLES, spend
from ...tabular.cells import is_missing
from ...tabular.headings import age_range_in, heading, unit_in
from ...tabular.rows import Row
from ...tabular.tables import Table
from ..record import Assessment
from ..registry import TextFile, reader
from .plain_tables import read_plain

FORMAT = "ICES Stock Assessment Graphs"

# Headers without their punctuation, the best first. They differ between the site and its R package.
_DETAILS = {
    "stock": "fishstock stockkeylabel stockcode code stock",
    "title": "stockdescription",
    "assessed": "assessmentyear assmt",
    "purpose": "purpose",
    "component": "assessmentcomponent",
    "recruit_age": "recruitmentage recage",
    "fbar_ages": "fage",
    "ssb_is": "stocksizedescription",
    "f_is": "fishingpressuredescription",
    "ssb": "stocksizeunits",
    "recruits": "unitofrecruitment recruitmentunits",
    "catch": "catcheslandingsunits catchesladingsunits units",
}
_REFERENCE = {
    "blim": "blim",
    "bpa": "bpa",
    "btrigger": "msybtrigger btrigger",
    "bmsy": "bmsy",
    "fmsy": "fmsy",
    "fpa": "fpa",
    "flim": "flim",
}


def is_sag(table: Table) -> bool:
    quantities = {heading(header).quantity for header in table.headers}
    return "year" in quantities and "age" not in quantities and bool(_columns(table))


@reader(Table, is_sag)
def read_sag(table: Table) -> list[Assessment]:
    """One for each stock, assessment year and purpose in the table."""
    columns = _columns(table)
    keys = [columns[k][0] for k in ("stock", "assessed", "purpose", "component") if k in columns]
    texts = [table.texts(column) for column in keys]
    groups: dict[str, list[Row]] = {}
    for index, row in enumerate(table.rows):
        label = " ".join(text[index] for text in texts if not is_missing(text[index]))
        groups.setdefault(label, []).append(row)
    if len(groups) > 1 and all(len(rows) == 1 for rows in groups.values()):
        return [read_plain(table)]  # "Stock" heads numbers here, and no names
    spend(TABLES, len(groups) - 1, table.file)
    spend(COLUMNS, (len(groups) - 1) * len(table.headers) / 10, table.file)
    return [_one(replace(table, rows=rows), columns, label) for label, rows in groups.items()]


@reader(TextFile, lambda source: bool(re.match(r"\s*<[?!A-Za-z]", source.text)))
def read_xml(source: TextFile) -> list[Assessment]:
    table = _xml_table(source.text, source.file)
    return read_sag(table) if is_sag(table) else [read_plain(table)]


def _xml_table(text: str, file: str) -> Table:
    """A row for each element that has a year, with the details that stand above it."""
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InputError("this is a web page or other XML, and no export of a stock.", file=file)
    spend(CELLS, text.count("<"), file)
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text))
    except ElementTree.ParseError as error:
        raise InputError(f"the XML is damaged or cut short ({error}).", file=file) from None
    records, waiting = [], [(root, dict[str, str]())]
    while waiting:
        element, above = waiting.pop()
        own = {c.tag.rpartition("}")[2]: (c.text or "").strip() for c in element if not len(c)}
        spend(CELLS, (len(above) + len(own)) * (1 if "Year" in own else len(element)) / 10, file)
        if "Year" in own:
            records.append(above | own)
        else:
            waiting += [(child, above | own) for child in reversed(element) if len(child)]
    headers = list(dict.fromkeys(name for record in records for name in record))
    if not records or len(headers) > 500:
        raise InputError("this XML is not from Stock Assessment Graphs.", file=file)
    spend(CELLS, len(records) * len(headers), file)
    rows: list[Row] = [(i, [r.get(name, "") for name in headers]) for i, r in enumerate(records, 1)]
    return Table(file, headers, rows, separator=",")


def _columns(table: Table) -> dict[str, list[int]]:
    names = [name.replace("_", "") for name in table.names]
    found = {
        key: [i for wanted in headers.split() for i, name in enumerate(names) if name == wanted]
        for key, headers in (_DETAILS | _REFERENCE).items()
    }
    return {key: columns for key, columns in found.items() if columns}


def _one(table: Table, columns: dict[str, list[int]], label: str) -> Assessment:
    def detail(key: str) -> str:
        texts = (text for column in columns.get(key, ()) for text in table.texts(column))
        return next((text for text in texts if not is_missing(text)), "")

    part = read_plain(table, name_unused=False)
    part.format, part.label = FORMAT, label
    part.covariates.clear()
    if name := detail("title") or detail("stock"):
        part.stated["name"] = name
    if age := re.fullmatch(r"(\d{1,2})(\.0+)?", detail("recruit_age")):
        part.stated["recruit_age"] = int(age[1])
    if ages := age_range_in(detail("fbar_ages")):
        part.stated["fbar_ages"] = ages
    part.stated.setdefault("recruits_by", "entry year")
    for name, series in part.series.items():
        unit = unit_in(detail("catch" if name in ("landings", "discards") else name))
        part.series[name] = replace(series, unit=series.unit or unit)
    for name in _REFERENCE.keys() & columns.keys():
        values = {value for value in table.numbers(columns[name][0]).tolist() if value > 0}
        if len(values) == 1:
            part.reference[name] = values.pop()
    _check_meaning(part, detail("ssb_is"), detail("f_is"))
    return part


def _check_meaning(part: Assessment, stock_size: str, pressure: str) -> None:
    """The columns SSB and F also carry indices, ratios and harvest rates."""
    if "ssb" in part.series and stock_size:
        if re.search(r"(?i)index|indic|relative|ratio|/", stock_size):
            part.series["ssb"] = replace(part.series["ssb"], unit="index")
        if not re.fullmatch(r"(?i)ssb|spawning.stock.biomass", stock_size):
            part.warnings.append(f"The stock size is '{stock_size:.60}', and is taken for SSB.")
    if re.search(r"(?i)harvest|relative|ratio|/|^hr", pressure):
        part.series.pop("fbar", None)
        part.reference = {k: value for k, value in part.reference.items() if k.startswith("b")}
        part.notes.append(f"Fishing pressure is '{pressure:.60}' and not F, so it is left out.")
