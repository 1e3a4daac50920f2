"""Lists, Shepherd's curve, mixtures, CVs and schedules of landings, against the plain reference."""

import math
from contextlib import suppress
from statistics import NormalDist

import numpy as np
import pytest

from fishsim import InputError, Scenario, load_stock, project, reference_points
from fishsim.io.scenarios.scenario_file import format_of
from fishsim.model.scenario import SETTINGS, status_quo
from fishsim.model.variants import deterministic
from tests.engine.random_cases import MODELS, START, Dice, random_scenario
from tests.engine.random_plans import PLAN_RULES, random_plan
from tests.engine.test_against_naive import assert_same_as_naive
from tests.naive.fleets import BeyondTheTwin

COD = load_stock("southern-gulf-cod")


def resampling(dice, stock):
    ssb, middle = status_quo(stock)[1], float(stock.history["ssb"].median())
    own = dice.some(2, interpolate=True, per_spawner=True, hinge=1.5 * ssb, states=[middle])
    if dice.one_in(2):
        size = 100 / ssb if "per_spawner" in own else 100
        lists = range(1 + ("states" in own))
        own["listed"] = [(size * dice.array(0.3, 2, dice.randint(1, 6))).tolist() for _ in lists]
    return {"model": "resample", **own}


def other_models(dice, stock):
    ssb, u = status_quo(stock)[1], dice.uniform
    curve = {"alpha": u(100, 300) / ssb, "k": ssb * u(0.5, 2), "log_sd": u(0, 0.6)}
    models = [
        resampling(dice, stock),
        {"model": "lognormal", "first_year": START - 12, "bias_correction": True},
        {"model": "beverton_holt", "shepherd": u(0.5, 3), **curve},
        {"model": dice.choice(["ricker", "hockey_stick"]), **curve},
        {"model": "cushing"},
    ]
    return [
        model | {"chance": dice.choice([u(0, 0.33), {START + 1: u(0, 0.33), START + 3: 0.1}])}
        for model in dice.sample(models, dice.randint(1, 3))
    ]


def test_resampling_with_its_options():
    for seed in range(30):
        base = random_scenario(seed % 8, "fixed_tac" if seed % 2 else "ices", "resample")
        assert_same_as_naive(base.replace({"recruitment": resampling(Dice(seed), base.stock)}))


@pytest.mark.parametrize("model", MODELS)
def test_mixtures(model):
    for seed in range(6):
        base = random_scenario(seed, "fixed_f", model)
        changes = {"mixture": other_models(Dice(f"{model}{seed}"), base.stock), "covariates": None}
        if model == "beverton_holt":
            changes |= {"shepherd": 0.4 + seed / 2, "parameters": "fitted"}
        assert_same_as_naive(base.replace({"recruitment": changes}))


def random_cvs(dice, by_age):
    def cv():
        return dice.choice([0.2, (dice.array(-0.1, 0.4, len(by_age.ages)).clip(0)).tolist()])

    def of_fleets():
        return {name: cv() for name in by_age.fleet_names[1:]} if dice.one_in(2) else None

    cvs = {
        "stock_weight": {"cv": cv(), **dice.some(2, most=1.2 * len(by_age.ages))},
        "maturity": {"cv": cv()},
        "m": {"cv": cv(), **dice.some(2, most=0.7)},
        "selection": {"cv": of_fleets() or cv(), **dice.some(2, most=1.1)},
        "catch_weight": {"cv": of_fleets() or cv()},
    }
    cvs = {
        name: own | {"yearly": dice.one_in(2)} for name, own in cvs.items() if not dice.one_in(4)
    }
    return cvs | (dice.some(3, catch_weight="stock_weight") if "stock_weight" in cvs else {})


@pytest.mark.parametrize("rule", PLAN_RULES)
def test_cvs(rule):
    for seed in range(8):
        base, dice = random_plan(seed, rule), Dice(f"{rule}{seed}")
        source = dice.choice(["status_quo", "mean"])
        changes = {"source": source, "cv": random_cvs(dice, base.stock.by_age)}
        assert_same_as_naive(base.replace({"biology": changes}), {0, 33})


def test_cvs_with_cannibals():
    for seed in range(6):
        base = random_scenario(seed, "fixed_f", "cannibalism")
        changes = {"source": "status_quo", "cv": random_cvs(Dice(seed), base.stock.by_age)}
        assert_same_as_naive(base.replace({"biology": changes}))


