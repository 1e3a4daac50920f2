"""The engine agrees with the plain reference, on random stocks with the same random numbers."""

import numpy as np
import pytest

import fishsim
from fishsim.engine.simulation import simulate
from fishsim.io.library import load_stock
from tests.engine.random_cases import MODELS, RULES, random_scenario
from tests.naive.projection import project_run

TOLERANCE = 1e-6  # relative; what the methods ask of a solved TAC
CASES_EACH = 8


def assert_same_as_naive(scenario):
    ours = simulate(scenario)
    for run in {0, scenario.runs // 2, scenario.runs - 1}:
        expected = project_run(scenario, run)
        for name, values in expected.items():
            # An F or a shortfall near zero is a difference, and carries the error of its terms.
            scale = max(expected["catch"]) if name == "shortfall" else 0.01 * max(values)
            np.testing.assert_allclose(
                getattr(ours, name)[:, run],
                values,
                rtol=TOLERANCE,
                atol=TOLERANCE * scale,
                equal_nan=False,
                err_msg=f"{name} of run {run} in {scenario}",
            )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("rule", RULES)
def test_random_stocks_and_scenarios(rule, model):
    for seed in range(CASES_EACH):
        assert_same_as_naive(random_scenario(seed, rule, model))


@pytest.mark.parametrize("rule", ["fixed_f", "fixed_tac", "target_ssb"])
@pytest.mark.parametrize(
    "stock",
    [
        "north-sea-herring",
        "northeast-atlantic-mackerel",
        "north-sea-sandeel",
        "icelandic-cod",
        "southern-gulf-cod",
        "north-sea-sole",
    ],
)
def test_example_stocks(stock, rule):
    assert_same_as_naive(fishsim.Scenario(load_stock(stock), runs=200, rule={"type": rule}))
