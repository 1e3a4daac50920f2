"""R objects written as text, as `dput` and ADMB2R leave them. Parsed as data, and never run."""

import re

import numpy as np

from ...common.errors import InputError
from ..allowance import R_OBJECTS, VALUES, spend
from .r_file import DEEPEST, NULL, RValue

_SPACE = r"(?:\s++|#[^\n]*+)*+"
_START = re.compile(_SPACE + r"(?:structure\s*\(\s*)?list\s*\(")
_TOKEN = re.compile(_SPACE + r"""("(?:[^"\\]++|\\.)*+"|'[^']*+'|`[^`]*+`|[(),=]|[^\s(),="'`]++)""")
_EQUALS = re.compile(r"\s*+=")
_OPEN = re.compile(r"\s*+\(")
_ONLY_NUMBERS = re.compile(r"([-+.\deENA,\s]++)\)")
# C libraries write what is no number in ways of their own: -nan(ind), 1.#QNAN, -1.#IND.
_NO_NUMBER = re.compile(r"(?i)[-+]?(NA(_\w+_)?|nan|inf|1\.#\w+(\.\d*)?(e[-+]\d+)?)")
_TRUTH = {"TRUE": 1.0, "FALSE": 0.0, "T": 1.0, "F": 0.0}
_ATTRIBUTES = {".Names": "names", ".Dim": "dim", ".Dimnames": "dimnames", ".Label": "levels"}
_EMPTY = ("numeric", "integer", "character", "logical")


def is_dput(text: str) -> bool:
    return bool(_START.match(text))


def parse_dput(text: str, file: str) -> RValue:
    parser = _Parser(text, file)
    return parser.value(parser.token(), 0)


class _Parser:
    def __init__(self, text: str, file: str) -> None:
        self.text, self.file, self.at = text, file, 0

    def token(self) -> str:
        if not (found := _TOKEN.match(self.text, self.at)):
            raise self._error("it ends too soon. Is the file cut short?")
        self.at = found.end()
        return found[1]

    def value(self, token: str, depth: int) -> RValue:
        spend(R_OBJECTS, 2, self.file)  # text is slower to parse than R's binary form
        if token[0] in "\"'":
            return RValue(texts=[re.sub(r"\\(.)", r"\1", token[1:-1])])
        if not (call := _OPEN.match(self.text, self.at)):
            return NULL if token == "NULL" else RValue(self._numbers(token))
        self.at = call.end()
        if _NO_NUMBER.fullmatch(token):
            self.at = self.text.find(")", self.at) + 1 or len(self.text)
            return RValue(np.array([np.nan]))
        if token not in ("c", "list", "structure", *_EMPTY):
            raise self._error(f"'{token:.40}' is R code, and only data are read.")
        if depth > DEEPEST // 2:
            raise self._error("its objects are nested too deeply.")
        if token == "c" and (plain := self._plain_numbers()):
            return plain
        names, values = self._arguments(depth + 1)
        if token == "structure" and values:
            given = zip(names[1:], values[1:], strict=True)
            attributes = {_ATTRIBUTES.get(name, name): value for name, value in given}
            return values[0].with_attributes({**values[0].attributes, **attributes})
        named = {"names": RValue(texts=names)} if any(names) else {}
        if token == "list":
            return RValue(members=values, attributes=named)
        if token != "c" or not values:
            return NULL
        if any(value.is_text for value in values):
            return RValue(texts=[text for one in values for text in one.texts()], attributes=named)
        return RValue(np.concatenate([value.numbers() for value in values]), attributes=named)

    def _plain_numbers(self) -> RValue | None:
        """Nearly all of a file is vectors of bare numbers, which are read in one go."""
        if not (found := _ONLY_NUMBERS.match(self.text, self.at)):
            return None
        spend(VALUES, 2 * found[1].count(","), self.file)
        try:
            numbers = np.array(found[1].replace("NA", "nan").split(","), dtype=float)
        except ValueError:
            return None
        self.at = found.end()
        return RValue(numbers)

    def _arguments(self, depth: int) -> tuple[list[str], list[RValue]]:
        names, values = [], []
        while (token := self.token()) != ")":
            if token == ",":
                continue
            name = ""
            if equals := _EQUALS.match(self.text, self.at):
                self.at = equals.end()
                name, token = token.strip("\"'`"), self.token()
            names.append(name)
            values.append(self.value(token, depth))
        return names, values

    def _numbers(self, token: str) -> np.ndarray:
        if token in _TRUTH or _NO_NUMBER.fullmatch(token):
            return np.array([_TRUTH.get(token, np.nan)])
        if ends := re.fullmatch(r"(-?\d{1,9})L?:(-?\d{1,9})L?", token):
            first, last = int(ends[1]), int(ends[2])
            spend(VALUES, abs(last - first), self.file)
            return np.linspace(first, last, abs(last - first) + 1)
        try:
            return np.array([float(token.removesuffix("L"))])
        except ValueError:
            raise self._error(f"'{token:.40}' is not a number.") from None

    def _error(self, cause: str) -> InputError:
        line = self.text.count("\n", 0, self.at) + 1
        return InputError(cause, f"line {line}", self.file)
