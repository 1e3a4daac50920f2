"""Least squares for a curve, on many replicates of the data at once.

Alpha has a closed form once the shape's parameter is known. That one parameter is scanned and
then refined, so a fit needs no starting values and cannot settle in a local dip.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from .curves import Curve

_GOLDEN = (5**0.5 - 1) / 2
_REFINEMENTS = 36
_BESIDE_END = 0.01  # so near that the data have not placed the parameter either


class Estimates(NamedTuple):
    """One entry a replicate."""

    alpha: Floats
    parameter: Floats
    squares: Floats  # on the scale of the fit
    bound: Ints  # -1 or 1 where the parameter ran to the low or high end of its search, else 0


def least_squares(
    curve: Curve,
    ssb: Floats,
    recruits: Floats,
    counts: Floats,
    scale: str = "log",
    alpha: float | None = None,
    parameter: float | None = None,
) -> Estimates:
    """Fit whichever of `alpha` and `parameter` is not given.

    `recruits` and `counts` are by replicate and pair, or broadcast to that. `counts` says how often
    a replicate holds each pair, which serves both the bootstrap and leaving one out.
    """
    y, counts = np.broadcast_arrays(np.log(recruits) if scale == "log" else recruits, counts)
    y, counts = np.atleast_2d(y, counts)

    def shape(values: Floats) -> Floats:
        logs = curve.log_shape(ssb, values[:, None])
        return logs if scale == "log" else np.exp(logs)

    def profile(values: Floats) -> tuple[Floats, Floats]:
        """Alpha and the sum of squares, with one value of the parameter for each replicate."""
        g = shape(values)
        if scale == "log":
            mean = (counts * (y - g)).sum(axis=1) / counts.sum(axis=1)
            height = mean if alpha is None else np.full(len(y), np.log(alpha))
            return np.exp(height), (counts * (y - g - height[:, None]) ** 2).sum(axis=1)
        best = (counts * y * g).sum(axis=1) / (counts * g * g).sum(axis=1)
        height = best if alpha is None else np.full(len(y), alpha)
        return height, (counts * (y - g * height[:, None]) ** 2).sum(axis=1)

    bound = np.zeros(len(y), dtype=np.int64)
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        if parameter is not None:
            values = np.full(len(y), parameter)
        else:
            grid = curve.search(ssb)
            best = _scan(shape(grid), y, counts, scale, alpha).argmin(axis=1)
            low, high = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, len(grid) - 1)]
            for _ in range(_REFINEMENTS):
                left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
                falls = profile(left)[1] > profile(right)[1]
                low, high = np.where(falls, left, low), np.where(falls, high, right)
            values = (low + high) / 2
            # A fit that is as good at an end of the search has not found its parameter.
            squares = profile(values)[1]
            for side, end in ((-1, grid[0]), (1, grid[-1])):
                at_end = profile(np.full(len(y), end))[1] <= squares * (1 + 1e-9)
                bound[at_end | (np.abs(values - end) <= _BESIDE_END * end)] = side
                values = np.where(at_end & ((best == 0) | (best == len(grid) - 1)), end, values)
        heights, squares = profile(values)
    return Estimates(heights, values, squares, bound)


def _scan(g: Floats, y: Floats, counts: Floats, scale: str, alpha: float | None) -> Floats:
    """Sums of squares by replicate and scanned shape, less a term that the shapes share."""
    cross, own = (counts * y) @ g.T, counts @ (g * g).T
    if scale == "raw":
        height = cross / own if alpha is None else alpha
        return np.nan_to_num(height * (height * own - 2 * cross), nan=np.inf)
    pairs = counts.sum(axis=1, keepdims=True)
    gap = (counts * y).sum(axis=1, keepdims=True) - counts @ g.T
    height = gap / pairs if alpha is None else np.log(alpha)
    return own - 2 * cross + height * (height * pairs - 2 * gap)
