"""What the Recruitment page shows: curves side by side, year classes, and results by model."""

import numpy as np
import pytest
from scipy.stats import norm

from fishsim import Scenario, load_stock, project
from fishsim.analysis.recruitment import year_classes
from fishsim.analysis.recruitment.curve_comparison import compare_curves
from fishsim.analysis.recruitment.kernel_choice import kernel_choice
from fishsim.analysis.recruitment.model_dependence import model_dependence, verdict
from tests.recruit_series import stock_with

SSB, RECRUITS = np.array([100, 150, 220, 400, 500, 620]), np.array([10, 30, 25, 60, 45, 38])


def example(name, **settings):
    return Scenario(load_stock(name), runs=500, **settings)


def test_rickers_scores_by_straight_line_regression():
    row = compare_curves(Scenario(stock_with(SSB, RECRUITS, ages=False))).table.iloc[0]
    y = np.log(RECRUITS / SSB)
    squares = ((y - np.polyval(np.polyfit(SSB, y, 1), SSB)) ** 2).sum()
    assert row["squares"] == pytest.approx(squares)
    assert row["aicc"] == pytest.approx(6 * np.log(squares / 6) + 2 * 3 + 2 * 3 * 4 / (6 - 3 - 1))
    lines = [np.polyfit(np.delete(SSB, i), np.delete(y, i), 1) for i in range(6)]
    errors = [y[i] - np.polyval(line, SSB[i]) for i, line in enumerate(lines)]
    assert row["left_out_error"] == pytest.approx(np.sqrt(np.mean(np.square(errors))), rel=1e-5)


def test_the_sum_of_squares_follows_parameters_set_by_hand():
    settings = {"model": "hockey_stick", "alpha": 0.1, "k": 400}
    row = compare_curves(Scenario(stock_with(SSB, RECRUITS), recruitment=settings)).table.iloc[-1]
    assert row["label"] == "Hockey stick, set by hand"
    assert row["squares"] == pytest.approx((np.log(RECRUITS / [10, 15, 22, 40, 40, 40]) ** 2).sum())


def test_the_finding_says_whether_the_data_tell_the_curves_apart():
    ssb = np.linspace(50, 900, 30)
    dome = ssb * np.exp(-ssb / 200 + np.random.default_rng(1).normal(0, 0.1, 30))
    assert compare_curves(Scenario(stock_with(ssb, dome))).finding.startswith("The Ricker curve")
    assert "cannot tell" in compare_curves(example("north-sea-herring")).finding
    assert "No curve fits clearly better" in compare_curves(example("north-sea-sandeel")).finding
    assert "too few" in compare_curves(Scenario(stock_with(SSB[:4], RECRUITS[:4]))).finding


def test_the_chances_of_year_classes_are_those_with_which_they_are_drawn():
    scenario = Scenario(stock_with(SSB, RECRUITS), years=2, runs=20_000, recruitment={"sigma": 0.8})
    chances = kernel_choice(scenario, 620).chances["probability"]
    weights = np.exp(-((np.log(620 / SSB) - 0.32) ** 2) / 1.28)
    assert chances.tolist() == pytest.approx(weights / weights.sum())
    drawn = project(scenario).recruits[1]
    assert [(drawn == one).mean() for one in RECRUITS] == pytest.approx(chances.tolist(), abs=0.012)


def test_left_out_years_are_marked_and_listed():
    scenario = example("northeast-atlantic-mackerel", recruitment={"exclude": [1982]})
    pairs = year_classes.observed_pairs(scenario)
    assert pairs["year"][~pairs["used"]].tolist() == [1982]
    assert "1982 (left out) and 2009 (an assumed value)" in year_classes.dropped_years(scenario)


def test_residuals_of_sinclairs_fit():
    found, rho = year_classes.residuals(
        example("southern-gulf-cod", recruitment={"model": "ricker"})
    )
    first = np.log(106.459 / (0.7891 * 227.823 * np.exp(-0.003442 * 227.823)))
    assert found.iloc[0].tolist() == pytest.approx([1953, first], abs=1e-3)
    assert rho == pytest.approx(0.74, abs=0.005)


def test_the_probability_plot_has_nielsens_lognormal():
    plot = year_classes.probability_plot(example("north-sea-sole"))
    slope, middle = np.polyfit(plot["quantile"], plot["lognormal"], 1)
    assert (slope, np.exp(middle)) == pytest.approx((0.81, 86_600), rel=0.007)
    assert plot["log_recruits"].is_monotonic_increasing
    assert norm.cdf(plot["quantile"][0]) == pytest.approx(0.625 / (len(plot) + 0.25))


def test_each_row_by_model_is_that_models_own_projection():
    scenario = example("north-sea-herring", rule={"type": "fixed_tac", "tac": 500})
    rows = model_dependence(scenario).set_index("model")
    assert len(rows) == 8
    for model, changes in (("cushing", {"model": "cushing"}), ("poor", {"productivity": 0.7})):
        futures = project(scenario.replace({"recruitment": changes}))
        assert rows.loc[model, "risk"] == (futures.ssb < 800).mean(axis=1).max()
        assert rows.loc[model, "catch_mean"] == pytest.approx(futures.catch.mean())
    within = (rows["risk"].drop("poor") <= 0.05).sum()
    assert verdict(scenario, model_dependence(scenario)).startswith(
        f"It depends on the model: {within} of 7"
    )


def test_models_that_a_stock_cannot_support_are_named():
    rows = model_dependence(example("north-sea-sole"))
    assert rows["model"].tolist() == ["resample", "lognormal", "poor"]
    assert "Ricker curve" in rows.attrs["layout"].notes[0]


def test_a_stock_that_starts_below_its_limit_is_also_judged_at_the_end():
    scenario = example("north-sea-sandeel")
    assert ">99.4% at first, and" in verdict(scenario, model_dependence(scenario))


def test_agreement_that_poor_years_would_undo_is_qualified():
    scenario = example("northeast-atlantic-mackerel")
    said = verdict(scenario, model_dependence(scenario))
    assert said.startswith("All 7 models put the risk within")
    assert "With 30% fewer recruits the risk is" in said
