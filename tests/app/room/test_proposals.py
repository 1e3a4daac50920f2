from dataclasses import replace

import pytest

from fishsim import InputError, Scenario, load_stock
from fishsim_app.dashboard.meeting import Meeting
from fishsim_app.dashboard.room.proposals import as_link, described, with_proposal
from fishsim_app.room.store import Proposal

HERRING, COD = load_stock("north-sea-herring"), load_stock("icelandic-cod")
LIBRARY = {stock.id: stock for stock in (HERRING, COD)}
CHAIR = Meeting(Scenario(HERRING, **{"recruitment.productivity": 0.7}))
TAC = {"rule.type": "fixed_tac", "rule.tac": 380}


def sent(scenario, name="Ours"):
    return Proposal(1, name, as_link(Meeting(scenario)), "waiting")


def test_a_proposal_brings_its_rule_and_none_of_its_senders_assumptions():
    hopeful = Scenario(HERRING, **TAC, runs=50, **{"recruitment.productivity": 2, "risk.limit": 1})
    meeting, _ = with_proposal(CHAIR, sent(hopeful), LIBRARY)
    assert meeting.scenario is CHAIR.scenario
    assert [(pin.name, pin.scenario) for pin in meeting.pins] == [
        ("Ours", CHAIR.scenario.replace(TAC))
    ]


def test_the_chair_reads_what_it_is_whatever_it_is_called():
    assert "380 kt" in described(CHAIR, sent(Scenario(HERRING, **TAC), "TAC 200 kt"), LIBRARY)


def test_the_same_proposal_enters_the_table_once():
    meeting, _ = with_proposal(CHAIR, sent(Scenario(HERRING, **TAC)), LIBRARY)
    again, said = with_proposal(meeting, sent(Scenario(HERRING, **TAC), "Theirs"), LIBRARY)
    assert (again, said) == (meeting, "‘Theirs’ is in the table already, as ‘Ours’.")


def test_a_proposal_for_a_stock_that_the_chair_has_left_is_refused():
    with pytest.raises(InputError, match="another stock"):
        with_proposal(replace(CHAIR, scenario=Scenario(COD)), sent(Scenario(HERRING)), LIBRARY)
