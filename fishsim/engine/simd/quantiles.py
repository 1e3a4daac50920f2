"""The mean and exact quantiles of each year, many times faster than sorting.

A histogram finds the few bins that hold the wanted ranks, and only their contents are searched.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ..compiling import inlined, kernel, step
from ..threads import in_parallel, pieces
from .packs import LANES, bits_of, load, prefetch, spread, store, where

_BINS = 1024
_LEAST_FOR_THREADS = 50_000  # values, below which waking a thread takes longer


class _Room(NamedTuple):
    bins: np.ndarray  # by run
    counts: np.ndarray  # by tally and bin
    marks: np.ndarray  # by run: 1 in the bin that is being gathered
    marks_by_8: np.ndarray  # the same bytes, so that eight runs are passed over at once
    kept: np.ndarray  # the eights that have a mark
    alike: Floats  # the values in one bin
    ranks: Ints
    found: Floats  # by rank
    lanes: Floats


def mean_and_quantiles(tables: Sequence[Floats], probabilities: Sequence[float]) -> Floats:
    """For each table, the mean of each row and then `np.quantile(table, probabilities, axis=1)`.

    The tables have one shape, and their values are finite and not negative.
    """
    years, runs = tables[0].shape
    positions = [probability * (runs - 1) for probability in probabilities]
    ranks = sorted({min(int(position) + up, runs - 1) for position in positions for up in (0, 1)})
    below = np.array([ranks.index(int(position)) for position in positions], dtype=np.int64)
    beyond = np.array([position % 1.0 for position in positions], dtype=float)
    results = np.empty((len(tables), 1 + len(below), years))
    varying = []
    for values, found in zip(tables, results, strict=True):
        if values.strides[1] == 0:
            found[:] = values[:, 0]
        else:
            varying.append((np.ascontiguousarray(values, dtype=float).view(), found))
            varying[-1][0].flags.writeable = False  # one compiled version serves all callers

    def describe(rows: range) -> None:
        room = _room(runs, ranks)
        for values, found in varying:
            _describe(values, rows.start, rows.stop, below, beyond, room, found)

    worth_threads = years * runs >= _LEAST_FOR_THREADS
    in_parallel(describe, pieces(range(years), years) if worth_threads else [range(years)])
    return results


def _room(runs: int, ranks: list[int]) -> _Room:
    marks = np.zeros(-(-runs // 8), dtype=np.uint64)
    return _Room(
        np.empty(runs, dtype=np.uint16),
        np.empty((4, _BINS), dtype=np.int32),
        marks.view(np.uint8),
        marks,
        np.empty(len(marks) + 1, dtype=np.uint32),
        np.empty(runs + 1),
        np.array(ranks, dtype=np.int64),
        np.empty(len(ranks)),
        np.empty((4, LANES)),
    )


@kernel
def _describe(
    values: Floats, first: int, stop: int, below: Ints, beyond: Floats, room: _Room, results: Floats
) -> None:
    for year in range(first, stop):
        row, found = values[year], room.found
        total, lowest, lowest_positive, highest = _survey(row, room.lanes)
        if lowest == highest:
            for k in range(len(results)):
                results[k, year] = highest
            continue
        _bin(row, bits_of(lowest_positive), bits_of(highest), room.bins)
        _count(room.bins, room.counts, values[min(year + 1, stop - 1)])
        _search(row, room)
        results[0, year] = total / len(row)
        for k in range(len(below)):
            low, high = found[below[k]], found[min(below[k] + 1, len(found) - 1)]
            results[k + 1, year] = low + beyond[k] * (high - low)


@step
def _survey(row: Floats, lanes: Floats) -> tuple[float, float, float, float]:
    """The sum, the least, the least above 0 and the greatest."""
    sums, highs, lows, positives = spread(0.0), spread(0.0), spread(np.inf), spread(np.inf)
    whole = len(row) - len(row) % LANES
    for i in range(0, whole, LANES):
        pack = load(row, i)
        sums, highs, lows = sums + pack, max(highs, pack), min(lows, pack)
        positives = where(pack > 0, min(positives, pack), positives)
    for k, pack in enumerate((sums, highs, lows, positives)):
        store(lanes, k, pack)
    total, high, low, positive = 0.0, 0.0, np.inf, np.inf
    for i in range(LANES):
        total, high = total + lanes[0, i], max(high, lanes[1, i])
        low, positive = min(low, lanes[2, i]), min(positive, lanes[3, i])
    for value in row[whole:]:
        total, high, low = total + value, max(high, value), min(low, value)
        positive = min(positive, value) if value > 0 else positive
    return total, low, positive, high


@step
def _bin(row: Floats, lowest: int, highest: int, bins: np.ndarray) -> None:
    """Bin by the bits, which order positive floats and spread long tails. Zeros go first."""
    shift = 0
    while (highest - lowest) >> shift >= _BINS - 1:
        shift += 1
    for i in range(len(row)):
        bins[i] = max(((max(bits_of(row[i]), 0) - lowest) >> shift) + 1, 0)


@step
def _search(row: Floats, room: _Room) -> None:
    size, b, before, gathered = room.counts[0], 0, 0, -1
    for k, rank in enumerate(room.ranks):
        while before + size[b] <= rank:
            before, b = before + size[b], b + 1
        if b != gathered:
            _gather(row, np.uint16(b), room)
            gathered = b
        room.found[k] = _select(room.alike[: size[b]], rank - before)


@inlined
def _gather(row: Floats, wanted: np.uint16, room: _Room) -> None:
    """The values of one bin. All is written down, and only what is wanted is not overwritten."""
    bins, marks, kept = room.bins, room.marks, room.kept
    for i in range(len(bins)):
        marks[i] = bins[i] == wanted
    words = np.uint64(0)
    for word in range(len(room.marks_by_8)):
        kept[words] = word
        words += np.uint64(room.marks_by_8[word] != 0)
    count, last = np.uint64(0), np.uint64(len(row) - 1)
    for word in kept[:words]:
        for i in range(8):
            run = np.uint64(8 * word + i)
            room.alike[count] = row[min(run, last)]
            count += marks[run]


@step
def _count(bins: np.ndarray, counts: np.ndarray, next_row: Floats) -> None:
    """Into the first tally. With four, a run of equal values does not wait on one counter.

    Counting leaves the memory idle, so the next row is fetched meanwhile.
    """
    for tally in range(4):
        for b in range(_BINS):
            counts[tally, b] = 0
    whole = len(bins) - len(bins) % LANES
    for first in range(0, whole, LANES):
        prefetch(next_row, first)
        for i in range(LANES):
            counts[i & 3, bins[np.uint64(first + i)]] += 1
    for b in bins[whole:]:
        counts[0, b] += 1
    for b in range(_BINS):
        counts[0, b] += counts[1, b] + counts[2, b] + counts[3, b]


@step
def _select(values: Floats, rank: int) -> float:
    """Quickselect, which reorders `values`. It never branches on one, as that is unpredictable."""
    while len(values) > 1:
        pivot, less, equal = values[rank], 0, 0
        for i in range(len(values)):
            less, equal = less + (values[i] < pivot), equal + (values[i] == pivot)
        if less <= rank < less + equal:
            return pivot
        side, kept = 1.0 if rank < less else -1.0, np.uint64(0)
        for i in range(len(values)):
            value = values[i]
            values[i], values[kept] = values[kept], value
            kept += np.uint64(side * value < side * pivot)
        values, rank = values[:kept], rank if rank < less else rank - less - equal
    return values[0]
