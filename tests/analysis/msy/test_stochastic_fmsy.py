import numpy as np
import pytest

from fishsim import InputError, Scenario, load_stock, project, reference_points, stochastic_fmsy
from fishsim.analysis.msy.stochastic_fmsy import long_years
from fishsim.common.progress import watched


def cod(**changes):
    stock = load_stock("southern-gulf-cod")
    return Scenario(stock, recruitment={"model": "ricker"}, risk={"limit": 80}).replace(changes)


def test_without_noise_it_is_the_deterministic_fmsy():
    scenario = cod(**{"recruitment.noise": "none"})
    found, exact = (
        stochastic_fmsy(scenario, runs=1).without_rule.values,
        reference_points(scenario).values,
    )
    for name in ("fmsy", "msy", "bmsy"):
        assert found[name] == pytest.approx(exact[name], rel=0.005)


def test_fp05_gives_five_percent_risk_in_other_futures():
    found = stochastic_fmsy(cod(), btrigger=150)
    assert found.with_rule.values["fp05"] > found.without_rule.values["fp05"]
    for trigger, scan in ((0, found.without_rule), (150, found.with_rule)):
        rule = {"type": "ices", "ftarget": scan.values["fp05"], "btrigger": trigger}
        ssb = project(cod(rule=rule, years=200, runs=2000, seed=9)).ssb[-50:]
        assert (ssb < 80).mean() == pytest.approx(0.05, abs=0.015)


def test_the_scenarios_own_rule_does_not_reach_the_scan():
    other = cod(rule={"type": "fixed_tac", "tac": 5, "max_catch": 9, "interim_f": {1996: 2}})
    scans = [stochastic_fmsy(one, runs=50).without_rule.values for one in (cod(), other)]
    assert scans[0] == scans[1]


def test_the_edge_of_the_scan_is_no_answer():
    found = stochastic_fmsy(Scenario(load_stock("north-sea-sandeel")), runs=100)
    assert found.without_rule.values["fmsy"] is None
    assert "no maximum" in found.without_rule.reasons["fmsy"]
    assert found.with_rule is None
    assert any("however small the stock is" in note for note in found.cautions)


@pytest.mark.parametrize(
    ("changes", "name", "why"),
    [
        ({"risk.limit": 1e4}, "fp05", "100% even unfished"),
        ({"recruitment.productivity": 0.05}, "fmsy", "die out at any F"),
        ({"recruitment.productivity": 0.18}, "fmsy", "die out at any F"),
        ({"recruitment.productivity": 0}, "fmsy", "die out at any F"),
        ({"recruitment.model": "cannibalism", "recruitment.gamma": 0.05}, "fmsy", "still growing"),
    ],
)
def test_a_point_that_does_not_exist_has_a_reason(changes, name, why):
    scan = stochastic_fmsy(cod(**changes), runs=50).without_rule
    assert scan.values[name] is None
    assert why in scan.reasons[name]


def test_an_fmsy_that_is_too_risky_is_called_so():
    assert "not precautionary" in stochastic_fmsy(cod(**{"risk.limit": 200}), runs=50).cautions[0]


def test_a_narrow_kernels_several_peaks_are_warned_of():
    def warned(scenario):
        return any("several peaks" in said for said in stochastic_fmsy(scenario, runs=50).cautions)

    assert warned(Scenario(load_stock("north-sea-herring")))
    assert not warned(cod())


def test_the_burn_in_outlasts_the_scenarios_own_years():
    assert long_years(cod()) == 200
    assert long_years(cod(years=300)) == 350


def test_progress_rises_across_both_scans():
    shares = []
    with watched(shares.append):
        stochastic_fmsy(cod(seed=77), runs=10, btrigger=150)
    assert (np.diff(shares) >= 0).all()
    assert shares[0] == 0 and 0.5 < shares[-1] < 1


def test_a_negative_trigger_is_refused():
    with pytest.raises(InputError, match="btrigger"):
        stochastic_fmsy(cod(), btrigger=-1)
