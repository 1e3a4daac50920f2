"""A projected scenario and its summary by year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from ...common import notebook
from ...common.arrays import Floats, Ints
from ...common.cautions import called_by_user, warn
from ...common.numbers import number
from ...engine.cache import remembered
from ...engine.plan import OptionRow
from ...engine.simd.quantiles import mean_and_quantiles
from ...engine.simulation import Futures, simulate
from ...model.management.rules.pstar import PStar
from ...model.scenario import Scenario, simulation_key
from ..arguments import check_scenario
from .cautions import held_by_cap, not_taken, of_assumptions, of_fleets, unobserved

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
    parts: Mapping[str, np.ndarray] = field(default_factory=dict)  # by name, where they apply

    @property
    def landings(self) -> Floats | None:
        """None for a stock that does not part its catch, like `discards`."""
        return self.parts.get("landings")

    @property
    def discards(self) -> Floats | None:
        return self.parts.get("discards")

    @property
    def counted(self) -> Floats:
        """What a TAC counts: the catch, or the landings."""
        scenario, interim = self.scenario, self.scenario.interim_years
        counted = self.parts.get(scenario.rule.tac_counts, self.catch)
        if not any(lands := scenario.harvest_rule.counts_landings(scenario.calendar[interim:])):
            return counted
        return np.where(np.c_[[False] * interim + lands], self.parts["landings"], counted)

    @property
    def tac(self) -> Floats:
        """In a year that is fished at an F, what that F takes."""
        counted = self.counted
        tac = self.parts.get("tac", counted)
        at_f = np.isnan(tac[:, :1])  # the engine does not keep a second copy of their catch
        return np.where(at_f, counted, tac) if at_f.any() else tac

    @property
    def fleets(self) -> dict[str, dict[str, np.ndarray]]:
        """Each fleet's `catch` and `shortfall`, and its `landings` where the stock has them."""
        return {
            fleet: {
                name: self.parts[key]
                for name in ("catch", "landings", "shortfall")
                if (key := f"fleets.{fleet}.{name}") in self.parts
            }
            for fleet in self.scenario.stock.by_age.fleet_names
        }

    @property
    def quantities(self) -> dict[str, Floats]:
        """All that has a fan: QUANTITIES, then the parts that say something more."""
        rule = self.scenario.rule
        more = ["landings", "discards", *(f"fleets.{fleet}.catch" for fleet in self.fleets)]
        more += ["ofl", "abc", *["tac"] * (rule.is_plan or "ofl" in self.parts)]
        own = {name: getattr(self, name) for name in QUANTITIES}
        return own | {name: self.parts[name] for name in more if name in self.parts}

    @property
    def years(self) -> Ints:
        return np.array(self.scenario.calendar)

    @property
    def cautions(self) -> list[str]:
        """Why the figures may mislead, the gravest first."""
        scenario = self.scenario
        return [
            *of_assumptions(scenario),
            *not_taken(scenario, self.counted, self.shortfall),
            *of_fleets(scenario, self.parts),
            *held_by_cap(scenario, self.f),
            *unobserved(scenario, self.ssb),
        ]

    def summary(self, percentiles: Sequence[float] = PERCENTILES) -> pd.DataFrame:
        """The mean and percentiles over the runs, a row a year.

        Parameters
        ----------
        percentiles : sequence of float, default (5, 50, 95)
            Each from 0 to 100.

        Returns
        -------
        pandas.DataFrame
            Indexed by year, with columns such as ``ssb_mean`` and ``catch_p05``.
        """
        percentiles = [number(one, "percentiles", (0, 100)) for one in percentiles]
        return by_year(self.years, fans(self, percentiles))

    def to_frame(self) -> pd.DataFrame:
        """Every simulated value, a row for each year and run.

        Returns
        -------
        pandas.DataFrame
            The ``run`` (from 1), ``year``, ``ssb``, ``catch``, ``f``, ``recruits`` and
            ``shortfall``, in the stock's units, and then any parts of the catch, such as
            ``landings`` and ``fleets.trawl.catch``.

        Examples
        --------
        >>> import fishsim
        >>> herring = fishsim.load_stock("north-sea-herring")
        >>> fishsim.project(fishsim.Scenario(herring, years=5, runs=100)).to_frame().shape
        (500, 7)
        """
        first = {name: getattr(self, name) for name in (*QUANTITIES, "shortfall")}
        return pd.DataFrame(by_run(self.years, first | self.quantities))

    def _repr_html_(self) -> str:
        from .answer import outlook_of  # which imports this module

        outlook = outlook_of(self)
        medians = outlook.by_year()[["year", *(f"{name}_p50" for name in QUANTITIES), "risk"]]
        return notebook.html(medians, [outlook.sentence, *notebook.as_cautions(outlook.cautions)])

    def __repr__(self) -> str:
        return f"<Projection of {self.scenario!r}>"


