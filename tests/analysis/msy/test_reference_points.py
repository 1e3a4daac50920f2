from dataclasses import replace

import numpy as np
import pytest

from fishsim import InputError, Scenario, load_stock, project, reference_points
from fishsim.analysis.equilibrium.curves import equilibrium
from fishsim.analysis.equilibrium.replacement import replacement
from fishsim.analysis.msy.bootstrap import MsyBootstrap, msy_bootstrap
from fishsim.analysis.msy.point_comparisons import (
    points_by_curve,
    points_by_first_age,
    points_by_period,
)
from fishsim.analysis.msy.sustainability import observed_years, sustainability
from fishsim.model.recruitment.curves import CURVES
from tests.recruit_series import stock_with

COD, HERRING, SANDEEL = "southern-gulf-cod", "north-sea-herring", "north-sea-sandeel"


def on_curve(name, model="ricker", **changes):
    recruitment = {"model": model, "noise": "none"}
    return Scenario(load_stock(name), years=500, runs=1, recruitment=recruitment).replace(changes)


def settled(scenario, f):
    futures = project(scenario.replace({"rule.multiplier": f / scenario.stock.by_age.status_quo_f}))
    return futures.ssb[-1, 0], futures.catch[-1, 0]


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.parametrize("name", [COD, HERRING, SANDEEL])
def test_a_projection_settles_at_msy_and_collapses_beyond_fcrash(name, model):
    scenario = on_curve(name, model)
    found = reference_points(scenario)
    fmsy, bmsy, msy, fcrash, b0 = (found.values[n] for n in ("fmsy", "bmsy", "msy", "fcrash", "b0"))
    if any("brink of Fcrash" in note for note in found.notes):
        # At Fcrash itself every SSB below the bend replaces itself, so come from just below.
        assert settled(scenario, 0.98 * fmsy) == pytest.approx((bmsy, msy), rel=0.02)
    else:
        assert settled(scenario, fmsy) == pytest.approx((bmsy, msy), rel=1e-4)
    assert max(settled(scenario, share * fmsy)[1] for share in (0.9, 1.1)) < msy
    assert settled(scenario, 0)[0] == pytest.approx(b0, rel=1e-4)
    if model == "cushing":
        assert "no F crashes" in found.reasons["fcrash"]
    else:
        assert (
            settled(scenario, 1.3 * fcrash)[0] < 1e-3 * bmsy < settled(scenario, 0.95 * fcrash)[0]
        )


@pytest.mark.parametrize(
    "changes",
    [
        {"biology.source": "mean", "biology.period": "1975-1979"},
        {"biology.knife_edge_age": 4},
        {"recruitment.productivity": 0.7, "recruitment.productivity_from": 2010},
        {"predation.alpha": [0.1, 0.05], "predation.level": 2},
    ],
)
def test_the_points_follow_each_setting_as_the_projection_does(changes):
    before, scenario = reference_points(on_curve(COD)).values, on_curve(COD, **changes)
    points = reference_points(scenario).values
    assert points["msy"] != pytest.approx(before["msy"], rel=0.05)
    assert settled(scenario, points["fmsy"]) == pytest.approx(
        (points["bmsy"], points["msy"]), rel=1e-4
    )


def test_figures_per_recruit_by_hand():
    cod = load_stock(COD)
    two = {
        name: v[..., 2:4]
        for name, v in vars(cod.by_age.biology).items()
        if isinstance(v, np.ndarray)
    }
    biology = replace(cod.by_age.biology, **two | {"f": np.array([[0.3, 0.3]])})
    by_age = replace(
        cod.by_age,
        ages=np.array([5, 6]),
        numbers=np.ones(2),
        biology=biology,
        fbar_ages=(5, 6),
        plus_group=True,
    )
    row = equilibrium(Scenario(replace(cod, age_structure=by_age)), 0.3).iloc[0]
    # Z is 0.5, so a recruit of 0.675 kg leaves e^-0.5 / (1 - e^-0.5) = 1.5415 fish of 0.887 kg.
    assert row["ssb_per_recruit"] == pytest.approx(2.0423, abs=1e-4)
    assert row["yield_per_recruit"] == pytest.approx(2.0423 * 0.6 * 0.39347, abs=1e-4)


def test_f01_and_fmax_agree_with_fifty_digit_arithmetic():
    points = reference_points(on_curve(COD)).values
    assert (points["f01"], points["fmax"]) == pytest.approx(
        (0.20696960555, 0.94526922538), abs=1e-8
    )


def test_the_chosen_share_of_unfished_ssb_per_recruit_is_left():
    scenario = on_curve(SANDEEL)
    ssb = equilibrium(scenario, [0, reference_points(scenario, 40).values["fspr"]])[
        "ssb_per_recruit"
    ]
    assert ssb[1] / ssb[0] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("scenario", "name", "why"),
    [
        (lambda: on_curve(HERRING, "kernel"), "fmsy", "the kernel model has none"),
        (lambda: on_curve("north-sea-sole", "lognormal"), "fmsy", "too few pairs"),
        (lambda: on_curve("north-sea-sole", "lognormal"), "fmed", "at least 4 pairs"),
        (lambda: on_curve(SANDEEL), "fmax", "no maximum"),
        (lambda: on_curve(SANDEEL), "flow", "No F is low enough"),
        (
            lambda: on_curve(COD, **{"recruitment.alpha": 0.01, "recruitment.k": 300}),
            "msy",
            "dies out",
        ),
        (lambda: on_curve(COD, **{"recruitment.productivity": 0}), "fcrash", "dies out"),
        (lambda: on_curve("icelandic-cod", "hockey_stick"), "fcrash", "bound of the fit"),
        (
            lambda: on_curve("northeast-atlantic-mackerel", "beverton_holt"),
            "fmsy",
            "bound of the fit",
        ),
    ],
)
def test_a_point_that_does_not_exist_has_a_reason_and_no_value(scenario, name, why):
    found = reference_points(scenario())
    assert found.values[name] is None
    assert why in found.reasons[name]


