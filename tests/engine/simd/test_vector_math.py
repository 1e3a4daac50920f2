"""The engine's own exp, log and normal quantile, against the libraries'."""

import numpy as np
import pytest
from scipy.special import ndtri

from fishsim.engine.compiling import kernel
from fishsim.engine.simd.packs import LANES, load, store
from fishsim.engine.simd.vector_math import (
    exp,
    log,
    normal_quantile,
    surviving_and_dying,
    surviving_and_exposed,
)

RANDOM = np.random.default_rng(1)


@kernel
def evaluate(x, results):
    for i in range(0, len(x), LANES):
        pack = load(x, i)
        surviving, dying = surviving_and_dying(pack)
        for row, values in enumerate((exp(pack), surviving, dying, log(pack))):
            store(results, (row, i), values)
        store(results, (4, i), normal_quantile(pack))
        for row, values in enumerate(surviving_and_exposed(pack)):
            store(results, (5 + row, i), values)


def ours(x):
    padded = np.r_[x, np.ones(-len(x) % LANES)]
    results = np.empty((7, len(padded)))
    evaluate(padded, results)
    names = ("exp", "surviving", "dying", "log", "normal", "left", "exposed")
    return dict(zip(names, results[:, : len(x)], strict=True))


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


def test_the_share_exposed_is_right_on_both_sides_of_its_polynomial_s_reach():
    z = np.r_[np.geomspace(1e-200, 700, 50_000), RANDOM.uniform(0, 6, 50_000)]
    np.testing.assert_allclose(ours(z)["exposed"], -np.expm1(-z) / z, rtol=5e-14)
    np.testing.assert_allclose(ours(z)["left"], np.exp(-z), rtol=3e-13)
    assert ours([0, 1e30])["exposed"].tolist() == [1, 1 / 1e30]


def test_log():
    x = np.r_[np.geomspace(1e-300, 1e300, 100_000), np.linspace(0.5, 2, 100_001)]
    np.testing.assert_allclose(ours(x)["log"], np.log(x), rtol=2e-15)


def test_normal_quantile():
    tail = np.geomspace(2.0**-53, 0.1, 20_000)
    p = np.r_[RANDOM.random(100_000), tail, 1 - tail]
    np.testing.assert_allclose(ours(p)["normal"], ndtri(p), rtol=1.2e-9)
    assert -9 < ours([0])["normal"][0] < -8