def fan(values: Floats, percentiles: Sequence[float] = PERCENTILES) -> dict[str, Floats]:
    """The mean and percentiles of each row, named "mean", "p05" and so on."""
    return _fans([values], percentiles)[0]


def fans(
    runs: Projection, percentiles: Sequence[float], with_tac: bool = False
) -> dict[str, dict[str, Floats]]:
    """The `fan` of each quantity. `with_tac` adds the TAC wherever there is one."""
    quantities = runs.quantities | ({"tac": runs.tac} if with_tac and "tac" in runs.parts else {})
    unset = [name for name in ("ofl", "abc") if name in quantities]
    tables = [
        np.nan_to_num(values) if name in unset else values for name, values in quantities.items()
    ]
    statistics = dict(zip(quantities, _fans(tables, percentiles), strict=True))
    for values in (values for name in unset for values in statistics[name].values()):
        values[: runs.scenario.interim_years] = np.nan
    return statistics


def _fans(tables: Sequence[Floats], percentiles: Sequence[float]) -> list[dict[str, Floats]]:
    names = ["mean", *(f"p{percentile:02g}" for percentile in percentiles)]
    statistics = mean_and_quantiles(tables, [percentile / 100 for percentile in percentiles])
    return [dict(zip(names, one, strict=True)) for one in statistics]


def by_year(years: Ints, fans: Mapping[str, Mapping[str, Floats]]) -> pd.DataFrame:
    """Fans side by side, in columns such as `ssb_mean`."""
    columns = {f"{name}_{part}": v for name, one in fans.items() for part, v in one.items()}
    rows = pd.Index(years, name="year", copy=False)
    table = np.array(list(columns.values())).T
    return pd.DataFrame(table, rows, _headers(*columns).view(), copy=False)


def by_run(years: Ints, arrays: Mapping[str, Floats]) -> dict[str, np.ndarray]:
    """Arrays by year and run as long columns, in which each run's years follow one another."""
    runs = next(iter(arrays.values())).shape[1]
    keys = {"run": np.repeat(np.arange(1, runs + 1), len(years)), "year": np.tile(years, runs)}
    return keys | {name: values.T.ravel() for name, values in arrays.items()}


@lru_cache(maxsize=16)
def _headers(*names: str) -> pd.Index:
    return pd.Index(names)  # which takes pandas as long as the quantiles of 10,000 runs


def project(scenario: Scenario) -> Projection:
    """Simulate a scenario's futures. The same scenario always gives the same numbers.

    Parameters
    ----------
    scenario : Scenario
        The stock, the rule and the assumptions. ``docs/methods.md`` gives the equations.

    Returns
    -------
    Projection
        Read-only arrays by year and run: ``ssb``, ``catch`` and ``shortfall`` in the stock's unit
        of biomass, ``recruits`` in its unit of numbers, and ``f``, the mean over the Fbar ages.
        Also ``years``, ``cautions``, ``summary()`` and ``to_frame()``. Where they apply:
        ``landings``, ``discards``, ``tac``, ``fleets``, and in ``parts`` the P-star rule's ``ofl``
        and ``abc``.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> runs = fishsim.project(scenario)
    >>> runs.ssb.shape
    (20, 10000)
    >>> round(runs.summary().loc[2018, "catch_p50"])
    500
    """
    check_scenario(scenario)
    kept = remembered(("runs", simulation_key(scenario)), lambda: _simulated(scenario))
    runs = Projection(scenario, *kept)
    if called_by_user():
        warn(
            [
                *of_assumptions(scenario),
                *not_taken(scenario, runs.counted, runs.shortfall),
                *of_fleets(scenario, runs.parts),
            ]
        )
    return runs


def project_once(scenario: Scenario, row: OptionRow | None = None) -> Projection:
    """`project` past the cache, for scans whose runs would only crowd it."""
    return Projection(scenario, *_simulated(scenario, row))


def _simulated(scenario: Scenario, row: OptionRow | None = None) -> Futures:
    futures, rule = simulate(scenario, row), scenario.harvest_rule
    if isinstance(rule, PStar):
        ruled = np.arange(scenario.years)[:, None] >= scenario.interim_years
        ofl = np.where(ruled, futures.parts["ofl"], np.nan)
        abc = ofl * [[rule.buffer(year)] for year in scenario.calendar]
        ofl.flags.writeable = abc.flags.writeable = False
        futures.parts.update(ofl=ofl, abc=abc)
    return futures
