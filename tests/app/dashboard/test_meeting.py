from dataclasses import replace

import pytest

from fishsim import InputError, Scenario, load_stock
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


def test_the_report_starts_with_the_scenario_on_the_table():
    first, _ = START.with_pin()[0].with_settings({"seed": 7})
    assert [one.seed for one in first.reported().values()] == [7, START.scenario.seed]


def test_old_uploads_make_room_unless_they_are_in_use():
    stocks = [replace(COD, name=str(number)) for number in range(MAX_UPLOADS + 2)]
    meeting = Meeting(Scenario(stocks[0]))
    for stock in stocks:
        meeting = meeting.with_upload(stock, "cod.zip")
    assert list(meeting.uploads) == [stocks[0], *stocks[2:]]
