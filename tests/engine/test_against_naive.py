"""The engine agrees with the plain reference, on random stocks with the same random numbers."""

from contextlib import suppress

import numpy as np
import pytest

import fishsim
from fishsim.engine.plan import make_plan
from fishsim.engine.simulation import simulate
from fishsim.io.stocks.library import load_stock
from tests.engine.random_cases import MODELS, RULES, random_scenario
from tests.engine.random_plans import PLAN_RULES, random_plan
from tests.naive.fleets import BeyondTheTwin
from tests.naive.projection import project_run

TOLERANCE = 1e-6  # relative; what the methods ask of a solved TAC
CASES_EACH = 8


def assert_same_as_naive(scenario, runs=None):
    ours = simulate(scenario)
    for run in runs or {0, scenario.runs // 2, scenario.runs - 1}:
        expected = project_run(scenario, run)
        for name, values in expected.items():
            # An F or a shortfall near zero is a difference, and carries the error of its terms.
            scale = max(expected["catch"]) if name == "shortfall" else 0.01 * max(values)
            np.testing.assert_allclose(
                (ours.parts.get(name) if name in ours.parts else getattr(ours, name))[
                    -len(values) :, run
                ],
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


@pytest.mark.parametrize("rule", PLAN_RULES)
def test_random_plans_forecasts_and_landings(rule):
    for seed in range(20):
        assert_same_as_naive(random_plan(seed, rule), {0, 33})


@pytest.mark.parametrize("rule", PLAN_RULES)
def test_random_fleets_with_orders_of_their_own(rule):
    compared = 0
    for seed in range(8):
        with suppress(BeyondTheTwin):
            assert_same_as_naive(random_plan(seed, rule, orders=True), {33})
            compared += 1
    assert compared >= 3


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


MECHANISMS = {
    "plus group": lambda s: s.stock.by_age.plus_group,
    "lag 0": lambda s: s.stock.recruitment_lag == 0,
    "seasons": lambda s: s.stock.by_age.seasons > 1,
    "late recruits": lambda s: s.stock.by_age.recruitment_season > 1,
    "F before spawning": lambda s: s.stock.by_age.biology.f_before_spawning.any(),
    "TAC limits": lambda s: s.rule.limits_catch,
    "interim years": lambda s: s.interim_years > 0,
    "assessment error": lambda s: s.uncertainty.has_assessment_error,
    "advice error": lambda s: s.uncertainty.has_advice_error,
    "implementation error": lambda s: s.uncertainty.has_implementation_error,
    "uncertain start": lambda s: s.uncertainty.used("start_cv") > 0,
    "replicates": lambda s: s.uncertainty.start_replicates,
    "varying biology": lambda s: s.biology.varies,
    "knife edge": lambda s: s.biology.knife_edge_age is not None,
    "predation": lambda s: s.predation.alpha is not None,
    "covariates": lambda s: bool(s.recruitment.used("covariates")),
    "residuals": lambda s: s.recruitment.used("noise") == "residuals",
    "own curves": lambda s: s.recruitment.used("parameters") != "fitted",
    "productivity": lambda s: s.recruitment.productivity != 1,
}


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_meets_every_mechanism_both_on_and_off(rule):
    cases = [random_scenario(seed, rule, model) for model in MODELS for seed in range(CASES_EACH)]
    for name, is_on in MECHANISMS.items():
        assert {is_on(case) for case in cases} == {True, False}, name


@pytest.mark.parametrize("ftarget", [0, 0.3, 2.5, 9])
@pytest.mark.parametrize(
    "detour",
    [{"rule.max_decrease": 0.2, "rule.previous_tac": 400}, {"uncertainty.assessment_sd": 0.3}],
)
def test_an_advised_f_that_becomes_a_tac_within_and_beyond_the_catch_polynomial(ftarget, detour):
    settings = {"rule": {"type": "ices", "ftarget": ftarget}, "uncertainty.advice_sd": 0.4}
    herring = fishsim.Scenario(load_stock("north-sea-herring"), runs=70, years=8)
    scenario = herring.replace(settings | detour)
    assert make_plan(scenario).fishery.curves.suffices.all()
    assert_same_as_naive(scenario)
    np.testing.assert_array_equal(
        simulate(scenario.replace({"runs": 1})).catch, simulate(scenario).catch[:, :1]
    )
