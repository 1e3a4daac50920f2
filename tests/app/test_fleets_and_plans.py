"""Whatever the stock's parts and the plan's terms, the rest of the program still answers."""

import holoviews as hv
import pytest

import fishsim
import fishsim_app
from fishsim.analysis.outlook.answer import outlook
from fishsim.analysis.outlook.plan_curve import plan_curve
from fishsim.model.management.rules import RULE_TYPES
from fishsim_app.dashboard.meeting import Meeting
from fishsim_app.report.minutes import report

TERMS = {"advice_lag": 1, "average_years": 2, "banking": 0.1, "tac_years": 2, "min_f": 0.02}


def under_a_plan(name, **more):
    rule = {"type": "breakpoints", "points": [[0, 0], [100, 0.15]], **TERMS}
    return fishsim.Scenario(fishsim.load_stock(name), runs=20, years=6, rule=rule, **more)


@pytest.mark.parametrize("name", ["sea-bass-2022", "southern-gulf-cod"])
def test_any_rule_can_follow_a_plan(name):
    for rule in RULE_TYPES:
        meeting, remarks = Meeting(under_a_plan(name)).with_settings({"rule.type": rule})
        assert outlook(meeting.scenario).indicators["catch_mean"] > 0
        assert len(plan_curve(meeting.scenario).f) > 1
        lapsed = "‘Average the TAC over’ has no meaning under this rule, so it is off." in remarks
        assert lapsed == (meeting.scenario.rule.average_years == 1)


def test_skagens_tacs_can_be_tried_under_a_plan_that_averages():
    means, *_ = fishsim.skagen_tables(under_a_plan("north-sea-herring"), "fixed_tac", [300])
    assert means["catch_300"][0] == pytest.approx(270)  # a tenth is banked


def test_the_report_and_the_notebook_show_the_plan_and_each_part():
    scenario = under_a_plan("sea-bass-2022", fleets={"share": {"recreational": 0.4}})
    page = report({"Plan": scenario}).decode()
    for said in ("The basis of the catch options", "How the plan does", "has 40% of the TAC"):
        assert said in page
    titles = [hv.render(chart).title.text for chart in fishsim_app.plot(scenario)]
    for title in ("Discards (t)", "Catch of recreational (t)", "TAC (t)"):
        assert title in titles and f'"text": "{title}"' in page
