"""The kinds of setting. Widgets, files, links, validation and the reference all read these."""

import math
import re
from collections.abc import Mapping
from functools import cache
from numbers import Real
from typing import Any, ClassVar

import param

from .errors import InputError, suggestion

LARGEST = 1e18
MAX_LIST_LENGTH = 1_000
STOCK_UNITS = ("biomass", "ssb", "numbers")  # SSB may be in eggs, and a catch never is
Condition = Mapping[str, tuple[Any, ...]]


class Unset(float):
    """A default number that can be told from the same number set by the user."""

    __slots__ = ()


def alike(one: Any, other: Any) -> bool:
    return one == other and isinstance(one, Unset) == isinstance(other, Unset)


class Setting(param.Parameter):
    """A constant parameter that turns what users write into one hashable form.

    `unit` may be one of STOCK_UNITS, which stand for the stock's own. `when` maps other
    settings of the section to the values under which this one is used. A default of None or
    `Unset` means that the setting may be left empty, and `empty` says what happens then.
    """

    __slots__ = ["empty", "unit", "when"]

    def __init__(
        self,
        default: Any,
        label: str,
        doc: str,
        unit: str = "",
        when: Condition | None = None,
        empty: str = "none",
    ) -> None:
        super().__init__(default, label=label, doc=doc, constant=True, per_instance=False)
        self.unit, self.when, self.empty = unit, when or {}, empty

    def clean(self, value: Any) -> Any:
        """The value in its one form, or an InputError."""
        empty = value is None or isinstance(value, Unset) or (isinstance(value, str) and not value)
        return self.default if empty and self.optional else self._clean(value)

    @property
    def optional(self) -> bool:
        return self.default is None or isinstance(self.default, Unset)

    def _clean(self, value: Any) -> Any:
        raise NotImplementedError

    def parse(self, text: str) -> Any:
        """Read what was typed into a box, a link or a flag."""
        text = text.strip()
        return self.clean(self._parse(text) if text or not self.optional else None)

    def _parse(self, text: str) -> Any:
        return text

    def text(self, value: Any) -> str:
        """The inverse of `parse`."""
        return "" if value is None or isinstance(value, Unset) else _text(value)

    def plain(self, value: Any) -> Any:
        """The value as a scenario file holds it."""
        return value


class Number(Setting):
    """A number within bounds, or one of a few words."""

    __slots__ = ["bounds", "words"]

    def __init__(
        self,
        default: float | str | None,
        label: str,
        doc: str,
        bounds: tuple[float, float] = (0, LARGEST),
        words: Mapping[str, str] | None = None,
        **more: Any,
    ) -> None:
        super().__init__(default, label, doc, **more)
        self.bounds, self.words = bounds, words or {}

    def _clean(self, value: Any) -> Any:
        if isinstance(value, str) and value.lower() in self.words:
            return value.lower()
        if isinstance(value, str) and self.words:
            words = ", ".join(f"'{word}'" for word in self.words)
            raise InputError(f"must be a number or one of {words}, not {_quoted(value)}")
        return _number(value, self.bounds)

    def _parse(self, text: str) -> Any:
        if self._has_thousands(text):
            text = text.replace(",", "")  # as the page itself writes thousands
        number = _typed_number(text.removesuffix("%"))
        if text.endswith("%"):
            return text if self.unit or isinstance(number, str) else number / 100
        return number

    def _has_thousands(self, text: str) -> bool:
        is_large = self.unit in STOCK_UNITS
        return is_large and bool(re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text))


class Integer(Number):
    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        return _whole(value, self.bounds)


class Year(Integer):
    __slots__ = ()

    def __init__(self, label: str, doc: str, **more: Any) -> None:
        super().__init__(None, label, doc, bounds=YEAR_BOUNDS, **more)


class Choice(Setting):
    """One of several words, each with the label that people see."""

    __slots__ = ["choices"]

    def __init__(self, label: str, doc: str, choices: Mapping[str, str], **more: Any) -> None:
        super().__init__(next(iter(choices)), label, doc, **more)
        self.choices = choices

    def _clean(self, value: Any) -> Any:
        word = str(value).strip().lower()
        if word not in self.choices:
            raise InputError(f"{_quoted(value)} is not known. {suggestion(word, self.choices)}")
        return word


class Flag(Setting):
    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, bool):
            raise InputError(f"must be true or false, not {_quoted(value)}")
        return value

    def _parse(self, text: str) -> Any:
        return {"true": True, "false": False}.get(text.lower(), text)


class Years(Setting):
    """One year or a span of them, kept as (first, last)."""

    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        parts = value if isinstance(value, list | tuple) else re.split("[-–]", str(value))
        if not 1 <= len(parts) <= 2:
            raise InputError(f"must be a year or a span such as 1990-1995, not {_quoted(value)}")
        first, last = (_whole(_typed_number(parts[end]), YEAR_BOUNDS) for end in (0, -1))
        if first > last:
            raise InputError(f"{first} is after {last}")
        return first, last

    def text(self, value: Any) -> str:
        return "" if value is None else "-".join(str(year) for year in dict.fromkeys(value))

    def plain(self, value: Any) -> Any:
        return self.text(value)


