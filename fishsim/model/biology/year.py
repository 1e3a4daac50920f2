"""What one year does to one fish of each age, at any multiple of the biology's F.

Results have the multiplier's shape with the age as a last axis. Weights are in the weight unit.
"""

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ..stock.assessed import Biology


def survival(biology: Biology, multiplier: ArrayLike) -> Floats:
    """The share that is still alive at the end of the year."""
    return np.exp(-np.multiply.outer(multiplier, biology.f.sum(axis=0)) - biology.m.sum(axis=0))


def catch_per_fish(biology: Biology, multiplier: ArrayLike) -> Floats:
    """Baranov's catch in weight, summed over the seasons."""
    f = np.multiply.outer(multiplier, biology.f)
    z = f + biology.m
    alive = np.exp(z - z.cumsum(axis=-2))
    caught = np.divide(f, z, out=np.zeros_like(z), where=z > 0) * -np.expm1(-z)
    return (alive * caught * biology.catch_weight).sum(axis=-2)


def before_spawning(biology: Biology, spawning_season: int) -> tuple[Floats, Floats]:
    """The F and the M, by age, that act between 1 January and spawning."""
    earlier = spawning_season - 1
    return (
        biology.f[:earlier].sum(axis=0) + biology.f[earlier] * biology.f_before_spawning,
        biology.m[:earlier].sum(axis=0) + biology.m[earlier] * biology.m_before_spawning,
    )


def ssb_per_fish(biology: Biology, multiplier: ArrayLike, spawning_season: int) -> Floats:
    """The mature weight that is left at spawning time."""
    f, m = before_spawning(biology, spawning_season)
    return biology.stock_weight * biology.maturity * np.exp(-np.multiply.outer(multiplier, f) - m)
