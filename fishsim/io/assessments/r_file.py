"""R's .rds and .RData files as plain values. They are parsed as data: nothing in them is run.

The layout is that of "Serialization Formats" in the manual R Internals. Fitted models embed
functions, bytecode and environments. Those are stepped over exactly, since later objects refer
back to their symbols by number. The `rdata` package cannot do that, and has no bounds.
"""

import re
import struct
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ..allowance import CELLS, R_OBJECTS, VALUES, left, spend
from ..tabular.rows import Row
from ..tabular.tables import Table

_START = re.compile(
    rb"(?:RD[XAB][23]\r?\n)?(?:(X)\n(?=\0\0\0)|(B)\n(?=[\2\3]\0)|A\r?\n(?=[23]\r?\n))"
)
DEEPEST = 400
_NO_ATTRIBUTES: Mapping[str, "RValue"] = MappingProxyType({})
_NA_INTEGER = -(2**31)

# R's own numbers for its types.
_SYMBOL, _PAIRS, _ENVIRONMENT, _CHARACTERS, _TEXTS, _BYTECODE = 1, 2, 4, 9, 16, 21
_POINTER, _WEAK_REFERENCE, _RAW, _S4, _ALTREP, _REFERENCE = 22, 23, 24, 25, 238, 255
_CELLS = {2, 3, 5, 6, 17}  # a pairlist, function, promise, call or "..."
_PRIMITIVES, _LISTS, _NAMESPACES = {7, 8}, {19, 20}, {247, 248, 249}
_CONSTANTS = {241, 242, 250, 251, 252, 253, 254}  # NULL, the global environment and the like
_NUMBERS = {10: "i4", 13: "i4", 14: "f8", 15: "c16"}
_CODE_REFERENCE, _CODE_DEFINITION, _CODE_WITH_ATTRIBUTES = 243, 244, {239, 240}
_CODE_CELLS = {2, 6, _CODE_DEFINITION, *_CODE_WITH_ATTRIBUTES}


def is_r_file(data: bytes) -> bool:
    return bool(_START.match(data))


class RValue:
    """Numbers, texts or a list, with R's attributes. Any other object has only the attributes."""

    __slots__ = ("_members", "_numbers", "_texts", "attributes")

    def __init__(
        self,
        numbers: np.ndarray | None = None,
        texts: list[str] | None = None,
        members: list["RValue"] | None = None,
        attributes: Mapping[str, "RValue"] = _NO_ATTRIBUTES,
    ) -> None:
        self._numbers, self._texts, self._members = numbers, texts, members
        self.attributes = attributes

    def with_attributes(self, attributes: Mapping[str, "RValue"]) -> "RValue":
        return RValue(self._numbers, self._texts, self._members, attributes)

    @property
    def classes(self) -> list[str]:
        return self.attributes.get("class", NULL).texts()

    def items(self) -> list[tuple[str, "RValue"]]:
        """The members of a list, by name or else by position."""
        if not self._members:
            return []
        names = self.attributes.get("names", NULL).texts()
        names = names + [""] * (len(self._members) - len(names))
        return [(names[i] or str(i + 1), member) for i, member in enumerate(self._members)]

    def __contains__(self, name: str) -> bool:
        return self[name] is not NULL

    def __getitem__(self, name: str) -> "RValue":
        """A member of a list, or NULL."""
        if not self._members:
            return NULL
        names = self.attributes.get("names", NULL).texts()[: len(self._members)]
        if name in names:
            return self._members[names.index(name)]
        return dict(self.items()).get(name, NULL) if name.isdecimal() else NULL

    def need(self, name: str) -> "RValue":
        if not self[name].size:
            raise InputError(f"it has no '{name}'. Save the whole result of the assessment.")
        return self[name]

    def named(self, name: str) -> Floats:
        """All the numbers of a vector that have this name."""
        names = self.attributes.get("names", NULL).texts()
        return self.numbers()[[at for at, one in enumerate(names) if one == name]]

    def number(self) -> float:
        """The first, or NaN."""
        return float(next(iter(self.numbers()), np.nan))

    def array(self) -> Floats:
        shape = self.attributes.get("dim", NULL).numbers().astype(int)
        return self.numbers().reshape(shape, order="F") if len(shape) else self.numbers()

    @property
    def is_text(self) -> bool:
        return self._texts is not None

    def numbers(self) -> Floats:
        if self._numbers is None or self._numbers.dtype.kind == "c":
            return np.empty(0)
        spend(VALUES, self._numbers.size / 4, "")  # iterations are many, and soon reduced
        with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN
            values = self._numbers.astype(float) + 0.0
        if self._numbers.dtype.kind == "i":
            values[self._numbers == _NA_INTEGER] = np.nan
        return values

    def texts(self) -> list[str]:
        if self._texts is not None:
            return self._texts
        if self._numbers is None:
            return []
        spend(R_OBJECTS, self._numbers.size, "")
        numbers = self.numbers().tolist()
        if "levels" in self.attributes:
            levels = self.attributes["levels"].texts()
            return ["" if code != code else levels[int(code) - 1] for code in numbers]
        return ["" if number != number else f"{number:.15g}" for number in numbers]

    def table(self, file: str) -> Table:
        """A data frame, or a matrix with its row names as a first column."""
        columns: dict[str, list[Any]] = {}
        spend(CELLS, sum(one.size for one in (self, *(self._members or ()))), file)
        if "dimnames" in self.attributes:
            rows, headers = (names.texts() for _, names in self.attributes["dimnames"].items())
            values = self.numbers().reshape(len(headers), len(rows)).tolist()
            columns = {"": rows, **dict(zip(headers, values, strict=True))}
        for name, column in self.items():
            worded = column.is_text or "levels" in column.attributes
            columns[name] = column.texts() if worded else column.numbers().tolist()
        length = max(map(len, columns.values()), default=0)
        columns = {name: cells for name, cells in columns.items() if len(cells) == length}
        cells = zip(*columns.values(), strict=True)
        lines: list[Row] = [(line, list(row)) for line, row in enumerate(cells, 1)]
        return Table(file, list(columns), lines, separator=",")

    @property
    def size(self) -> int:
        return (
            len(self._texts or self._members or ()) if self._numbers is None else self._numbers.size
        )

    @property
    def is_table(self) -> bool:
        names = self.attributes.get("dimnames", NULL).items()
        named = len(names) == 2 and all(one.size for _, one in names)
        return "data.frame" in self.classes or (named and self._numbers is not None)


