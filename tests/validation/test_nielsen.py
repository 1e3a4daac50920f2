"""Nielsen (1980), against a separate calculation from her Tables 1 and 2."""

import math

import numpy as np
import pytest

from fishsim import Scenario, load_stock, project
from fishsim.analysis.lessons.nielsen import against_constant
from fishsim.common.table import layout
from fishsim.model.recruitment.resolved import resolve
from validation.nielsen import sole

CATCH_ROWS, SSB_ROWS = [2, 5, 10], [3, 6, 11]  # 1981, 1984, 1989 and the years after them


def test_table_1_is_lognormal_around_86_6_million():
    scenario = sole(0.7).replace({"recruitment.median": None})
    fitted = resolve(scenario.stock, scenario.recruitment, scenario.seed).sets[0]
    assert fitted.alpha == pytest.approx(86_600, abs=50)
    assert fitted.log_sd == pytest.approx(0.81, abs=0.005)


@pytest.mark.parametrize(
    ("f", "catch", "ssb"),
    [
        (0.7, [19183, 19239, 19098], [40288, 38065, 37095]),
        (0.6, [16977, 18715, 19084], [42621, 44140, 45515]),
    ],
)
def test_constant_recruitment_to_the_tonne(f, catch, ssb):
    runs = project(sole(f, "none"))
    assert runs.catch[CATCH_ROWS, 0] == pytest.approx(catch, abs=1)
    assert runs.ssb[SSB_ROWS, 0] == pytest.approx(ssb, abs=1)


def test_means_under_lognormal_recruitment():
    runs = project(sole(0.7))
    ours = np.vstack([runs.catch[CATCH_ROWS], runs.ssb[SSB_ROWS]])
    separate = [23455, 26001, 26330, 48117, 49639, 50476]
    # That calculation was a simulation too, and is given the same error as ours.
    error = ours.std(axis=1) * math.sqrt(2 / ours.shape[1])
    assert (abs(ours.mean(axis=1) - separate) < 3 * error).all()


def test_the_mean_future_is_the_future_of_mean_recruitment():
    """Under a fixed F all is linear in the recruits, whose mean is the median x exp(sd² / 2)."""
    runs = project(sole(0.7).replace({"recruitment.log_sd": 0.81}))
    mean = 86_000 * math.exp(0.81**2 / 2)
    exact = project(sole(0.7, "none").replace({"recruitment.median": mean})).ssb[2:, 0]
    error = runs.ssb[2:].std(axis=1) / math.sqrt(runs.scenario.runs)
    assert (abs(runs.ssb[2:].mean(axis=1) - exact) < 4 * error).all()


def test_the_chance_of_45_000_tonnes():
    chances = (project(sole(0.7)).ssb[[6, 11]] >= 45_000).mean(axis=1)
    assert chances == pytest.approx([0.50, 0.53], abs=0.01)


def test_her_lowest_fractile_is_less_than_no_recruits_at_all_would_give():
    barren = project(sole(0.7, "none").replace({"recruitment.productivity": 0}))
    assert barren.catch[2, 0] > 5321


@pytest.mark.parametrize(("model", "said"), [("lognormal", False), ("ricker", True)])
def test_a_gap_that_comes_from_the_curve_is_not_put_down_to_chance(model, said):
    herring = Scenario(load_stock("north-sea-herring"), runs=10, recruitment={"model": model})
    assert ("size of the stock" in layout(against_constant(herring)).notes[0]) == said
