"""Landings, discards, fleets and the forecast's assumptions, worked out on the small stock."""

from dataclasses import replace

import numpy as np
import pytest

import fishsim
from fishsim import InputError, Scenario, project
from fishsim.model.scenario import SETTINGS
from fishsim.model.stock.assessed import Fleet, Landings, Period
from tests.engine.random_cases import RULES, random_scenario
from tests.engine.small_stock import LN2, small_scenario, small_stock


def with_parts(stock, **parts):
    by_age = replace(stock.by_age, biology=replace(stock.by_age.biology, **parts))
    return replace(stock, age_structure=by_age)


def two_fleets():
    """The nets take age 2 and the trawl age 3, so each has 400 of spawners to itself."""
    stock = small_stock()
    f, weight = stock.by_age.biology.f, stock.by_age.biology.catch_weight
    return with_parts(
        stock, fleets=(Fleet("nets", f * [0, 1, 0], weight), Fleet("trawl", f * [0, 0, 1], weight))
    )


def discarding(**biology):
    """Half of age 2 is thrown back, at half the weight of the rest: a sixth of the catch."""
    kept = np.array([[1, 8 / 3, 4]])
    return with_parts(
        small_stock(**biology), landings=Landings(np.array([[1, 0.5, 1]]), kept, kept / 2)
    )


def first_catches(runs):
    return [own["catch"][0, 0] for own in runs.fleets.values()]


def test_discards_come_on_top_of_a_tac_for_landings():
    at_f = project(small_scenario(discarding()))
    assert (at_f.catch[0, 0], at_f.landings[0, 0], at_f.discards[0, 0]) == pytest.approx(
        (300, 250, 50)
    )
    rule = {"type": "fixed_tac", "tac": 250, "tac_counts": "landings"}
    quota = project(small_scenario(discarding(), rule=rule))
    assert (quota.catch[0, 0], quota.f[0, 0], quota.tac[0, 0]) == pytest.approx((300, LN2, 250))


# At multipliers of 1, 2 and 3 a fleet takes 150, 233.3 and 281.25.
@pytest.mark.parametrize(
    ("rule", "fleets", "catches"),
    [
        ({"multiplier": 2}, {"effort": {"nets": 1}}, [150, 281.25]),
        ({"multiplier": 2}, {"catch": {"nets": 281.25}}, [281.25, 150]),
        ({"multiplier": 2}, {"share": {"nets": 150 / 431.25}}, [150, 281.25]),
        ({"multiplier": 2}, {"f": {"nets": {"f": LN2 / 2, "ages": [1, 2]}}}, [150, 281.25]),
        ({"type": "fixed_tac", "tac": 400}, {"share": {"nets": 0.3}}, [120, 280]),
        ({"type": "fixed_tac", "tac": 400}, {"effort": {"nets": 1}}, [150, 250]),
        ({"interim_catch": {2000: 200}}, {"interim_catch": {"nets": 50}}, [50, 150]),
        ({"multiplier": 0}, {"interim_catch": {"nets": 50}}, [50, 150]),
    ],
)
def test_a_fleet_meets_its_order_and_the_others_meet_the_rule(rule, fleets, catches):
    runs = project(small_scenario(two_fleets(), rule=rule, fleets=fleets))
    assert first_catches(runs) == pytest.approx(catches)
    assert not runs.shortfall[0].any()


def test_fleets_own_catches_add_up_without_the_solvers_last_digits():
    runs = project(small_scenario(two_fleets(), fleets={"catch": {"nets": 70, "trawl": 50}}))
    assert runs.catch[0, 0] == 120


def test_a_year_at_an_f_has_its_catch_for_a_tac():
    rule = {"type": "fixed_tac", "tac": 100, "interim_f": {2000: LN2}}
    assert project(small_scenario(rule=rule)).tac[:2, 0] == pytest.approx([300, 100])


@pytest.mark.parametrize(("cap", "multiplier"), [(None, 5), (2, 2)])
def test_what_cannot_be_met_is_a_shortfall_of_that_fleet(cap, multiplier):
    fleets = {"catch": {"nets": 500, "trawl": 150}}
    runs = project(
        small_scenario(two_fleets(), fleets=fleets, rule={"max_multiplier": cap}, years=1)
    )
    most = 400 * multiplier / (multiplier + 1) * (1 - 2.0 ** -(multiplier + 1))
    assert first_catches(runs) == pytest.approx([most, 150])
    assert [own["shortfall"][0, 0] for own in runs.fleets.values()] == pytest.approx(
        [500 - most, 0]
    )
    assert any("'nets' falls short" in said for said in runs.cautions)
    assert any("the rule decides nothing" in said for said in runs.cautions)


