"""Rows of catch options that the user lists, on the small stock."""

import numpy as np
import pytest

from fishsim import InputError, Scenario, catch_options, load_stock
from fishsim.analysis.options.forecast_basis import forecast_basis
from fishsim.common.table import cells, layout, rounded
from fishsim.model.scenario import SETTINGS
from tests.engine.small_stock import LN2, small_scenario, small_stock
from tests.engine.test_fleets import discarding, two_fleets


def options(*rows, stock=None, rule=None, fleets=None, **forecast):
    forecast = {"options": rows, "basis": "deterministic", "previous_advice": 250} | forecast
    scenario = small_scenario(
        stock, forecast=forecast, rule=rule or {}, fleets=fleets or {}, risk={"limit": 600}
    )
    return catch_options(scenario)


@pytest.mark.parametrize(
    ("row", "catch"),
    [
        (f"F = {2 * LN2}", 800 * 7 / 12),
        ("f=F 1999", 300),
        ("F = 3 x status quo", 562.5),
        ("catch = 562.5", 562.5),
        ("catch = 123 000 t", 123),
        ("landings = 250", 300),
        ("TAC −15%", 255),
        ("advice +20%", 300),
        ("SSB 2001 = 550", 800 * 7 / 12),
        ("SSB 2001 = 0.875 x SSB 2000", 300),
        ("rule", 300),
        ({"name": "Twice", "changes": {"rule.multiplier": 2}}, 800 * 7 / 12),
    ],
)
def test_each_kind_of_row(row, catch):
    found = options(row, stock=discarding()).iloc[0]
    assert (found["catch"], found["discards"]) == pytest.approx((catch, catch / 6))
    assert found["advice_change"] == pytest.approx(catch / 250 - 1)
    assert found["f_discards"] == pytest.approx(found["f"] / 4)


@pytest.mark.parametrize(
    "row", ["", "F is 3", "catch = 0,125", "F = Blim", "TAC -120%", "F = 1,500", 3]
)
def test_a_row_that_is_not_understood_gets_examples(row):
    with pytest.raises(InputError, match=r"forecast\.options: .*MSY approach"):
        options(row)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("catch seine = 3", "no fleet 'seine'"),
        ("SSB 2000 = 500", "SSB of 2001, not 2000"),
        ("F = F 2000", "not decided yet"),
        ({"name": "A", "changes": {"rule.taq": 1}}, "the row 'A': rule.taq: unknown key"),
    ],
)
def test_a_row_that_contradicts_the_stock_is_named(row, words):
    with pytest.raises(InputError, match=words):
        options(row, stock=two_fleets())


def test_a_fleets_catch_takes_the_followers_along_and_no_fishing_closes_all():
    together = options("catch nets = 281.25", stock=two_fleets()).iloc[0]
    assert (together["catch_trawl"], together["f_nets"]) == pytest.approx((281.25, 1.5 * LN2))
    apart = options(
        "catch nets = 281.25", "F = 0", stock=two_fleets(), fleets={"effort": {"trawl": 1}}
    )
    assert list(apart["catch_trawl"]) == pytest.approx([150, 0])


def test_a_row_out_of_reach_gives_no_fishing_and_an_unset_cap_hides_none():
    found = options("SSB 2001 = 1200", "SSB 2001 = 401", "catch = 750", "catch = 900")
    assert (found["catch"][0], found["ssb_next"][0]) == pytest.approx((0, 1000))
    assert "Cannot be reached: no fishing leaves 1,000" in found["note"][0]
    assert found["f"][1] == pytest.approx(np.log(600)) and found["catch"][2] == pytest.approx(750)
    assert "Cannot be reached" in found["note"][3] and np.isnan(found["catch"][3])
    assert "cap of F" in options("catch = 750", rule={"max_multiplier": 5})["note"][0]


@pytest.mark.parametrize(("then", "share"), [("same_f", 1 / 4), (LN2, 1 / 2), (0, 1)])
def test_the_year_after_the_advice(then, share):
    stock = small_stock(f_before_spawning=[1] * 3)
    found = options(f"catch = {800 * 7 / 12}", stock=stock, then=then)
    assert found["ssb_next"][0] == pytest.approx(550 * share)


def test_risks_come_from_the_futures_and_figures_from_the_one_forecast():
    forecast = {"basis": "deterministic", "options": ["SSB 2018 = Blim", "F = Flim", "catch = 600"]}
    exact = Scenario(load_stock("north-sea-herring"), runs=2000, forecast=forecast)
    unsure = catch_options(exact.replace({"uncertainty.start_cv": 0.2}))
    assert list(unsure["catch"]) == list(catch_options(exact)["catch"])
    assert (
        0.3 < unsure["risk"][0] < 0.6
        and unsure["risk_fmsy"][1] == 1
        and unsure["risk_flim"][1] == 0
    )
    assert 0 < unsure["risk_fmsy"][2] < 1


def test_a_risk_with_no_uncertainty_behind_it_is_not_a_percentage():
    found = catch_options(Scenario(load_stock("north-sea-herring"), runs=500))
    at = list(found["basis"]).index("SSB 2018 = Blim")
    assert rounded(found)["risk"][at] == "no" and "at the limit" in found["note"][at]
    assert any("no sign of safety" in note for note in layout(found).notes)


def test_ices_rounding():
    row = rounded(options("catch = 256.9504", rule={"previous_tac": 776.5})).iloc[0]
    assert (row["catch"], row["catch_change"], row["advice_change"]) == ("256.950", "−67%", "+2.8%")


def test_the_basis_table():
    forecast = {"basis": "deterministic", "recruits": {2001: 50}}
    scenario = small_scenario(years=3, rule={"interim_catch": {2000: 300}}, forecast=forecast)
    assert cells(forecast_basis(scenario)) == [
        ["F 2000", "0.69", "From the catch"],
        ["Catch 2000 (kt)", "300.000", "Given"],
        ["Recruits at age 1, 2000 (millions)", "400", "Assessed"],
        ["Recruits at age 1, 2001 (millions)", "50.0", "Given"],
        ["Recruits at age 1, 2002 (millions)", "400", "Geometric mean"],
        ["SSB 2000 (kt)", "800.000", "Assessed"],
        ["SSB 2001 (kt)", "700.000", "Follows from the above"],
    ]


def test_rows_survive_as_text():
    setting = SETTINGS["forecast.options"]
    for rows in (
        ["F = 0.2", "TAC -15%"],
        [{"name": "a; <b>", "changes": {"rule": {"min_f": None}}}],
    ):
        assert setting.parse(setting.text(setting.clean(rows))) == setting.clean(rows)
