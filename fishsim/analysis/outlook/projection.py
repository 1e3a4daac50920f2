"""A projected scenario and its summary by year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Ints
from ...common.cautions import called_by_user, warn
from ...common.errors import InputError
from ...engine.cache import remembered
from ...engine.simd.quantiles import mean_and_quantiles
from ...engine.simulation import simulate
from ...model.scenario import Scenario, simulation_key
from ..arguments import check_scenario
from .cautions import held_by_cap, not_taken, of_assumptions, unobserved

QUANTITIES = ("ssb", "catch", "f", "recruits")
PERCENTILES = (5, 50, 95)


@dataclass(frozen=True, eq=False, repr=False)
class Projection:
    """The futures of a scenario: read-only arrays by year and run, in the stock's units."""

    scenario: Scenario
    ssb: Floats
    catch: Floats
    f: Floats  # the mean over the Fbar ages
    recruits: Floats
    shortfall: np.ndarray  # the catch that was wanted and could not be taken

    @property
    def years(self) -> Ints:
        return np.array(self.scenario.calendar)

    @property
    def cautions(self) -> list[str]:
        """Why the figures may mislead, the gravest first."""
        scenario = self.scenario
        return [
            *of_assumptions(scenario),
            *not_taken(scenario, self.catch, self.shortfall),
            *held_by_cap(scenario, self.f),
            *unobserved(scenario, self.ssb),
        ]

    def summary(self, percentiles: Sequence[float] = PERCENTILES) -> pd.DataFrame:
        """A row a year, with columns such as `ssb_mean` and `catch_p05`."""
        if not all(0 <= percentile <= 100 for percentile in percentiles):
            raise InputError("must be from 0 to 100", "percentiles")
        return by_year(self.years, fans(self, percentiles))

    def __repr__(self) -> str:
        return f"<Projection of {self.scenario!r}>"


def fan(values: Floats, percentiles: Sequence[float] = PERCENTILES) -> dict[str, Floats]:
    """The mean and percentiles of each row, named "mean", "p05" and so on."""
    return _fans([values], percentiles)[0]


def fans(runs: Projection, percentiles: Sequence[float]) -> dict[str, dict[str, Floats]]:
    """The `fan` of each quantity."""
    found = _fans([getattr(runs, name) for name in QUANTITIES], percentiles)
    return dict(zip(QUANTITIES, found, strict=True))


def _fans(tables: Sequence[Floats], percentiles: Sequence[float]) -> list[dict[str, Floats]]:
    names = ["mean", *(f"p{percentile:02g}" for percentile in percentiles)]
    found = mean_and_quantiles(tables, [percentile / 100 for percentile in percentiles])
    return [dict(zip(names, one, strict=True)) for one in found]


def by_year(years: Ints, fans: Mapping[str, Mapping[str, Floats]]) -> pd.DataFrame:
    """Fans side by side, in columns such as `ssb_mean`."""
    columns = {f"{name}_{part}": v for name, one in fans.items() for part, v in one.items()}
    rows = pd.Index(years, name="year", copy=False)
    table = np.array(list(columns.values())).T
    return pd.DataFrame(table, rows, _headers(*columns).view(), copy=False)


@lru_cache(maxsize=16)
def _headers(*names: str) -> pd.Index:
    return pd.Index(names)  # which takes pandas as long as the quantiles of 10,000 runs


def project(scenario: Scenario) -> Projection:
    """Simulate a scenario's futures. The same scenario always gives the same numbers."""
    check_scenario(scenario)
    kept = remembered(("runs", simulation_key(scenario)), lambda: simulate(scenario))
    runs = Projection(scenario, *kept)
    if called_by_user():
        warn([*of_assumptions(scenario), *not_taken(scenario, runs.catch, runs.shortfall)])
    return runs


def project_once(scenario: Scenario) -> Projection:
    """`project` past the cache, for scans whose runs would only crowd it."""
    return Projection(scenario, *simulate(scenario))