def test_an_unset_cap_does_not_hold_a_small_fleet_back():
    biology = small_stock().by_age.biology
    small, large = (
        Fleet(name, biology.f * share, biology.catch_weight)
        for name, share in (("small", 0.01), ("large", 0.99))
    )
    stock = with_parts(small_stock(), fleets=(small, large))
    runs = project(
        small_scenario(
            stock, rule={"type": "fixed_tac", "tac": 300}, fleets={"share": {"small": 0.9}}
        )
    )
    assert first_catches(runs) == pytest.approx([270, 30])
    assert runs.f[0, 0] == pytest.approx(LN2)


def test_fleets_that_alone_pass_the_rule_are_said():
    runs = project(
        small_scenario(
            two_fleets(), rule={"type": "fixed_tac", "tac": 100}, fleets={"effort": {"nets": 1}}
        )
    )
    assert first_catches(runs) == pytest.approx([150, 0])
    assert any("more than the rule allows" in said for said in runs.cautions)


@pytest.mark.parametrize("fleets", [{}, {"share": {"a": 0.5}}, {"share": {"a": 0.5, "b": 0.5}}])
@pytest.mark.parametrize("rule", RULES)
def test_one_fleet_split_into_two_equal_halves_changes_nothing(rule, fleets):
    for seed in range(8):
        whole = random_scenario(seed, rule, "beverton_holt").replace({"runs": 33})
        by_age = whole.stock.by_age
        if fleets and (
            by_age.seasons > 1 or not whole.stock.recruitment_lag or rule == "escapement"
        ):
            continue  # where a solution need not be the only one, or managers guess the recruits
        halves = tuple(
            Fleet(name, by_age.biology.f / 2, by_age.biology.catch_weight) for name in "ab"
        )
        settings = {path: whole[path] for path in SETTINGS} | {"fleets": fleets}
        split = project(Scenario(with_parts(whole.stock, fleets=halves), **settings))
        for name in ("ssb", "catch", "f"):
            expected = getattr(project(whole), name)
            np.testing.assert_allclose(
                getattr(split, name), expected, rtol=2e-6, atol=1e-8 * expected.max()
            )
        np.testing.assert_allclose(split.fleets["a"]["catch"], split.catch / 2, rtol=1e-6)


@pytest.mark.parametrize("on_fbar", [0.1, 0.02, 0.002])
def test_a_fleet_that_hardly_counts_in_fbar_still_settles_beside_anothers_catch(on_fbar):
    """The nets make up the rule's F on age 3, and so crowd the trawl out of age 2."""
    stock = small_stock()
    stock = replace(stock, age_structure=replace(stock.by_age, fbar_ages=(3, 3)))
    biology, shares = stock.by_age.biology, np.array([0, 0.5, on_fbar])
    trawl, nets = biology.f * (1 - shares), biology.f * shares
    z = trawl + 2 * nets + biology.m
    per_f = stock.by_age.numbers * biology.catch_weight * -np.expm1(-z) / z
    catches = [(trawl * per_f).sum(), (2 * nets * per_f).sum()]
    fleets = Fleet("trawl", trawl, biology.catch_weight), Fleet("nets", nets, biology.catch_weight)
    settings = {"rule": {"multiplier": 1 + on_fbar}, "fleets": {"catch": {"trawl": catches[0]}}}
    runs = project(small_scenario(with_parts(stock, fleets=fleets), **settings))
    assert first_catches(runs) == pytest.approx(catches)
    assert not any("no way was found" in said for said in runs.cautions)


@pytest.mark.parametrize(("multiplier", "unsettled"), [(0.9, False), (0.9999, True), (1.1, False)])
def test_orders_that_cannot_be_settled_are_said(multiplier, unsettled):
    """At each step the trawl makes way only by the gap between the nets' F and the rule's."""
    settings = {"rule": {"multiplier": multiplier}, "fleets": {"f": {"nets": LN2}}}
    runs = project(small_scenario(two_fleets(), **settings))
    assert any("no way was found" in said for said in runs.cautions) == unsettled
    table = fishsim.catch_options(runs.scenario.replace({"forecast.options": ["rule"]}))
    assert ("No way was found" in table["note"][0]) == unsettled


@pytest.mark.parametrize("count", [2, 5, 11, 12])
def test_any_number_of_fleets_take_their_own_catches_at_one_total_mortality(count):
    """Baranov's equation, worked forwards from each fleet's F, gives the catches to order."""
    random, stock = np.random.default_rng(count), small_stock()
    biology, numbers = stock.by_age.biology, stock.by_age.numbers
    f = random.dirichlet(np.ones(count), 3).T[:, None] * biology.f
    wanted = f * random.uniform(0.3, 1.5, (count, 1, 1))
    z = wanted.sum(axis=0) + biology.m
    catches = (numbers * biology.catch_weight * wanted / z * -np.expm1(-z)).sum(axis=(1, 2))
    fleets = tuple(Fleet(f"fleet {k}", own, biology.catch_weight) for k, own in enumerate(f))
    orders = {fleet.name: catch for fleet, catch in zip(fleets, catches, strict=True)}
    runs = project(small_scenario(with_parts(stock, fleets=fleets), fleets={"catch": orders}))
    assert first_catches(runs) == pytest.approx(catches)
    assert runs.f[0, 0] == pytest.approx(stock.by_age.fbar(wanted.sum(axis=0)))


