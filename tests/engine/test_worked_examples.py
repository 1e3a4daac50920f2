"""Each rule and convention on the stock of `small_stock`, worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.engine.small_stock import LN2, one_future, small_stock


def assert_future(future, **expected):
    for name, values in expected.items():
        assert future[name][: len(values)] == pytest.approx(values, rel=1e-7), name


def test_fixed_f():
    # 400 + 4 x 300 / 4 = 700, from 200 + 75 spawners; then 400 + 4 x 275 / 4 = 675.
    assert_future(one_future(years=3), ssb=[800, 700, 675], catch=[300, 262.5, 253.125])


def test_without_a_plus_group_the_oldest_die_out():
    assert_future(one_future(small_stock(plus_group=False)), ssb=[800, 400 + 4 * 200 / 4])


def test_mortality_before_spawning():
    stock = small_stock(f_before_spawning=[0, 0.5, 1], m_before_spawning=[0, 1, 1])
    assert_future(one_future(stock, rule={"multiplier": 2}), ssb=[400 / 4 + 400 / 8])


def test_a_fixed_f_is_not_capped():
    assert_future(one_future(rule={"multiplier": 3, "max_multiplier": 1}), catch=[562.5])


def test_fixed_tac():
    future = one_future(rule={"type": "fixed_tac", "tac": 562.5, "max_multiplier": 4})
    # The SSB falls to 400 + 4 x 300 / 16 = 475, of which the cap takes 4/5 x 31/32.
    assert_future(future, x=[3, 4], catch=[562.5, 368.125], shortfall=[0, 194.375])


def test_target_ssb():
    # 1 + (800 / 400 - 1) x 2 = 3, which leaves 475, and 1 + (475 / 400 - 1) x 2 = 1.375.
    assert_future(one_future(rule={"type": "target_ssb", "target": 400, "q": 2}), x=[3, 1.375])


@pytest.mark.parametrize(("target", "x"), [(100, 5), (8000, 0)])
def test_target_ssb_stays_between_zero_and_the_cap(target, x):
    rule = {"type": "target_ssb", "target": target, "q": 2}
    assert_future(one_future(rule=rule, uncertainty={"advice_bias": 0.5}), x=[x])


@pytest.mark.parametrize(("seen", "x"), [("spawning", 1), ("january", 4)])
def test_the_ssb_that_rules_see(seen, x):
    # Spawning at the year's end under status quo F leaves a quarter of the 800.
    stock = small_stock(f_before_spawning=[1] * 3, m_before_spawning=[1] * 3)
    rule = {"type": "target_ssb", "target": 200, "ssb_seen": seen}
    assert_future(one_future(stock, rule=rule), x=[x])


def test_ices_rule():
    rule = {"type": "ices", "ftarget": 2 * LN2, "btrigger": 750}
    # Above the trigger at first. That leaves 400 + 4 x 300 / 8 = 550.
    assert_future(one_future(rule=rule), x=[2, 2 * 550 / 750], catch=[800 * 7 / 12])
    assert_future(one_future(rule=rule | {"close_below": 600}), x=[2, 0])


@pytest.mark.parametrize(
    ("averaging", "catch"),
    [
        ("none", [300, 0.375 * 700]),
        ("previous", [300, 0.375 * (800 + 700) / 2]),
        ("next", [0.375 * (800 + 700) / 2]),
    ],
)
def test_share_of_biomass(averaging, catch):
    rule = {"type": "biomass_share", "share": 0.375, "from_age": 2, "averaging": averaging}
    assert_future(one_future(rule=rule), catch=catch)


@pytest.mark.parametrize(
    ("settings", "x", "left"),
    [
        ({"escapement": 550}, 2, 550),
        ({"escapement": 550, "fcap": LN2}, 1, 700),
        ({"escapement": 1001}, 0, 1000),
        ({"escapement": 100}, 5, 400 + 4 * 300 / 64),
    ],
)
def test_escapement(settings, x, left):
    assert_future(one_future(rule={"type": "escapement", **settings}), x=[x], ssb=[800, left])


def test_schedule():
    rule = {"f_by_year": {2000: LN2 / 2}, "catch_by_year": {2002: 100}, "scale": 2}
    future = one_future(years=4, rule={"type": "schedule", **rule})
    assert_future(future, x=[1, 1], catch=[300, 262.5, 200, 200])


def test_interim_years_escape_errors_and_limits():
    rule = {"multiplier": 0, "interim_f": {2000: LN2}, "interim_catch": {2001: 262.5}}
    errors = {"advice_bias": 1, "overshoot": 0.1, "assessment_bias": 1}
    future = one_future(years=3, rule=rule | {"max_decrease": 0.2}, uncertainty=errors)
    assert_future(future, x=[1, 1], catch=[300, 262.5, 262.5 * 0.8 * 1.1])


@pytest.mark.parametrize(
    ("rule", "catch"),
    [
        ({"tac": 100, "max_decrease": 0.2}, [240, 192]),  # last year's catch was 300
        ({"tac": 100, "max_decrease": 0.2, "previous_tac": 200}, [160, 128]),
        ({"tac": 300, "max_increase": 0.25, "previous_tac": 160}, [200, 250]),
        ({"tac": 300, "max_increase": 0.25, "previous_tac": 0}, [300, 300]),
        ({"tac": 100, "max_decrease": 0, "suspend_below": 750}, [300, 100]),
        ({"tac": 100, "max_decrease": 0.2, "max_catch": 150}, [150, 120]),
        ({"tac": 300, "max_increase": 0, "previous_tac": 50, "min_catch": 80}, [80, 80]),
    ],
)
def test_limits_on_the_tac(rule, catch):
    assert_future(one_future(rule={"type": "fixed_tac", **rule}), catch=catch)


@pytest.mark.parametrize(
    ("errors", "catch"),
    [
        ({"assessment_bias": 0.25}, 1.25 * 300),
        ({"assessment_bias": 0.25, "assessment_affects": "rule"}, 300),
        ({"assessment_bias": 0.25, "advice_bias": 2, "overshoot": -0.5}, 562.5 * 1.25 / 2),
    ],
)
def test_biases(errors, catch):
    # A trigger of 1000 is just reached by a stock of 800 that looks a quarter larger.
    rule = {"type": "ices", "ftarget": LN2, "btrigger": 1000}
    assert_future(one_future(rule=rule, uncertainty=errors), catch=[catch])


HALF_THE_SSB = {"model": "hockey_stick", "alpha": 0.5, "k": 1e6, "noise": "none"}


@pytest.mark.parametrize(
    ("lag", "recruits"),
    [(0, [400, 350]), (1, [400, 400, 350]), (3, [400, 450, 500, 400, 350])],
)
def test_the_lag(lag, recruits):
    # The SSB of 1998 to 2001 is 900, 1000, 800 and 700.
    future = one_future(small_stock(lag=lag), years=5, recruitment=HALF_THE_SSB)
    assert_future(future, recruits=recruits)


def test_productivity_and_cannibalism():
    # J is the 400 recruits of weight 1, so this gamma halves the next ones.
    eaten = {"model": "cannibalism", "alpha": 800, "beta": 0, "gamma": -LN2 / 400, "noise": "none"}
    poorer = eaten | {"productivity": 0.5, "productivity_from": 2002}
    assert_future(one_future(years=4, recruitment=poorer), recruits=[400, 400, 200, 400 / 2**0.5])


def test_predation():
    # Three predators in place of one double the M, so half as many survive.
    future = one_future(predation={"alpha": LN2 / 2, "today": 1, "level": 3})
    assert_future(future, ssb=[800, 350], catch=[800 / 3 * 7 / 8])


def two_seasons(growth, **timing):
    f, m = [[0, LN2 / 2, LN2 / 2]] * 2, np.zeros((2, 3))
    stock = small_stock(f=f, m=m, catch_weight=np.outer([1, growth], [1, 2, 4]))
    return replace(stock, age_structure=replace(stock.by_age, **timing))


def test_seasons():
    # At x = 2 each half-year catches half of the fish, and by the second they weigh double.
    future = one_future(two_seasons(2, spawning_season=2), rule={"multiplier": 2})
    assert_future(future, ssb=[400], catch=[400 + 200 * 2])


def test_the_least_f_is_taken_where_harder_fishing_catches_less():
    # With s the survival of a half-year the catch is 800 (1 - s)(1 + 3 s), which is 1000 at both
    # s = 1/2 and s = 1/6, and less at the cap.
    rule = {"type": "fixed_tac", "tac": 1000, "max_multiplier": 20}
    assert_future(one_future(two_seasons(3), rule=rule), x=[2], shortfall=[0])
    after_the_cap = {"type": "schedule", "f_by_year": {2000: 20 * LN2}, "max_multiplier": 20}
    future = one_future(two_seasons(3), rule=after_the_cap | {"catch_by_year": {2001: 1000}})
    assert future["x"][1] == pytest.approx(2, rel=1e-4)


def test_the_least_f_is_taken_where_the_catch_rises_again_at_the_cap():
    # The spawners' catch has the hump above. That of the recruits, at F = x / 100, only rises.
    f, weights = [[0.005, LN2 / 2, LN2 / 2]] * 2, [[1, 2, 4], [1, 6, 12]]
    stock = small_stock(f=f, m=np.zeros((2, 3)), catch_weight=weights)
    spawners = 2 * 400 * np.exp(-0.2) + 4 * 300 / 2**20  # after a year at x = 20
    tac = spawners * (1 - 1 / 2) * (1 + 3 / 2) + 400 * (1 - np.exp(-0.02))
    rule = {"type": "schedule", "f_by_year": {2000: 20 * LN2}, "catch_by_year": {2001: tac}}
    future = one_future(stock, rule=rule | {"max_multiplier": 20})
    assert_future(future, x=[20, 2], shortfall=[0, 0])


def test_recruits_that_enter_later_are_not_in_the_ssb_of_1_january():
    stock = two_seasons(1, spawning_season=2, recruitment_season=2)
    mature = replace(stock.by_age.biology, maturity=np.ones(3))
    stock = replace(stock, age_structure=replace(stock.by_age, biology=mature))
    future = one_future(stock, rule={"type": "target_ssb", "target": 800, "ssb_seen": "january"})
    assert_future(future, x=[1], ssb=[400 + 800 / math.sqrt(2)])


def test_predators_do_not_eat_recruits_before_they_enter():
    predation = {"alpha": [LN2, 0, 0], "today": 0, "level": 1}
    stock = two_seasons(1, spawning_season=2, recruitment_season=2)
    mature = replace(stock.by_age.biology, maturity=np.array([1.0, 0, 0]))
    stock = replace(stock, age_structure=replace(stock.by_age, biology=mature))
    assert_future(one_future(stock, predation=predation), ssb=[400])