def test_schedules_of_landings_and_shares_that_end():
    compared = 0
    for seed in range(20):
        base = random_plan(seed, "schedule")
        by_age, first = base.stock.by_age, START + base.interim_years
        if not by_age.has_landings or base.years < base.interim_years + 3:
            continue
        catch = status_quo(base.stock)[0]
        rule = {
            "tac_counts": "catch",
            "landings_by_year": {first: catch / 4},
            "catch_by_year": {first + 1: catch / 3},
            "f_by_year": {first + 2: 0.2},
        }
        shares = {name: {first: 0.2, first + 2: "rule"} for name in by_age.fleet_names[:1]}
        with suppress(BeyondTheTwin):
            assert_same_as_naive(base.replace({"rule": rule, "fleets.share": shares}), {33})
            compared += 1
    assert compared >= 5


def test_a_maturity_of_1_with_a_cv_of_a_tenth_averages_092():
    half_sd = math.sqrt(math.log(1.01)) / 2
    by_hand = NormalDist().cdf(-half_sd) / NormalDist().cdf(half_sd)
    exact = Scenario(COD, years=2, recruitment={"model": "resample"})
    drawn = exact.replace({"biology.cv": {"maturity": 0.1}})
    assert project(drawn).ssb[0].mean() / project(exact).ssb[0, 0] == pytest.approx(
        by_hand, abs=2e-3
    )
    assert project(deterministic(drawn)).ssb[0, 0] == project(exact).ssb[0, 0]


def test_fishing_at_fmsy_on_a_shepherd_curve_settles_at_bmsy():
    curve = {"model": "beverton_holt", "shepherd": 2.5, "noise": "none"}
    scenario = Scenario(COD, years=300, runs=1, recruitment=curve)
    points = reference_points(scenario).values
    fished = scenario.replace({"rule.multiplier": points["fmsy"] / COD.by_age.status_quo_f})
    assert project(fished).ssb[-1, 0] == pytest.approx(points["bmsy"], rel=1e-5)


NEW = {
    "recruitment.listed": [[1.5, 2], [3]],
    "recruitment.mixture": [{"model": "ricker", "chance": {2000: 0.3}, "log_sd": 0.2}],
    "biology.cv": {
        "m": 0.1,
        "stock_weight": {"cv": 0.2, "most": 9},
        "catch_weight": "stock_weight",
    },
}


@pytest.mark.parametrize("path", NEW)
def test_new_settings_read_back_and_need_format_2(path):
    setting = SETTINGS[path]
    value = setting.clean(NEW[path])
    assert setting.parse(setting.text(value)) == setting.clean(value) == value
    assert format_of(Scenario(COD, recruitment={"model": "resample"}).replace({path: value})) == 2


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"recruitment.listed": [[1], [2]]}, "one list for each state"),
        ({"recruitment.states": [1e6]}, "no past year class"),
        ({"recruitment.states": [200, 100]}, "must rise"),
        ({"recruitment.mixture": [{"model": "ricker", "chance": 0.6}] * 2}, "add up to 1.2"),
        ({"recruitment.mixture": [{"model": "kernel", "chance": 0.6}]}, "must be one of"),
        ({"recruitment.mixture": [{"model": "ricker", "chance": 1, "hinge": 5}]}, "no effect"),
        ({"recruitment.mixture": [{"model": "ricker"}]}, "needs a model and a chance"),
        ({"biology.cv": {"mm": 0.1}}, "not known"),
        ({"biology.cv": {"m": {"yearly": True}}}, "m: "),
        ({"biology.cv": {"m": [0.1, 0.2]}}, "2 CVs, and the stock has 13"),
        ({"biology.cv": {"m": {"cv": 0.1, "most": 0.01}}}, "far above"),
        ({"biology.cv": {"selection": {"cv": {"nets": 0.1}}}}, "no fleet 'nets'"),
    ],
)
def test_what_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        project(Scenario(COD, runs=5, recruitment={"model": "resample"}).replace(changes))


def test_a_mixture_gives_each_model_its_share_of_the_years():
    other = [{"model": "resample", "listed": [7], "chance": {1998: 0.25}}]
    settings = {"model": "resample", "listed": [100], "mixture": other}
    recruits = project(Scenario(COD, years=4, recruitment=settings)).recruits
    np.testing.assert_allclose((recruits[1:] == 7).mean(axis=1), [0, 0.25, 0.25], atol=0.02)
