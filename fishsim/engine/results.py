"""Where each year's results are kept."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from .compiling import inlined, step
from .draws import Now
from .lanes import Lanes
from .plan import Plan
from .simd.packs import LANES, Pack, any_lane, load, prefetch, store
from .steps.fish import Fishing

_MOST_SHORTFALL = 1e38  # what single precision holds


class Runs(NamedTuple):
    """Results by year and run."""

    ssb: Floats
    catch: Floats
    f: Floats  # no rows where every year is shared
    recruits: Floats
    shortfall: np.ndarray  # single precision; no rows where no year has a TAC

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)


@inlined
def record(plan: Plan, lanes: Lanes, now: Now, fishing: Fishing, ssb: Pack, runs: Runs) -> None:
    year, run, spare = now.year, now.run, lanes.picks.spare
    _keep(runs.ssb, year, run, ssb, spare)
    _keep(runs.catch, year, run, fishing.catch, spare)
    _keep(runs.recruits, year, run, load(lanes.numbers, 0), spare)
    if len(runs.f):
        _keep(runs.f, year, run, fishing.multiplier * plan.fishery.status_quo_f, spare)
    if any_lane(fishing.shortfall > 0):
        _keep_singly(runs.shortfall, year, run, min(fishing.shortfall, _MOST_SHORTFALL), spare)


@inlined
def _keep(results: Floats, year: int, run: int, values: Pack, spare: Floats) -> None:
    if run + LANES <= results.shape[1]:
        store(results, (year, run), values)
        prefetch(results, (year, run + LANES))
    else:
        _keep_singly(results, year, run, values, spare)


@step
def _keep_singly(results: np.ndarray, year: int, run: int, values: Pack, spare: Floats) -> None:
    store(spare, 0, values)
    row = results[year, run : run + LANES]
    for i in range(len(row)):
        row[i] = spare[0, i]
