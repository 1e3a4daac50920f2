"""Settings that contradict each other, the stock or a limit are refused by name."""

from dataclasses import replace

import pytest

from fishsim import InputError, Scenario, load_stock, project
from tests.engine.small_stock import small_scenario, small_stock

SCHEDULE = {"type": "schedule", "f_by_year": {2000: 0.3}}

REFUSED = [
    ({"rule": {"min_catch": 20, "max_catch": 10}}, "rule.min_catch", "above the greatest catch"),
    ({"rule": {"type": "ices", "btrigger": 5}}, "rule.ftarget", "no published Fmsy"),
    ({"rule": {"type": "ices", "ftarget": 0.3}}, "rule.btrigger", "no published MSY Btrigger"),
    ({"rule": {"type": "escapement"}}, "rule.escapement", "no published Bpa"),
    ({"rule": {"suspend_below": "blim"}}, "rule.suspend_below", "no published Blim"),
    ({"rule": {"type": "biomass_share", "from_age": 4}}, "rule.from_age", "oldest age is 3"),
    ({"rule": {"type": "schedule"}}, "rule.f_by_year", "must begin"),
    ({"rule": SCHEDULE | {"f_by_year": {2001: 1}}}, "rule.f_by_year", "for 2000"),
    ({"rule": SCHEDULE | {"catch_by_year": {2003: 1}}}, "rule.catch_by_year", "outside"),
    ({"rule": SCHEDULE | {"catch_by_year": {2000: 1}}}, "rule.catch_by_year", "both"),
    ({"rule": SCHEDULE | {"interim_f": {2000: 1}}}, "rule.f_by_year", "for 2001"),
    ({"rule": {"interim_f": {2001: 1}}}, "rule.interim_f", "leave out 2000"),
    ({"rule": {"interim_catch": {2000: 1, 2001: 1, 2002: 1}}}, "rule.interim_catch", "no year"),
    ({"rule": {"tac": -1}}, "rule.tac", "at least 0"),
    ({"rule": {"multiplier": float("nan")}}, "rule.multiplier", "must be a number"),
    ({"uncertainty": {"advice_rho": 1}}, "uncertainty.advice_rho", "at most"),
    ({"uncertainty": {"start_replicates": True}}, "uncertainty.start_replicates", "no replicates"),
    ({"biology": {"source": "random"}}, "biology.source", "no biology for past years"),
    ({"biology": {"knife_edge_age": 4}}, "biology.knife_edge_age", "at most 3"),
    ({"predation": {"alpha": 1}}, "predation.alpha", "M1 would be negative at age 1"),
    ({"predation": {"alpha": [0.1] * 4}}, "predation.alpha", "4 numbers for 3 ages"),
    ({"predation": {"level": 2}}, "predation.alpha", "is needed"),
    ({"predation": {"alpha": 0.1, "by_year": {1990: 2}}}, "predation.by_year", "outside"),
    ({"years": 501}, "years", "at most 500"),
    ({"years": 500, "runs": 100_001}, "runs", "the limit is 50,000,000"),
]


def assert_refused(attempt, place, cause):
    with pytest.raises(InputError, match=cause) as caught:
        project(attempt())
    assert caught.value.place == place


@pytest.mark.parametrize(("settings", "place", "cause"), REFUSED)
def test_settings(settings, place, cause):
    assert_refused(lambda: small_scenario(**{"years": 3} | settings), place, cause)


def without(column, year, stock):
    history = stock.history.copy()
    history.loc[year, column] = float("nan")
    return replace(stock, history=history)


def test_a_limit_on_change_needs_last_years_catch():
    stock, rule = without("catch", 1999, small_stock()), {"max_decrease": 0.2}
    assert_refused(lambda: small_scenario(stock, rule=rule), "rule.previous_tac", "1999")


def test_recruits_need_the_ssb_that_spawned_them():
    stock = without("ssb", 1995, load_stock("southern-gulf-cod"))
    ricker = Scenario(stock, runs=1, recruitment={"model": "ricker"})
    assert_refused(lambda: ricker, "recruitment.model", "recruits of 1998 need the SSB of 1995")
    assert project(ricker.replace({"recruitment.model": "resample"})).recruits.all()


def test_past_biology_needs_a_whole_period():
    cod = load_stock("southern-gulf-cod")
    part = {"source": "mean", "period": "1976-1978"}
    assert_refused(lambda: Scenario(cod, biology=part), "biology.period", "1975-1979")
