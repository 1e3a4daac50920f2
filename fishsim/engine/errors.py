"""The lognormal errors of assessment, advice and implementation."""

import math
from typing import NamedTuple

from .compiling import inlined
from .simd.packs import Pack, spread
from .simd.vector_math import exp


class Error(NamedTuple):
    """A factor of (1 + bias) x exp(x), where x is AR(1) and starts in its stationary state."""

    sd: float  # of the innovation
    rho: float
    bias: float


@inlined
def advance(error: Error, year: int, last: Pack, random: Pack) -> Pack:
    """This year's x, from last year's."""
    if year == 0:
        return error.sd / math.sqrt(1 - error.rho * error.rho) * random
    return error.rho * last + error.sd * random


@inlined
def factor(error: Error, x: Pack) -> Pack:
    return (1 + error.bias) * exp(x) if error.sd > 0 else spread(1 + error.bias)
