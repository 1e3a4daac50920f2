"""Small inputs on which release 0.1.0 was wrong. Each expected value was worked out by hand."""

import json
import pickle
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import fishsim
from fishsim import InputError, Scenario, load_scenario, load_stock, project
from fishsim.common.table import layout
from fishsim.io.scenarios.links import read_link, write_link
from fishsim.io.scenarios.scenario_file import scenario_text
from fishsim.model import ranges
from fishsim.model.stock.assessed import Stock
from fishsim_app.cli import main
from fishsim_app.report.minutes import report
from tests.engine.random_cases import CURVES, random_scenario
from tests.naive.projection import project_run

HERE = Path(__file__).parent


def case(name, file="scenario.toml"):
    return load_scenario(HERE / name / file)


def both(scenario):
    """The first future, from the engine and from its slow twin."""
    runs = project(scenario)
    ours = {name: getattr(runs, name)[:, 0] for name in ("ssb", "catch", "f", "recruits")}
    return ours, project_run(scenario, 0)


def with_f(scenario, times):
    by_age = scenario.stock.by_age
    biology = replace(by_age.biology, f=by_age.biology.f * times)
    stock = replace(scenario.stock, age_structure=replace(by_age, biology=biology))
    sections = {name: getattr(scenario, name) for name in ("recruitment", "rule", "uncertainty")}
    return Scenario(stock, years=scenario.years, runs=1, **sections)


def test_recruits_and_f_agree_under_a_tac_with_a_lag_of_0():
    scenario = case("age0-tac")
    for future in both(scenario):
        assert future["recruits"][0] == pytest.approx(1064, abs=0.5)
        assert future["f"][0] == pytest.approx(0.739, abs=5e-4)
        assert future["ssb"][0] == pytest.approx(15.90, abs=0.005)
        assert future["ssb"][-1] == pytest.approx(38.4, abs=0.05)
    assert fishsim.solve(scenario).value == pytest.approx(15.50, abs=0.01)


def test_the_catches_of_a_fixed_f_give_its_future():
    tried = 0
    for seed in range(40):
        scenario = random_scenario(seed, "fixed_f", CURVES[seed % 4])
        if scenario.stock.recruitment_lag:
            continue
        rest = {name: getattr(scenario, name) for name in ("years", "recruitment", "biology")}
        fixed = project(Scenario(scenario.stock, runs=1, rule={"multiplier": 0.6}, **rest))
        catches = dict(zip(fixed.years.tolist(), fixed.catch[:, 0], strict=True))
        rule = {"type": "schedule", "catch_by_year": catches}
        quota = project(Scenario(scenario.stock, runs=1, rule=rule, **rest))
        np.testing.assert_allclose([quota.f, quota.ssb], [fixed.f, fixed.ssb], rtol=1e-6)
        tried += 1
    assert tried > 10


@pytest.mark.parametrize("times", [1, 0.01, 5])
def test_an_unset_cap_does_not_depend_on_the_scale_of_todays_f(times):
    for future in both(with_f(case("low-status-quo-f", "overshoot.toml"), times)):
        assert future["catch"][0] == pytest.approx(65.62, abs=0.01)
    scenario = with_f(case("low-status-quo-f", "solve.toml"), times)
    assert fishsim.solve(scenario).value == pytest.approx(88.83, abs=0.01)
    stock = scenario.stock
    assert ranges.usual_top(stock, "rule.multiplier") * stock.by_age.status_quo_f >= 1
    assert ranges.usual_top(stock, "rule.ftarget") >= 1
    assert ranges.usual_top(stock, "rule.tac") > 88.83


def test_a_cap_that_is_set_binds_is_named_and_is_kept(tmp_path):
    capped = case("low-status-quo-f", "solve.toml").replace({"rule.max_multiplier": 5})
    found = fishsim.solve(capped)
    assert found.status == "none_fail" and "cap of F 0.100" in found.message
    assert "cap of F 0.100" in found.cautions[0]
    assert pickle.loads(pickle.dumps(capped)) == capped
    assert capped != capped.replace({"rule.max_multiplier": None})
    query = write_link(capped, [], "", {})
    assert read_link(query, {"stock": capped.stock}, {}).scenario == capped
    herring = Scenario(load_stock("north-sea-herring"))
    for scenario in (herring, herring.replace({"rule.max_multiplier": 5})):
        (tmp_path / "saved.toml").write_text(scenario_text(scenario))
        assert load_scenario(tmp_path / "saved.toml") == scenario


