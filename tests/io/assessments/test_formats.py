"""Each reader, on files written from one assessment whose figures are worked out by hand."""

import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishsim.io.stocks.description import first_ssb
from fishsim.model.scenario import status_quo
from tests.io import samples
from tests.io.samples import Truth, imported, origins, refusal, text

TRUTH = Truth()
FORMATS = samples.formats(TRUTH)


@pytest.mark.parametrize("files", FORMATS.values(), ids=FORMATS)
def test_every_format_gives_the_same_stock(files):
    found = imported(files, fbar_ages="2-4")
    stock, by_age = found.stock, found.stock.by_age
    assert (stock.start_year, stock.recruitment_lag, by_age.plus_group) == (2013, 1, True)
    assert vars(stock.units) == {"numbers": "thousands", "weight": "kg", "biomass": "t"}
    assert list(stock.history.index) == TRUTH.years
    for name in ("ssb", "recruits", "fbar", "catch"):
        assert_allclose(stock.history[name], getattr(TRUTH, name), rtol=1e-5)
    assert_allclose(by_age.numbers, [np.nan, *TRUTH.survivors[1:]], rtol=1e-5)
    for name in [*samples.TAF][1:]:
        values = getattr(by_age.biology, name)
        assert_allclose(values.ravel(), getattr(TRUTH, name)[-3:].mean(axis=0), rtol=1e-9)
    assert [period.first_year for period in by_age.periods] == TRUTH.years
    assert_allclose(by_age.periods[2].biology.stock_weight, TRUTH.stock_weight[2])
    assert not found.warnings


def test_years_may_run_across_and_rows_come_in_any_order():
    files = samples.taf(TRUTH)
    across = [list(row) for row in zip(*samples.wide_rows(TRUTH, TRUTH.f), strict=True)]
    files["cod/output/fatage.csv"] = text([["Age", *across[0][1:]], *across[:0:-1]])
    assert imported(files).stock == imported(samples.taf(TRUTH)).stock


def test_titles_say_what_the_sheets_hold():
    titles = ["Table 1. Stock numbers at age (thousands)", "Fishing mortality at age"]
    titles += ["Natural mortality", "Proportion mature", "Weights in the stock (kg)"]
    titles += ["Mean weights in the catch (kg)"]
    sheets = {
        f"T{at}": [[title], [], *samples.wide_rows(TRUTH, getattr(TRUTH, name))]
        for at, (title, name) in enumerate(zip(titles, samples.TAF, strict=False))
    }
    found = imported({"report.xlsx": samples.workbook(sheets)})
    assert_allclose(found.stock.history["catch"], TRUTH.catch)
    assert origins(found)["numbers_unit"] == "file"


def test_a_table_as_flr_exports_it():
    rows = [["slot", "age", "year", "unit", "season", "data"]]
    for year, age, *values in samples.long_rows(TRUTH)[1:]:
        pairs = zip(samples.SLOTS, values, strict=True)
        rows += [[slot, age, year, "unique", "all", value] for slot, value in pairs]
    assert_allclose(imported({"cod.csv": text(rows)}).stock.history["ssb"], TRUTH.ssb)


def test_the_format_is_told_from_the_content():
    files = {"cod.csv": samples.rds(samples.flstock(TRUTH))}
    assert imported(files).format == "FLR FLStock"


def test_pooled_sexes_keep_ssb_catch_and_survivors():
    males = Truth(seed=2)
    found = imported({"cod.rds": samples.rds(samples.flstock(TRUTH, males))})
    assert_allclose(found.stock.history["ssb"], TRUTH.ssb + males.ssb)
    assert_allclose(found.stock.history["catch"], TRUTH.catch + males.catch)
    assert_allclose(found.stock.by_age.numbers[1:], (TRUTH.survivors + males.survivors)[1:], 1e-5)
    assert any("F and M are pooled" in note for note in found.notes)


def test_a_file_of_several_stocks_asks_which():
    other = Truth(seed=3)
    stocks = [samples.flstock(TRUTH), samples.flstock(other)]
    files = {"two.rds": samples.rds(samples.r_value(stocks, names=samples.r_value(["a", "b"])))}
    assert imported(files).questions[0].choices == ("a", "b")
    assert origins(imported(files))["stock"] == "proposed"
    assert_allclose(imported(files, stock="b").stock.history["ssb"], other.ssb)
    assert "Choose from: a, b" in refusal(files, stock="c")


