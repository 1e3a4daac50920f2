"""The answer never sounds surer than it is."""

from dataclasses import replace

import numpy as np
import pytest

from fishsim import Scenario, catch_options, load_stock, project, solve
from fishsim.analysis.options.solving import later_start
from fishsim.analysis.outlook import verdict
from fishsim.analysis.outlook.answer import outlook
from fishsim.analysis.recruitment.model_dependence import model_dependence
from fishsim.common.table import cells
from fishsim.common.wording import chance
from fishsim.io.scenarios.scenario_file import read_scenario, scenario_text
from fishsim.model.presets import error_level, errors_at, opening

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HERRING, GULF_COD = load_stock("north-sea-herring"), load_stock("southern-gulf-cod")


def answer(stock=HERRING, **settings):
    return outlook(Scenario(stock, **settings))


def test_none_in_ten_thousand_is_not_zero_percent():
    said = answer()
    assert said.indicators["risk"] == 0
    assert "a yearly risk of under 0.1%" in said.sentence
    assert said.figures()[1][1:3] == ("<0.1%", "in none of 10,000 futures")
    assert {row[-2] for row in cells(said.by_year())} == {"<0.1%"}


@pytest.mark.parametrize(("futures", "none", "every"), [(100, "<3%", ">97%"), (1, "no", "yes")])
def test_fewer_futures_say_less(futures, none, every):
    assert (chance(0, futures), chance(1, futures)) == (none, every)


@pytest.mark.parametrize(
    "settings",
    [{"recruitment": {"model": "ricker", "noise": "none"}}, {"risk": {"last_year": 2018}}],
)
def test_a_risk_with_no_uncertainty_behind_it_is_no_percentage(settings):
    said = answer(**settings)
    assert "%" not in said.sentence + said.figures()[1].value
    assert verdict.tone(said) == "wary"


def test_a_limit_above_flim_is_not_green():
    found = solve(Scenario(HERRING))
    assert "But F goes above Flim (0.46 against 0.39)" in found.message
    said = answer(rule={"multiplier": 1.75})
    assert said.accepted
    assert verdict.tone(said) == "wary"
    assert said.sentence.endswith("but F goes above Flim (0.42 against 0.39).")


@pytest.mark.parametrize(
    ("settings", "but"),
    [
        ({"rule": {"type": "fixed_tac", "max_multiplier": 1}}, "the catch is not taken in"),
        ({"rule": {"multiplier": 0}}, "it counts on a stock above any on record"),
        ({"stock": GULF_COD, "risk": {"limit": 1}}, "the stock may fall below any on record"),
    ],
)
def test_green_is_withheld(settings, but):
    said = answer(runs=500, **settings)
    assert said.accepted
    assert verdict.tone(said) == "wary"
    assert f"but {but}" in said.sentence


def test_an_ordinary_safe_answer_is_green():
    assert verdict.tone(outlook(opening(HERRING))) == "good"


def test_a_closed_fishery_is_not_said_to_fish_at_the_status_quo_today():
    said = answer(GULF_COD, runs=500)
    assert said.sentence.startswith("Fishing at F 0.56 (it was 0.0120 in 1995) every year")
    assert said.figures()[0].detail == "29 times the 1.07 of 1995"
    _, catch, _, before = outlook(opening(GULF_COD)).first_tac
    assert catch == pytest.approx(before, rel=0.3)


def test_next_years_tac_is_in_the_sentence_and_is_the_first_figure():
    rule = {"type": "ices", "next_tac_change": -0.2, "interim_catch": {2017: 500}}
    said = answer(runs=100, rule=rule)
    assert said.sentence.startswith(
        "A TAC change of −20% for 2018, then the ICES rule at F 0.33 (published Fmsy) every year,"
    )
    assert said.figures()[0][:3] == ("TAC for 2018", "400 kt", "−20% on the 500 of 2017")


def test_the_first_tac_is_that_of_the_advice_sheet_where_the_table_prints_one():
    scenario = opening(load_stock("norwegian-spring-herring-2024")).replace({"runs": 500})
    advice = catch_options(scenario)["catch"][0]
    assert advice == pytest.approx(401_794, rel=2e-4)  # as published
    assert outlook(scenario).figures()[0].value == f"{advice:,.0f} t"


def test_page_and_table_measure_a_change_from_what_was_taken_of_an_interim_catch():
    rule = {"type": "fixed_tac", "tac": 100, "interim_catch": {2017: 5000}, "max_multiplier": 2}
    scenario = Scenario(HERRING, runs=1, rule=rule, forecast={"options": ["rule"]})
    taken = project(Scenario(HERRING, runs=1, rule={"multiplier": 2})).catch[0, 0]
    assert outlook(scenario).first_tac.before == pytest.approx(taken)
    assert catch_options(scenario)["catch_change"][0] == pytest.approx(100 / taken - 1)


def test_figures_that_differ_between_futures_are_not_given_to_the_tonne():
    scenario = opening(load_stock("north-sea-saithe-2025")).replace({"runs": 500})
    _, _, catch, stock = outlook(scenario).figures()
    assert catch.value.endswith(",000 t") and stock.value.endswith(",000 t")
    fixed = scenario.replace(
        {"rule.type": "fixed_tac", "rule.tac": 54_321, "forecast.basis": "median"}
    )
    assert outlook(fixed).figures()[0].value == "54,321 t"


def test_recruits_that_are_all_given_are_no_source_of_uncertainty():
    scenario = Scenario(HERRING, years=3, forecast={"recruits": {2018: 3e4}})
    assert verdict.uncertainties(scenario).startswith("Uncertainty in the fans: recruitment.")
    assert verdict.uncertainties(scenario.replace({"years": 2})).startswith(
        "Uncertainty in the fans: none."
    )


def test_a_stock_that_may_be_below_its_limit_already_is_offered_a_later_year():
    said = outlook(opening(HERRING).replace({"risk.limit": 1700, "runs": 500}))
    assert 0.05 < said.risks.by_year[0] < 0.5
    assert "as it is already in 2017" in said.sentence
    assert later_start(said) > 2017


def test_one_risk_has_one_monte_carlo_error():
    scenario = Scenario(HERRING, runs=1000, rule={"type": "fixed_tac", "tac": 600})
    risk = outlook(scenario).indicators["risk"]
    wanted = f"± {196 * (risk * (1 - risk) / 1000) ** 0.5:.1f} points"
    assert outlook(scenario).figures()[1].detail.endswith(wanted)
    assert wanted in cells(model_dependence(scenario))[0]


def test_customary_errors_are_ordinary_settings():
    scenario = opening(HERRING)
    assert (error_level(scenario), error_level(Scenario(HERRING))) == ("customary", "none")
    text = scenario_text(scenario)
    assert "advice_sd = 0.212" in text
    assert read_scenario(text.encode(), "", lambda *_: HERRING)[0] == scenario
    assert error_level(scenario.replace({"uncertainty.overshoot": 0.1})) == "own"
    assert scenario.replace(errors_at("none", HERRING)) == Scenario(HERRING)


def test_a_stocks_own_replicates_and_errors_come_first():
    by_age = replace(HERRING.by_age, replicates=np.outer([0.9, 1.1], HERRING.by_age.numbers))
    errors = opening(replace(HERRING, age_structure=by_age)).uncertainty
    assert (errors.start_replicates, errors.start_cv, errors.advice_sd) == (True, 0, 0.212)
    own = replace(HERRING, defaults={"uncertainty": {"advice_sd": 0.3}})
    assert opening(own) == Scenario(own)
