"""The options of a sweep: every combination of the values given for some settings."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from itertools import product
from typing import Any

from ...common.errors import InputError
from ...common.settings import Number, Numbers
from ...io.stocks.library import load_stock
from ...model.scenario import (
    SECTIONS,
    SETTINGS,
    Scenario,
    changed_settings,
    setting_at,
    settings_in_use,
    why_unused,
)
from ...model.stock.assessed import KG_PER_BIOMASS_UNIT, Stock

MAX_OPTIONS = 100_000
STOCK = "stock"
_SIZED_CURVE = [f"recruitment.{name}" for name in ("median", "alpha", "k", "gamma", "table")]


class Grid:
    """The last setting varies fastest. Values are checked here, and combinations when they run."""

    def __init__(self, scenario: Scenario, vary: Mapping[str, Iterable[Any] | str]) -> None:
        if not isinstance(vary, Mapping) or not vary:
            raise InputError("must name at least one setting, and give its values", "vary")
        given = {path: _values(path, values) for path, values in vary.items()}
        _check_size([count for count, _ in given.values()])
        self.scenario = scenario
        self.axes = {path: _cleaned(path, values) for path, (_, values) in given.items()}
        for path in self.axes.keys() - {STOCK}:
            self._check_used(path)

    def __len__(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.axes, one, strict=True)) for one in product(*self.axes.values()))

    def option(self, values: Mapping[str, Any]) -> Scenario:
        settings, base = dict(values), self.scenario
        stock = settings.pop(STOCK, base.stock)
        if stock == base.stock:
            return base.replace(settings)
        # Another stock keeps its own defaults, except for the rule, which is what is being tried.
        rule = [path for path in settings_in_use(base) if path.startswith("rule.")]
        taken = [path for path in (*changed_settings(base), *rule) if path not in settings]
        converted = {path: _in_units_of(stock, base, path) for path in taken}
        return Scenario(stock, **(converted | settings))

    def _check_used(self, path: str) -> None:
        """A setting that is not in use would give a table of equal rows, with confidence."""
        prefix, _, name = path.rpartition(".")
        section = SECTIONS[prefix]
        values = {one: self.scenario[section.path(one)] for one in section.settings()}
        choices = {
            one: self.axes[section.path(one)]
            for one in values
            if section.path(one) in self.axes
            and not isinstance(SETTINGS[section.path(one)], Number)
        }
        tried = (dict(zip(choices, one, strict=True)) for one in product(*choices.values()))
        if not any(section(**(values | chosen)).uses(name) for chosen in tried):
            reason = why_unused(self.scenario, path) or "No option uses it."
            raise InputError(f"varying it would have no effect. {reason}", path)


def _in_units_of(stock: Stock, base: Scenario, path: str) -> Any:
    """A setting of `base` for another stock, so that a TAC of 500 kt does not become 500 t."""
    value, old, new = base[path], base.stock.units, stock.units
    if (
        value is None
        or isinstance(value, str)
        or None in (stock.age_structure, base.stock.age_structure)
    ):
        return value
    alike = (old.numbers, old.ssb) == (new.numbers, new.ssb)
    if path in _SIZED_CURVE and not alike and not why_unused(base, path):
        raise InputError(f"is set by hand, in other units than those of {stock.name}", path)
    if (kind := SETTINGS[path].unit) not in ("biomass", "ssb"):
        return value
    if (source := getattr(old, kind)) == getattr(new, kind):
        return value
    if {source, getattr(new, kind)} - KG_PER_BIOMASS_UNIT.keys():
        raise InputError(f"is in {source}, but the SSB of {stock.name} is in {new.ssb}", path)
    factor = KG_PER_BIOMASS_UNIT[old.biomass] / KG_PER_BIOMASS_UNIT[new.biomass]
    if isinstance(value, tuple):
        return {year: amount * factor for year, amount in value}
    return value * factor


def _values(path: str, given: Iterable[Any] | str) -> tuple[int, Iterable[Any]]:
    """How many values there are, before any is made, and the values."""
    setting = None if path == STOCK else setting_at(path)
    if isinstance(given, str):
        if isinstance(setting, Number) and not isinstance(setting, Numbers) and ":" in given:
            return _range(path, given)
        separator = ";" if isinstance(setting, Numbers) else ","
        given = [part.strip() for part in given.split(separator) if part.strip()]
    if not isinstance(given, Iterable):
        raise InputError("needs a list of values, or a range such as '300:700:50'", path)
    if isinstance(given, range):
        return max(0, -((given.start - given.stop) // given.step)), given
    listed = (
        given
        if hasattr(given, "__len__")
        else [v for v, _ in zip(given, range(MAX_OPTIONS + 1), strict=False)]
    )
    return len(listed), listed  # type: ignore[arg-type]


def _range(path: str, text: str) -> tuple[int, Iterable[float]]:
    """In decimals, so that 0.1:0.3:0.1 ends at 0.3 exactly."""
    try:
        start, end, step = (
            Decimal(part) for part in [*text.split(":"), "1"][: max(3, text.count(":") + 1)]
        )
        steps = (end - start) / step
        if not (steps.is_finite() and step.is_finite() and 0 <= steps < 1e300):
            raise InvalidOperation
    except (ValueError, ArithmeticError):
        cause = f"'{text[:60]}' is not START:END:STEP, with a step that leads from start to end"
        raise InputError(cause, path) from None
    count = int(steps) + 1
    return count, (float(start + at * step) for at in range(count))


def _check_size(counts: Sequence[int]) -> None:
    if (size := math.prod(counts)) > MAX_OPTIONS:
        sides = " x ".join(f"{count:,}" for count in counts) + " = " if len(counts) > 1 else ""
        raise InputError(f"the grid has {sides}{size:,} options, and the limit is {MAX_OPTIONS:,}.")


def _cleaned(path: str, values: Iterable[Any]) -> list[Any]:
    if path == STOCK:
        cleaned = [one if isinstance(one, Stock) else load_stock(one) for one in values]
    else:
        setting = SETTINGS[path]
        try:
            cleaned = [setting.parse(v) if isinstance(v, str) else setting.clean(v) for v in values]
        except InputError as error:
            raise InputError(error.cause, path) from None
    if not cleaned:
        raise InputError("has no values", path)
    return list(dict.fromkeys(cleaned))
