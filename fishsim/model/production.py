"""Sissenwine's (1976) surplus production model: dP/dt = a (1 - P / K) P A - F P, with A random."""

import math
from typing import Any

from ..common.errors import InputError
from ..common.limits import MAX_RUN_YEARS, MAX_YEARS
from ..common.settings import Choice, Integer, Number, Section

_RECOVERED = 0.95  # the catch that his tables, in tenths, first print as 1.0


class Production(Section):
    """The stock is in units of K and time in years, unless `k` or `msy` gives tonnes."""

    msy_ratio = Number(
        0.25,
        "MSY / K",
        "The largest lasting catch (MSY) as a share of the unfished stock (K). Sissenwine "
        "thought 0.25 realistic, and 1 possible only for very productive species.",
        bounds=(0.001, 10),
    )
    start = Number(
        0.5,
        "Start / K",
        "The starting stock, as a share of the unfished one (K). At 0.5 it gives MSY.",
        bounds=(0, 10),
    )
    variance = Number(
        0.25,
        "Variance",
        "How much the environment varies: the variance of ln A, where A multiplies growth and "
        "averages 1. At 0.25, one year in twenty is twice as good as the average.",
        bounds=(0, 10),
    )
    rho = Number(
        0.5,
        "Autocorrelation",
        "How much of one year's conditions carries into the next, so that poor years come in runs.",
        bounds=(-1, 1),
    )
    f_ratio = Number(
        1.0,
        "F / Fmsy",
        "Fishing pressure, as a multiple of the one that gives MSY in a steady environment.",
        bounds=(0, 100),
    )
    first_conditions = Choice(
        "Conditions before the start",
        "Sissenwine takes a stock that starts below K / 2 to have been brought there by poor "
        "years, which tend to continue.",
        {"paper": "Poor, if the stock is below K / 2", "random": "Drawn at random"},
    )
    k = Number(
        None,
        "K",
        "The unfished stock. Give this or MSY to have results in tonnes.",
        bounds=(1e-9, 1e18),
        unit="t",
        empty="relative results",
    )
    msy = Number(
        None,
        "MSY",
        "The largest lasting catch. Give this or K to have results in tonnes.",
        bounds=(1e-9, 1e18),
        unit="t",
        empty="relative results",
    )
    years = Integer(25, "Years", "How many years to simulate.", bounds=(1, MAX_YEARS))
    runs = Integer(10_000, "Futures", "How many runs to simulate.", bounds=(1, MAX_RUN_YEARS))
    seed = Integer(1, "Seed", "Fixes the random futures.", bounds=(0, 2**63 - 1))

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        k, msy = self.k, self.msy
        if k and msy and not math.isclose(msy / k, self.msy_ratio, rel_tol=1e-6):
            cause = f"is {self.msy_ratio:g}, but the given MSY / K is {msy / k:g}. Leave one out."
            raise InputError(cause, "msy_ratio")
        if self.years * self.runs > MAX_RUN_YEARS:
            cause = f"{self.years * self.runs:,} run-years are over the limit of {MAX_RUN_YEARS:,}"
            raise InputError(cause, "runs")

    @classmethod
    def given(cls, **values: Any) -> "Production":
        """As the class itself, but K and MSY together stand in for their ratio."""
        k, msy = (getattr(cls(**{name: values.get(name)}), name) for name in ("k", "msy"))
        return cls(**({"msy_ratio": msy / k} if k and msy else {}) | values)

    def replace(self, **changes: Any) -> "Production":
        return Production(**(self.values() | changes))

    @property
    def growth(self) -> float:
        """His a, per year."""
        return 4 * self.msy_ratio

    @property
    def fmsy(self) -> float:
        return self.growth / 2

    @property
    def tonnes(self) -> float | None:
        """K, where it is known."""
        return self.k or (self.msy and self.msy / self.msy_ratio)

    @property
    def log_conditions_before(self) -> float | None:
        """The ln A that would hold the starting stock still at Fmsy; None to draw it."""
        if self.first_conditions == "random" or self.start >= 0.5 or self.variance == 0:
            return None
        return math.log(0.5 / (1 - self.start))

    @property
    def settling_years(self) -> int:
        """Left out of means: the years that a stock at K / 4 needs to give MSY when A is 1."""

        def catch_until(year: int) -> float:
            return year + math.log1p(math.exp(-self.fmsy * year)) / self.fmsy

        half = self.years // 2
        recovered = (y for y in range(1, half) if catch_until(y) - catch_until(y - 1) >= _RECOVERED)
        return next(recovered, half)
