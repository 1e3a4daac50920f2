import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fishsim import InputError, production
from fishsim.analysis.lessons.production import against_f
from fishsim.engine import draws
from fishsim.model.production import Production


def integrated(settings, run):
    """Sissenwine's equations 1 and 11, integrated numerically: each year's last stock and catch."""
    s2, rho, a = settings.variance, settings.rho, 4 * settings.msy_ratio
    f, stock, rows = settings.f_ratio * a / 2, settings.start, []
    x = math.log(f / settings.f_ratio / a / (1 - stock)) if stock < 0.5 and s2 else None
    for z in draws.normal(settings.seed, "environment", 0, settings.years)[:, run]:
        if x is None:
            x = z * math.sqrt(s2) - s2 / 2
        else:
            x = z * math.sqrt(s2 * (1 - rho**2)) - s2 / 2 + rho * (x + s2 / 2)

        def rates(_, state, growth=a * math.exp(x)):  # noqa: B008
            return growth * (1 - state[0]) * state[0] - f * state[0], f * state[0]

        stock, catch = solve_ivp(
            rates, (0, 1), (stock, 0), "LSODA", rtol=1e-10, atol=1e-30, first_step=1e-4
        ).y[:, -1]
        rows.append((stock, catch / settings.msy_ratio))
    return np.array(rows)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"msy_ratio": 1, "variance": 0.64, "rho": 0.8, "start": 0.25},
        {"start": 2, "f_ratio": 0.3, "rho": -0.5},
        {"variance": 0, "f_ratio": 2},  # growth equal to F
        {"variance": 0, "f_ratio": 2 + 1e-12},
        {"rho": 1},
        {"rho": 0.999999, "variance": 3},
    ],
)
def test_the_yearly_solution_agrees_with_numerical_integration(settings):
    runs = production(**settings, years=8, runs=2)
    for run in range(2):
        ours = np.c_[runs.relative_stock[:, run], runs.relative_catch[:, run]]
        np.testing.assert_allclose(ours, integrated(runs.settings, run), rtol=1e-7)


def test_a_steady_environment_gives_exactly_msy():
    runs = production(variance=0, runs=3)
    np.testing.assert_allclose(runs.relative_catch, 1, rtol=1e-12)
    assert runs.collapse().prob2 == 0


def test_an_extinct_stock_stays_extinct():
    runs = production(start=0, runs=10)
    assert not runs.relative_catch.any()
    assert runs.collapse().by_year.tolist() == [1] * 25


@pytest.mark.parametrize("f_ratio", [0, 1, 100])
def test_the_extremes_give_finite_numbers(f_ratio):
    runs = production(msy_ratio=10, variance=10, start=10, f_ratio=f_ratio, years=200, runs=256)
    assert np.isfinite(runs.summary()).all(axis=None)
    assert runs.relative_stock.min() >= 0


def test_the_papers_recovery_periods_and_risk_of_collapse():
    assert [Production(msy_ratio=ratio).settling_years for ratio in (1, 0.25)] == [3, 7]
    runs = production(variance=0.64, msy_ratio=1, rho=0.8)
    assert runs.collapse().last_year == (runs.relative_catch[-1] < 0.05).mean()
    assert runs.collapse().last_year == pytest.approx(0.29, abs=0.02)
    frequencies = runs.catch_frequencies()
    assert frequencies.loc[25, 0] == runs.collapse().last_year
    np.testing.assert_allclose(frequencies.sum(axis=1), 1)


@pytest.mark.parametrize("given", [{"k": 8000}, {"msy": 2000}, {"k": 8000, "msy": 2000}])
def test_k_or_msy_gives_tonnes(given):
    last = production(**given, variance=0, runs=1).summary().iloc[-1]
    assert (last["stock_mean"], last["catch_mean"]) == pytest.approx((4000, 2000))


def test_k_msy_and_their_ratio_must_agree():
    assert production(k=100, msy=10, runs=1).settings.msy_ratio == 0.1
    with pytest.raises(InputError, match=r"the given MSY / K is 0\.1"):
        production(k=100, msy=10, msy_ratio=0.25)


def test_against_f_a_steady_environment_gives_schaefers_parabola():
    rows = against_f(Production(msy_ratio=1, years=400, runs=50))[:16]
    parabola = rows["f_ratio"] * (2 - rows["f_ratio"])
    np.testing.assert_allclose(rows["steady_catch"], parabola, atol=0.002)
    assert (rows["relative_catch"] < rows["steady_catch"])[1:].all()
    assert rows["collapse_risk"].is_monotonic_increasing
