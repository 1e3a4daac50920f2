"""Management plans on the worked stock of the methods, and what they promise."""

import numpy as np
import pandas as pd
import pytest

import fishsim
from fishsim import InputError, Scenario, project
from fishsim.analysis.outlook.answer import outlook
from fishsim.analysis.outlook.plans import in_words, starting_shapes
from fishsim.io.scenarios.links import read_link, write_link
from fishsim.io.scenarios.scenario_file import read_scenario, scenario_text
from fishsim.io.stocks.library import example_names
from tests.engine.random_plans import PLAN_RULES, random_plan
from tests.naive.projection import project_run

POINTS = {"type": "breakpoints", "points": [[30, 0.05], [150, 0.4]]}
PSTAR = {"type": "pstar", "ftarget": 0.4, "sigma_growth": 0.075, "ramp": [0.1, 0.4]}


def worked(rule, recruits=60, bias=0.1, **settings):
    ages = {
        "age": [1, 2, 3, 4],
        "numbers": [100, 60, 25, 20],
        "stock_weight": [0.2, 0.6, 1.2, 2],
        "catch_weight": [0.3, 0.7, 1.3, 2.1],
        "maturity": [0, 0.5, 1, 1],
        "m": 0.2,
        "f": [0.1, 0.3, 0.5, 0.5],
    }
    stock = fishsim.make_stock(
        pd.DataFrame(ages),
        pd.DataFrame({"year": [2018, 2019], "recruits": [50, 200], "catch": 30}),
        name="Worked",
        start_year=2020,
        fbar_ages=[2, 3],
        plus_group=True,
        units={"numbers": "millions", "weight": "kg", "biomass": "kt"},
        reference={"b0": 300, "blim": 60, "btrigger": 100, "fmsy": 0.3, "flim": 0.6},
    )
    recruitment = {"model": "lognormal", "noise": "none", "productivity": recruits / 100}
    usual = {"years": 4, "runs": 1, "uncertainty": {"assessment_bias": bias}}
    return Scenario(stock, rule=rule, recruitment=recruitment, **usual | settings)


@pytest.mark.parametrize(
    ("rule", "catch"),
    [
        (POINTS, [28.505, 52.977, 60.037, 47.674]),
        (POINTS | {"advice_lag": 1}, [28.505, 56.219, 62.636, 47.890]),
        (POINTS | {"tac_years": 2}, [28.505, 28.505, 73.298, 73.298]),
        (POINTS | {"average_years": 3}, [39.622, 49.825, 51.643, 47.184]),
        (POINTS | {"banking": 0.1}, [25.655, 64.066, 41.832, 66.501]),
        (POINTS | {"min_f": 0.3}, [34.004, 47.966, 58.720, 47.793]),
        (PSTAR, [37.350, 49.952, 53.133, 49.588]),
    ],
)
def test_the_worked_table(rule, catch):
    assert project(worked(rule)).catch[:, 0] == pytest.approx(catch, abs=5e-4)
    assert project_run(worked(rule), 0)["catch"] == pytest.approx(catch, abs=5e-4)


@pytest.mark.parametrize("lag", [1, 3])
def test_a_lag_changes_nothing_where_the_forecast_is_right(lag):
    exact = {"recruits": 100, "bias": 0, "years": 8, "biology": {"knife_edge_age": 2}}
    rule = POINTS | {"interim_f": {2020: 0.3}, "max_decrease": 0.1}
    lagged, plain = (project(worked(rule | {"advice_lag": n}, **exact)) for n in (lag, 0))
    np.testing.assert_allclose(lagged.catch, plain.catch, rtol=1e-8)


def test_the_buffer_is_that_of_wetzel_and_hamel_and_the_ramp_is_40_10():
    runs = project(worked(PSTAR, bias=0))
    ofl, abc = runs.parts["ofl"][:, 0], runs.parts["abc"][:, 0]
    assert abc[:3] / ofl[:3] == pytest.approx([0.939, 0.935, 0.930], abs=5e-4)
    depletion = 88 / 300
    assert runs.catch[0, 0] / abc[0] == pytest.approx(0.4 / depletion * (depletion - 0.1) / 0.3)
    assert {"ofl_p50", "abc_p50", "tac_p50"} <= set(runs.summary())


def test_the_ices_rule_is_two_breakpoints():
    herring = Scenario(
        fishsim.load_stock("north-sea-herring"), runs=200, uncertainty={"advice_sd": 0.2}
    )
    ices, points = (
        project(herring.replace({"rule.type": kind})) for kind in ("ices", "breakpoints")
    )
    np.testing.assert_allclose(points.catch, ices.catch, rtol=1e-9)


@pytest.mark.parametrize(("ssb", "f"), [(87.9, 0.2), (88, 0.2), (88.1, 0.05)])
def test_two_points_at_one_ssb_make_a_step(ssb, f):
    rule = {"type": "breakpoints", "points": [[ssb, 0.05], [ssb, 0.2]]}
    assert project(worked(rule, bias=0)).f[0, 0] == pytest.approx(f)


@pytest.mark.parametrize(
    "terms", [{"max_decrease": 0.1}, {"tac_years": 3}, {"banking": 0.2}, {"min_f": 0.3}]
)
def test_no_term_keeps_open_what_a_plan_closes(terms):
    rule = {"type": "breakpoints", "points": [[80, 0], [80, 1.5]], **terms}
    runs = project(worked(rule, bias=0, recruits=10))
    closed = runs.ssb[:, 0] < 80
    assert closed[1] and not runs.catch[closed].any()


