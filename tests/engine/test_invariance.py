"""What must not change a result."""

import numpy as np
import pytest

from fishsim import Scenario, load_stock, project
from fishsim.engine import cache, draws, plan
from fishsim.engine.simulation import simulate
from fishsim.model import ranges
from fishsim.model.scenario import settings_in_use
from fishsim.model.variants import with_years
from tests.engine.random_cases import RULES, random_scenario


def assert_identical(first, second):
    for name in ("ssb", "catch", "f", "recruits", "shortfall"):
        expected = getattr(first, name)
        years, runs = expected.shape
        np.testing.assert_array_equal(getattr(second, name)[:years, :runs], expected, name)


@pytest.mark.parametrize("rule", RULES)
def test_threads(rule, monkeypatch):
    scenario = random_scenario(100, rule).replace({"runs": 5 * draws.BATCH + 7})
    monkeypatch.setenv("FISHSIM_THREADS", "1")
    alone = simulate(scenario)
    for threads in ("2", "5"):
        monkeypatch.setenv("FISHSIM_THREADS", threads)
        assert_identical(alone, simulate(scenario))


@pytest.mark.parametrize("rule", RULES)
def test_the_runs_that_share_a_batch(rule):
    for seed in range(100, 104):
        scenario = random_scenario(seed, rule)
        many = simulate(scenario.replace({"runs": 3 * draws.BATCH}))
        for runs in (1, 129, draws.BATCH + 1):
            assert_identical(simulate(scenario.replace({"runs": runs})), many)


@pytest.mark.parametrize("rule", RULES)
def test_the_years_that_follow(rule):
    for seed in range(100, 104):
        scenario = random_scenario(seed, rule)
        short, long = simulate(with_years(scenario, 3)), simulate(scenario)
        np.testing.assert_allclose(short.ssb, long.ssb[:3], rtol=1e-7)


def test_the_cache():
    scenario = random_scenario(100, "fixed_tac")
    cache.resize()
    first, again = project(scenario), project(scenario.replace({"risk.accepted": 0.2}))
    assert again.ssb is first.ssb
    assert_identical(simulate(scenario), again)
    with pytest.raises(ValueError, match="read-only"):
        first.ssb[0, 0] = 0


@pytest.mark.parametrize("rule", RULES)
def test_what_was_kept_from_another_place_of_the_slider(rule):
    for seed in range(100, 104):
        scenario = random_scenario(seed, rule).replace({"runs": 40})
        path = ranges.main_path(scenario)
        moved = scenario.replace({path: 0.8 * ranges.value_of(scenario, path)})
        simulate(scenario)
        after = simulate(moved)
        plan._ground.cache_clear()
        draws.joined.cache_clear()
        assert_identical(simulate(moved), after)


def test_settings_that_are_not_in_use():
    """The cache leaves them out of its key, so the engine must not read them."""
    for seed in range(100, 160):
        cluttered = random_scenario(seed).replace({"runs": 20})
        bare = Scenario(cluttered.stock, **settings_in_use(cluttered))
        assert bare == cluttered
        expected = simulate(bare)
        plan._ground.cache_clear()
        assert_identical(expected, simulate(cluttered))


SWITCHED_OFF = [
    {"uncertainty": {"assessment_rho": 0.9, "advice_rho": 0.5, "start_correlation": 1}},
    {"uncertainty.assessment_affects": "rule"},
    {"predation": {"alpha": 0.05, "today": 2}},
    {"predation": {"alpha": 0, "level": 9}},
    {"recruitment": {"productivity": 1, "productivity_from": 2000}},
    {"rule.suspend_below": 100},
]
WITHOUT_EFFECT = [
    {"rule": {"min_catch": 0, "max_catch": 1e9, "max_decrease": 1}},
    {
        "biology": dict.fromkeys(("weights", "maturity", "mortality", "selection"), False)
        | {"source": "random"}
    },
]


@pytest.mark.parametrize("rule", ["fixed_f", "fixed_tac", "target_ssb"])
def test_errors_and_extensions_that_are_switched_off(rule):
    scenario = Scenario(load_stock("southern-gulf-cod"), runs=300, rule={"type": rule})
    plain = simulate(scenario)
    for changes in SWITCHED_OFF:
        assert_identical(plain, simulate(scenario.replace(changes)))
    # These take another path through the engine, so the last digits may differ.
    for changes in WITHOUT_EFFECT:
        np.testing.assert_allclose(simulate(scenario.replace(changes)).ssb, plain.ssb, rtol=1e-7)


def test_every_rule_and_error_meets_the_same_recruits():
    scenario = Scenario(load_stock("north-sea-sole"), runs=300)
    other = {"rule.type": "fixed_tac", "uncertainty": {"advice_sd": 0.2, "implementation_sd": 0.1}}
    recruits = simulate(scenario).recruits
    np.testing.assert_array_equal(simulate(scenario.replace(other)).recruits, recruits)
    assert (simulate(scenario.replace({"seed": 2})).recruits != recruits).all()
