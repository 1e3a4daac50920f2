"""Exact quantiles by year, many times faster than sorting.

A histogram finds the few bins that hold the wanted ranks, and only their contents are searched.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Floats, Ints
from .compiling import kernel, step

_BINS = 2048
Bins = NDArray[np.uint16]


def quantiles(values: Floats, probabilities: Sequence[float]) -> Floats:
    """`np.quantile(values, probabilities, axis=1)`, for finite values that are not negative."""
    values = np.ascontiguousarray(values, dtype=float).view()
    values.flags.writeable = False  # one compiled version serves all callers
    runs = values.shape[1]
    position = np.asarray(probabilities) * (runs - 1)
    below = position.astype(np.int64)
    ranks, order = np.unique([*below, *np.minimum(below + 1, runs - 1)], return_inverse=True)
    found = np.empty((len(ranks), len(values)))
    counts, bins = np.empty((3, _BINS + 1), dtype=np.int64), np.empty(runs, dtype=np.uint16)
    _order_statistics(values, values.view(np.int64), ranks, found, counts, bins, np.empty(runs))
    low, high = found[order[: len(below)]], found[order[len(below) :]]
    return low + (position - below)[:, None] * (high - low)


@kernel
def _order_statistics(
    values: Floats, bits: Ints, ranks: Ints, found: Floats, counts: Ints, bins: Bins, kept: Floats
) -> None:
    for row in range(len(values)):
        if _bin(bits[row], bins):
            _search(values[row], bins, ranks, found[:, row], counts, kept)
        else:
            for k in range(len(ranks)):
                found[k, row] = values[row, 0]


@step
def _bin(bits: Ints, bins: Bins) -> bool:
    """Bin by the bits, which order positive floats and spread long tails. False if all alike."""
    lowest, highest, lowest_positive = bits[0], bits[0], np.iinfo(np.int64).max
    for i in range(len(bits)):
        lowest, highest = min(lowest, bits[i]), max(highest, bits[i])
        lowest_positive = min(lowest_positive, bits[i] if bits[i] > 0 else np.iinfo(np.int64).max)
    if lowest == highest or highest <= 0:
        return False
    shift = 0
    while (highest - lowest_positive) >> shift >= _BINS - 1:
        shift += 1
    for i in range(len(bits)):
        bins[i] = ((bits[i] - lowest_positive) >> shift) + 1 if bits[i] > 0 else 0
    return True


@step
def _search(
    values: Floats, bins: Bins, ranks: Ints, found: Floats, counts: Ints, kept: Floats
) -> None:
    size, before, cursor = counts[0], counts[1], counts[2]
    for b in range(_BINS):
        size[b], before[b] = 0, 0
    # Two tallies, so that a run of equal values does not wait on one counter.
    for pair in range(len(bins) // 2):
        size[bins[2 * pair]] += 1
        before[bins[2 * pair + 1]] += 1
    size[bins[len(bins) - 1]] += len(bins) % 2

    total, used, k = 0, 0, 0
    for b in range(_BINS):
        size[b] += before[b]
        before[b], cursor[b] = total, -1
        total += size[b]
        if k < len(ranks) and ranks[k] < total:
            cursor[b] = used
            used += size[b]
            while k < len(ranks) and ranks[k] < total:
                k += 1
    for i in range(len(bins)):
        at = cursor[bins[i]]
        if at >= 0:
            kept[at] = values[i]
            cursor[bins[i]] = at + 1

    b = 0
    for k in range(len(ranks)):
        while before[b] + size[b] <= ranks[k]:
            b += 1
        found[k] = _select(kept[cursor[b] - size[b] : cursor[b]], ranks[k] - before[b])


@step
def _select(values: Floats, rank: int) -> float:
    """Hoare's selection, which reorders `values`."""
    differing = 0
    for i in range(len(values)):
        differing += values[i] != values[0]
    low, high = 0, len(values) - 1 if differing else 0
    while low < high:
        pivot, i, j = values[rank], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = (i if j < rank else low), (j if rank < i else high)
    return values[rank]
