"""The chance of being below a level, with its Monte Carlo error."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.rounding import significant
from ...common.wording import amount, exact
from ...model.recruitment.pairs import typical_recruits
from ...model.scenario import Scenario
from ...model.stock.levels import SSB_LEVELS, level, published

_SHARE_OF_UNFISHED = 0.2


class Limit(NamedTuple):
    value: float
    name: str  # "" for a number that the user chose
    unit: str

    def __str__(self) -> str:
        if not self.name:
            return f"{exact(self.value)} {self.unit}"
        return f"{amount(self.value)} {self.unit} ({self.name})"

    @property
    def label(self) -> str:
        """Short enough for a chart."""
        return f"Limit: {self if len(self.name) < 8 else f'{amount(self.value)} {self.unit}'}"


@dataclass(frozen=True, eq=False)
class Risks:
    """Shares of runs below a level. The three measures are those of ICES, over the period."""

    by_year: Floats  # every year, in the period or not
    prob1: float  # the mean of the yearly risks
    prob2: float  # below at least once
    prob3: float  # the largest yearly risk
    last_year: float  # of the period
    errors: dict[str, float]  # Monte Carlo standard errors of the three measures

    def of(self, measure: str) -> float:
        return getattr(self, measure)


def risks(values: Floats, level: float, period: slice = slice(None)) -> Risks:
    """The risks that `values`, by year and run, are below `level` in the rows of `period`."""
    below, runs = values < level, values.shape[1]
    counts = np.array([np.count_nonzero(row) for row in below])
    times, judged = below[period].sum(axis=0, dtype=np.int16), counts[period]
    prob2, prob3 = np.count_nonzero(times) / runs, int(judged.max()) / runs
    errors = {
        "prob1": float(times.std()) / len(judged) / math.sqrt(runs),
        "prob2": standard_error(prob2, runs),
        "prob3": standard_error(prob3, runs),
    }
    prob1 = int(judged.sum()) / (runs * len(judged))
    return Risks(counts / runs, prob1, float(prob2), prob3, int(judged[-1]) / runs, errors)


def standard_error(share: float, runs: int) -> float:
    return math.sqrt(share * (1 - share) / runs)


def rows_of(scenario: Scenario, years: range) -> slice:
    return slice(years[0] - scenario.stock.start_year, years[-1] + 1 - scenario.stock.start_year)


def judged_years(scenario: Scenario) -> range:
    return scenario.risk.period(scenario.calendar)


def assess(scenario: Scenario, ssb: Floats) -> Risks:
    """The risks of the scenario's own limit and period."""
    return risks(ssb, limit_of(scenario).value, rows_of(scenario, judged_years(scenario)))


def risk_by_level(scenario: Scenario, ssb: Floats, levels: Floats) -> Floats:
    """The scenario's risk measure, were the limit at each of `levels`."""
    judged, measure = ssb[rows_of(scenario, judged_years(scenario))], scenario.risk.measure
    rows = judged.min(axis=0, keepdims=True) if measure == "prob2" else judged
    below = np.array([np.searchsorted(np.sort(row), levels) for row in rows]) / ssb.shape[1]
    return below.mean(axis=0) if measure == "prob1" else below.max(axis=0)


def limit_of(scenario: Scenario) -> Limit:
    stock, chosen = scenario.stock, scenario["risk.limit"]
    unit = stock.units.ssb
    if not isinstance(chosen, str):
        return Limit(chosen, "", unit)
    if chosen == "computed_bmsy":
        from ..msy.reference_points import reference_points  # its SciPy would slow every command

        points = reference_points(scenario)
        if (bmsy := points.values["bmsy"]) is None:
            raise InputError(f"Bmsy is not defined. {points.reasons['bmsy']}", "risk.limit")
        return Limit(bmsy, "computed Bmsy", unit)
    if chosen == "auto":
        known = [name for name in ("blim", "bloss") if published(stock, name) is not None]
        if not known:
            return Limit(_share_of_unfished(scenario), "20% of unfished SSB", unit)
        chosen = known[0]
    name = "lowest observed SSB" if chosen == "bloss" else SSB_LEVELS[chosen]
    return Limit(level(stock, chosen, "risk.limit"), name, unit)


def _share_of_unfished(scenario: Scenario) -> float:
    """For a stock with neither a Blim nor a history of SSB, at its typical recruitment."""
    from ..equilibrium.curves import equilibrium  # its SciPy would slow every command

    stock = scenario.stock
    usual = Scenario(stock, recruitment={"model": "resample"})
    per_recruit = float(equilibrium(usual, 0)["ssb_per_recruit"].iloc[0]) * stock.units.to_biomass
    unfished = per_recruit * typical_recruits(stock)
    if not unfished > 0:  # nothing is ever below a limit of 0
        cause = f"{stock.name} has no Blim, past SSB or recruits to take it from. Give a number."
        raise InputError(cause, "risk.limit")
    return significant(_SHARE_OF_UNFISHED * unfished, 3)
