"""Catch options, comparisons, Kobe and the drawings, mostly on `tests/engine/small_stock.py`."""

from dataclasses import replace

import numpy as np
import pytest

from fishsim import InputError, Scenario, catch_options, compare, kobe_matrix, load_stock, project
from fishsim.analysis.options.comparison import best_of, dominated
from fishsim.analysis.options.kobe import kobe_plot
from fishsim.analysis.options.two_settings import two_settings
from fishsim.analysis.outlook.rule_curve import rule_curve
from fishsim.analysis.recruitment.stock_recruit import stock_recruit
from tests.engine.small_stock import LN2, small_scenario, small_stock

POINTS = {"blim": 550, "bpa": 700, "btrigger": 1600, "bmsy": 700, "fmsy": LN2}
SMALL = small_scenario(replace(small_stock(), reference=POINTS))
HERRING = Scenario(load_stock("north-sea-herring"), runs=1000, rule={"type": "fixed_tac"})


def test_catch_options_worked_by_hand():
    rows = catch_options(SMALL.replace({"rule.multiplier": 3})).set_index("basis")
    figures = rows[["catch", "f", "ssb_next"]]
    assert figures.iloc[0].tolist() == pytest.approx([800 * 45 / 64, 3 * LN2, 475])
    assert figures.loc["F = 0"].tolist() == pytest.approx([0, 0, 1000])
    for same in ("F = status quo", "F = Fmsy (published)", "TAC unchanged", "SSB 2001 = Bpa"):
        assert figures.loc[same].tolist() == pytest.approx([300, LN2, 700], rel=1e-5)
    assert figures.loc["SSB 2001 = Blim"].tolist() == pytest.approx(
        [800 * 7 / 12, 2 * LN2, 550], rel=1e-5
    )
    assert rows.loc["ICES advice rule", "f"] == pytest.approx(LN2 * 800 / 1600)
    assert rows.loc["TAC +20%", ["catch", "catch_change"]].tolist() == pytest.approx(
        [360, 0.2], rel=1e-5
    )
    assert rows.loc["F = 0", "ssb_change"] == pytest.approx(0.25)
    assert rows["risk"].iloc[:2].tolist() == [1, 0]


def test_an_option_that_cannot_be_reached_has_no_numbers():
    rows = catch_options(SMALL.replace({"rule": {"type": "fixed_tac", "tac": 5000}}))
    for row in (rows.iloc[0], rows.iloc[-1]):
        assert np.isnan(row["catch"])
        assert row["note"].startswith("Cannot be reached")


def test_catch_options_follow_the_interim_year():
    rows = catch_options(SMALL.replace({"years": 3, "rule.interim_f": {2000: 0}})).set_index(
        "basis"
    )
    assert rows.loc["F = status quo", ["ssb", "catch"]].tolist() == pytest.approx([1000, 375])


def test_paired_statements_count_the_shared_futures():
    fixed_f = HERRING.replace({"rule.type": "fixed_f"})
    found = compare({"F": fixed_f, "TAC": HERRING})
    share = (project(HERRING).catch.sum(0) > project(fixed_f).catch.sum(0)).mean()
    assert 0.5 < share < 1
    assert found.paired["statement"][0] == f"TAC yields more than F in {share:.0%} of futures."
    assert found.terms["catch_mean_medium"][0] == pytest.approx(project(fixed_f).catch[5:10].mean())
    assert "'TAC' yields most" in best_of(found)


def test_what_shares_no_futures_is_not_paired():
    with pytest.raises(InputError, match="another stock"):
        compare({"A": HERRING, "B": SMALL})
    paired = compare({"A": HERRING, "B": HERRING.replace({"seed": 2})}).paired
    assert np.isnan(paired["first_yields_more"][0])


def test_all_are_judged_by_one_limit():
    strict = SMALL.replace({"risk.limit": 750})
    assert compare({"A": SMALL, "B": strict}).overall["risk"].tolist() == [0, 0]
    assert compare({"A": SMALL, "B": strict}, strict).overall["risk"].tolist() == [1, 1]


def test_dominated_options():
    catch, risk = np.array([5.0, 4, 6, 5, 5]), np.array([0.1, 0.1, 0.3, 0.2, 0.1])
    assert dominated(catch, risk).tolist() == [False, True, False, True, False]


def test_kobe_needs_both_the_stock_and_the_fishing():
    rows = kobe_matrix(SMALL.replace({"years": 3})).set_index("option")
    assert rows.loc["F × 0"].tolist() == [1, 1, 1]
    assert rows.loc["F × 1.125"].tolist() == [0, 0, 0]
    assert rows.loc["F × 1", ["2000", "2002"]].tolist() == [1, 0]  # 800, 700, then 675
    assert kobe_plot(SMALL).future["ssb"].tolist() == pytest.approx([800 / 700, 1])


def test_the_drawn_rule_is_the_rule():
    curve = rule_curve(
        SMALL.replace({"rule": {"type": "ices", "btrigger": 1000, "close_below": 300}})
    )
    ssb = curve["ssb"].to_numpy()
    assert curve["f"].to_numpy() == pytest.approx(LN2 * np.minimum(ssb / 1000, 1) * (ssb >= 300))
    assert curve["catch"].iloc[-1] == pytest.approx(ssb[-1] * 3 / 8)


@pytest.mark.parametrize(
    "recruitment",
    [
        {"model": "kernel"},
        {"model": "ricker", "productivity": 0.7, "bias_correction": True},
        {"model": "hockey_stick", "noise": "residuals"},
    ],
)
def test_the_drawn_recruitment_is_what_the_engine_draws(recruitment):
    scenario = HERRING.replace({"recruitment": recruitment, "runs": 40_000, "years": 2})
    runs, curve = project(scenario), stock_recruit(scenario).curve
    at = {name: np.interp(runs.ssb[0, 0], curve["ssb"], curve[name]) for name in curve}
    assert at["mean"] == pytest.approx(runs.recruits[1].mean(), rel=0.02)
    assert (runs.recruits[1] < 0.98 * at["p05"]).mean() < 0.055
    assert (runs.recruits[1] <= 1.02 * at["p95"]).mean() == pytest.approx(0.96, abs=0.025)


def test_the_contour_parts_the_safe_options_from_the_rest():
    found = two_settings(SMALL, "rule.multiplier", "uncertainty.start_cv")
    steady = found.options[found.options["uncertainty.start_cv"] == 0]
    assert steady.loc[steady["risk"] == 0, "rule.multiplier"].max() == 1.8  # the limit is at 2
    across = [x for line in found.contour for x, y in line if y == 0]
    assert across == pytest.approx([6.05])  # between the cells at 1.8 and at 2.1
    assert found.frontier["catch_mean"].is_monotonic_increasing


def test_with_clipping_and_the_bias_correction_the_drawn_mean_is_the_curve():
    curve = {"model": "ricker", "alpha": 3, "k": 900, "log_sd": 1, "clip": 1}
    herring = load_stock("north-sea-herring")
    drawn = stock_recruit(Scenario(herring, recruitment=curve | {"bias_correction": True})).curve
    ricker = 3 * drawn["ssb"] * np.exp(-drawn["ssb"] / 900)
    np.testing.assert_allclose(drawn["mean"], ricker, rtol=1e-4)
