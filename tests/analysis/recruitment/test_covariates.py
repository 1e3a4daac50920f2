import numpy as np
import pytest
from scipy.stats import linregress

from fishsim import InputError, Scenario, load_stock, project, reference_points
from fishsim.analysis.recruitment.covariates import correlations, covariate_pairs, regression_table
from tests.recruit_series import stock_with

random = np.random.default_rng(3)
SSB, IMMATURE = random.uniform(50, 500, 200), random.uniform(10, 90, 200)
WARMTH, NOISE = random.normal(8, 1, 200), random.normal(0, 0.2, 200)
RICKER = 0.8 * SSB * np.exp(-SSB / 300)


def cannibals(gamma=-0.01, beta=0.5):
    recruits = 9 * SSB**beta * np.exp(gamma * IMMATURE + NOISE)
    stock = stock_with(SSB, recruits, immature=IMMATURE)
    return Scenario(stock, recruitment={"model": "cannibalism"})


def warmed(curve=RICKER, model="ricker", future=8, **more):
    stock = stock_with(
        SSB, curve * np.exp(0.3 * (WARMTH - WARMTH.mean()) + NOISE), warmth=WARMTH, **more
    )
    covariates = {"warmth": future} | dict.fromkeys(more, 1)
    return Scenario(
        stock, runs=1, recruitment={"model": model, "covariates": covariates, "noise": "none"}
    )


def assert_recovered(scenario, truth):
    found = regression_table(scenario).set_index("term")
    for term, value in truth.items():
        error = found.loc[term, "standard_error"]
        assert abs(found.loc[term, "estimate"] - value) < 3 * error < 0.5 * abs(value)
    return found


def test_known_cannibalism_is_recovered():
    found = assert_recovered(cannibals(), {"ln α": np.log(9), "β": 0.5, "γ": -0.01})
    assert found.loc["γ", "check"] == "Differs from 0, with the expected sign"


def test_a_known_covariate_is_recovered_within_either_curve():
    assert_recovered(warmed(), {"effect of warmth": 0.3, "1 / K": 1 / 300})
    assert_recovered(warmed(9 * SSB**0.5, "cushing"), {"effect of warmth": 0.3, "β": 0.5})


def test_standard_errors_are_those_of_least_squares():
    scenario = cannibals().replace({"recruitment.beta": 0.5})
    expected = linregress(IMMATURE, -0.01 * IMMATURE + NOISE)
    row = regression_table(scenario).set_index("term").loc["γ"]
    assert row[["estimate", "standard_error", "p"]].tolist() == pytest.approx(
        [expected.slope, expected.stderr, expected.pvalue], rel=1e-6, abs=0
    )


def test_a_wrong_sign_is_named():
    assert "wrong sign" in regression_table(cannibals(gamma=0.01))["check"].iloc[-1]
    with pytest.raises(InputError, match="β = -0"):
        regression_table(cannibals(beta=-0.4))


def test_a_future_value_scales_recruits_once_the_observed_ones_have_acted():
    effect = regression_table(warmed())["estimate"].iloc[-1]
    ratio = project(warmed(future=9)).recruits[1, 0] / project(warmed(future=8)).recruits[1, 0]
    assert ratio == pytest.approx(np.exp(effect))
    assert (
        reference_points(warmed(future=9)).values["msy"] > reference_points(warmed()).values["msy"]
    )


def test_a_stock_with_cannibals_settles_at_its_reference_points():
    scenario = cannibals().replace({"recruitment.noise": "none", "runs": 1, "years": 300})
    points = reference_points(scenario).values
    multiplier = points["fmsy"] / scenario.stock.by_age.status_quo_f
    futures = project(scenario.replace({"rule.multiplier": multiplier}))
    assert (futures.ssb[-1, 0], futures.catch[-1, 0]) == pytest.approx(
        (points["bmsy"], points["msy"])
    )


def test_pairs_put_each_covariate_beside_the_year_class_that_it_acts_on():
    pairs = covariate_pairs(warmed())
    assert pairs["warmth"].tolist() == WARMTH.tolist()
    expected = np.corrcoef(pairs["ln recruits"], WARMTH)[0, 1]
    assert correlations(pairs)["warmth"][0] == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"fahrenheit": 32 + 1.8 * WARMTH}, "collinear"),
        ({"salt": np.r_[np.full(196, np.nan), 1, 2, 3, 5]}, "only 4 years have every series"),
        ({"salt": np.full(200, 35)}, "same in every year"),
    ],
)
def test_covariates_that_cannot_be_fitted_are_refused(more, cause):
    with pytest.raises(InputError, match=cause):
        regression_table(warmed(**more))


def test_a_stock_without_the_series_says_what_it_lacks():
    scenario = Scenario(load_stock("icelandic-cod"), recruitment={"model": "cannibalism"})
    with pytest.raises(InputError, match="no column 'immature'"):
        regression_table(scenario)
    with pytest.raises(InputError, match="has no covariates"):
        covariate_pairs(scenario)