@pytest.mark.parametrize(
    ("fleets", "words"),
    [
        ({"share": {"nets": 0.7, "trawl": 0.4}}, "fleets.share: .*110%"),
        ({"catch": {"net": 1}}, "fleets.catch: .*Did you mean 'nets'"),
        ({"catch": {"nets": 1}, "effort": {"nets": 1}}, "one control at a time"),
        ({"catch": {"nets": {2030: 1}}}, "2030 is outside"),
        ({"f": {"nets": {"f": 0.1, "ages": [3, 3]}}}, "no fish of those ages"),
        ({"f": {"nets": {"ages": [1, 2]}}}, "must give each fleet an F"),
        ({"landings": {"nets": 1}}, "no landed fraction"),
    ],
)
def test_orders_that_cannot_stand_are_refused(fleets, words):
    with pytest.raises(InputError, match=words):
        small_scenario(two_fleets(), fleets=fleets)


def test_given_recruits_and_mohns_rho():
    forecast = {"recruits": {2000: 100, 2001: 10}, "retro": 1}
    runs = project(
        small_scenario(
            years=3, forecast=forecast, recruitment={"model": "resample", "productivity": 2}
        )
    )
    assert runs.recruits[:, 0] == pytest.approx([100, 10, 800])
    assert runs.ssb[:2, 0] == pytest.approx([400, 100 + 4 * 150 / 4])
    with pytest.raises(InputError, match=r"forecast\.recruits: 1999 is outside"):
        small_scenario(forecast={"recruits": {1999: 1}})


def test_a_coming_years_f_is_a_pattern_and_its_biology_holds_on():
    stock = small_stock()
    later = replace(
        stock.by_age.biology, f=np.array([[0, 0, 77.0]]), stock_weight=np.array([1.0, 4, 4])
    )
    stock = replace(
        stock, age_structure=replace(stock.by_age, forecast=(Period(2001, 2001, later),))
    )
    runs = project(small_scenario(stock, years=3))
    # In 2001 all of F falls on the 75 oldest, at a multiplier of 2.
    assert runs.catch[:2, 0] == pytest.approx([300, 300 * 7 / 12])
    assert runs.ssb[:, 0] == pytest.approx([800, 800 + 300, 800 + 4 * (100 + 75 / 8)])


def test_fbar_weighted_by_numbers():
    stock = small_stock(f=[[0, LN2, 4 * LN2]], f_before_spawning=[1] * 3)
    stock = replace(stock, age_structure=replace(stock.by_age, fbar_weighting="numbers"))
    assert stock.by_age.status_quo_f == pytest.approx(2 * LN2)
    runs = project(small_scenario(stock, rule={"type": "schedule", "f_by_year": {2000: 2 * LN2}}))
    assert runs.f[:, 0] == pytest.approx([2 * LN2] * 2)
    assert runs.catch[0, 0] == pytest.approx(150 + 400 * 4 / 5 * 31 / 32)
    curve = {"model": "beverton_holt", "alpha": 3, "k": 300, "noise": "none"}
    points = fishsim.reference_points(small_scenario(stock, recruitment=curve)).values
    rule = {"type": "schedule", "f_by_year": {2000: points["fmsy"]}}
    settled = project(small_scenario(stock, recruitment=curve, rule=rule, years=200))
    assert settled.catch[-1, 0] == pytest.approx(points["msy"])


@pytest.mark.parametrize(
    ("seen", "multiplier"), [("advised", 1), ("previous", 2.5), ("january", 2)]
)
def test_the_ssb_that_a_rule_sees(seen, multiplier):
    # All of F comes before spawning, so a multiplier x leaves 800 / 2^x. Last year had 1,000.
    rule = {"type": "ices", "ftarget": 4 * LN2, "btrigger": 1600, "ssb_seen": seen}
    runs = project(small_scenario(small_stock(f_before_spawning=[1] * 3), rule=rule))
    assert runs.f[0, 0] == pytest.approx(multiplier * LN2)


def test_reference_points_say_what_their_yield_is():
    curve = {"model": "beverton_holt", "alpha": 3, "k": 300, "noise": "none"}
    scenario = small_scenario(
        discarding(f_before_spawning=[1] * 3),
        recruitment=curve,
        rule={"tac_counts": "landings"},
        years=100,
    )
    points = fishsim.reference_points(scenario)
    settled = project(scenario.replace({"rule.multiplier": points.values["fmsy"] / LN2}))
    assert settled.landings[-1, 0] == pytest.approx(points.values["msy"])
    assert "landings alone" in points.notes[0]