class Numbers(Number):
    """A list of numbers. A single one stands for a list of one."""

    __slots__ = ()

    def __init__(self, label: str, doc: str, **more: Any) -> None:
        super().__init__(None, label, doc, **more)

    def _clean(self, value: Any) -> Any:
        items = [value] if isinstance(value, str | Real) else _listed(value)
        return tuple(_number(item, self.bounds) for item in items) or None

    def _parse(self, text: str) -> Any:
        for word in filter(self._has_thousands, re.split(r",?[;\s]+", text)):
            one, several = word.replace(",", ""), word.replace(",", " ")
            raise InputError(
                f"{_quoted(word)} could be one number or more: write {one} or {several}"
            )
        return [_typed_number(part) for part in re.split(r"[,;\s]+", text) if part]

    def text(self, value: Any) -> str:
        return ", ".join(map(_text, value or ()))

    def plain(self, value: Any) -> Any:
        return [int(item) if item.is_integer() else item for item in value]


class ByName(Numbers):
    """Numbers by name, kept as sorted pairs and typed as "name: 1, other: 2"."""

    __slots__ = ()
    example: ClassVar[str] = "temperature: 9.5"

    def _key(self, key: Any) -> Any:
        return str(key).strip()

    def _clean(self, value: Any) -> Any:
        pairs = _listed(value.items() if isinstance(value, Mapping) else value)
        if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
            raise InputError(f"must be pairs such as {self.example}")
        cleaned = {self._key(key): _number(number, self.bounds) for key, number in pairs}
        if len(cleaned) < len(pairs):
            raise InputError("has two values for one entry")
        return tuple(sorted(cleaned.items())) or None

    def _parse(self, text: str) -> Any:
        pairs = [re.split("[:=]", part) for part in re.split("[,;]", text) if part.strip()]
        return [[*pair[:-1], _typed_number(pair[-1])] for pair in pairs]

    def text(self, value: Any) -> str:
        return ", ".join(f"{key}: {_text(number)}" for key, number in value or ())

    def plain(self, value: Any) -> Any:
        return {str(key): number for key, number in value}


class ByYear(ByName):
    __slots__ = ()
    example = "2025: 0.3, 2026: 0.2"

    def _key(self, key: Any) -> Any:
        return _whole(_typed_number(key), YEAR_BOUNDS)


YEAR_BOUNDS = (0, 9999)


class Section(param.Parameterized):
    """An immutable group of settings: one table of a scenario file."""

    prefix: ClassVar[str] = ""

    def __init__(self, **values: Any) -> None:
        declared = self.settings()
        cleaned = {}
        for name, value in values.items():
            if name not in declared:
                cause = f"unknown key. {suggestion(name, declared)}"
                raise InputError(cause, self.path(name))
            try:
                cleaned[name] = declared[name].clean(value)
            except InputError as error:
                raise InputError(error.cause, self.path(name)) from None
        super().__init__(**cleaned)
        self._values = {name: cleaned.get(name, s.default) for name, s in declared.items()}
        self.key = tuple(
            (name, None if isinstance(value, Unset) else value)
            for name, value in self._values.items()
            if self.uses(name)
        )

    @classmethod
    @cache
    def settings(cls) -> Mapping[str, Setting]:
        declared = (item for base in reversed(cls.__mro__) for item in vars(base).items())
        return {name: item for name, item in declared if isinstance(item, Setting)}

    @classmethod
    def path(cls, name: str) -> str:
        return f"{cls.prefix}.{name}" if cls.prefix else name

    def values(self) -> dict[str, Any]:
        return dict(self._values)

    def uses(self, name: str) -> bool:
        return not self.unmet(name)

    def used(self, name: str) -> Any:
        """A setting's value where it applies, and its default where it does not."""
        return self._values[name] if self.uses(name) else self.settings()[name].default

    def unmet(self, name: str) -> list[str]:
        """The settings whose values keep `name` out of use."""
        conditions = self.settings()[name].when.items()
        return [other for other, wanted in conditions if self.used(other) not in wanted]

    def why_unused(self, name: str) -> str:
        """The reason why a setting does nothing here, or "" where it is used."""
        declared = self.settings()
        for other in self.unmet(name):
            chosen = getattr(declared[other], "choices", {}).get(self._values[other])
            return f"Not used with: {chosen}." if chosen else f"Needs: {declared[other].label}."
        return ""

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.key == other.key


def _number(value: Any, bounds: tuple[float, float]) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"must be a number, not {_quoted(value)}")
    low, high = bounds
    if not low <= value <= high:  # type: ignore[operator]
        too_low = value < low
        limit = f"at least {_text(low)}" if too_low else f"at most {_text(high)}"
        raise InputError(f"must be {limit}, not {_quoted(value)}")
    return float(value)


def _whole(value: Any, bounds: tuple[float, float]) -> int:
    if not _number(value, bounds).is_integer():
        raise InputError(f"must be a whole number, not {_quoted(value)}")
    return int(value)


def _listed(value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__"):
        raise InputError(f"must be a list or a table of values, not {_quoted(value)}")
    if len(value) > MAX_LIST_LENGTH:
        raise InputError(f"has {len(value):,} entries, and the limit is {MAX_LIST_LENGTH:,}")
    return list(value)


def _typed_number(text: Any) -> Any:
    """The number that `text` spells, or else `text`, for the caller to refuse."""
    for kind in (int, float) if isinstance(text, str) else ():
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and math.isfinite(value):
        return repr(value).removesuffix(".0")
    return str(value)


def _quoted(value: Any) -> str:
    return (repr(value) if isinstance(value, str) else _text(value))[:60]
