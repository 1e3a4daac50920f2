"""A projected scenario and its summary by year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..engine.cache import remembered
from ..engine.quantiles import mean_and_quantiles
from ..engine.simulation import simulate
from ..engine.threads import in_parallel
from ..model.arrays import Floats, Ints
from ..model.errors import InputError
from ..model.scenario import Scenario, simulation_key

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

    def summary(self, percentiles: Sequence[float] = PERCENTILES) -> pd.DataFrame:
        """A row a year, with columns such as `ssb_mean` and `catch_p05`."""
        if not all(0 <= percentile <= 100 for percentile in percentiles):
            raise InputError("must be from 0 to 100", "percentiles")
        fans = in_parallel(lambda name: fan(getattr(self, name), percentiles), QUANTITIES)
        named = zip(QUANTITIES, fans, strict=True)
        return by_year(self.years, {f"{q}_{name}": v for q, f in named for name, v in f.items()})

    def __repr__(self) -> str:
        return f"<Projection of {self.scenario!r}>"


def fan(values: Floats, percentiles: Sequence[float] = PERCENTILES) -> dict[str, Floats]:
    """The mean and percentiles of each row, named "mean", "p05" and so on."""
    found = mean_and_quantiles(values, [percentile / 100 for percentile in percentiles])
    names = ["mean", *(f"p{percentile:02g}" for percentile in percentiles)]
    return dict(zip(names, found, strict=True))


def by_year(years: Ints, columns: Mapping[str, Floats]) -> pd.DataFrame:
    table = np.array(list(columns.values())).T
    return pd.DataFrame(table, index=pd.Index(years, name="year"), columns=list(columns))


def project(scenario: Scenario) -> Projection:
    """Simulate a scenario's futures. The same scenario always gives the same numbers."""
    kept = remembered(("runs", simulation_key(scenario)), lambda: simulate(scenario))
    return Projection(scenario, *kept)


def project_once(scenario: Scenario) -> Projection:
    """`project` past the cache, for scans whose runs would only crowd it."""
    return Projection(scenario, *simulate(scenario))
