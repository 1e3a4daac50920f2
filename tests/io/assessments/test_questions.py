"""What an import proposes where the files are silent, and how answers change it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishsim.io.stocks.saving import zip_bytes
from tests.io import samples
from tests.io.samples import Truth, imported, origins, refusal, text

TRUTH = Truth()


def taf(truth=TRUTH, without=(), **changed):
    """The TAF folder, with other values for some quantities and none for others."""
    files = samples.taf(truth)
    for name, values in changed.items():
        files[f"cod/{samples.TAF[name]}"] = text(samples.wide_rows(truth, values))
    return {name: data for name, data in files.items() if not any(w in name for w in without)}


def test_each_answer_says_where_it_came_from():
    found = imported({"cod.rds": samples.rds(samples.flstock(TRUTH))}, recruitment_lag="2")
    said = origins(found)
    assert (said["fbar_ages"], said["start_year"]) == ("file", "proposed")
    assert (said["recruitment_lag"], found.stock.recruitment_lag) == ("answered", 2)
    assert "Status quo years: 2010-2012" in found.stock.notes


def test_the_fbar_ages_are_found_from_the_files_fbar():
    assert imported(taf()).stock.by_age.fbar_ages == (2, 4)


def test_other_fbar_ages_change_the_history_too():
    stock = imported(taf(), fbar_ages=(3, 5)).stock
    assert_allclose(stock.history["fbar"], TRUTH.f[:, 2:].mean(axis=1))


@pytest.mark.parametrize("plus_group", [True, False])
def test_a_plus_group_shows_in_the_numbers(plus_group):
    truth = Truth(plus_group=plus_group)
    by_age = imported(taf(truth)).stock.by_age
    assert by_age.plus_group == plus_group
    assert by_age.numbers[-1] == pytest.approx(truth.survivors[-1], rel=1e-5)


def test_status_quo_years_and_f_can_be_chosen():
    by_age = imported(taf(), status_quo_years="2005", status_quo_f="0,25").stock.by_age
    assert_allclose(by_age.biology.f[0], TRUTH.f[4] * 0.25 / TRUTH.fbar[4])
    assert_allclose(by_age.biology.stock_weight, TRUTH.stock_weight[4])


def test_years_after_the_last_catch_are_a_forecast():
    rows = samples.summary_rows(TRUTH)
    for row in rows[-3:]:
        row[3] = "NA"
    found = imported(taf() | {"cod/output/summary.csv": text(rows)})
    assert found.stock.start_year == 2010
    assert_allclose(found.stock.by_age.numbers, TRUTH.numbers[9])
    assert max(found.stock.observed("recruits")) == 2009
    assert any("2011-2012 are taken for a forecast" in note for note in found.notes)


def test_a_closed_fishery_takes_its_status_quo_from_before():
    f = TRUTH.f * (np.array(TRUTH.years) < 2011)[:, None]
    by_age = imported(taf(f=f, without=["summary"])).stock.by_age
    assert_allclose(by_age.biology.f[0], TRUTH.f[7:10].mean(axis=0))


def test_a_missing_m_is_found_from_numbers_and_f():
    numbers = np.full_like(TRUTH.f, 30_000)
    for year in range(1, len(numbers)):
        numbers[year, 1:] = (numbers[year - 1] * np.exp(-TRUTH.f[year - 1] - 0.35))[:-1]
    found = imported(taf(numbers=numbers, without=["natmort", "summary"]))
    assert origins(found)["m"] == "proposed"
    assert_allclose(found.stock.by_age.biology.m, 0.35)


def test_numbers_that_do_not_follow_from_f_are_not_rolled_forward():
    found = imported(taf(f=TRUTH.f * 4, without=["summary"]))
    assert "do not dwindle as the file's F and M say" in found.warnings[0]
    assert_allclose(found.stock.by_age.numbers, TRUTH.numbers[-1])


def test_an_ssb_that_is_not_reproduced_is_a_warning():
    found = imported(taf(without=["prop"]))
    assert "recomputed SSB is 1" in found.warnings[0]
    assert not imported(
        taf(without=["prop"]), f_before_spawning=0.2, m_before_spawning=0.3
    ).warnings


@pytest.mark.parametrize(
    ("numbers", "weights", "units"),
    [(1e3, 1, ("individuals", "kg")), (1e-3, 1, ("millions", "kg")), (1, 1e3, ("thousands", "g"))],
)
def test_a_factor_of_1000_is_caught_by_the_files_own_ssb(numbers, weights, units):
    scaled = {name: getattr(TRUTH, name) * weights for name in ("stock_weight", "catch_weight")}
    found = imported(taf(numbers=TRUTH.numbers * numbers, **scaled))
    assert tuple(vars(found.stock.units).values()) == (*units, "t")
    assert_allclose(found.comparison["ssb"], TRUTH.ssb)
    assert_allclose(found.stock.history["recruits"], TRUTH.recruits * numbers)


def test_units_that_contradict_the_files_ssb_are_refused():
    said = refusal(taf(), numbers_unit="millions", weight_unit="kg", biomass_unit="t")
    assert "by a factor of 1,000" in said


def test_a_wrong_label_is_overruled_aloud():
    files = samples.lowestoft(TRUTH)
    files["cod/sw.dat"] = samples.lowestoft_file(TRUTH, 4, 1, TRUTH.stock_weight, "Weights (g)")
    files["cod/n.dat"] = samples.lowestoft_file(TRUTH, 13, 1, TRUTH.numbers, "N (thousands)")
    found = imported(files)
    assert_allclose(found.comparison["catch"], TRUTH.catch)
    assert "only add up in" in found.warnings[0]


def test_catch_weights_in_grams_beside_stock_weights_in_kg():
    found = imported(taf(catch_weight=TRUTH.catch_weight * 1000))
    assert_allclose(found.comparison["catch"], TRUTH.catch)


def test_older_weights_go_into_the_plus_group_by_their_catch():
    longer = Truth(ages=6)
    weights = np.column_stack([TRUTH.stock_weight[:, :4], np.tile([2.0, 4.0], (12, 1))])
    caught = np.tile([9, 9, 9, 9, 3, 1], (12, 1))
    files = taf() | {"cod/data/wstock.csv": text(samples.wide_rows(longer, weights))}
    assert any("too low for a plus group" in said for said in imported(files).warnings)
    files["cod/data/catage.csv"] = text(samples.wide_rows(longer, caught))
    assert imported(files).stock.by_age.biology.stock_weight[-1] == pytest.approx(2.5)


def test_year_classes_move_to_the_year_in_which_they_enter():
    table = b"Yearclass,SSB (kt),Recruits (millions age 2)\n1990,10,100\n1991,20,200\n"
    stock = imported({"sr.csv": table}).stock
    assert stock.observed("recruits") == {1992: 100, 1993: 200}
    assert (stock.observed("ssb"), stock.recruitment_lag) == ({1990: 10, 1991: 20}, 2)
    assert (stock.units.numbers, stock.units.biomass) == ("millions", "kt")


def test_survey_indices_need_no_units():
    stock = imported({"sr.txt": b"Year\tSSB index\tRec index\n1990\t1.5\t0.2\n1991\t2\t0.7"}).stock
    assert (stock.units.numbers, stock.units.biomass) == ("index", "index")


@pytest.mark.parametrize("saved", [False, True])
def test_a_second_upload_adds_the_ages(saved):
    first = {"sag.csv": text(samples.sag_rows(TRUTH))}
    if saved:
        first = {"history.zip": zip_bytes(imported(first).stock)}
    stock = imported(first | {"input.csv": text(samples.forecast_rows(TRUTH))}).stock
    assert (stock.name, stock.start_year, stock.reference["blim"]) == ("cod.27.99", 2013, 9000)
    assert_allclose(stock.by_age.numbers, TRUTH.survivors, rtol=1e-5)
    assert_allclose(stock.history["recruits"][:-1], TRUTH.recruits)
    assert stock.units.to_biomass == 1


def test_past_recruits_are_brought_to_the_unit_of_the_numbers():
    rows = samples.summary_rows(TRUTH)
    for row in rows[1:]:
        row[1] /= 1000
    files = {"summary.csv": text(rows), "input.csv": text(samples.forecast_rows(TRUTH))}
    assert_allclose(imported(files).stock.history["recruits"].dropna(), TRUTH.recruits)


def test_recruits_of_another_age_are_not_passed_off_as_the_first():
    rows = samples.summary_rows(TRUTH, ("Year", "R (age 3)", "SSB", "Catch", "Fbar"))
    files = {"summary.csv": text(rows), "input.csv": text(samples.forecast_rows(TRUTH))}
    assert "recruits are at age 3" in refusal(files)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"fbar_ages": "2-9"}, "not within the ages 1-5"),
        ({"fbar_ages": "six"}, "such as 2-6"),
        ({"start_year": 2030}, "from 2002 to 2013"),
        ({"status_quo_years": "1990-1992"}, "within 2001-2013"),
        ({"status_quo_f": 0}, "above 0"),
        ({"weight_unit": "lb"}, "Choose from: g, kg"),
    ],
)
def test_a_bad_answer_names_its_question(answer, cause):
    assert cause in refusal(taf(), **answer)


def test_an_answer_that_changes_nothing_is_pointed_out():
    assert "Natural mortality" in imported(taf(), m=0.3).warnings[0]


def test_empty_cells_at_the_youngest_age_are_zeros_and_the_notes_say_so():
    table = "Age,N,F,M,Mat,Weight\n1,500,,0.2,,0.3\n2,300,0.2,0.2,0.4,0.9\n3,100,0.4,0.2,1,2\n"
    stock = imported({"ages.csv": table.encode()}).stock
    assert (stock.by_age.biology.f[0, 0], stock.by_age.biology.maturity[0]) == (0, 0)
    assert stock.notes.count("Below age 2, ") == 2
