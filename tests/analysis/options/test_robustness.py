import json

import numpy as np
import pytest
from click.testing import CliRunner

from fishsim import InputError, Scenario, load_stock, project, robustness, save, solve
from fishsim.analysis.options.assumptions import alternatives
from fishsim.analysis.options.robust_limit import later_start_for_all, robust_limit
from fishsim.analysis.options.robustness import finding
from fishsim.io.stocks.library import example_names
from fishsim.model.presets import opening
from fishsim_app.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::fishsim.common.cautions.Caution")
HERRING = Scenario(load_stock("north-sea-herring"), runs=1000, rule={"type": "fixed_tac"})
TACS = {"450": {"rule.tac": 450}, "340": {"rule": {"tac": 340}}}
POOR = {"As set": {}, "Poor": {"recruitment.productivity": 0.7}}


def risk_of(scenario):
    return (project(scenario).ssb < 800).mean(axis=1).max()


def test_each_row_is_the_projection_of_its_proposal_under_its_assumptions():
    rows = robustness(HERRING, TACS, POOR)
    assert [*zip(rows["proposal"], rows["assumptions"], strict=True)] == [
        (tac, case) for tac in TACS for case in POOR
    ]
    for row in rows.itertuples():
        scenario = HERRING.replace(TACS[row.proposal] | POOR[row.assumptions])
        assert row.risk == risk_of(scenario)
        assert row.catch == pytest.approx(project(scenario).catch.mean())
    assert rows["risk"][1] == pytest.approx(0.56, abs=0.04)
    assert [*rows["holds"]] == [True, False, True, True]
    assert [*rows["holds_in_all"]] == [False, False, True, True]
    assert finding(rows, HERRING).startswith("Only ‘340’ holds under all 2 assumptions.")


@pytest.mark.parametrize("name", example_names())
def test_the_usual_assumptions_can_all_be_projected(name):
    rows = robustness(Scenario(load_stock(name), runs=20, years=4), {"Now": {}})
    names = [*rows["assumptions"]]
    assert (*names[:2], names[-1]) == ("As set", "Poor recruitment", "Stock overrated")
    assert ("Ricker" in names) == ("sole" not in name)
    assert rows["risk"].notna().all()


def test_an_overrated_stock_is_smaller_and_is_fished_as_if_it_were_not():
    scenario = HERRING.replace({"rule.type": "fixed_f", "runs": 5})
    usual = project(scenario)
    overrated = project(scenario.replace(alternatives(scenario)["Stock overrated"]))
    assert overrated.catch[0] == pytest.approx(usual.catch[0])
    assert (overrated.ssb[0] < usual.ssb[0] / 1.2).all()


def test_the_limit_that_holds_in_all_is_the_least_of_their_limits():
    cases = alternatives(HERRING)
    limits = {name: solve(HERRING.replace(changes)).value for name, changes in cases.items()}
    found = robust_limit(HERRING, cases)
    assert found.value == min(limits.values()) < 0.8 * limits["As set"]
    assert f"‘{min(limits, key=limits.get)}’" in found.message
    assert max(risk_of(found.scenario.replace(changes)) for changes in cases.values()) <= 0.05


def test_there_may_be_no_such_limit():
    found = robust_limit(HERRING, {"As set": {}, "Barren": {"recruitment.productivity": 0}})
    assert found.value is None
    assert "No setting holds under all 2 assumptions: under ‘Barren’" in found.message


def test_a_computed_limit_does_not_move_with_the_assumptions():
    scenario = HERRING.replace({"recruitment.model": "ricker", "risk.limit": "computed_bmsy"})
    rows = robustness(scenario, {"Now": {}}, {"Kernel": {"recruitment.model": "kernel"}})
    assert np.isfinite(rows["risk"][0])


@pytest.mark.parametrize(
    ("proposals", "assumptions", "said"),
    [
        ([{"rule.tac": 1}], None, "proposals: must give at least one name"),
        ({"A": 450}, None, "'A' must be a mapping"),
        ({"A": {"rule.tax": 1}}, None, "A: rule.tax: unknown key"),
        (TACS | {"A": {"rule.tac": -1}}, None, "A: rule.tac: must be at least 0"),
        (TACS, {}, "assumptions: must give"),
        (TACS, {"B": {"rule.tac": 1}}, "set by both '450' and 'B'"),
    ],
)
def test_bad_input_is_named(proposals, assumptions, said):
    with pytest.raises(InputError, match=said):
        robustness(HERRING, proposals, assumptions)


def test_a_tac_without_its_rule_is_not_answered_in_silence():
    with pytest.warns(UserWarning, match="450: rule.tac: has no effect"):
        robustness(Scenario(HERRING.stock, runs=10), {"450": TACS["450"]}, {"As set": {}})


def test_the_command_takes_proposals_and_assumptions_from_files(tmp_path):
    for name, changes in (TACS | POOR).items():
        save(HERRING.replace(changes), tmp_path / f"{name}.toml")
    files = [str(tmp_path / f"{name}.toml") for name in (*TACS, "Poor")]
    line = ["table", "robustness", *files[:2], "--assume", files[2], "--format", "json"]
    printed = json.loads(CliRunner().invoke(main, line).stdout)
    assert [row["risk"] for row in printed] == [*robustness(HERRING, TACS, POOR)["risk"]]


def test_a_start_year_that_fails_under_one_assumption_is_explained():
    cod = opening(load_stock("southern-gulf-cod")).replace({"runs": 500})
    cases = alternatives(cod, ("overrated",))
    year = later_start_for_all(cod, cases)
    assert f"Judge from {year} on" in robust_limit(cod, cases).message
    assert robust_limit(cod.replace({"risk.first_year": year}), cases).value > 0
