"""The random futures.

Each source of noise has its own stream for each batch of runs. A run's numbers therefore depend on
the seed alone: not on the rule, the threads, or how many runs and years are asked for.
"""

import threading
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from ..common.arrays import Floats
from .compiling import inlined, kernel
from .lanes import aligned
from .simd.packs import LANES, Pack, load, prefetch, store
from .simd.vector_math import normal_quantile
from .threads import pieces

BATCH = 1280  # a multiple of LANES; changing it changes every seeded result

POOL = 2**16

_KEPT_BYTES = 32 * 2**20
_MOST_JOINED = 400_000  # numbers, which then stay in the processor's cache

Kind = Callable[[int, str, int, int], Floats]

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
    "mixture",
    "scatter",
)


class Draws(NamedTuple):
    """Random numbers by year and run of the batch. A source that is switched off has one row."""

    recruitment: Floats
    assessment: Floats
    advice: Floats
    implementation: Floats
    start: Floats  # by age, after one row for all ages
    biology: Floats
    selection: Floats
    mixture: Floats


class Now(NamedTuple):
    """One year of one pack of runs."""

    year: int  # counted from the start year
    run: int  # the pack's first
    column: int  # its place in the draws
    draws: Draws


@inlined
def drawn(random: Floats, now: Now) -> Pack:
    """This year's numbers from one of `now.draws`."""
    at = min(now.year, len(random) - 1)
    if len(random) > 1:
        prefetch(random, (at + 1, now.column))
    return load(random, (at, now.column))


def uniform(seed: int, stream: str, batch: int, rows: int) -> Floats:
    """Numbers in [0, 1), by row (usually the year) and run of the batch."""
    return np.random.default_rng([STREAMS.index(stream), batch, seed]).random((rows, BATCH))


def normal(seed: int, stream: str, batch: int, rows: int) -> Floats:
    """The quantiles of `uniform`, so that a poor year is poor under every recruitment model."""
    numbers = uniform(seed, stream, batch, rows)
    _to_normal(numbers.reshape(-1))
    return numbers


@lru_cache(maxsize=4)
def pool(seed: int) -> Floats:
    """Evenly spaced uniform numbers, shuffled. Do not change them.

    A run that needs many in one year reads them in a row, round and round, from a drawn place.
    """
    return (np.random.default_rng([STREAMS.index("scatter"), seed]).permutation(POOL) + 0.5) / POOL


# Every scenario meets the same futures, so a slider or a search need not draw them again.
@cached(LRUCache(_KEPT_BYTES, getsizeof=lambda numbers: numbers.nbytes), lock=threading.Lock())
def joined(kind: Kind, seed: int, stream: str, batches: range, rows: int) -> Floats:
    """The `uniform` or `normal` numbers of several batches, side by side. Do not change them."""
    numbers = aligned(rows, len(batches) * BATCH)
    for at, batch in enumerate(batches):
        numbers[:, at * BATCH : (at + 1) * BATCH] = kind(seed, stream, batch, rows)
    return numbers


def batches(runs: int) -> range:
    return range(-(-runs // BATCH))


def shares(runs: int, rows: int) -> list[range]:
    """The batches in as few pieces as give every thread one, since each costs a call."""
    return pieces(batches(runs), most=max(_MOST_JOINED // (rows * BATCH), 1))


@kernel
def _to_normal(numbers: Floats) -> None:
    for i in range(0, len(numbers), LANES):
        store(numbers, i, normal_quantile(load(numbers, i)))
