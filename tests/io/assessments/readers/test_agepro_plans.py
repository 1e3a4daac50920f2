"""AGEPRO inputs of kinds that its own results do not cover, and damaged ones."""

import math
import random
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishsim import InputError, Scenario, project
from fishsim.analysis.importing import with_search_done
from fishsim.io.assessments.importing import import_files, import_paths
from fishsim.io.stocks.folder import folder_bytes, read_stock_folder
from fishsim.io.stocks.workbook import workbook_bytes
from validation.agepro_inputs import CASES


def files_of(case, **blocks):
    text = (CASES / case / "case.INP").read_text()
    for keyword, lines in blocks.items():
        text = (
            re.sub(rf"\[{keyword}\]\n[^[]*", "", text) + f"[{keyword}]\n" + "\n".join(lines) + "\n"
        )
    return {"case.INP": text.encode(), "case.BSN": (CASES / case / "case.BSN").read_bytes()}


def stock_of(case, answers=None, **blocks):
    return with_search_done(import_files(files_of(case, **blocks), answers)).usable()


def under(model, *lines):
    """The first year's SSB in thousands of tonnes, and the next two years' recruits."""
    runs = project(
        Scenario(stock_of("retro-adjust", RECRUIT=["1000 1000 50", str(model), *"1" * 10, *lines]))
    )
    return runs.ssb[0] / 1000, runs.recruits[1], runs.recruits[2]


def test_model_4_takes_the_ratios_of_the_stocks_state():
    ssb, recruits, _ = under(4, "1 2", "600", "3", "900 1000", "3 2", "13")
    low = ssb <= 13
    assert 0.05 < low.mean() < 0.95
    assert_allclose(recruits[low], 200 * ssb[low])
    assert_allclose(np.quantile((recruits / ssb)[~low], [0, 0.5, 1]), [300, 400, 500], rtol=0.03)


def test_model_1_takes_the_row_of_the_stocks_state():
    ssb, recruits, _ = under(1, "3 2", "10 20 30", "13 99", "0.25 0.75 0", "0 0 1")
    assert set(recruits[ssb > 13]) == {30}
    assert recruits[ssb < 13].mean() == pytest.approx(17.5, abs=0.4)


def test_model_12_is_shepherds_with_a_residual_that_fades():
    ssb, recruits, _ = under(12, "900 2 15 0", "0.5 0.8")
    assert_allclose(recruits, 900 * ssb / (1 + (ssb / 15) ** 2) * math.exp(0.4))


@pytest.mark.parametrize("model", [16, 17, 18, 19])
def test_predictors_set_each_years_mean(model):
    ssb, first, second = under(model, "1 0.04 3", "2", "0.5 1 0 0 0 0 0 0 0 0")
    drawn = first / ssb if model < 18 else first
    drawn = np.log(drawn) + 0.02 if model % 2 else drawn
    assert (drawn.mean(), drawn.std()) == pytest.approx((4, 0.2), abs=0.01)
    if model >= 18:
        assert second.mean() == pytest.approx(math.exp(5) if model % 2 else 5, rel=0.01)


@pytest.mark.parametrize(
    "case",
    ["recruits-15", "recruits-21", "recruits-mixture", "three-fleets", "rebuild"],
)
def test_other_units_and_fbar_ages_give_the_same_futures(case):
    usual = project(Scenario(stock_of(case)))
    other = project(Scenario(stock_of(case, {"biomass_unit": "kt", "fbar_ages": "2-5"})))
    assert_allclose(other.ssb * 1000, usual.ssb, rtol=1e-6)


@pytest.mark.parametrize("case", ["cvs", "recruits-mixture", "three-fleets", "two-fleets-f"])
def test_the_stock_reads_back_the_same(case):
    stock = stock_of(case)
    assert read_stock_folder(folder_bytes(stock)) == stock
    assert import_files({"a.xlsx": workbook_bytes(stock)}).stock == stock


@pytest.mark.parametrize("case", ["three-fleets", "discards-quota", "closed-then-f"])
def test_the_schedule_gives_way_to_the_meeting(case):
    stock = stock_of(case)
    whole = project(Scenario(stock))
    assert_allclose(project(Scenario(stock, years=3)).ssb, whole.ssb[:3])
    assert project(Scenario(stock, rule={"scale": 0})).catch[1:].max() == 0
    assert project(Scenario(stock, rule={"type": "fixed_f", "multiplier": 0})).catch[1:].max() == 0
    decided = project(Scenario(stock_of(case, {"tac": 1234})))
    assert_allclose(decided.counted[0], 1234)


