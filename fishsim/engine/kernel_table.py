"""Drawing a past year by Skagen's kernel in constant time, with the exact weights' result.

Most draws are read from a guide by cell of SSB and slice of the uniform number. Where a boundary
between two years crosses that square, the tabulated cumulative weights are interpolated. Each cell
knows how far off that can be, and a draw within this margin is settled by the exact weights.
Cells are the leading bits of the SSB, which are even in ln SSB and need no logarithm.
"""

import math
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..model.recruitment.kernel import Kernel
from .compiling import inlined, kernel, step
from .lanes import Picks
from .simd.packs import LANES, Pack, bits_of, float_of, store
from .simd.vector_math import exp, log

UNIFORM, LOGNORMAL, CAUCHY, BOXCAR = range(4)
_SHAPES = {"uniform": UNIFORM, "lognormal": LOGNORMAL, "cauchy": CAUCHY, "boxcar": BOXCAR}
_GUIDE = 512
_MAX_ENTRIES = 500_000
_ALWAYS_EXACT = 9.0


class KernelTable(NamedTuple):
    shape: int
    sigma: float
    centres: Floats  # the ln SSB at which each past year counts most
    shift: int  # bits_of(ssb) >> shift numbers the cells
    first_cell: int
    cumulative: Floats  # by cell edge and past year, with 2 for the last, which ends any search
    margin: Floats  # by cell, with a last one for any SSB beyond the table
    guide: np.ndarray  # by cell and slice: the past year, or else ~(where to start looking)

    @property
    def nbytes(self) -> int:
        return self.cumulative.nbytes + self.guide.nbytes


def tabulate(weights: Kernel, past_ssb: Floats) -> KernelTable:
    count, shift, first, cells = len(past_ssb), 0, 0, 0
    centres = np.zeros(count)
    if weights.shape != "uniform":
        centres = np.log(past_ssb) + weights.offset
        low, high = np.array([past_ssb.min() / 64, past_ssb.max() * 16]).view(np.int64).tolist()
        shift = 52 - int(np.clip(math.ceil(math.log2(24 / weights.sigma)), 6, 9))
        while ((high - low) >> shift) * max(count, _GUIDE // 4) > _MAX_ENTRIES:
            shift += 1
        first, cells = low >> shift, (high >> shift) - (low >> shift)
    table = KernelTable(
        _SHAPES[weights.shape],
        float(weights.sigma),
        centres,
        shift,
        first,
        np.zeros((cells + 2, count)),
        np.full(cells + 1, _ALWAYS_EXACT),
        np.full((cells + 1, _GUIDE), ~0, dtype=np.int16),
    )
    if cells:
        _fill(table, np.empty(count))
    return table


@step
def _exact(shape: int, sigma: float, centres: Floats, ssb: float, cumulative: Floats) -> None:
    """`Kernel.weights`, summed up."""
    count, at = len(centres), log(ssb)
    nearest = math.inf
    for i in range(count):
        nearest = min(nearest, abs(at - centres[i]))
    nearest /= sigma
    for i in range(count):
        distance = abs(at - centres[i]) / sigma
        if shape == LOGNORMAL:
            cumulative[i] = exp((nearest - distance) * (nearest + distance) / 2)
        elif shape == CAUCHY:
            cumulative[i] = 1 / (1 + distance * distance)
        else:
            cumulative[i] = 1.0 if distance <= max(nearest, 1.0) else 0.0
    total = 0.0
    for i in range(count):
        total += cumulative[i]
        cumulative[i] = total
    for i in range(count):
        cumulative[i] /= total
    cumulative[count - 1] = 2.0


@kernel
def _fill(table: KernelTable, middle: Floats) -> None:
    cells, count = len(table.margin) - 1, len(table.centres)
    for edge in range(cells + 1):
        ssb = float_of((table.first_cell + edge) << table.shift)
        _exact(table.shape, table.sigma, table.centres, ssb, table.cumulative[edge])
    for cell in range(cells):
        left, right = table.cumulative[cell], table.cumulative[cell + 1]
        ssb = float_of((2 * (table.first_cell + cell) + 1) << (table.shift - 1))
        _exact(table.shape, table.sigma, table.centres, ssb, middle)
        change, bend = 0.0, 0.0
        for i in range(count):
            change = max(change, abs(right[i] - left[i]))
            bend = max(bend, abs(middle[i] - (left[i] + right[i]) / 2))
        # A smooth curve is farthest from its chord near the middle. The square covers the cells
        # where the bend changes sign, and steep or stepped ones are not interpolated at all.
        too_wide = 2.0 ** (table.shift - 52) > table.sigma / 2
        if too_wide or change > (0.0 if table.shape == BOXCAR else 0.05):
            continue
        table.margin[cell] = margin = 2 * bend + change * change / 4 + 1e-12
        i = 0
        for part in range(_GUIDE):
            while max(left[i], right[i]) + margin < part / _GUIDE:
                i += 1
            sure = min(left[i], right[i]) - margin >= (part + 1) / _GUIDE
            table.guide[cell, part] = i if sure else ~i


@inlined
def pick(table: KernelTable, ssb: Pack, chance: Pack, picked: Ints, room: Picks) -> None:
    """The first past year whose cumulative weight at `ssb` exceeds the uniform number `chance`."""
    store(room.spare, 0, ssb)
    store(room.spare, 1, chance)
    if table.shape == UNIFORM:
        for i in range(LANES):
            picked[i] = int(room.spare[1, i] * len(table.centres))
    else:
        _look_up(table, room.spare, picked, room.unsure, room.cumulative)


@inlined
def _cell(table: KernelTable, ssb: float) -> np.uint64:
    # Indices are unsigned, which spares the checks for negative ones.
    cell = np.uint64((bits_of(ssb) >> table.shift) - table.first_cell)
    return min(cell, np.uint64(len(table.margin) - 1))


@inlined
def _look_up(table: KernelTable, given: Floats, picked: Ints, unsure: Ints, exact: Floats) -> None:
    # Short loops without branches, which the processor could not predict.
    for lane in range(LANES):
        part = np.uint64(np.int32(given[1, lane] * _GUIDE))
        picked[lane] = _cell(table, given[0, lane]) * np.uint64(_GUIDE) + part
    count, guide = np.uint64(0), table.guide.flat
    for lane in range(LANES):
        picked[lane], unsure[count] = guide[np.uint64(picked[lane])], lane
        count += np.uint64(picked[lane] < 0)

    one, within = np.uint64(1), (1 << table.shift) - 1
    per_cell = float_of((1023 - table.shift) << 52)
    for lane in unsure[:count]:
        ssb, chance, i = given[0, lane], given[1, lane], np.uint64(~picked[lane])
        cell, along = _cell(table, ssb), (bits_of(ssb) & within) * per_cell
        left, right = table.cumulative[cell], table.cumulative[cell + one]
        margin = table.margin[cell]
        i += np.uint64(_between(left[i], right[i], along) < chance - margin)
        while _between(left[i], right[i], along) < chance - margin:
            i += one
        if _between(left[i], right[i], along) <= chance + margin:
            _exact(table.shape, table.sigma, table.centres, ssb, exact)
            i = np.uint64(0)
            while exact[i] <= chance:
                i += one
        picked[lane] = i


@inlined
def _between(left: float, right: float, along: float) -> float:
    return left + along * (right - left)