def test_the_cap_that_the_release_saved_unasked_is_not_taken_as_set(tmp_path):
    text = scenario_text(Scenario(load_stock("north-sea-herring")))
    (tmp_path / "old.toml").write_text(text.replace("[rule]", "[rule]\nmax_multiplier = 5.0"))
    assert not load_scenario(tmp_path / "old.toml").rule.sets_cap


def test_a_rule_that_the_cap_holds_back_says_so():
    scenario = case("closure-overridden").replace({"rule": {"type": "target_ssb", "target": 1}})
    free = scenario.replace({"rule.max_decrease": None})
    assert "held back by the cap of F 1.50" in project(free).cautions[0]


@pytest.mark.parametrize("suspend_below", [None, 10])
def test_a_closure_outranks_the_limit_on_cuts(suspend_below):
    scenario = case("closure-overridden").replace({"rule.suspend_below": suspend_below})
    for future in both(scenario):
        assert future["catch"][0] == 0
        assert future["ssb"][1] == pytest.approx(460 * np.exp(-0.2))
    assert project(scenario.replace({"rule.min_catch": 7})).catch[0, 0] == pytest.approx(7)


def test_the_bias_correction_counts_once_in_the_last_residual():
    scenario = case("last-residual-bias")
    recruits = project(scenario).recruits[0]
    assert np.median(recruits) == pytest.approx(95.1, rel=0.005)
    assert recruits.mean() == pytest.approx(104.6, rel=0.005)
    repeating = scenario.replace({"recruitment": {"rho": 0.999, "clip": 2}, "runs": 1})
    for future in both(repeating):
        assert future["recruits"][0] == pytest.approx(100, rel=0.15)


@pytest.mark.parametrize("file", ["high.toml", "low.toml"])
def test_a_slow_stock_is_run_until_it_has_settled(file):
    found = fishsim.stochastic_fmsy(case("long-lived", file), runs=1).without_rule.values
    expected = {"fmsy": 0.0134, "msy": 0.574, "fp05": 0.0271}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.005)


def test_a_stock_that_has_not_settled_says_so(monkeypatch):
    monkeypatch.setattr(f"{fishsim.stochastic_fmsy.__module__}._MOST_YEARS", 200)
    found = fishsim.stochastic_fmsy(case("long-lived", "high.toml"), runs=2)
    assert "has not settled" in found.cautions[0]


@pytest.mark.parametrize(
    "choice",
    [
        {"first_year": 2018},
        {"first_year": None, "exclude": [2015, 2016, 2017]},
        {"first_year": None, "model": "lognormal", "median": 100, "noise": "none"},
    ],
)
def test_forecasts_follow_the_chosen_recruits(choice):
    for future in both(case("escapement-forecast").replace({"recruitment": choice})):
        assert future["ssb"][1:] == pytest.approx([200] * 4)


@pytest.mark.parametrize("biology", [{"source": "random"}, {"source": "mean", "period": "1990"}])
def test_the_start_year_keeps_its_assessed_biology(biology):
    scenario = case("start-year-biology").replace({"biology": biology})
    assert project(scenario).ssb[0] == pytest.approx(280)
    assert project_run(scenario, 0)["ssb"][0] == pytest.approx(280)
    today = project(scenario.replace({"biology.source": "status_quo"}))
    assert project(scenario).ssb[1].min() == pytest.approx(0.6 * today.ssb[1, 0])


def test_a_new_mesh_begins_with_the_rule():
    for future in both(case("mesh-change-interim")):
        assert future["catch"][0] == pytest.approx(77.9, abs=0.05)
        # F 0.6 on the 180 exp(-0.5) fish of age 3, which weigh 2.
        assert future["catch"][1] == pytest.approx(360 * np.exp(-0.5) * 0.75 * -np.expm1(-0.8))


def test_catch_options_own_up_to_a_shortfall_in_any_year():
    note = fishsim.catch_options(case("options-silent-shortfall", "second-year.toml"))["note"][0]
    assert "2022" in note and "take 144 kt and fall 26.4 short" in note
    interim = case("options-silent-shortfall", "interim.toml")
    (said,) = layout(fishsim.catch_options(interim)).cautions
    assert "2021" in said and "take 220 kt and fall 80.1 short" in said


ANSWERS = {
    "project": fishsim.project,
    "catch_options": fishsim.catch_options,
    "risk_curve": lambda scenario: fishsim.risk_curve(scenario, 3),
    "solve": fishsim.solve,
    "rebuild": lambda scenario: fishsim.rebuild(scenario, 100, 2023, 0.5),
    "compare": lambda scenario: fishsim.compare({"A": scenario}),
    "nielsen": fishsim.nielsen_tables,
    "skagen": fishsim.skagen_tables,
}


