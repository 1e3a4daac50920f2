"""The engine's own exp, log and normal quantile, against the libraries'."""

import numpy as np
import pytest
from scipy.special import ndtri

from fishsim.engine import vector_math
from fishsim.engine.compiling import kernel

RANDOM = np.random.default_rng(1)


@kernel
def evaluate(x, results):
    for i in range(len(x)):
        results[0, i] = vector_math.exp(x[i])
        results[1, i], results[2, i] = vector_math.surviving_and_dying(x[i])
        results[3, i] = vector_math.log(x[i])
        results[4, i] = vector_math.normal_quantile(x[i])


def ours(x):
    results = np.empty((5, len(x)))
    evaluate(np.array(x, dtype=float), results)
    return dict(zip(("exp", "surviving", "dying", "log", "normal"), results, strict=True))


def test_exp():
    x = np.r_[RANDOM.uniform(-700, 700, 100_000), np.linspace(-2, 2, 100_001)]
    np.testing.assert_allclose(ours(x)["exp"], np.exp(x), rtol=2e-14)


def test_exp_stays_finite_beyond_its_range():
    assert ours([-np.inf, -1e9, 1e9, np.inf])["exp"] == pytest.approx(
        np.exp([-700, -700, 700, 700]), abs=0
    )


def test_the_share_dying_keeps_its_digits_at_any_mortality():
    z = np.r_[0, np.geomspace(1e-200, 700, 50_000), np.linspace(0, 3, 50_000)]
    np.testing.assert_allclose(ours(z)["dying"], -np.expm1(-z), rtol=5e-14)
    np.testing.assert_allclose(ours(z)["surviving"], np.exp(-z), rtol=2e-14)


def test_log():
    x = np.r_[np.geomspace(1e-300, 1e300, 100_000), np.linspace(0.5, 2, 100_001)]
    np.testing.assert_allclose(ours(x)["log"], np.log(x), rtol=2e-15)


def test_normal_quantile():
    tail = np.geomspace(2.0**-53, 0.1, 20_000)
    p = np.r_[RANDOM.random(100_000), tail, 1 - tail]
    np.testing.assert_allclose(ours(p)["normal"], ndtri(p), rtol=1.2e-9)
    assert -9 < ours([0])["normal"][0] < -8
