"""The table picks the very year that the exact weights pick."""

import numpy as np
import pytest

from fishsim import load_stock
from fishsim.engine.compiling import kernel
from fishsim.engine.kernel_table import pick, tabulate
from fishsim.engine.lanes import Sizes, lanes_for
from fishsim.engine.simd.packs import LANES, load
from fishsim.model.recruitment.kernel import SIGMA_BOUNDS, Kernel

SIGMAS = [SIGMA_BOUNDS[0], 0.01, 0.05, 0.254, 1, 5, SIGMA_BOUNDS[1]]
DRAWS = 12_800  # a whole number of packs of any width
HISTORIES = {
    "herring": np.array(list(load_stock("north-sea-herring").observed("ssb").values())),
    "two clusters": np.array([1, 1.001, 1, 900, 1000, 1.002]),
}


@kernel
def pick_all(table, ssb, chance, picked, room):
    for i in range(0, len(ssb), LANES):
        pick(table, load(ssb, i), load(chance, i), picked[i : i + LANES], room)


@pytest.mark.parametrize("history", HISTORIES)
@pytest.mark.parametrize("shape", ["lognormal", "cauchy", "boxcar"])
def test_inside_and_outside_the_data_and_on_the_edge_of_every_boundary(shape, history):
    past, random = HISTORIES[history], np.random.default_rng(1)
    for sigma in SIGMAS:
        weights = Kernel(shape, sigma)
        ssb = random.choice(past, DRAWS) * np.exp(random.normal(0, [0.003, 0.1, 0.5, 4] * 3200))
        ssb[:3] = 0, 1e-300, 1e100
        cumulative = weights.weights(ssb, past).cumsum(axis=1)
        # Each chance is from a hair to a long way off one of the boundaries between years.
        boundary = cumulative[np.arange(DRAWS), random.integers(len(past), size=DRAWS)]
        off = random.choice([-1, 1], DRAWS) * 10 ** random.uniform(-7, 0, DRAWS)
        chance = (boundary + off) % 1

        picked, room = (
            np.empty(DRAWS, dtype=np.int64),
            lanes_for(Sizes(1, 1, 1, 1, 1, len(past), 1, 0)).picks,
        )
        pick_all(tabulate(weights, past), ssb, chance, picked, room)
        np.testing.assert_array_equal(picked, (cumulative <= chance[:, None]).sum(axis=1), sigma)


@pytest.mark.parametrize("years", [4, 1000])
def test_a_table_is_at_most_eight_megabytes(years):
    past = np.geomspace(1e-3, 1e9, years)
    assert max(tabulate(Kernel(sigma=sigma), past).nbytes for sigma in (0.001, 0.3)) < 8 * 2**20