NULL = RValue()


def parse_r(data: bytes, file: str) -> RValue:
    """The one object of an .rds, or the objects of a workspace as a list."""
    start = _START.match(data)
    assert start is not None
    order = ">" if start[1] else "<"
    stream = (_Binary if start[1] or start[2] else _Ascii)(data, start.end(), order)
    parser = _Parser(stream, file)
    try:
        version, _, _ = stream.integer(), stream.integer(), stream.integer()
        if version == 3:
            stream.characters(stream.integer())  # the writer's encoding
        value = parser.item(0)
    except InputError:
        raise
    except (IndexError, OverflowError, RecursionError, ValueError, struct.error):
        raise InputError("this R file is damaged or cut short. Save it again.", file=file) from None
    spend(R_OBJECTS, parser.objects, file)
    return value


class _Binary:
    def __init__(self, data: bytes, at: int, order: str) -> None:
        self.data, self.at, self.order = data, at, order
        self._integer = struct.Struct(f"{order}i").unpack_from

    def integer(self) -> int:
        self.at += 4
        return self._integer(self.data, self.at - 4)[0]

    def characters(self, count: int) -> bytes:
        if not 0 <= count <= len(self.data) - self.at:
            raise ValueError("past the end")
        self.at += count
        return self.data[self.at - count : self.at]

    def numbers(self, kind: str, count: int) -> np.ndarray:
        """A view of the file's bytes, so that arrays that nobody wants cost nothing."""
        values = np.frombuffer(self.data, self.order + kind, count, self.at)
        self.at += values.nbytes
        return values


class _Ascii(_Binary):
    """What `save(ascii = TRUE)` writes: a value on each line."""

    def _line(self) -> bytes:
        start, self.at = self.at, self.data.index(b"\n", self.at) + 1
        return self.data[start : self.at].strip()

    def integer(self) -> int:
        return int(self._line())

    def characters(self, count: int) -> bytes:
        escaped = self._line().replace(b"\\?", b"?")
        return re.sub(rb"\\([0-3][0-7]{2}|.)", _unescaped, escaped[:10_000])

    def numbers(self, kind: str, count: int) -> np.ndarray:
        spend(CELLS, count, "")
        lines = [self._line() for _ in range(count * (2 if kind == "c16" else 1))]
        if kind in ("c16", "u1"):
            return np.empty(0)
        return np.array([np.nan if line == b"NA" else float(line) for line in lines])


def _unescaped(found: re.Match[bytes]) -> bytes:
    return bytes([int(found[1], 8)]) if len(found[1]) == 3 else found[1].strip(b"ntrvbfa") or b" "


