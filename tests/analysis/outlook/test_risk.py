from dataclasses import replace

import numpy as np
import pytest

from fishsim import InputError, Scenario, load_stock, project, reference_points
from fishsim.analysis.options.risk_curve import level_curve, risk_curve
from fishsim.analysis.outlook.answer import outlook
from fishsim.analysis.outlook.cautions import outside_observed
from fishsim.analysis.outlook.indicators import cv_classes, within_run_cv
from fishsim.analysis.outlook.risk import assess, limit_of, risks
from fishsim.common.wording import amount, f_text, percent
from tests.engine.small_stock import small_scenario, small_stock

HERRING = Scenario(
    load_stock("north-sea-herring"), runs=2000, rule={"type": "fixed_tac", "tac": 600}
)
# Three years of four runs. Below 5 are: one run, then two others, then none.
SSB = np.array([[4.0, 9, 9, 5], [9, 1, 2, 9], [9, 9, 9, 9]])


def test_the_three_ices_measures():
    found = risks(SSB, 5)
    assert found.by_year.tolist() == [0.25, 0.5, 0]
    assert (found.prob1, found.prob2, found.prob3, found.last_year) == (0.25, 0.75, 0.5, 0)
    assert found.errors["prob3"] == pytest.approx((0.5 * 0.5 / 4) ** 0.5)


def test_only_the_judged_years_count():
    found = risks(SSB, 5, slice(0, 1))
    assert (found.prob1, found.prob2, found.prob3) == (0.25, 0.25, 0.25)


@pytest.mark.parametrize("measure", ["prob1", "prob2"])
def test_the_stated_error_is_the_spread_between_seeds(measure):
    tried = [HERRING.replace({"seed": seed, "runs": 500}) for seed in range(60)]
    found = [assess(one, project(one).ssb) for one in tried]
    stated = np.mean([one.errors[measure] for one in found])
    assert np.std([one.of(measure) for one in found]) == pytest.approx(stated, rel=0.3)


@pytest.mark.parametrize("measure", ["prob1", "prob2", "prob3"])
def test_every_curve_passes_through_the_headline_risk(measure):
    scenario = HERRING.replace(
        {"risk": {"measure": measure, "first_year": 2020, "last_year": 2030}}
    )
    below = project(scenario).ssb[3:14] < 800
    expected = {"prob1": below.mean(), "prob2": below.any(0).mean(), "prob3": below.mean(1).max()}
    assert outlook(scenario).indicators["risk"] == pytest.approx(expected[measure])
    by_setting, by_level = risk_curve(scenario, 6), level_curve(scenario)
    assert by_setting.set_index("value").loc[600, "risk"] == pytest.approx(expected[measure])
    assert by_level.set_index("level").loc[800, "risk"] == pytest.approx(expected[measure])


def test_the_limit_is_blim_or_the_lowest_stock_or_a_fifth_of_the_unfished():
    stock = small_stock()
    assert limit_of(small_scenario(replace(stock, reference={"blim": 450}))).value == 450
    assert limit_of(small_scenario(stock)).value == 500
    # Unfished, 400 recruits leave 200 of weight 2 and 200 of weight 4.
    brief = replace(stock, history=stock.history.iloc[-1:])
    assert limit_of(small_scenario(brief))[:2] == (240, "20% of unfished SSB")


def without_history(numbers):
    stock = small_stock()
    by_age = replace(stock.by_age, numbers=np.array(numbers, dtype=float))
    return replace(stock, history=stock.history.iloc[:0], age_structure=by_age)


@pytest.mark.parametrize(
    ("numbers", "limit"),
    [
        ([np.nan, 100, 100], 120),  # 200 recruits leave 100 at age 2
        ([0, 0, 100], 360),  # 600 recruits keep a fished plus group at 100
    ],
)
def test_without_a_history_the_limit_rests_on_the_youngest_fish(numbers, limit):
    assert limit_of(small_scenario(without_history(numbers))).value == limit


def test_a_limit_of_zero_is_never_made_up():
    with pytest.raises(InputError, match="Give a number"):
        limit_of(small_scenario(without_history([np.nan, 0, 0])))


def test_computed_bmsy_can_be_the_limit_where_there_is_a_curve():
    scenario = HERRING.replace({"risk.limit": "computed_bmsy"})
    with pytest.raises(InputError, match="needs a stock-recruit curve"):
        limit_of(scenario)
    ricker = scenario.replace({"recruitment.model": "ricker"})
    assert limit_of(ricker).value == reference_points(ricker).values["bmsy"]


def test_variation_within_a_run():
    catch = np.array([[10.0, 0, 8, 1], [10, 0, 10, 3]])
    assert within_run_cv(catch) == pytest.approx([0, 0, 2**0.5 / 9, 2**0.5 / 2], abs=1e-6)
    assert list(cv_classes(catch).values()) == [0.5, 0.25, 0, 0.25]


def test_a_run_that_leaves_the_observed_stocks_is_warned_of():
    scenario = small_scenario(rule={"multiplier": 3})  # falls to 475, and the record is 500
    assert outside_observed(scenario.stock, project(scenario).ssb) == {
        "below": 1,
        "above": 0,
        "outside": 1,
    }
    assert "100% of futures fall below any observed stock (500 kt)" in outlook(scenario).cautions[0]


def test_a_stock_that_starts_below_its_limit_is_told_when_it_is_back():
    found = outlook(small_scenario(years=3, rule={"multiplier": 0}, risk={"limit": 900}))
    assert "starts below 900 kt" in found.sentence
    assert "back above in 2001" in found.sentence
    stuck = outlook(small_scenario(years=3, risk={"limit": 900}))
    assert "not likely" in stuck.sentence


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (percent(0.0502, 0.05), "5.02%"),
        (percent(0.0001), "<0.1%"),
        (percent(0.9996), ">99.9%"),
        (percent(0), "0%"),
        (amount(1234567.8), "1,234,568"),
        (amount(0.012345), "0.0123"),
        (f_text(0.1234), "0.123"),
        (f_text(0.2345), "0.23"),
    ],
)
def test_rounding_never_changes_the_meaning(written, expected):
    assert written == expected