def test_two_folders_are_never_mixed():
    other = Truth(seed=3)
    files = samples.lowestoft(TRUTH)
    files |= {name.replace("cod", "ling"): data for name, data in samples.taf(other).items()}
    assert_allclose(imported(files, stock="cod").stock.history["ssb"], TRUTH.ssb)
    assert_allclose(imported(files, stock="ling").stock.history["ssb"], other.ssb, rtol=1e-5)


def test_stock_assessment_graphs_give_a_history_with_reference_points():
    stock = imported({"export.csv": text(samples.sag_rows(TRUTH))}).stock
    assert (stock.name, stock.age_structure, stock.units.biomass) == ("cod.27.99", None, "t")
    assert stock.reference == {"blim": 9000, "btrigger": 14000, "fmsy": 0.3}
    assert_allclose(stock.history["ssb"][:-1], TRUTH.ssb, rtol=1e-5)
    assert stock.assumed_recruitment_years == (2013,)


def test_stock_assessment_graphs_as_xml():
    headers, *rows = samples.summary_rows(
        TRUTH, ("Year", "Recruitment", "StockSize", "Catches", "F")
    )
    years = "".join(
        "<Fish_Data>"
        + "".join(f"<{name}>{value}</{name}>" for name, value in zip(headers, row, strict=True))
        + "</Fish_Data>"
        for row in rows
    )
    xml = f"<Assessment><StockCode>cod.27.99</StockCode><Blim>9000</Blim>{years}</Assessment>"
    stock = imported({"cod.xml": xml.encode()}).stock
    assert stock.reference == {"blim": 9000}
    assert_allclose(stock.history["recruits"].dropna(), TRUTH.recruits)


def test_agepro_starts_from_its_bootstrap():
    stock = imported(samples.agepro(TRUTH, ("0", TRUTH.f[-1].max()))).stock
    assert (stock.name, stock.start_year) == ("Made-up cod", 2012)
    assert_allclose(stock.by_age.replicates, np.outer([0.9, 1.1], TRUTH.numbers[-1]))
    assert_allclose(status_quo(stock), [TRUTH.catch[-1], TRUTH.ssb[-1]])
    assert_allclose(stock.history["recruits"].dropna(), TRUTH.recruits)
    assert stock.defaults["recruitment"] == {"model": "resample"}


def test_an_agepro_quota_gives_the_f_that_takes_it():
    stock = imported(samples.agepro(TRUTH, ("1", TRUTH.catch[-1]))).stock
    assert_allclose(stock.by_age.biology.f[0], TRUTH.f[-1], rtol=1e-6)


def test_a_dated_history_takes_the_place_of_agepros_list():
    files = samples.agepro(TRUTH) | {"summary.csv": text(samples.summary_rows(TRUTH))}
    recruits = imported(files).stock.observed("recruits")
    assert recruits == pytest.approx(dict(zip(TRUTH.years[:-1], TRUTH.recruits, strict=False)))


def test_agepro_without_its_bootstrap_names_the_file():
    files = {"cod.inp": samples.agepro(TRUTH)["cod.inp"]}
    assert "needs its bootstrap file, cod.bsn" in refusal(files)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_stock_synthesis(pack):
    found = imported({name: pack(data) for name, data in samples.ss3(TRUTH).items()})
    stock = found.stock
    assert (stock.start_year, stock.recruitment_lag) == (2013, 0)
    assert stock.assumed_recruitment_years == (2001,)
    assert_allclose(stock.by_age.biology.f[0], TRUTH.f[-3:].mean(axis=0), rtol=1e-6)
    assert_allclose(stock.by_age.biology.m[0], TRUTH.m[-1], rtol=1e-6)
    assert_allclose(found.comparison[["ssb_difference", "catch_difference"]], 0, atol=1e-6)
    spawners = TRUTH.survivors * TRUTH.maturity[-1]
    assert first_ssb(stock) == pytest.approx(spawners @ TRUTH.stock_weight[-3:].mean(axis=0), 1e-5)


def test_two_seasons():
    """Half of each year's F and M in each half: the survivors are those of the whole year."""
    files = {name: data for name, data in samples.taf(TRUTH).items() if "prop" not in name}
    del files["cod/output/summary.csv"]
    for name in ("f", "m"):
        header, *rows = samples.wide_rows(TRUTH, getattr(TRUTH, name) / 2)
        halves = [[row[0], step, *row[1:]] for row in rows for step in (1, 2)]
        files[f"cod/{samples.TAF[name]}"] = text([["Year", "Step", *header[1:]], *halves])
    stock = imported(files).stock
    assert stock.by_age.seasons == 2
    assert_allclose(stock.by_age.numbers[1:], TRUTH.survivors[1:], rtol=1e-5)
    assert_allclose(stock.history["catch"], TRUTH.catch)
