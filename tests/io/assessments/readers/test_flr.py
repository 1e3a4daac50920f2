"""FLStocks as working groups really keep them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.io import samples
from tests.io.samples import Truth, imported, origins, r_value, refusal

TRUTH = Truth()


def changed(**arrays):
    truth = Truth()
    vars(truth).update(arrays)
    return truth


def saved(**stocks):
    return {"a.rds": samples.rds(r_value([*stocks.values()], names=r_value([*stocks])))}


def test_units_that_repeat_the_stock_are_fleets():
    fleets = samples.flstock(changed(f=TRUTH.f * 0.75), changed(f=TRUTH.f * 0.25), units="AB")
    stock = imported(saved(a=fleets)).stock
    assert_allclose(stock.history[["ssb", "fbar"]].T, [TRUTH.ssb, TRUTH.fbar])
    assert stock.by_age.fleet_names == ["A", "B"]
    assert_allclose(stock.by_age.biology.fleets[1].f[0], TRUTH.f[-3:].mean(axis=0) / 4)


def test_two_sexes_that_are_alike_are_no_fleets():
    stock = imported(saved(a=samples.flstock(TRUTH, TRUTH))).stock
    assert_allclose(stock.history[["ssb", "fbar"]].T, [2 * TRUTH.ssb, TRUTH.fbar])


def test_years_whose_catches_are_computed_are_a_forecast():
    observed = TRUTH.catch_numbers * np.where(np.array(TRUTH.years) < 2010, 1.03, 1)[:, None]
    forecast = samples.flstock(changed(catch_numbers=observed), more={"catch.n": "catch_numbers"})
    stock = imported(saved(a=forecast)).stock
    assert stock.start_year == 2010
    assumed = {"2011": TRUTH.recruits[10], "2012": TRUTH.recruits[11]}
    assert stock.defaults["forecast"]["recruits"] == pytest.approx(assumed)
    assert_allclose(
        [one.biology.stock_weight for one in stock.by_age.forecast], TRUTH.stock_weight[9:]
    )


def test_catches_that_are_all_the_models_are_no_forecast():
    fitted = samples.flstock(TRUTH, more={"catch.n": "catch_numbers"})
    assert imported(saved(a=fitted)).stock.start_year == 2013


def test_landed_and_discarded_numbers_give_the_landed_share():
    truth = changed(kept=TRUTH.catch_numbers * 0.8, thrown=TRUTH.catch_numbers * 0.2)
    stock = samples.flstock(truth, more={"landings.n": "kept", "discards.n": "thrown"})
    assert_allclose(imported(saved(a=stock)).stock.by_age.biology.landings.landed_fraction, 0.8)


def test_a_slightly_odd_value_refuses_nothing():
    odd = changed(maturity=TRUTH.maturity * 1.002, catch_numbers=-TRUTH.catch_numbers)
    found = imported(saved(a=samples.flstock(odd, more={"catch.n": "catch_numbers"})))
    assert found.stock.by_age.biology.maturity[-1] == 1


def test_the_stock_that_can_be_projected_is_proposed():
    broken = samples.flstock(changed(maturity=TRUTH.maturity * 3))
    bare = samples.flstock(changed(maturity=TRUTH.maturity * np.nan))
    files = saved(broken=broken, bare=bare, sound=samples.flstock(TRUTH))
    assert (imported(files).questions[0].value, imported(files).warnings) == ("sound", ())
    assert "maturity, year 2001, age 2: 1.2 is above 1" in refusal(files, stock="broken")


@pytest.mark.parametrize("unit", ["hr", "harvest"])
def test_harvest_rates_are_converted(unit):
    rates = samples.flstock(changed(f=TRUTH.catch_numbers / TRUTH.numbers), harvest=unit)
    assert_allclose(imported(saved(a=rates)).stock.history["fbar"], TRUTH.fbar, rtol=1e-6)


def test_the_unit_harvest_is_f_where_the_year_classes_say_so():
    found = imported(saved(a=samples.flstock(TRUTH, harvest="harvest")))
    assert "f_is" not in origins(found)
    assert_allclose(found.stock.history["fbar"], TRUTH.fbar)
