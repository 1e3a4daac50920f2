from dataclasses import replace

import pytest

from fishsim import InputError, Scenario, load_stock
from fishsim.model.presets import opening
from fishsim_app.dashboard.meeting import MAX_UPLOADS, Meeting

COD = load_stock("icelandic-cod")
LIBRARY = {COD.id: COD}
START = Meeting(Scenario(COD))


def test_a_choice_leaves_the_earlier_meeting_as_it_was():
    pinned, pin = START.with_pin()
    changed, _ = pinned.with_settings({"rule.multiplier": 0.5})
    later = changed.with_pin_edited(0, name="Ours").with_minutes(notes="Agreed")
    assert Meeting(Scenario(COD)) == START
    assert (pinned.scenario, pinned.pins, pinned.notes) == (START.scenario, (pin,), "")
    assert (later.pins[0].name, later.scenario["rule.multiplier"]) == ("Ours", 0.5)
    assert later.with_minutes(title="Cod").notes == "Agreed"
    with pytest.raises(InputError):
        later.with_settings({"rule.multiplier": -1})


def test_its_link_gives_it_back():
    meeting, _ = START.with_pin()[0].with_settings({"seed": 7})
    assert START.following(meeting.link("options"), LIBRARY) == (meeting, "options", [], [])


def pinned(*proposals, meeting=START):
    for changes in proposals:
        meeting = meeting.with_settings(changes)[0].with_pin()[0]
    return meeting


def test_the_report_keeps_the_names_and_the_order_that_the_room_saw():
    meeting = pinned({"rule.multiplier": 2}, {"rule.multiplier": 0.5}).with_pin_edited(0, name="Z")
    assert list(meeting.reported()) == ["Z", "F × 0.5"]
    meeting = meeting.with_agreed(1).with_settings({"rule.multiplier": 1})[0]
    assert list(meeting.reported()) == ["Z", "F × 0.5", "F × 1 (not pinned)"]
    assert meeting.agreed == "F × 0.5"


def test_a_pin_is_judged_under_the_assumptions_and_the_question_on_screen():
    changes = {"recruitment.productivity": 0.7, "risk.accepted": 0.1, "rule.interim_f": {2018: 0.2}}
    meeting = pinned({"rule.multiplier": 2}).with_settings(changes | {"rule.multiplier": 1})[0]
    wanted = Scenario(COD, **changes, rule={"multiplier": 2})
    assert meeting.judged()["F × 2"] == meeting.pins[0].scenario == wanted


def test_a_pin_of_an_old_link_stays_whole_and_is_judged_like_the_others():
    link = f"v=1&stock={COD.id}&pin1.stock={COD.id}&pin1.name=A&pin1.recruitment.model=ricker"
    meeting = START.following(f"{link}&pin1.rule.multiplier=2", LIBRARY).meeting
    meeting = meeting.with_settings({"seed": 3})[0]
    whole = Scenario(COD, rule={"multiplier": 2}, recruitment={"model": "ricker"})
    assert meeting.pins[0].scenario == whole
    assert meeting.judged()["A"] == Scenario(COD, seed=3, rule={"multiplier": 2})


def test_a_pin_that_cannot_stand_has_its_reason_in_the_table():
    schedule = {"runs": 20, "rule.type": "schedule", "rule.f_by_year": {2018: 0.2}}
    changes = {"rule.type": "fixed_f", "rule.interim_f": {2018: 0.3}}
    meeting = pinned(schedule).with_settings(changes)[0].with_usual_cases([])
    rows = meeting.robustness()
    assert list(meeting.judged()) == [rows["proposal"][1]]
    assert "the schedule must begin" in rows["note"][0]
    assert not rows["holds"][0]


def test_reset_keeps_the_question_and_the_proposals():
    question = {"risk.accepted": 0.1, "risk.last_year": 2045, "years": 30}
    before = pinned(question | {"rule.multiplier": 2, "recruitment.productivity": 0.5})
    after = before.reset()
    assert after.scenario == opening(COD).replace(question)
    assert after.judged()["F × 2"] == after.scenario.replace({"rule.multiplier": 2})


def test_the_link_holds_the_agreement_and_the_columns():
    meeting = pinned({}).with_agreed(0).with_usual_cases(["poor"])
    meeting = meeting.with_case("Bad & <b>", "recruitment.productivity", 0.5)
    meeting = meeting.with_case("Bad & <b>", "uncertainty.overshoot", 0.1)
    assert START.following(meeting.link("outlook"), LIBRARY) == (meeting, "outlook", [], [])
    assert list(meeting.assumptions()) == ["As set", "Poor recruitment", "Bad & <b>"]
    with pytest.raises(InputError, match="no effect in this column"):
        meeting.with_case("", "recruitment.alpha", 2)
    faults = START.following("cases=pour&case1.rule.tac=5&case2.seed=x", LIBRARY).faults
    assert len(faults) == 3


def test_old_uploads_make_room_unless_they_are_in_use():
    stocks = [replace(COD, name=str(number)) for number in range(MAX_UPLOADS + 2)]
    meeting = Meeting(Scenario(stocks[0]))
    for stock in stocks:
        meeting = meeting.with_upload(stock, "cod.zip")
    assert list(meeting.uploads) == [stocks[0], *stocks[2:]]
