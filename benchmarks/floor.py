"""The least that a projection can cost: one vector exponential for each age, year and run."""

from fishsim.common.arrays import Floats
from fishsim.engine.compiling import kernel
from fishsim.engine.lanes import aligned
from fishsim.engine.simd.packs import LANES, load, store
from fishsim.engine.simd.vector_math import exp


@kernel
def _exponentials(table: Floats, results: Floats, times: int) -> None:
    for time in range(times):
        for age in range(len(table)):
            store(results, age, exp(load(table, age) - time * 1e-6))


def run() -> None:
    """For 13 ages x 30 years x 10,000 runs."""
    table, results = aligned(2, 13, LANES)
    table[:] = 0
    _exponentials(table, results, 30 * 10_000 // LANES)
