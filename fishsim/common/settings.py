"""The kinds of setting. Widgets, files, links, validation and the reference all read these."""

import json
import re
from collections.abc import Mapping
from functools import cache
from graphlib import TopologicalSorter
from numbers import Real
from typing import Any, ClassVar, Self

import param

from .errors import InputError, suggestion
from .numbers import (
    LARGEST,
    YEAR_BOUNDS,
    as_typed,
    first_and_last,
    number,
    quoted,
    typed_number,
    whole,
)
from .typed import has_thousands, read_number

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

    def __get__(self, section: "Section | None", _: type | None = None) -> Any:
        # Past param's own look-up of attributes, which takes five times as long.
        name = object.__getattribute__(self, "name")
        return self.default if section is None else section._values[name]

    def clean(self, value: Any) -> Any:
        """The value in its one form, or an InputError."""
        empty = value is None or isinstance(value, Unset) or (isinstance(value, str) and not value)
        return self.default if empty and self.optional else self._clean(value)

    @property
    def optional(self) -> bool:
        return self.default is None or isinstance(self.default, Unset)

    def _clean(self, value: Any) -> Any:
        raise NotImplementedError

    def parse(self, text: str, unit: str = "") -> Any:
        """Read what was typed into a box, a link or a flag. `unit` is the stock's, if known."""
        text = text.strip()
        return self.clean(self._parse(text) if text or not self.optional else None)

    def _parse(self, text: str) -> Any:
        return text

    def text(self, value: Any) -> str:
        """The inverse of `parse`."""
        return "" if value is None or isinstance(value, Unset) else as_typed(value)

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
            raise InputError(f"must be a number or one of {words}, not {quoted(value)}")
        return number(value, bounds=self.bounds)

    def parse(self, text: str, unit: str = "") -> Any:
        return super().parse(self._in_unit(text, unit) if unit else text)

    def _in_unit(self, text: str, unit: str) -> str:
        value = self._read(text, unit)
        return value if isinstance(value, str) else as_typed(value)

    def _parse(self, text: str) -> Any:
        return self._read(text)

    def _read(self, text: str, unit: str = "") -> Any:
        is_large = self.unit in STOCK_UNITS or isinstance(self, Integer)
        return read_number(text, unit or self.unit, is_large)


class Integer(Number):
    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        return whole(value, bounds=self.bounds)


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
            raise InputError(f"{quoted(value)} is not known. {suggestion(word, self.choices)}")
        return word


class Flag(Setting):
    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, bool):
            raise InputError(f"must be true or false, not {quoted(value)}")
        return value

    def _parse(self, text: str) -> Any:
        return {"true": True, "false": False}.get(text.lower(), text)


class Years(Setting):
    """One year or a span of them, kept as (first, last)."""

    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        return first_and_last(value)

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
        return tuple(number(item, bounds=self.bounds) for item in items) or None

    def _in_unit(self, text: str, unit: str) -> str:
        return text

    def _parse(self, text: str) -> Any:
        words = re.split(r",?[;\s]+", text) if self.unit in STOCK_UNITS else ()
        for word in filter(has_thousands, words):
            one, several = word.replace(",", ""), word.replace(",", " ")
            raise InputError(
                f"{quoted(word)} could be one number or more: write {one} or {several}"
            )
        return [typed_number(part) for part in re.split(r"[,;\s]+", text) if part]

    def text(self, value: Any) -> str:
        return ", ".join(map(as_typed, value or ()))

    def plain(self, value: Any) -> Any:
        return [int(item) if item.is_integer() else item for item in value]


