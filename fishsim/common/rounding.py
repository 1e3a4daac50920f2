"""Round numbers, for defaults, ranges and tables."""

import math


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def round_up(value: float, steps: tuple[float, ...] = (1, 2, 5)) -> float:
    """The least of `steps` x a power of ten that is at least `value`."""
    if not value > 0:
        return 1.0
    power = 10.0 ** math.floor(math.log10(value))
    return significant(next(s for s in (*steps, 10) if s * power >= value * (1 - 1e-12)) * power, 6)