def test_what_the_points_leave_out_is_said():
    notes = reference_points(on_curve(COD, **{"biology.source": "random"})).notes
    assert any("ignore its variation" in note for note in notes)


def test_a_stock_without_ages_is_told_what_it_lacks():
    with pytest.raises(InputError, match="weights, maturity and mortality by age"):
        reference_points(Scenario(stock_with([1, 2, 3, 4], [3, 4, 6, 5], ages=False)))


def test_sinclairs_periods():
    found = points_by_period(on_curve(COD))
    assert found.table["label"].tolist() == ["1975–1979", "1980–1984", "1985–1989", "1990–1995"]
    assert found.table["msy"].tolist() == pytest.approx([78.053, 58.041, 37.460, 30.653], rel=2e-4)
    peaks = [curve["yield"].max() for curve in found.curves.values()]
    assert peaks == pytest.approx(found.table["msy"].tolist())
    assert "MSY is 30.7 to 78.1 kt" in found.finding


def test_sinclairs_findings_on_the_age_of_first_capture():
    found = points_by_first_age(on_curve(COD)).table.set_index("label")
    assert found.index.tolist() == [f"From age {age}" for age in range(4, 9)]
    assert found["fmsy"].is_monotonic_increasing
    assert found["msy"].is_monotonic_increasing
    # From age 4 "an F above 0.3 would be unsustainable", and from age 8 none would.
    assert found["fcrash"].iloc[0] == pytest.approx(0.3, abs=0.01)
    assert np.isnan(found["fcrash"].iloc[-1])


def test_every_curve_is_fitted_afresh_and_what_it_lacks_is_named():
    found = points_by_curve(on_curve(COD, "hockey_stick", **{"recruitment.k": 100}))
    assert found.table["fmsy"][0] == pytest.approx(0.233, abs=0.001)
    assert any(note.startswith("Cushing: No Fcrash") for note in found.table.attrs["layout"].notes)


def test_sinclairs_limits_at_twenty_percent_risk():
    refits = msy_bootstrap(on_curve(COD))
    assert refits.limits(0.2) == pytest.approx({"bmsy": 243, "fmsy": 0.19}, rel=0.04)
    curves = refits.risk_curves()
    assert curves["fmsy"].is_monotonic_increasing
    assert curves["bmsy"].is_monotonic_decreasing


def test_failed_replicates_are_reported_and_hide_the_percentiles_that_they_could_move():
    refits = msy_bootstrap(on_curve(SANDEEL, "cushing"))
    assert refits.replicates == 1000 > len(refits.points)
    assert f"{refits.failed} of 1,000 replicates have no Fmsy" in refits.notes()[0]
    few = MsyBootstrap(refits.points[:95], {"Failed.": 5}, "kt")
    assert few.percentile("fmsy", 0.5) == refits.points["fmsy"][:95].median()
    assert few.percentile("fmsy", 0.975) is None


def test_a_bootstrap_that_cannot_move_fmsy_does_not_claim_certainty():
    assert (
        "no sign of certainty" in msy_bootstrap(on_curve(HERRING, "hockey_stick"), 100).notes()[0]
    )


def test_a_curve_set_by_hand_has_no_bootstrap():
    with pytest.raises(InputError, match="set by hand"):
        msy_bootstrap(on_curve(COD, **{"recruitment.k": 300}))


def test_runs_of_good_and_poor_years_are_held_against_the_bootstrap():
    assert "autocorrelation 0.74" in msy_bootstrap(on_curve(COD), 10).cautions[0]


def test_replacement_lines_meet_the_curve_where_the_stock_settles():
    scenario = on_curve(COD)
    found = replacement(scenario, 0.4)
    lines = found.lines.set_index("label")
    assert lines.loc["Chosen F", "ssb"] == pytest.approx(settled(scenario, 0.4)[0])
    assert lines["recruits"].tolist() == pytest.approx((lines["slope"] * lines["ssb"]).tolist())
    assert lines.loc["Fcrash", "slope"] == pytest.approx(0.7891, abs=1e-4)
    assert "22 of 44 past year classes" in replacement(scenario, lines.loc["Fmed", "f"]).finding
    assert "dies out" in replacement(scenario, 0.8).finding


def test_without_a_curve_the_answer_spans_all_four():
    found = sustainability(on_curve(COD, "kernel"))
    assert found.points.values["fmsy"] is None
    assert "Fmsy is 0.23 to 0.95" in found.finding  # the Ricker's, and Fmax


def test_observed_recruits_stand_beside_the_year_that_spawned_them():
    first = observed_years(load_stock(COD)).iloc[0]
    assert first.to_dict() == {
        "year": 1950,
        "ssb": 227.823,
        "recruits": 106.459,
        "f": 0.316,
        "yield": 44.023,
    }