@pytest.mark.parametrize(
    ("given", "tac"), [({"next_tac": 11}, 11), ({"next_tac_change": -0.2}, 24)]
)
def test_next_years_tac_comes_before_the_rule_and_its_limits(given, tac):
    runs = project(worked(POINTS | given | {"max_increase": 0.1, "min_catch": 1}, bias=0))
    assert runs.catch[:2, 0] == pytest.approx([tac, 1.1 * tac])


@pytest.mark.parametrize(
    ("rule", "place", "words"),
    [
        ({"type": "fixed_tac", "average_years": 3}, "average_years", "advises a catch"),
        (PSTAR | {"average_years": 2}, "average_years", "one year"),
        ({"type": "schedule", "f_by_year": {2020: 1}, "tac_years": 2}, "tac_years", "schedule"),
        (POINTS | {"points": [[90, 0.1], [50, 0.2]]}, "points", "must not fall"),
        (POINTS | {"points": [["bpa", 0.1]]}, "points", "no published Bpa"),
        (POINTS | {"points": [[1, 2, 3]]}, "points", "point 1"),
        (PSTAR | {"ramp": [0.4, 0.1]}, "ramp", "low and a higher"),
        ({"next_tac": 1, "next_tac_change": 0}, "next_tac_change", "Give one"),
        ({"tac_counts": "landings"}, "tac_counts", "no landed fraction"),
    ],
)
def test_what_has_no_meaning_is_refused(rule, place, words):
    with pytest.raises(InputError, match=f"rule.{place}: .*{words}"):
        worked(rule)


def test_the_indicators_of_a_plan():
    rule = {"type": "schedule", "f_by_year": {2020: 0.3, 2021: 0.7, 2022: 0, 2023: 0.4}}
    scenario = worked(rule, bias=0)
    found, runs = outlook(scenario).indicators, project(scenario)
    assert (found["above_fmsy_risk"], found["above_flim_risk"]) == (0.5, 0.25)
    assert found["closure_risk"] == 0.25
    assert found["below_btrigger_risk"] == (runs.ssb < 100).mean() > 0
    a, b, _, d = runs.catch[:, 0]
    assert found["tac_change"] == pytest.approx((b - a + b + d) / (a + b))


def test_solving_a_plan_scales_its_f():
    scenario = worked(POINTS, bias=0, years=10, recruits=100, risk={"limit": 80})
    solved = fishsim.solve(scenario)
    by_hand = [[ssb, f * solved.value] for ssb, f in POINTS["points"]]
    lowest = project(scenario.replace({"rule.points": by_hand})).ssb.min()
    assert solved.setting == "rule.scale" and lowest == pytest.approx(80, rel=1e-3)


def test_a_computed_unfished_ssb_is_said():
    herring = Scenario(
        fishsim.load_stock("north-sea-herring"),
        runs=10,
        recruitment={"model": "ricker"},
        rule=PSTAR,
    )
    assert herring.b0 == pytest.approx(fishsim.reference_points(herring).values["b0"])
    assert any("rests on a computed one" in said for said in project(herring).cautions)


@pytest.mark.parametrize(("model", "steepness"), [("beverton_holt", 0.7), ("ricker", 1.3)])
def test_a_curve_by_steepness_and_unfished_recruits(model, steepness):
    curve = {"model": model, "steepness": steepness, "r0": 100, "productivity": 1}
    scenario = worked({"multiplier": 0}).replace({"recruitment": curve})
    alive = np.exp(-0.2)
    per_recruit = 0.3 * alive + 1.2 * alive**2 + 2 * alive**3 / (1 - alive)
    points = fishsim.reference_points(scenario).values
    assert (points["b0"], points["steepness"]) == pytest.approx((100 * per_recruit, steepness))
    assert points["depletion"] == pytest.approx(88 / 300)
    assert points["f40"] == fishsim.reference_points(scenario, 40).values["fspr"] < points["f35"]
    with pytest.raises(InputError, match="Give one"):
        fishsim.reference_points(scenario.replace({"recruitment.alpha": 1}))


def test_a_plan_in_words():
    terms = {"advice_lag": 1, "max_decrease": 0.2, "suspend_below": "btrigger", "next_tac": 25}
    points = [["blim", 0.05], ["btrigger", "fmsy"]]
    assert in_words(worked(POINTS | terms | {"points": points})) == (
        "The TAC for 2020 is 25 kt. From 2021, F is 0.3 (Fmsy) while the spawning stock is at "
        "least 100 kt (MSY Btrigger). From 0.3 (Fmsy) it falls in a straight line to 0.05 at 60 kt "
        "(Blim). Below 60 kt (Blim) it is 0.05. Each TAC rests on a forecast from an assessment "
        "that is a year old. The TAC falls by at most 20% a year. These limits lapse below a "
        "spawning stock of 100 kt (MSY Btrigger)."
    )


@pytest.mark.parametrize("name", example_names())
def test_every_starting_shape_runs_on_every_example(name):
    scenario = Scenario(fishsim.load_stock(name), runs=5)
    for changes in starting_shapes(scenario).values():
        assert np.isfinite(project(scenario.replace(changes)).catch).all()


@pytest.mark.parametrize("rule", PLAN_RULES)
def test_plans_and_fleets_survive_files_and_links(rule):
    for seed in range(6):
        scenario = random_plan(seed, rule, orders=bool(seed % 2))
        text, uploads = scenario_text(scenario), {scenario.stock: "stock.zip"}
        assert text.startswith("format = 2")
        assert read_scenario(text.encode(), "", lambda *_, own=scenario.stock: own)[0] == scenario
        link = read_link(write_link(scenario, [], "", uploads), {"": scenario.stock}, uploads)
        assert not link.faults and link.scenario == scenario


def test_a_plan_in_tonnes_is_stated_without_exponents():
    herring = Scenario(fishsim.load_stock("norwegian-spring-herring-2024"))
    assert "at least 3,184,000 t" in herring.harvest_rule.in_words()
