"""The random futures.

Each source of noise has its own stream for each batch of runs. A run's numbers therefore depend on
the seed alone: not on the rule, the threads, or how many runs and years are asked for.
"""

import threading

import numpy as np
from cachetools import LRUCache, cached

from ..model.arrays import Floats
from .compiling import kernel
from .packs import LANES, load, store
from .vector_math import normal_quantile

BATCH = 1280  # a multiple of LANES; changing it changes every seeded result

# Add to the end only, for the same reason.
STREAMS = (
    "recruitment",
    "assessment",
    "advice",
    "implementation",
    "start",
    "biology",
    "selection",
    "environment",
)


def uniform(seed: int, stream: str, batch: int, rows: int) -> Floats:
    """Numbers in [0, 1), by row (usually the year) and run of the batch."""
    return np.random.default_rng([STREAMS.index(stream), batch, seed]).random((rows, BATCH))


# Every scenario meets the same futures, so a slider or a search need not work these out again.
@cached(LRUCache(32 * 2**20, getsizeof=lambda numbers: numbers.nbytes), lock=threading.Lock())
def normal(seed: int, stream: str, batch: int, rows: int) -> Floats:
    """The quantiles of `uniform`, so that a poor year is poor under every recruitment model."""
    numbers = uniform(seed, stream, batch, rows)
    _to_normal(numbers.reshape(-1))
    return numbers


def batches(runs: int) -> range:
    return range(-(-runs // BATCH))


@kernel
def _to_normal(numbers: Floats) -> None:
    for i in range(0, len(numbers), LANES):
        store(numbers, i, normal_quantile(load(numbers, i)))
