import math

import numpy as np
import pytest
from scipy import stats

from fishsim.model.recruitment.kernel import Kernel

PAST = np.array([100, 200, 800.0])


def shares(weights):
    return pytest.approx(np.array(weights) / sum(weights))


def test_the_lognormal_is_skagens_printed_formula():
    printed = [math.exp(-((math.log(300 / s) - 0.5**2 / 2) ** 2) / (2 * 0.5**2)) for s in PAST]
    assert Kernel("lognormal", 0.5).weights(300, PAST) == shares(printed)


def test_his_words_give_densities_with_their_means_at_the_past_stocks():
    densities = stats.lognorm(0.5, scale=PAST * math.exp(-(0.5**2) / 2))
    assert densities.mean() == pytest.approx(PAST)
    assert Kernel("lognormal", 0.5, "mean").weights(300, PAST) == shares(densities.pdf(300))


def test_the_other_shapes():
    # The past stocks are 1, 0 and 2 doublings away.
    assert Kernel("cauchy", math.log(2)).weights(200, PAST) == shares([1 / 2, 1, 1 / 5])
    assert Kernel("boxcar", 1).weights(200, PAST) == shares([1, 1, 0])
    assert Kernel("uniform").weights(200, PAST) == shares([1, 1, 1])


@pytest.mark.parametrize("shape", ["lognormal", "boxcar"])
def test_far_from_the_data_the_nearest_year_takes_all(shape):
    weights = Kernel(shape, 0.001).weights([0, 300, 1e300], PAST)
    np.testing.assert_array_equal(weights, np.eye(3))
