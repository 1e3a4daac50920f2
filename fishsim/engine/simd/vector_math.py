"""exp, log and the normal quantile without calls or branches, for packs and plain floats."""

import math
from typing import Any

import numpy as np
from numba.extending import overload

from ..compiling import inlined
from .llvm import is_pack
from .packs import Pack, any_lane, bits_of, float_of, where

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the lowest bits
_MANTISSA_BITS = 52
_BITS_OF_ROOT_HALF = int(np.float64(0.5**0.5).view(np.int64))
_EXPM1 = tuple(1 / math.factorial(n) for n in range(11, 0, -1))
_ATANH = tuple(2 / n for n in range(19, 0, -2))
# exp(z) is P(z) / P(-z) for Padé's polynomial P of degree 9, to 3e-13 up to this z.
_PADE, _PADE_UP_TO = [math.comb(9, n) / math.perm(18, n) for n in range(9, -1, -1)], 3.0
_PADE_ODD, _PADE_EVEN = tuple(_PADE[::2]), tuple(_PADE[1::2])


@inlined
def polynomial(coefficients: Any, x: float) -> float:
    """Horner's rule, from the highest power."""
    total = coefficients[0] * x + coefficients[1]
    for n in range(2, len(coefficients)):
        total = total * x + coefficients[n]
    return total


@inlined
def _exp_parts(x: float) -> tuple[float, float]:
    """2^k and p, where exp(x) = 2^k (1 + p). `x` is held within +-700."""
    x = min(max(x, -700.0), 700.0)
    shifted = x * (1 / math.log(2)) + _ROUNDER
    k = shifted - _ROUNDER
    rest = x - k * _LN2_HIGH - k * _LN2_LOW
    return float_of((bits_of(shifted) + 1023) << _MANTISSA_BITS), rest * polynomial(_EXPM1, rest)


@inlined
def exp(x: float) -> float:
    power, fraction = _exp_parts(x)
    return power + power * fraction


@inlined
def surviving_and_dying(z: float) -> tuple[float, float]:
    """exp(-z) and 1 - exp(-z), the second exact for a tiny z too."""
    power, fraction = _exp_parts(-z)
    return power + power * fraction, (1.0 - power) - power * fraction


@inlined
def surviving_and_exposed(z: Pack) -> tuple[Pack, Pack]:
    """exp(-z) and (1 - exp(-z)) / z, in less work than `exp` alone for the usual z."""
    odd = polynomial(_PADE_ODD, z * z)
    exposed = 2.0 * odd / (polynomial(_PADE_EVEN, z * z) + z * odd)
    surviving, beyond = 1.0 - z * exposed, z > _PADE_UP_TO
    if any_lane(beyond):
        surviving = where(beyond, exp(-z), surviving)
        exposed = where(beyond, (1.0 - surviving) / max(z, _PADE_UP_TO), exposed)
    return surviving, exposed


@inlined
def log(x: float) -> float:
    """The logarithm of `x`, which is taken to be at least 1e-300."""
    bits = bits_of(max(x, 1e-300))
    k = (bits - _BITS_OF_ROOT_HALF) >> _MANTISSA_BITS
    mantissa = float_of(bits - (k << _MANTISSA_BITS))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    power = float_of(bits_of(_ROUNDER) + k) - _ROUNDER
    return power * math.log(2) + s * polynomial(_ATANH, s * s)


# P. J. Acklam's rational approximations, with a relative error under 1.2e-9.
_TAIL = 0.02425
_MIDDLE_TOP = (
    -39.69683028665376,
    220.9460984245205,
    -275.9285104469687,
    138.3577518672690,
    -30.66479806614716,
    2.506628277459239,
)
_MIDDLE_BOTTOM = (
    -54.47609879822406,
    161.5858368580409,
    -155.6989798598866,
    66.80131188771972,
    -13.28068155288572,
    1.0,
)
_TAIL_TOP = (
    -7.784894002430293e-3,
    -0.3223964580411365,
    -2.400758277161838,
    -2.549732539343734,
    4.374664141464968,
    2.938163982698783,
)
_TAIL_BOTTOM = (7.784695709041462e-3, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1.0)


@inlined
def normal_quantile(p: Pack) -> Pack:
    centred = p - 0.5
    square = centred * centred
    beyond = max(min(p, 1.0 - p), 2.0**-54)
    root = math.sqrt(-2.0 * log(beyond))
    tail_top = polynomial(_TAIL_TOP, root) * where(centred < 0, 1.0, -1.0)
    middle_top, middle_bottom = polynomial(_MIDDLE_TOP, square), polynomial(_MIDDLE_BOTTOM, square)
    tail_bottom = polynomial(_TAIL_BOTTOM, root)
    in_tail = beyond < _TAIL
    top = where(in_tail, tail_top, centred * middle_top)
    return top / where(in_tail, tail_bottom, middle_bottom)


# Harvest rules know nothing of packs, and call these as they would on floats.
overload(math.exp)(lambda x: (lambda x: exp(x)) if is_pack(x) else None)
overload(math.log)(lambda x: (lambda x: log(x)) if is_pack(x) else None)