def test_a_fleet_that_starts_late_takes_its_quota_beside_a_closed_year():
    harvest = ["0 0 2 2 0 0 0 0 0 0", "0.2 0 900 0 .1 .1 .1 .1 .1 .1", "0 0 400 700 0 0 0 0 0 .1"]
    runs = project(Scenario(stock_of("two-fleets-f", HARVEST=harvest)))
    catches = [own["catch"][1:4].mean(axis=1) for own in runs.fleets.values()]
    assert_allclose(catches, [[0, 900, 0], [0, 400, 700]], atol=1e-3)


@pytest.mark.parametrize(("kind", "timing"), [(1, "0"), (2, "0.5")])
def test_rebuilding_to_the_biomass_of_1_january_or_of_mid_year(kind, timing):
    """With all fish mature and spawning at that time, that biomass is the SSB."""
    plain = {"MATURITY": ["0 0", "1 " * 10, "0 " * 10], "BIOLOGICAL": ["0", timing, timing]}
    alike = {"MEAN_WEIGHT": ["-1 0"]}
    by_ssb = stock_of("rebuild", REBUILD=["2037 33000 0 75"], **plain, **alike)
    by_biomass = stock_of("rebuild", REBUILD=[f"2037 33000 {kind} 75"], **alike)
    assert by_biomass.defaults["rule"]["f_by_year"] == by_ssb.defaults["rule"]["f_by_year"]
    assert 0.05 < by_ssb.defaults["rule"]["f_by_year"]["2033"] < 1


def test_a_target_out_of_reach_closes_the_fishery_and_says_so():
    stock = stock_of("rebuild", REBUILD=["2033 900000 0 75"])
    assert project(Scenario(stock)).catch[1:3].max() == 0
    assert "Even with no fishing" in dict(stock.cautions)["search"]


def test_pstar_with_fleets_adds_up_their_greatest_f():
    harvest = ["2" + " 0" * 9, "3000" + " .1" * 9, "1000" + " .1" * 9]
    stock = stock_of("two-fleets-f", HARVEST=harvest, PSTAR=["1", "0.3", "0.5", "2031"])
    quota, biology = stock.defaults["rule"]["catch_by_year"]["2031"], stock.by_age.biology
    selection = np.array([one.f[0] / one.f.max() for one in biology.fleets])
    weights = np.array([one.catch_weight[0] for one in biology.fleets])
    f = np.zeros((100, 2))
    for _ in range(200):
        z = biology.m + f @ selection
        per_f = (stock.by_age.replicates * -np.expm1(-z) / z) @ (selection * weights).T
        f = quota * np.array([0.75, 0.25]) / per_f
    assert (f.sum(axis=1) > 0.5).mean() == pytest.approx(0.295, abs=0.006)


def test_what_is_approximated_stays_with_the_stock():
    text = files_of("discards-by-fleet")["case.INP"].decode()
    varied = text.replace("\n0  0  0  0  0  0  0  0  0  0", "\n" + "0.1 " * 10)
    stock = import_files(files_of("discards-by-fleet") | {"case.INP": varied.encode()}).stock
    assert dict(stock.cautions).keys() == {"discards", "discard_cvs", "fleet_cvs"}
    assert_allclose(project(Scenario(stock)).fleets["fleet 2"]["landings"][3], 900, rtol=1e-6)


def test_the_bootstrap_is_found_under_its_windows_name(tmp_path):
    files = files_of("cvs", BOOTSTRAP=["1 1000", r"C:\my runs\Boot 1.txt"])
    (tmp_path / "run.inp").write_bytes(files["case.INP"].replace(b"\n", b"\r\n"))
    assert "needs its bootstrap file" in str(import_paths([tmp_path / "run.inp"], {}).fault)
    (tmp_path / "boot 1.TXT").write_bytes(files["case.BSN"])
    assert import_paths([tmp_path / "run.inp"], {}).stock


def mutated(text, dice):
    lines = [line.split() for line in text.splitlines()]
    line = dice.choice(lines[-40:] if dice.random() < 0.5 else lines)
    odd = ["0", "1", "-1", "2", "5", "21", "0.5", "9999", "1e14", "1e-30", "x", ""]
    if dice.random() < 0.2:
        lines.insert(dice.randrange(len(lines)), line) if dice.random() < 0.5 else lines.remove(
            line
        )
    elif dice.random() < 0.2:
        line[:] = [dice.choice(odd)] * len(line)
    else:
        line[dice.randrange(len(line))] = dice.choice(odd)
    return "\n".join(map(" ".join, lines))


@pytest.mark.parametrize("case", sorted(folder.name for folder in CASES.iterdir()))
def test_a_damaged_input_is_refused_or_can_be_projected(case):
    files = files_of(case)
    for seed in range(10):
        text = mutated(files["case.INP"].decode(), random.Random(f"{case}{seed}"))
        found = with_search_done(import_files(files | {"case.INP": text.encode()}))
        if found.stock:
            assert np.isfinite(project(Scenario(found.stock, runs=8)).ssb).all(), seed
        else:
            assert isinstance(found.fault, InputError)
