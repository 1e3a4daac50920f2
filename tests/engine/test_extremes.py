"""The ends of every range give finite numbers that make sense."""

from dataclasses import replace

import numpy as np
import pytest

from fishsim import Scenario, load_stock
from fishsim.analysis.outlook.projection import project_once
from fishsim.model.recruitment.kernel import SIGMA_BOUNDS
from tests.engine.random_cases import MODELS, RULES, random_scenario
from tests.engine.small_stock import one_future, small_stock

LARGEST_ERRORS = dict.fromkeys(("assessment_sd", "advice_sd", "implementation_sd", "start_cv"), 3)
LARGEST_ERRORS |= {"assessment_rho": 0.999, "advice_rho": 0.999}
EXTREMES = {
    "no fishing": {"rule": {"multiplier": 0, "tac": 0, "ftarget": 0, "share": 0, "scale": 0}},
    "all the fishing": {
        "rule": {"multiplier": 1000, "tac": 1e18, "ftarget": 100, "share": 1, "scale": 1000}
        | {"target": 1e-9, "q": 100, "escapement": 0, "btrigger": 0, "max_multiplier": 1000},
        "years": 120,
    },
    "no recruits": {"recruitment.productivity": 0, "years": 120},
    "smallest sigma": {"recruitment.sigma": SIGMA_BOUNDS[0], "biology.sigma": SIGMA_BOUNDS[0]},
    "largest sigma": {"recruitment.sigma": SIGMA_BOUNDS[1], "biology.sigma": SIGMA_BOUNDS[1]},
    "wild recruits": {"recruitment": {"log_sd": 5, "rho": 0.999, "productivity": 100}, "years": 60},
    "largest errors": {"uncertainty": LARGEST_ERRORS, "years": 60},
    "tiny TAC": {"rule": {"tac": 1e-200, "share": 1e-200, "scale": 1e-200}},
}


def assert_sensible(runs):
    for name in ("ssb", "catch", "f", "recruits", "shortfall"):
        values = getattr(runs, name)
        assert np.isfinite(values).all() and (values >= 0).all(), f"{name} in {runs}"
    assert np.isfinite(runs.summary()).all(axis=None)


@pytest.mark.parametrize("extreme", EXTREMES)
def test_every_rule_and_recruitment_model(extreme):
    for rule in RULES:
        for model in MODELS:
            scenario = random_scenario(0, rule, model).replace({"runs": 40, **EXTREMES[extreme]})
            assert_sensible(project_once(scenario))


@pytest.mark.parametrize("rule", RULES)
def test_a_stock_without_fish(rule):
    scenario = random_scenario(1, rule, "ricker")
    stock = scenario.stock
    by_age = replace(stock.by_age, numbers=np.zeros(len(stock.by_age.ages)))
    empty = Scenario(replace(stock, age_structure=by_age), rule=scenario.rule, runs=5)
    runs = project_once(empty.replace({"recruitment.productivity": 0}))
    assert_sensible(runs)
    assert not runs.ssb.any() and not runs.catch.any()


def test_no_fishing_catches_exactly_nothing():
    for rule in ({"multiplier": 0}, {"type": "fixed_tac", "tac": 0}):
        runs = project_once(Scenario(load_stock("north-sea-sandeel"), runs=50, rule=rule))
        assert not (runs.catch.any() or runs.f.any() or runs.shortfall.any())


def test_a_huge_tac_is_fishing_at_the_cap():
    scenario = Scenario(load_stock("north-sea-herring"), runs=50, rule={"multiplier": 5})
    huge = project_once(scenario.replace({"rule": {"type": "fixed_tac", "tac": 1e18}}))
    np.testing.assert_allclose(huge.catch, project_once(scenario).catch, rtol=1e-9)
    assert (huge.shortfall > 0).all()


def test_no_natural_mortality_and_weightless_fish():
    stock = small_stock(m=[[0, 0, 0]], catch_weight=[[0, 0, 4]])
    future = one_future(stock, rule={"type": "fixed_tac", "tac": 200})
    assert future["x"][0] == pytest.approx(1)  # half of the 100 oldest
    assert future["ssb"][1] == pytest.approx(400 * 2 + 150 * 4)