class ByName(Numbers):
    """Numbers by name, kept as sorted pairs and typed as "name: 1, other: 2"."""

    __slots__ = ()
    example: ClassVar[str] = "temperature: 9.5"

    def _key(self, key: Any) -> Any:
        return str(key).strip()

    def _value(self, value: Any) -> Any:
        return number(value, bounds=self.bounds)

    def _clean(self, value: Any) -> Any:
        pairs = _listed(value.items() if isinstance(value, Mapping) else value)
        if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
            raise InputError(f"must be pairs such as {self.example}")
        cleaned = {self._key(key): self._value(item) for key, item in pairs}
        if len(cleaned) < len(pairs):
            raise InputError("has two values for one entry")
        return tuple(sorted(cleaned.items())) or None

    def _in_unit(self, text: str, unit: str) -> str:
        pairs = [] if "{" in text else self._pairs(text, unit)
        return "; ".join(": ".join(map(as_typed, pair)) for pair in pairs) or text

    def _parse(self, text: str) -> Any:
        return self._pairs(text)

    def _pairs(self, text: str, unit: str = "") -> list[list[Any]]:
        # A comma that no name follows belongs to a number.
        parts = (part.strip(", ") for part in re.split(";|,(?=[^,;:=]*[:=])", text))
        pairs = [re.split("[:=]", part) for part in parts if part]
        return [[*pair[:-1], self._read(pair[-1], unit)] for pair in pairs]

    def text(self, value: Any) -> str:
        return ", ".join(f"{key}: {as_typed(number)}" for key, number in value or ())

    def plain(self, value: Any) -> Any:
        return {str(key): number for key, number in value}


class ByYear(ByName):
    __slots__ = ()
    example = "2025: 0.3, 2026: 0.2"

    def _key(self, key: Any) -> Any:
        return whole(typed_number(key), bounds=YEAR_BOUNDS)


class Nested(Setting):
    """Tables or lists within each other, which are typed as JSON."""

    __slots__ = ()

    def _parse(self, text: str) -> Any:
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            return text

    def text(self, value: Any) -> str:
        return "" if value is None else json.dumps(self.plain(value), separators=(",", ":"))


class Section(param.Parameterized):
    """An immutable group of settings: one table of a scenario file."""

    prefix: ClassVar[str] = ""
    simulated: ClassVar[tuple[str, ...] | None] = (
        None  # the settings that change futures, if not all
    )

    def __init__(self, **values: Any) -> None:
        self._adopt({name: setting.default for name, setting in self.settings().items()}, values)
        super().__init__()

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy, without the cost of building a Parameterized: searches make thousands."""
        other = object.__new__(type(self))
        other.__dict__ = dict(vars(self))
        other._adopt(self._values, changes)
        return other

    def _adopt(self, before: Mapping[str, Any], changes: Mapping[str, Any]) -> None:
        declared, values = self.settings(), dict(before)
        for name, value in changes.items():
            if name not in declared:
                cause = f"unknown key. {suggestion(name, declared)}"
                raise InputError(cause, self.path(name))
            try:
                values[name] = declared[name].clean(value)
            except InputError as error:
                raise InputError(error.cause, self.path(name)) from None
        self._values, self._unmet = values, dict[str, list[str]]()
        for name, conditions in self._conditions().items():
            if unmet := [other for other, wanted in conditions if self.used(other) not in wanted]:
                self._unmet[name] = unmet
        self.key = tuple(
            (name, None if isinstance(value, Unset) else value)
            for name, value in values.items()
            if name not in self._unmet
        )

    @classmethod
    @cache
    def _conditions(cls) -> Mapping[str, list[tuple[str, tuple[Any, ...]]]]:
        """Of the settings that have any, each after those that it depends on."""
        when = {name: setting.when for name, setting in cls.settings().items()}
        in_order = TopologicalSorter(when).static_order()
        return {name: list(when[name].items()) for name in in_order if when[name]}

    @classmethod
    @cache
    def settings(cls) -> Mapping[str, Setting]:
        declared = (item for base in reversed(cls.__mro__) for item in vars(base).items())
        return {name: item for name, item in declared if isinstance(item, Setting)}

    @classmethod
    def path(cls, name: str) -> str:
        return f"{cls.prefix}.{name}" if cls.prefix else name

    @property
    def simulation_key(self) -> tuple[Any, ...]:
        if self.simulated is None:
            return self.key
        return tuple(item for item in self.key if item[0] in self.simulated)

    def values(self) -> dict[str, Any]:
        return dict(self._values)

    def uses(self, name: str) -> bool:
        return name not in self._unmet

    def used(self, name: str) -> Any:
        """A setting's value where it applies, and its default where it does not."""
        return self._values[name] if self.uses(name) else self.settings()[name].default

    def unmet(self, name: str) -> list[str]:
        """The settings whose values keep `name` out of use."""
        return self._unmet.get(name, [])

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


def _listed(value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__"):
        raise InputError(f"must be a list or a table of values, not {quoted(value)}")
    if len(value) > MAX_LIST_LENGTH:
        raise InputError(f"has {len(value):,} entries, and the limit is {MAX_LIST_LENGTH:,}")
    return list(value)
