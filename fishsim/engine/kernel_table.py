"""Drawing a past year by Skagen's kernel in constant time, with the exact weights' result.

The cumulative weights are tabulated over SSB and interpolated. Each cell knows how far off that can
be, and the rare draw that falls within this margin of a boundary is settled by the exact weights.
Cells are the leading bits of the SSB, which are even in ln SSB and need no logarithm.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats
from ..model.kernel import Kernel
from .compiling import inlined, kernel, step
from .vector_math import bits_of, exp, float_of, log

UNIFORM, LOGNORMAL, CAUCHY, BOXCAR = range(4)
_SHAPES = {"uniform": UNIFORM, "lognormal": LOGNORMAL, "cauchy": CAUCHY, "boxcar": BOXCAR}
_GUIDE = 256
_MAX_ENTRIES = 500_000
_ALWAYS_EXACT = 9.0


class KernelTable(NamedTuple):
    shape: int
    sigma: float
    centres: Floats  # the ln SSB at which each past year counts most
    shift: int  # bits_of(ssb) >> shift numbers the cells
    first_cell: int
    cumulative: Floats  # by cell edge and past year, between the sentinels -1 and 2
    margin: Floats  # by cell
    guide: np.ndarray  # by cell and slice of the uniform number: where to start looking

    @property
    def nbytes(self) -> int:
        return self.cumulative.nbytes + self.guide.nbytes


def tabulate(weights: Kernel, past_ssb: Floats) -> KernelTable:
    count, shift, first, cells = len(past_ssb), 0, 0, 0
    centres = np.zeros(count)
    if weights.shape != "uniform":
        centres = np.log(past_ssb) + weights.offset
        low, high = np.array([past_ssb.min() / 64, past_ssb.max() * 16]).view(np.int64).tolist()
        shift = 52 - int(np.clip(math.ceil(math.log2(12 / weights.sigma)), 5, 9))
        while ((high - low) >> shift) * max(count, _GUIDE // 4) > _MAX_ENTRIES:
            shift += 1
        first, cells = low >> shift, (high >> shift) - (low >> shift)
    table = KernelTable(
        _SHAPES[weights.shape],
        float(weights.sigma),
        centres,
        shift,
        first,
        np.empty((cells + 1, count + 1)),
        np.empty(cells),
        np.empty((cells, _GUIDE), dtype=np.uint16),
    )
    if cells:
        _fill(table, np.empty(count + 1))
    return table


@step
def _exact(shape: int, sigma: float, centres: Floats, ssb: float, cumulative: Floats) -> None:
    """`Kernel.weights`, summed up between the sentinels."""
    count, at = len(centres), log(ssb)
    nearest = math.inf
    for i in range(count):
        nearest = min(nearest, abs(at - centres[i]))
    nearest /= sigma
    for i in range(count):
        distance = abs(at - centres[i]) / sigma
        if shape == LOGNORMAL:
            cumulative[i + 1] = exp((nearest - distance) * (nearest + distance) / 2)
        elif shape == CAUCHY:
            cumulative[i + 1] = 1 / (1 + distance * distance)
        else:
            cumulative[i + 1] = 1.0 if distance <= max(nearest, 1.0) else 0.0
    total = 0.0
    for i in range(count):
        total += cumulative[i + 1]
        cumulative[i + 1] = total
    for i in range(count):
        cumulative[i + 1] /= total
    cumulative[0], cumulative[count] = -1.0, 2.0


@kernel
def _fill(table: KernelTable, middle: Floats) -> None:
    cells, count = len(table.margin), len(table.centres)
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
        table.margin[cell] = 2 * bend + change * change / 4 + 1e-12
        too_wide = 2.0 ** (table.shift - 52) > table.sigma / 2
        if too_wide or change > (0.0 if table.shape == BOXCAR else 0.05):
            table.margin[cell] = _ALWAYS_EXACT
        i = 0
        for part in range(_GUIDE):
            while max(left[i + 1], right[i + 1]) <= part / _GUIDE:
                i += 1
            table.guide[cell, part] = i


@inlined
def pick(table: KernelTable, ssb: float, chance: float, scratch: Floats) -> int:
    """The first past year whose cumulative weight at `ssb` exceeds the uniform number `chance`."""
    if table.shape == UNIFORM:
        return int(chance * len(table.centres))
    bits = bits_of(ssb)
    cell = np.uint64((bits >> table.shift) - table.first_cell)
    if cell < np.uint64(len(table.margin)):
        # Unsigned, which spares the checks for negative indices.
        one, sums = np.uint64(1), table.cumulative
        along = (bits & ((1 << table.shift) - 1)) * float_of((1023 - table.shift) << 52)
        i = np.uint64(table.guide[cell, np.uint32(chance * _GUIDE)])
        below = sums[cell, i] + along * (sums[cell + one, i] - sums[cell, i])
        while True:
            i += one
            above = sums[cell, i] + along * (sums[cell + one, i] - sums[cell, i])
            if above > chance:
                break
            below = above
        if min(above - chance, chance - below) > table.margin[cell]:
            return int(np.int64(i)) - 1
    return _pick_exactly(table.shape, table.sigma, table.centres, ssb, chance, scratch)


@step
def _pick_exactly(
    shape: int, sigma: float, centres: Floats, ssb: float, chance: float, scratch: Floats
) -> int:
    _exact(shape, sigma, centres, ssb, scratch)
    i = 0
    while scratch[i + 1] <= chance:
        i += 1
    return i