@pytest.mark.parametrize("answer", ANSWERS)
def test_every_answer_warns_of_an_interim_catch_that_was_not_taken(answer):
    with pytest.warns(UserWarning, match="taken in full"):
        ANSWERS[answer](case("options-silent-shortfall", "interim.toml"))


@pytest.mark.parametrize(
    ("name", "words"),
    [("published-points-stale", "own Fmsy is 0.205"), ("bias-correction-on-log-fit", "fewer")],
)
def test_a_caution_reaches_every_reader(name, words):
    scenario, path = case(name).replace({"runs": 10}), str(HERE / name / "scenario.toml")
    with pytest.warns(UserWarning, match=words):
        assert words in " ".join(project(scenario).cautions)
    assert words in report({"A": scenario}).decode()
    for command in (["run"], ["solve"], ["table", "catch-options"], ["table", "kobe"]):
        for form in ("table", "json", "csv"):
            result = CliRunner().invoke(main, [*command, path, "--format", form])
            assert words in (result.stderr if form == "csv" else result.stdout), (command, form)
            assert form != "json" or json.loads(result.stdout)


@pytest.mark.parametrize(
    ("changes", "stale"),
    [
        ({}, False),
        ({"recruitment.productivity": 0.7}, True),
        ({"predation": {"alpha": 0.1, "level": 2}}, True),
        ({"predation": {"alpha": 0.1, "level": 1}}, False),
        ({"recruitment.productivity": 0.7, "rule.ftarget": 0.2, "rule.btrigger": 150}, False),
    ],
)
def test_published_points_are_doubted_only_where_their_basis_has_changed(changes, stale):
    scenario = case("published-points-stale").replace({"biology.knife_edge_age": None} | changes)
    assert any("no longer fit" in said for said in project(scenario).cautions) == stale


@pytest.mark.parametrize(
    ("changes", "lowered"),
    [
        ({"model": "lognormal"}, True),
        ({"noise": "residuals"}, True),
        ({"alpha": 1, "k": 300}, False),
        ({"fit_scale": "raw"}, False),
        ({"bias_correction": False}, False),
    ],
)
def test_the_bias_correction_is_doubted_on_every_log_scale_fit(changes, lowered):
    scenario = case("bias-correction-on-log-fit").replace({"recruitment": changes, "runs": 5})
    assert any("fewer recruits" in said for said in project(scenario).cautions) == lowered


def test_python_warns_where_a_file_would_refuse():
    stock = load_stock(HERE / "python-silent" / "stock")
    with pytest.warns(UserWarning, match="rule.tac: has no effect") as caught:
        scenario = Scenario(stock, rule={"tac": 100})
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="recruitment.k: has no effect"):
        scenario.replace({"recruitment.k": 5})
    with warnings.catch_warnings(action="error"):
        scenario.replace({"rule": {"type": "fixed_tac", "tac": 90}}).replace({"rule.tac": 80})
        Scenario(stock, rule=scenario.rule)


def test_a_stock_that_is_written_to_is_never_answered_from_the_cache():
    def recruits(stock):
        return project(Scenario(stock, years=2, runs=1)).recruits[1, 0]

    stock = load_stock(HERE / "python-silent" / "stock")
    before = Scenario(stock, years=2, runs=1)
    for one in (stock, pickle.loads(pickle.dumps(stock))):
        with pytest.raises(ValueError, match="read-only"):
            one.by_age.numbers[:] *= 2
    stock.history["recruits"] *= 2
    assert recruits(stock) == pytest.approx(200)
    assert recruits(load_stock(HERE / "python-silent" / "stock")) == pytest.approx(100)
    with pytest.raises(InputError, match="written to"):
        project(before)
    load_stock("north-sea-herring").reference["blim"] = 1
    assert load_stock("north-sea-herring").reference["blim"] == 800


def test_a_part_that_a_stock_lacks_is_not_in_its_fingerprint():
    wider = dataclass(frozen=True, eq=False)(
        type("Stock", (Stock,), {"__annotations__": {"areas": tuple}, "areas": ()})
    )
    stock = load_stock("north-sea-herring")
    parts = {name: getattr(stock, name) for name in stock.__dataclass_fields__}
    assert wider(**parts).fingerprint == stock.fingerprint
    assert wider(**parts, areas=("north",)).fingerprint != stock.fingerprint
