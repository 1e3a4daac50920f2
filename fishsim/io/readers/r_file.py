"""R's .rds and .RData files as plain values. They are parsed as data: nothing in them is run."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model.arrays import Floats
from ...model.errors import InputError
from ..rows import Row
from ..tables import Table

SAM_ADVICE = (
    "this is a SAM fit, which embeds R functions and cannot be read without R. In R, save it as "
    "an FLStock (FLfse::SAM2FLStock), or write ntable(fit) to natage.csv and faytable(fit) to "
    "fatage.csv and upload them with SAM's input files."
)

_RDATA = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"RDB2\n", b"RDB3\n")
_RDS = (b"X\n\0\0\0", b"B\n\2\0", b"B\n\3\0", b"A\n2\n", b"A\n3\n")
_LONGEST_SEQUENCE = 1_000_000


def is_r_file(data: bytes) -> bool:
    return data.startswith(_RDATA + _RDS)


class RValue:
    """One of rdata's parsed objects. Its own converter loses units, sexes and seasons."""

    def __init__(self, parsed: Any) -> None:
        while parsed.referenced_object is not None:
            parsed = parsed.referenced_object
        self._parsed, self._type = parsed, parsed.info.type.name
        self.attributes = dict(_pairs(parsed.attributes))

    @property
    def classes(self) -> list[str]:
        return self.attributes["class"].texts() if "class" in self.attributes else []

    def items(self) -> list[tuple[str, "RValue"]]:
        """The members of a list, by name or else by position."""
        if self._type == "LIST":
            return list(_pairs(self._parsed))
        members = self._parsed.value if self._type == "VEC" else []
        names = self.attributes["names"].texts() if "names" in self.attributes else []
        names += [""] * (len(members) - len(names))
        return [(names[i] or str(i + 1), RValue(member)) for i, member in enumerate(members)]

    def numbers(self) -> Floats:
        if self._type not in ("REAL", "INT", "LGL"):
            return np.empty(0)
        with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN
            return np.ma.filled(self._parsed.value.astype(float), np.nan) + 0.0

    def texts(self) -> list[str]:
        if self._type == "STR":
            return [_text(item.value) for item in self._parsed.value]
        if "levels" in self.attributes:
            levels = self.attributes["levels"].texts()
            return ["" if np.isnan(code) else levels[int(code) - 1] for code in self.numbers()]
        return ["" if np.isnan(number) else f"{number:g}" for number in self.numbers()]

    def table(self, file: str) -> Table:
        """A data frame, or a matrix with its row names as a first column."""
        columns: dict[str, list[Any]] = {}
        if "dimnames" in self.attributes:
            rows, headers = (names.texts() for _, names in self.attributes["dimnames"].items())
            values = self.numbers().reshape(len(headers), len(rows)).tolist()
            columns = {"": rows, **dict(zip(headers, values, strict=True))}
        for name, column in self.items():
            worded = column._type == "STR" or "levels" in column.attributes
            columns[name] = column.texts() if worded else column.numbers().tolist()
        length = max(map(len, columns.values()), default=0)
        columns = {name: cells for name, cells in columns.items() if len(cells) == length}
        cells = zip(*columns.values(), strict=True)
        lines: list[Row] = [(line, list(row)) for line, row in enumerate(cells, 1)]
        return Table(file, list(columns), lines, separator=",")

    @property
    def is_table(self) -> bool:
        names = self.attributes["dimnames"].items() if "dimnames" in self.attributes else []
        named = len(names) == 2 and all(one.texts() for _, one in names)
        return "data.frame" in self.classes or (named and len(self.numbers()) > 0)


def parse_r(data: bytes, file: str) -> RValue:
    from rdata import parser

    def bounded(expand: Any) -> Any:
        def constructor(state: Any) -> Any:
            if state.value[0] > _LONGEST_SEQUENCE:  # 1:n takes a few bytes, whatever n is
                raise InputError("holds a sequence too long for any stock.", file=file)
            return expand(state)

        return constructor

    compact = {
        name: bounded(expand) if name.startswith(b"compact") else expand
        for name, expand in parser.DEFAULT_ALTREP_MAP.items()
    }
    try:
        with warnings.catch_warnings(action="ignore"):  # it minds the file's extension
            return RValue(parser.parse_data(data, altrep_constructor_dict=compact).object)
    except InputError:
        raise
    except Exception:  # the parser raises whatever it stumbles on
        cause = (
            "this R file is cut short, or holds functions or other objects that only R can read. "
            'Save the FLStock alone: saveRDS(stock, "stock.rds").'
        )
        raise InputError(SAM_ADVICE if b"keyLogFsta" in data else cause, file=file) from None


def _pairs(parsed: Any) -> Iterator[tuple[str, RValue]]:
    while parsed is not None and parsed.info.type.name == "LIST":
        tag = parsed.tag
        while tag is not None and tag.referenced_object is not None:
            tag = tag.referenced_object
        member, parsed = parsed.value
        yield _text(tag.value.value) if tag is not None else "", RValue(member)


def _text(raw: bytes | None) -> str:
    try:
        return (raw or b"").decode()
    except UnicodeDecodeError:
        return (raw or b"").decode("cp1252", errors="replace")
