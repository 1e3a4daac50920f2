"""Skagen's (1991) kernel: past years count for more the nearer their SSB is to the present one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats

SIGMA_BOUNDS = (0.001, 100)
SMALLEST_SSB = 1e-300  # stands in for 0 under a logarithm


@dataclass(frozen=True)
class Kernel:
    shape: str = "lognormal"  # or cauchy, boxcar, uniform
    sigma: float = 1.0
    centre: str = "printed"  # or mean

    @property
    def offset(self) -> float:
        """Where, in ln(S / S_i), a past year counts most."""
        if self.shape != "lognormal":
            return 0.0
        return self.sigma**2 / (2 if self.centre == "printed" else -2)

    def weights(self, ssb: ArrayLike, past_ssb: Floats, leave_own_out: bool = False) -> Floats:
        """The probability of each past year (last axis) at each `ssb`."""
        log_ratio = np.subtract.outer(np.log(np.maximum(ssb, SMALLEST_SSB)), np.log(past_ssb))
        distance = np.abs(log_ratio - self.offset) / self.sigma
        if leave_own_out:
            np.fill_diagonal(distance, np.inf)
        nearest = distance.min(axis=-1, keepdims=True)
        if self.shape == "lognormal":
            # Relative to the nearest, or every weight underflows far from the data.
            weight = np.exp((nearest - distance) * (nearest + distance) / 2)
        elif self.shape == "cauchy":
            weight = 1 / (1 + distance**2)
        elif self.shape == "boxcar":
            weight = 1.0 * (distance <= np.maximum(nearest, 1))
        else:
            weight = 1.0 * ~np.isinf(distance)  # a year class needs no SSB to count
        return weight / weight.sum(axis=-1, keepdims=True)
