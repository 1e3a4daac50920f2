"""What a reader found in a file, before anything is assumed about it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from ...common import limits
from ...common.arrays import Floats, Ints
from ...common.errors import InputError
from ..allowance import VALUES, spend
from ..stocks.checks import FRACTIONS, check_extent, highest
from ..stocks.settings import LAST_YEAR
from ..tabular.headings import WORDS
from .plan import Plan

# In a TAF folder, the results come first, and the rounded and the raw copies last.
FOLDER_RANKS = {"output": -20, "data": -10, "report": 10, "boot": 20, "bootstrap": 20}
BY_YEAR = ("ssb", "recruits", "fbar", "catch", "landings", "discards")
HARVEST_RATE = "harvest rate"
DISCARDING = ("landed_fraction", "landings_weight", "discards_weight")
CAUGHT = ("catch_numbers", "landings_numbers", "discards_numbers")
_ROUNDING = 0.05  # by which a smoothed or averaged share may overshoot 1
BY_AGE = tuple(name for name in WORDS if name not in BY_YEAR)


@dataclass(frozen=True, eq=False)
class Grid:
    """One quantity by year, season and age, with NaN where it is not known."""

    values: Floats
    years: Ints | None  # rising; None where one set of values holds for every year
    ages: Ints  # consecutive
    file: str
    unit: str | None = None

    @property
    def dated(self) -> bool:
        return self.years is not None and len(self.years) > 1

    def in_years(self, years: Ints) -> Floats:
        if self.years is None:
            return np.repeat(self.values, len(years), axis=0)
        rows = np.minimum(np.searchsorted(self.years, years), len(self.years) - 1)
        return np.where((self.years[rows] == years)[:, None, None], self.values[rows], np.nan)

    def at(self, years: Ints, ages: Ints) -> Floats:
        """Older fish take the values of its last age, and younger ones have none."""
        values = self.in_years(years) if self.dated else np.repeat(self.values, len(years), axis=0)
        taken = values[..., np.clip(ages, *self.ages[[0, -1]]) - self.ages[0]]
        return np.where(ages < self.ages[0], np.nan, taken)


@dataclass(frozen=True, eq=False)
class Series:
    """One quantity by year, without its gaps."""

    values: Mapping[int, float]
    file: str
    unit: str | None = None
    dated: bool = True  # or else the years only number the rows

    def in_years(self, years: Ints) -> Floats:
        known = self.values if self.dated else {}
        return np.array([known.get(year, np.nan) for year in years.tolist()], dtype=float)

    def times(self, factor: float) -> "Series":
        return replace(self, values={year: value * factor for year, value in self.values.items()})


@dataclass(eq=False)
class Assessment:
    format: str
    file: str
    label: str = ""  # tells it from the other stocks of an upload
    whole: bool = False  # a model's complete output, of which an upload may hold several
    rank: int = 0  # the lowest wins where two files give the same quantity
    depth: int = 0  # within an R file, where a model's earlier runs lie deeper than itself
    fault: InputError | None = None  # of a stock that is there, but cannot be read
    projection: bool = False  # the input of another program's projection, so with no real history
    companions: list[str] = field(default_factory=list)  # other files that were read with it
    favours: list[str] = field(default_factory=list)  # of an index: the files that it lists
    grids: dict[str, Grid] = field(default_factory=dict)
    series: dict[str, Series] = field(default_factory=dict)
    covariates: dict[str, Series] = field(default_factory=dict)
    stated: dict[str, Any] = field(default_factory=dict)  # the file's answers to TOPICS
    proposed: dict[str, tuple[Any, str]] = field(default_factory=dict)  # less sure, with reasons
    fleets: dict[str, dict[str, Grid]] = field(default_factory=dict)  # if there are several
    fitted_catch: Series | None = None  # where the series is the observed one
    catch_is_landings: bool = False
    catch_may_be_stale: bool = False  # kept beside the arrays, and not worked out from them
    forecast_from: int | None = None  # where the arrays run on into a forecast
    ssb_unit: str = ""  # where SSB is not a weight
    reference_f_is_apical: bool = False  # the greatest F at age, and not Fbar
    reference: dict[str, float] = field(default_factory=dict)  # biomasses in the SSB's unit
    defaults: dict[str, Any] = field(default_factory=dict)
    plan: Plan | None = None  # of a `projection`
    history_is_listed: bool = False  # the undated series are what the default recruitment lists
    assumed_recruits: set[int] = field(default_factory=set)
    replicates: Floats | None = None
    replicates_year: int | None = None  # where they hold for only one choice of start year
    notes: list[str] = field(default_factory=list)  # what was merged or left out
    warnings: list[str] = field(default_factory=list)  # what may make the numbers wrong
    cautions: dict[str, str] = field(
        default_factory=dict
    )  # those that stay, by what they are about

    @property
    def is_empty(self) -> bool:
        return not (self.grids or self.series or self.fault)

    def caution(self, about: str, words: str) -> None:
        """Warn at the import, and again with every result of the stock."""
        self.cautions[about] = words
        self.warnings.append(words)

    def check_convergence(self, code: float) -> None:
        if code > 0:
            self.caution("fit", "The assessment's optimiser reports that it did not converge.")

    def add_grid(
        self,
        name: str,
        values: Floats,
        years: Iterable[int] | None,
        ages: Iterable[int],
        unit: str | None = None,
    ) -> None:
        """Keep values by year, season and age, unless all are missing."""
        if np.isnan(values).all():
            return
        values = np.array(values, dtype=float)
        dates = None if years is None else np.array(list(years))
        if values.shape[::2] != (
            len(values) if dates is None else len(dates),
            len(ages := [*ages]),
        ):
            raise InputError(f"the {WORDS[name]} do not fit the years and ages.", file=self.file)
        grid = Grid(values, dates, np.array(list(ages)), self.file, unit)
        check_size(self.file, *values.shape)
        spend(VALUES, values.size, self.file)
        if (np.diff(grid.ages) != 1).any() or grid.ages[0] < 0:
            raise InputError(f"the ages of {WORDS[name]} have a gap.", file=self.file)
        if dates is not None:
            self._check_years(dates.tolist())
        self._mend(name, values)
        for row, season, column in np.argwhere((values < 0) | (values > highest(name)))[:1]:
            place = f"{'' if dates is None else f'year {dates[row]}, '}age {grid.ages[column]}"
            self._refuse(name, values[row, season, column], place)
        self.grids[name] = grid

    def add_series(
        self, name: str, values: Mapping[int, float], unit: str | None = None, dated: bool = True
    ) -> None:
        known = {int(year): float(v) for year, v in sorted(values.items()) if not np.isnan(v)}
        check_size(self.file, len(known))
        self._check_years(list(known))
        for year, value in known.items():
            if name in BY_YEAR and not 0 <= value <= highest(name):
                self._refuse(name, value, f"{'year' if dated else 'row'} {year}")
        if known:
            kept = self.series if name in BY_YEAR else self.covariates
            kept[name] = Series(known, self.file, unit, dated)

    def _mend(self, name: str, values: Floats) -> None:
        """Values that are only slightly odd must not refuse a stock."""
        values[(values < 0) & (values > -1e-6)] = 0
        if name in (*FRACTIONS, "landed_fraction"):
            over = (values > 1) & (values < 1 + _ROUNDING)
            if (values[over] > 1 + 1e-6).any():
                self.notes.append(f"Values of {WORDS[name]} just above 1 are taken as 1.")
            values[over] = 1
        if name in (*CAUGHT, *DISCARDING):  # no projection rests on these
            values[
                (values < 0) | (values > (1 if name == "landed_fraction" else highest(name)))
            ] = np.nan

    def _check_years(self, years: list[int]) -> None:
        if years != sorted(set(years)) or any(not 0 <= year < LAST_YEAR for year in years):
            raise InputError(f"the years must rise, from 0 to {LAST_YEAR}.", file=self.file)

    def _refuse(self, name: str, value: float, place: str) -> None:
        fault = "negative" if value < 0 else f"above {highest(name):g}"
        raise InputError(f"{value:g} is {fault}.", f"{WORDS[name]}, {place}", self.file)


def lacking(quantities: Iterable[str]) -> list[str]:
    """What a projection needs beyond these."""
    have = {name.replace("catch_weight", "stock_weight") for name in quantities}
    return [WORDS[n] for n in ("numbers", "f", "stock_weight", "maturity") if n not in have]


def power_of_1000(ratios: Floats) -> float | None:
    """The power of 1,000 that is nearest to the usable ratios."""
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    return 1000.0 ** round(float(np.median(np.log10(ratios))) / 3) if len(ratios) else None


def check_size(file: str, years: int, seasons: int = 1, ages: int = 1) -> None:
    for count, most, what in (
        (years, limits.MAX_HISTORY_YEARS, "years"),
        (seasons, limits.MAX_SEASONS, "seasons"),
        (ages, limits.MAX_AGES, "ages"),
    ):
        if count > most:
            raise InputError(f"has {count:,} {what}, and the limit is {most:,}.", file=file)
    check_extent(file, years, seasons, ages)


def folder_rank(file: str) -> int:
    folders = [folder.lower() for folder in PurePosixPath(file).parts[-4:-1]]
    raw = "boot" if {"boot", "bootstrap"} & {*folders} else "".join(folders[-1:])
    return FOLDER_RANKS.get(raw, 0)