class _Parser:
    def __init__(self, stream: _Binary, file: str) -> None:
        self.stream, self.integer, self.file = stream, stream.integer, file
        self.references: list[RValue] = []
        self.objects, self.most = 0, left(R_OBJECTS)

    def item(self, depth: int, flags: int | None = None) -> RValue:
        flags = self.integer() if flags is None else flags
        kind, depth = flags & 0xFF, depth + 1
        self.objects += 1
        if self.objects > self.most or depth > DEEPEST:
            self._refuse(0)
        if kind in _CONSTANTS:
            return NULL
        if kind == _REFERENCE:
            return self.references[(flags >> 8 or self.integer()) - 1]
        if kind in _CELLS:
            return self._pairs(flags, depth)
        if kind == _ALTREP:
            return self._compact(*(self.item(depth) for _ in range(3)))
        if kind == _SYMBOL:
            self.references.append(RValue(texts=[self._text()]))
            return self.references[-1]
        if kind in _NAMESPACES:
            self.integer()
            self._texts()
            self.references.append(NULL)
            return NULL
        if kind == _ENVIRONMENT:
            self.integer()  # whether it is locked
            self.references.append(NULL)
            for _ in ("enclosure", "frame", "hash table", "attributes"):
                self.item(depth)
            return NULL
        value = self._body(kind, depth)
        if flags & 0x200:
            value.attributes = dict(self.item(depth).items())
        return value

    def _body(self, kind: int, depth: int) -> RValue:
        if kind in _NUMBERS:
            return RValue(self.stream.numbers(_NUMBERS[kind], self._length()))
        if kind == _TEXTS:
            return RValue(texts=self._texts())
        if kind in _LISTS:
            members = []
            for _ in range(self._count()):
                members.append(self.item(depth))
            return RValue(members=members)
        if kind == _BYTECODE:
            self.integer()  # the number of calls that it shares
            self._bytecode(depth)
        elif kind in (_POINTER, _WEAK_REFERENCE):
            self.references.append(NULL)
            for _ in range(2 * (kind == _POINTER)):
                self.item(depth)
        elif kind in _PRIMITIVES or kind == _CHARACTERS:
            self._characters()
        elif kind == _RAW:
            self.stream.numbers("u1", self._length())
        elif kind != _S4:
            raise ValueError("an unknown type")
        return RValue()

    def _pairs(self, flags: int, depth: int) -> RValue:
        """A chain of cells, read in a loop, as it may be far longer than the stack is deep."""
        is_data, names, members = flags & 0xFF == _PAIRS, [], []
        while flags & 0xFF in _CELLS:
            if flags & 0x200:
                self.item(depth)
            tag = self.item(depth)._texts if flags & 0x400 else None
            names.append(tag[0] if tag else "")
            members.append(self.item(depth))
            flags = self.integer()
        self.item(depth, flags)
        return RValue(None, None, members, {"names": RValue(texts=names)}) if is_data else NULL

    def _compact(self, info: RValue, state: RValue, attributes: RValue) -> RValue:
        """R's short forms: 1:n, numbers that are to become text, and wrappers."""
        form = "".join(info.items()[0][1].texts())
        if form.startswith("compact"):
            count, first, step = state.numbers().tolist()
            spend(VALUES, max(count, 0), self.file)
            value = RValue(first + step * np.arange(int(count), dtype=float))
        elif form == "deferred_string":
            value = RValue(texts=state.items()[0][1].texts())
        else:
            value = state.items()[0][1] if form.startswith("wrap") else NULL
        return value.with_attributes(dict(attributes.items()))

    def _bytecode(self, depth: int) -> None:
        self.item(depth)
        for _ in range(self._count()):
            if (kind := self.integer()) == _BYTECODE:
                self._bytecode(depth + 1)
            else:
                self._call(kind, depth + 1)

    def _call(self, kind: int, depth: int) -> None:
        while kind in _CODE_CELLS:
            if kind == _CODE_DEFINITION:
                _, kind = self.integer(), self.integer()
            for _ in range(1 + (kind in _CODE_WITH_ATTRIBUTES)):
                self.item(depth)
            self._call(self.integer(), depth + 1)
            kind = self.integer()
        if kind == _CODE_REFERENCE:
            self.objects += 1
            self.integer()
        else:
            self.item(depth)

    def _length(self) -> int:
        if (length := self.integer()) < 0:  # -1 announces more than 2^31 values
            raise ValueError("too long")
        return length

    def _count(self) -> int:
        if (count := self._length()) + self.objects > self.most:
            self._refuse(count)
        return count

    def _texts(self) -> list[str]:
        self.objects += (count := self._count())
        return [self._text() for _ in range(count)]

    def _text(self) -> str:
        self.integer()
        raw = self._characters()
        try:
            return raw.decode()
        except UnicodeDecodeError:
            return raw.decode("cp1252", errors="replace")

    def _characters(self) -> bytes:
        length = self.integer()
        return b"" if length == -1 else self.stream.characters(length)[:10_000]

    def _refuse(self, more: int) -> None:
        spend(R_OBJECTS, self.objects + more, self.file)
        raise InputError(f"its objects are nested more than {DEEPEST} deep.", file=self.file)
