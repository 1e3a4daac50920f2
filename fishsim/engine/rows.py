"""Small loops over all lanes, which the other steps share."""

from ..model.arrays import Floats
from .compiling import inlined
from .lanes import LANES


@inlined
def fill(row: Floats, value: float) -> None:
    for i in range(LANES):
        row[i] = value


@inlined
def copy(target: Floats, source: Floats) -> None:
    for i in range(LANES):
        target[i] = source[i]


@inlined
def weigh(total: Floats, numbers: Floats, weight: Floats) -> None:
    """The sum over ages of numbers x weight, with a weight for each lane."""
    fill(total, 0.0)
    for age in range(len(weight)):
        for i in range(LANES):
            total[i] += numbers[age, i] * weight[age, i]
