"""The hand calculations are those of `tests/engine/small_stock.py`: x = 2 leaves an SSB of 550."""

import pytest

from fishsim import InputError, Scenario, load_stock, project, rebuild, solve
from fishsim.analysis.outlook.answer import outlook
from fishsim.common.progress import watched
from tests.engine.small_stock import small_scenario

HERRING = Scenario(load_stock("north-sea-herring"), runs=4000)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"type": "fixed_f"}, 2),
        ({"type": "fixed_tac"}, 800 * 7 / 12),
        ({"type": "target_ssb", "q": 1}, 400),  # 1 + (800 / 400 - 1) = 2
    ],
)
def test_the_limit_worked_by_hand(rule, expected):
    found = solve(small_scenario(rule=rule, risk={"limit": 550}))
    assert (found.status, found.risk) == ("found", 0)
    assert found.value == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("rule", ["fixed_f", "fixed_tac", "ices"])
def test_a_solved_value_gives_the_asked_risk_with_another_seed(rule):
    found = solve(HERRING.replace({"rule.type": rule, "risk.measure": "prob2"}), 0.1)
    assert 0.095 < found.risk <= 0.1
    assert found.interval[0] <= found.value <= found.interval[1]
    again = outlook(found.scenario.replace({"seed": 2})).indicators["risk"]
    assert again == pytest.approx(0.1, abs=3 * (2 * 0.1 * 0.9 / 4000) ** 0.5)


@pytest.mark.parametrize("measure", ["prob1", "prob3"])
def test_a_risk_of_zero_does_not_make_the_limit_certain(measure):
    found = solve(HERRING.replace({"runs": 500, "risk.measure": measure}), 0)
    assert found.interval[0] is None
    assert found.interval[1] > found.value
    assert "cannot tell how low" in found.message


def test_where_there_is_no_limit_no_number_is_given():
    hopeless = solve(small_scenario(risk={"limit": 5000}))
    assert (hopeless.status, hopeless.value) == ("no_fishing_fails", None)
    harmless = solve(small_scenario(risk={"limit": 100}))
    assert (harmless.status, harmless.value) == ("none_fail", None)
    floored = solve(small_scenario(rule={"min_catch": 500}, risk={"limit": 550}))
    assert (floored.status, floored.value) == ("all_fail", None)


def test_a_stock_below_its_limit_is_told_from_when_there_is_room():
    assert "Judged from 2001 on" in solve(small_scenario(risk={"limit": 900})).message


def test_rebuilding():
    assert rebuild(small_scenario(), 700, 2001, 0.9).value == pytest.approx(1, rel=1e-3)
    assert "Even with no fishing" in rebuild(small_scenario(), 1001, 2001, 0.5).message
    found = rebuild(HERRING, 2000, 2025, 0.75)
    assert (project(found.scenario).ssb[8] >= 2000).mean() == pytest.approx(0.75, abs=0.002)
    with pytest.raises(InputError, match="2099 is outside"):
        rebuild(HERRING, 2000, 2099, 0.75)


def test_solving_can_be_stopped():
    def stop(share):
        raise KeyboardInterrupt

    with watched(stop), pytest.raises(KeyboardInterrupt):
        solve(HERRING)


def test_rebuilding_names_the_terms_that_it_leaves_out():
    plan = HERRING.replace({"rule.next_tac": 900, "rule.advice_lag": 1, "runs": 200})
    found = rebuild(plan, 2000, 2025, 0.75)
    assert "That leaves out: Next year's TAC." in found.message
    assert (found.scenario["rule.next_tac"], found.scenario["rule.advice_lag"]) == (None, 1)
