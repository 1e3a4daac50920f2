"""Tables under many names, in any spreadsheet, among others that are of no use."""

import pytest
from numpy.testing import assert_allclose

from tests.io import samples
from tests.io.samples import Truth, imported, refusal, text

TRUTH = Truth()
SHEETS = {
    name: samples.wide_rows(TRUTH, getattr(TRUTH, quantity))
    for name, quantity in zip(
        ["Nmatrix", "Fmatrix", "M", "mat", "west", "weca", "pf", "pm"], samples.TAF, strict=True
    )
} | {"totals": samples.summary_rows(TRUTH, ("Year", "RecruitsMean", "SSB", "Catch", "aveF"))}


@pytest.mark.parametrize("write", [samples.workbook, samples.xls, samples.ods])
def test_every_spreadsheet_gives_the_same_figures(write):
    sheets = SHEETS | {"Nmatrix": [["years/age", *TRUTH.ages], *SHEETS["Nmatrix"][1:]]}
    found = imported({"cod": write(sheets)})
    assert_allclose(found.check["difference"], 0, atol=1e-5)
    assert_allclose(found.stock.by_age.numbers[1:], TRUTH.survivors[1:], rtol=1e-5)


def test_a_row_that_stands_for_a_million_is_refused():
    assert "2,000,000 cells" in refusal({"a.ods": samples.ods(SHEETS, repeats=10**6)})


def test_a_spawning_year_is_a_year_class():
    table = b"spawning.year,spawners,recruits\n1990,10,100\n1991,20,200\n"
    stock = imported({"a.csv": table}, recruitment_lag=4).stock
    assert stock.observed("recruits") == {1994: 100, 1995: 200}


def test_a_forecasts_tables_do_not_disturb_a_complete_folder():
    stray = {"cod/options.csv": b"Year,Age,SSB,Yield\n2013,1,5,5\n2013,1,x,5\n"}
    stray["cod/input.csv"] = text(samples.forecast_rows(Truth(seed=2)))
    stock = imported(samples.lowestoft(TRUTH) | stray).stock
    assert_allclose(stock.by_age.numbers[1:], TRUTH.survivors[1:], rtol=1e-5)


@pytest.mark.parametrize("name", ["latage", "landed_fraction"])
def test_landings_by_age_part_the_catch(name):
    landed = TRUTH.catch_numbers * 0.75 if name == "latage" else TRUTH.f * 0 + 0.75
    more = {"catage": TRUTH.catch_numbers, name: landed}
    files = {f"cod/data/{n}.csv": text(samples.wide_rows(TRUTH, v)) for n, v in more.items()}
    landings = imported(samples.taf(TRUTH) | files).stock.by_age.biology.landings
    assert_allclose(landings.landed_fraction, 0.75)
