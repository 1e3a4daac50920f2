"""The choice of the kernel's sigma, by leaving each year out in turn (Skagen 1991)."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from .kernel import Kernel
from .pairs import Pairs

SCANNED = (0.01, 10.0)
SMALLEST_USEFUL_SIGMA = 0.05
SMALLEST_USEFUL_GAIN = 0.02


@dataclass(frozen=True, eq=False)
class CrossValidation:
    sigmas: Floats
    errors: Floats  # leave-one-out sums of squares, as a share of the uniform kernel's
    sigma: float
    error: float

    @property
    def why_uniform(self) -> str:
        """Why equal weights are proposed in place of the best sigma, or "" where they are not."""
        if self.error > 1 - SMALLEST_USEFUL_GAIN:
            gain = f"only {1 - self.error:.1%} better" if self.error < 1 else "no better"
            return f"the best sigma predicts past recruits {gain} than ignoring the stock does"
        if self.sigma < SMALLEST_USEFUL_SIGMA:
            return f"the best sigma, {self.sigma:.2g}, would just copy the nearest past year"
        return ""


def left_out_predictions(kernel: Kernel, pairs: Pairs) -> Floats:
    return kernel.weights(pairs.ssb, pairs.ssb, leave_own_out=True) @ pairs.recruits


def cross_validate(pairs: Pairs, shape: str, centre: str) -> CrossValidation:
    def squares(kernel: Kernel) -> float:
        return float(((pairs.recruits - left_out_predictions(kernel, pairs)) ** 2).sum())

    uniform = squares(Kernel("uniform"))

    def scan(sigmas: Floats) -> Floats:
        if np.ptp(pairs.recruits) == 0:
            return np.ones(len(sigmas))
        return np.array([squares(Kernel(shape, sigma, centre)) for sigma in sigmas]) / uniform

    # The curve can have several minima and the boxcar's has steps, so scan, then scan closer.
    sigmas = closer = np.geomspace(*SCANNED, 91)
    errors = closer_errors = scan(sigmas)
    for _ in range(3):
        best = int(closer_errors.argmin())
        around = closer[max(best - 1, 0) : best + 2]
        closer = np.geomspace(around[0], around[-1], 11)
        closer_errors = scan(closer)
    best = int(closer_errors.argmin())
    return CrossValidation(sigmas, errors, float(closer[best]), float(closer_errors[best]))
