"""The forms that a Report.sso takes."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.io import samples
from tests.io.samples import Truth, imported, text

TRUTH = Truth()
((FILE, REPORT),) = samples.ss3(TRUTH).items()


def with_lines(*lines, report=REPORT):
    return {
        FILE: report.replace(b"Spawn_month: 1\n", text([["Spawn_month: 1"], *([x] for x in lines)]))
    }


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"\nTIME_SERIES", b"\n TIME_SERIES"),
        (b"\nDEFINITIONS", b"\n DEFINITIONS"),
        (b"(Begin) report:43", b"(begin) as read from wtatage.ss #NOTE"),
        (b"(Begin) report:43", b"(Begin) report:43\n as read from wtatage.ss#NOTE: yr=_1"),
    ],
)
def test_headings_vary_between_versions(old, new):
    assert imported({FILE: REPORT.replace(old, new)}).stock == imported({FILE: REPORT}).stock


@pytest.mark.parametrize(("basis", "fmsy"), [("unweighted_1_3", 0.25), ("1_3", None)])
def test_stated_fbar_ages_and_an_fmsy_on_their_scale(basis, fmsy):
    files = with_lines(f"F_report_basis: _abs_F;_with_F=Z-M;_for_ages_{basis}", "annF_MSY 0.25 0")
    stock = imported(files).stock
    assert (stock.by_age.fbar_ages, stock.reference.get("fmsy")) == ((1, 3), fmsy)
    assert_allclose(stock.history["fbar"], TRUTH.fbar, rtol=1e-6)


def test_eggs_say_nothing_about_the_unit_of_the_catch():
    report = samples.ss3(TRUTH, eggs_in_a_kg=4e6)[FILE]
    found = imported(with_lines("9 Eggs_scalar_Fem 4e6 _", "10 Eggs_exp_wt_Fem 1 _", report=report))
    stock = found.stock
    eggs = (TRUTH.numbers * TRUTH.maturity * TRUTH.stock_weight).sum(axis=1) * 4e9
    assert (stock.units.ssb, found.warnings) == ("×10¹⁰ eggs", ())
    assert_allclose(stock.history["ssb"] * 1e10, eggs, rtol=1e-6)
    assert_allclose(found.comparison["catch"].dropna(), TRUTH.catch, rtol=1e-6)


def test_recruits_that_settle_in_two_seasons_all_count():
    """100 settle in each half of the year, in which M is 0.2 and F is 0.1. Each fish is 1 kg."""
    alive, caught = math.exp(-0.3), -math.expm1(-0.3) / 3
    survivors = 100 * alive**2 + 100 * alive
    oldest = survivors / 2 / (1 - alive**2)
    numbers = {(1, 1): [100, oldest], (2, 1): [0, oldest]}
    numbers |= {(1, 2): [100 * alive, oldest * alive], (2, 2): [100, oldest * alive]}
    cells = [(y, *key, np.array(n)) for y in range(2001, 2006) for key, n in numbers.items()]
    rows = [
        ["#V3.30.22"],
        ["DEFINITIONS"],
        ["TIME_SERIES"],
        ["Area Yr Era Seas Recruit_0 SpawnBio dead(B):_1"],
    ]
    for year, _, season, _ in (cell for cell in cells if cell[1] == 1):
        dead = caught * sum(sum(numbers[morph, season]) for morph in (1, 2))
        rows += [[1, year, "TIME", season, 100, 2 * oldest if season == 1 else "_", dead]]
    rows += [
        [""],
        ["SPAWN_RECRUIT"],
        ["NUMBERS_AT_AGE"],
        ["Area Sex Morph Yr Seas Beg/Mid Era 0 1"],
    ]
    for year, morph, season, fish in cells:
        rows += [[1, 1, morph, year, season, "B", "TIME", *fish]]
        rows += [[1, 1, morph, year, season, "M", "TIME", *fish * alive**0.5]]
    rows += [[""], ["AGE_SELEX"], ["Factor Fleet Yr Seas Sex Morph Label 0 1"]]
    rows += [["Fecund NA 2001 1 1 1 x 0 1"], [""], ["MEAN_BODY_WT(Begin)"], ["Morph Yr Seas 0 1"]]
    rows += [[morph, 2001, season, 1, 1] for morph, season in numbers]
    rows += [[""], ["CATCH_AT_AGE"], ["Area Fleet Type Morph Yr Seas Era 0 1"]]
    rows += [[1, 1, "dead", morph, y, season, "TIME", *n * caught] for y, morph, season, n in cells]
    found = imported({FILE: text([*rows, [""], ["END"]], " ")}, fbar_ages="1")
    biology = found.stock.by_age.biology
    assert_allclose(found.stock.history["recruits"], 200)
    assert 200 * np.exp(-(biology.f + biology.m)[:, 0].sum()) == pytest.approx(survivors)
    assert_allclose(found.comparison[["ssb_difference", "catch_difference"]], 0, atol=1e-6)
