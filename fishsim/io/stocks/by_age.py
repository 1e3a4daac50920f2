"""The tables by age of a stock: status quo, past biology and replicate starting numbers."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...common import limits
from ...common.arrays import Bools, Floats, Ints
from ...common.errors import InputError
from ...common.numbers import first_and_last
from ...model.stock.assessed import Biology, Landings, Period
from ...model.stock.revision import LANDINGS, mean_weight
from ..allowance import VALUES, spend
from ..tabular.tables import Table
from .checks import check_extent, check_range, check_weight_columns, column_numbers, find_columns

BY_SEASON = ("catch_weight", "m", "f")
AT_SPAWNING = ("stock_weight", "maturity", "f_before_spawning", "m_before_spawning")
NEEDED = ("numbers", "stock_weight", "catch_weight", "maturity", "m", "f")
OPTIONAL = ("f_before_spawning", "m_before_spawning")

_OLDEST_AGE = 1000


class AgeTable:
    """ages.csv as arrays by season and age."""

    def __init__(self, table: Table, recruitment_season: int, spawning_season: int) -> None:
        self.file = table.file
        self.enter, self.spawn = recruitment_season - 1, spawning_season - 1
        if len(table.rows) > limits.MAX_AGES * limits.MAX_SEASONS:
            raise InputError(f"has more than {limits.MAX_AGES} ages.", file=self.file)
        needed = [name for name in ("age", *NEEDED) if name != "catch_weight"]
        columns = find_columns(table, needed, ("catch_weight", "season", *OPTIONAL, *LANDINGS))
        check_weight_columns(table, columns)
        seasons, ages = _keys(table, columns)
        self.ages = np.unique(ages).astype(np.int64)
        self.seasons = int(seasons.max(initial=1))
        self._check_ages(table, columns["age"], ages)
        for key, season in (("recruitment", recruitment_season), ("spawning", spawning_season)):
            if season > self.seasons:
                cause = f"is {season}, but the table of ages has {self.seasons} season(s)."
                raise InputError(cause, f"key '{key}_season'")
        self.grids = AgeRows(table, columns, self).grids(list(range(len(ages))))
        self.landings = None
        if "landed_fraction" in columns:
            fished = self.grids["f"] > 0
            fished[: self.enter, 0] = False
            self.grids["catch_weight"], self.landings = completed_catch(
                self.grids, fished, self._lacking
            )
        for name in OPTIONAL:
            if np.isnan(self.grids.get(name, np.nan)).all():
                self.grids[name] = np.zeros((self.seasons, len(self.ages)))

    def _check_ages(self, table: Table, column: int, ages: Floats) -> None:
        if not 2 <= len(self.ages) <= limits.MAX_AGES:
            cause = f"has {len(self.ages)} age(s); a stock has from 2 to {limits.MAX_AGES}."
            raise InputError(cause, "column 'age'", self.file)
        for age in self.ages[:-1][np.diff(self.ages) > 1]:
            raise InputError(
                f"there is a gap: age {age + 1} is missing.", "column 'age'", self.file
            )
        plus = np.array([text.endswith("+") for text in table.texts(column)])
        for row in np.flatnonzero(plus & (ages < self.ages[-1])):
            raise table.error("only the last age can be a plus group.", row, column)
        self.marks_plus_group = bool(plus.any())

    def numbers(self) -> Floats:
        numbers = self.grids["numbers"][0].copy()
        self._require("numbers", np.r_[0, numbers[1:]], 0)
        numbers[0] = self.grids["numbers"][self.enter, 0]
        if np.isnan(numbers[0]) and (self.grids["numbers"][:, 0] > 0).any():
            raise InputError(
                f"recruits enter in season {self.enter + 1}, so their numbers belong in that row.",
                f"age {self.ages[0]}, column 'numbers'",
                self.file,
            )
        return numbers

    def status_quo(self) -> Biology:
        return replace(self.biology(), landings=self.landings)

    def biology(self, changes: dict[str, Floats] | None = None) -> Biology:
        """The undivided status quo biology, with any `changes` where they are not empty."""
        arrays: dict[str, Any] = {}
        for name in (*BY_SEASON, *AT_SPAWNING):
            values = self.used(name, self.grids[name])
            if changes and name in changes:
                changed = self.used(name, changes[name])
                values = np.where(np.isnan(changed), values, changed)
            if name in BY_SEASON:
                early = values[: self.enter, 0]  # before the recruits are there
                early[:] = np.nan_to_num(early) if name == "catch_weight" else 0
                for season, row in enumerate(values):
                    self._require(name, row, season)
            else:
                if self.enter > self.spawn:
                    values[0] = np.nan_to_num(values[0])
                self._require(name, values, self.spawn)
            arrays[name] = values
        return Biology(**arrays)

    def used(self, name: str, grid: Floats) -> Floats:
        """A quantity by season and age, in the shape that it has in a `Biology`."""
        if name not in AT_SPAWNING:
            return grid.copy()
        # A value that stands in another season's row will do, if it is the only one.
        low, high = np.fmin.reduce(grid), np.fmax.reduce(grid)
        return np.where(np.isnan(grid[self.spawn]) & (low == high), low, grid[self.spawn])

    def _require(self, name: str, values: Floats, season: int) -> None:
        for age in np.flatnonzero(np.isnan(values)):
            raise self._lacking(name, season, int(age))

    def _lacking(self, name: str, season: int, age: int) -> InputError:
        when = f", season {season + 1}" if self.seasons > 1 else ""
        cause = "needs a number, but is empty or NaN."
        return InputError(cause, f"age {self.ages[age]}{when}, column '{name}'", self.file)


class AgeRows:
    """A table whose rows each have an age of the stock, and perhaps a season."""

    def __init__(self, table: Table, columns: dict[str, int], base: AgeTable) -> None:
        if base.seasons > 1 and "season" not in columns and columns.keys() & {"f", "m"}:
            cause = "is needed, since F and M are by season."
            raise InputError(cause, "column 'season'", table.file)
        self.table, self.columns, self.base = table, columns, base
        self.seasons, self.ages = _keys(table, columns)
        quantities = [name for name in (*NEEDED, *OPTIONAL, *LANDINGS) if name in columns]
        self.values = {name: column_numbers(table, columns[name]) for name in quantities}

    def places(self, rows: list[int]) -> Ints:
        """Which of these rows holds each season and age, or -1. One with no season holds all."""
        base, column = self.base, self.columns["age"]
        places = np.full((base.seasons, len(base.ages)), -1)
        for row in rows:
            season, age = int(self.seasons[row]), int(self.ages[row])
            if season > base.seasons or not base.ages[0] <= age <= base.ages[-1]:
                raise self.table.error("the table of ages has no such row.", row, column)
            if places[season - 1, age - base.ages[0]] >= 0:
                raise self.table.error(f"age {age} is there twice.", row, column)
            places[season - 1, age - base.ages[0]] = row
        return places if "season" in self.columns else places[[0] * base.seasons]

    def grids(self, rows: list[int]) -> dict[str, Floats]:
        """These rows by season and age, with NaN where there is none."""
        at = self.places(rows)
        return {name: np.where(at < 0, np.nan, values[at]) for name, values in self.values.items()}


def completed_catch(
    grids: Mapping[str, Floats], fished: Bools, lacking: Callable[[str, int, int], InputError]
) -> tuple[Floats, Landings | None]:
    """The weight of a catch, and its parts if it has any. Only what is caught needs a number."""
    nothing = np.full(fished.shape, np.nan)
    weight = grids.get("catch_weight", nothing)
    landed, landings, discards = (grids.get(name, nothing) for name in LANDINGS)
    parted, weighed = not np.isnan(landed).all(), not np.isnan([landings, discards]).all()
    needed = {"landed_fraction": fished & (parted or weighed)}
    if weighed:
        needed |= {"landings_weight": fished & (landed > 0)}
        needed |= {"discards_weight": fished & (landed < 1)}
    else:
        needed["catch_weight" if "catch_weight" in grids else "landings_weight"] = fished
    for name, cells in needed.items():
        for season, age in np.argwhere(cells & np.isnan(grids.get(name, nothing))):
            raise lacking(name, season, age)
    if not parted:
        return np.nan_to_num(weight), None
    any_weight = np.nan_to_num(np.where(np.isnan(weight), np.fmax(landings, discards), weight))
    parts = Landings(
        np.nan_to_num(landed, nan=1.0),
        *(np.where(np.isnan(own), any_weight, own) for own in (landings, discards)),
    )
    return np.where(np.isnan(weight), mean_weight(parts), weight), parts


def read_periods(table: Table, base: AgeTable) -> tuple[Period, ...]:
    key = "year" if "year" in table.names else "years"
    columns = find_columns(table, (key, "age"), ("season", *BY_SEASON, *AT_SPAWNING))
    rows = defaultdict(list)
    for row, text in enumerate(table.texts(columns[key])):
        try:
            rows[first_and_last(text)].append(row)
        except InputError as error:
            raise table.error(f"{error.cause}.", row, columns[key]) from None
    if len(rows) > limits.MAX_HISTORY_YEARS:
        raise InputError(f"has more than {limits.MAX_HISTORY_YEARS:,} periods.", file=table.file)
    check_extent(table.file, len(rows), base.seasons, len(base.ages))
    spend(VALUES, len(rows) * sum(grid.size for grid in base.grids.values()), table.file)
    past = AgeRows(table, columns, base)
    return tuple(Period(*years, base.biology(past.grids(rows[years]))) for years in sorted(rows))


def read_replicates(table: Table, base: AgeTable) -> Floats:
    if not 1 <= len(table.rows) <= limits.MAX_REPLICATES:
        raise InputError(f"must have from 1 to {limits.MAX_REPLICATES:,} rows.", file=table.file)
    names = [name.removeprefix("age").strip("_") for name in table.names]
    ages = [str(age) for age in base.ages]
    if sorted(name for name in names if name not in ("", "replicate")) != sorted(ages):
        cause = f"needs one column for each age, headed {ages[0]} to {ages[-1]}."
        raise InputError(cause, file=table.file)
    numbers = np.column_stack([column_numbers(table, names.index(age)) for age in ages])
    empty = np.isnan(numbers)
    empty[:, 0] &= ~empty[:, 0].all()  # recruits are drawn in all replicates or in none
    for row, age in np.argwhere(empty):
        raise table.error("needs a number, but is empty or NaN.", row, names.index(ages[age]))
    return numbers


def _keys(table: Table, columns: dict[str, int]) -> tuple[Floats, Floats]:
    """Each row's season and age."""
    ages = table.whole_numbers(columns["age"])
    check_range(table, columns["age"], ages, _OLDEST_AGE)
    if "season" not in columns:
        return np.ones_like(ages), ages
    seasons = table.whole_numbers(columns["season"])
    check_range(table, columns["season"], seasons, limits.MAX_SEASONS, lowest=1)
    return seasons, ages
