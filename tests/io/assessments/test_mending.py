"""Figures by age that are not what they seem."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishsim.io.stocks.contents import revised, tables_of
from fishsim.io.stocks.description import first_ssb
from fishsim.model.plausibility import stock_cautions
from tests.io.samples import imported, refusal, text

HEADERS = ["Year", "Age", "N (thousands)", "F", "M", "Mat", "Weight (kg)"]


def steady(year, ages=4, f=0.3, first_age=1, young=0.0):
    """A year of a stock with 1,000 recruits and M 0.2. From its fourth age on, a fish is 4 kg."""
    alive = math.exp(-f - 0.2)
    numbers = [1000 * alive**age for age in range(ages)]
    numbers[-1] /= 1 - alive
    return [
        [year, age + first_age, numbers[age], f, 0.2, 1 if age else young, min(age + 1, 4)]
        for age in range(ages)
    ]


def table(*years):
    return {"a.csv": text([HEADERS, *(row for rows in years for row in rows)])}


def with_closure(f):
    years = [steady(year) for year in range(2016, 2021)]
    for row in years[3]:
        row[3] = f
    return table(*years)


@pytest.mark.parametrize("f", [0, 1e-6])
def test_a_closed_year_is_left_out_of_the_status_quo(f):
    found = imported(with_closure(f), fbar_ages="2-3")
    assert found.stock.by_age.status_quo_f == pytest.approx(0.3)
    assert "closed in 2019" in found.warnings[0]


def test_chosen_years_that_are_closed_are_named():
    assert "closed in 2019" in imported(with_closure(0), status_quo_years="2019-2020").warnings[0]
    assert "closed in 2019. Choose" in refusal(with_closure(0), status_quo_years="2019")


@pytest.mark.parametrize(("last", "proposed"), [(0.05, 0.05), (0.15, 0.25)])
def test_after_a_deep_cut_the_last_f_is_proposed(last, proposed):
    rows = [steady(2018), steady(2019), [[*row[:3], last, *row[4:]] for row in steady(2020)]]
    assert imported(table(*rows)).stock.by_age.status_quo_f == pytest.approx(proposed)


@pytest.mark.parametrize("name", ["harvest_rate.csv", "harvest.csv", "fatage.csv"])
def test_harvest_rates_are_converted_whatever_their_name(name):
    rows = [row[:3] + row[4:] for year in range(2017, 2021) for row in steady(year, f=0.8)]
    rates = [["Year", 1, 2, 3, 4], *([year, *[0.5057] * 4] for year in range(2017, 2021))]
    files = {"a.csv": text([HEADERS[:3] + HEADERS[4:], *rows]), name: text(rates)}
    found = imported(files)
    assert found.stock.by_age.status_quo_f == pytest.approx(0.8, abs=1e-3)
    assert found.stock.by_age.numbers[1] == pytest.approx(367.9, abs=0.2)
    assert "harvest rates" in found.warnings[0]
    assert "more fish than its numbers show" in imported(files, f_is="F").warnings[0]


@pytest.mark.parametrize("own_ssb", [None, 1, 0])
def test_recruits_that_are_not_yet_spawned_count_in_no_ssb(own_ssb):
    years = range(2016, 2021)
    files = table(*(steady(year, first_age=0, young=0.5) for year in years))
    older = sum(row[2] * row[6] for row in steady(2016)[1:])
    if own_ssb is not None:
        files["ssb.csv"] = text([["Year", "SSB"], *([y, older + 500 * own_ssb] for y in years)])
    found = imported(files)
    assert_allclose([*found.stock.history["ssb"], first_ssb(found.stock)], older)
    assert ["maturity of age 0" in one for one in found.warnings] == [True] * (own_ssb != 0)


def test_a_stock_folder_with_such_recruits_has_a_caution():
    stock = imported(table(*(steady(year, first_age=0) for year in range(2016, 2021)))).stock
    ripe = revised(stock, ages=tables_of(stock)["ages"].assign(maturity=0.5))
    assert "maturity of age 0" in stock_cautions(ripe)[0]


@pytest.mark.parametrize("unused", [None, "", "NA", -1, 0])
@pytest.mark.parametrize("lowered", [(2019, 2020), (2020,), (2015, 2016)])
def test_all_years_are_pooled_to_the_lowest_plus_group(unused, lowered):
    years = [steady(year, 4 if year in lowered else 6) for year in range(2015, 2021)]
    spare = [[y, age, *[unused] * 5] for y in lowered for age in (5, 6) if unused is not None]
    found = imported(table(*years, spare), fbar_ages="2-3")
    stock, ssb = found.stock, sum(row[2] * row[6] for row in steady(2015)[1:])  # 4,585 t
    assert (stock.start_year, stock.by_age.ages[-1]) == (2021, 4)
    assert_allclose([*stock.history["ssb"], first_ssb(stock)], [ssb] * 7)
    assert "pooled to 4+" in found.warnings[0]


def test_a_plus_group_that_is_truly_empty_for_a_year_stays():
    years = [steady(year, 6) for year in range(2015, 2021)]
    years[2][-1][2] = 0
    assert imported(table(*years)).stock.by_age.ages[-1] == 6


def test_an_age_that_is_hardly_caught_needs_no_weight():
    rows = [["Age", "N", "F", "M", "Mat", "Weca"], [0, 900, 0.001, 0.2, 0, "NA"]]
    found = imported({"a.csv": text([*rows, [1, 500, 0.2, 0.2, 1, 2], [2, 300, 0.4, 0.2, 1, 3]])})
    assert np.ravel(found.stock.by_age.biology.catch_weight).tolist() == [2, 2, 3]
    assert not stock_cautions(found.stock)
