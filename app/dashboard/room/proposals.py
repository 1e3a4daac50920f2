"""A delegate's proposal on its way to the chair, as a link that is checked as any link is."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from fishsim.common.errors import InputError
from fishsim.io.scenarios.links import write_link
from fishsim.model.naming import short_name, terms
from fishsim.model.parts import PROPOSAL, part_of
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock

from ...room.store import Proposal
from ..meeting import Meeting


def as_link(meeting: Meeting) -> str:
    """Without the sender's assumptions, which are not a delegate's to choose."""
    scenario = meeting.scenario
    with suppress(InputError):  # a rule may stand only with them; the chair leaves them out too
        scenario = Scenario(scenario.stock).replace(part_of(scenario, PROPOSAL))
    return write_link(scenario, [], "", meeting.uploads)


def described(meeting: Meeting, proposal: Proposal, library: Mapping[str, Stock]) -> str:
    """What it is, whatever its sender has called it."""
    try:
        sent = _scenario(meeting, proposal, library)
    except InputError as error:
        return str(error)
    return "; ".join([short_name(sent), *terms(sent)])


def with_proposal(
    meeting: Meeting, proposal: Proposal, library: Mapping[str, Stock]
) -> tuple[Meeting, str]:
    """The meeting with the proposal in its table, and what to tell the chair."""
    pinned, pin = replace(meeting, scenario=_scenario(meeting, proposal, library)).with_pin()
    if pinned.pins == meeting.pins:
        return meeting, f"‘{proposal.name}’ is in the table already, as ‘{pin.name}’."
    pins = pinned.with_pin_edited(len(meeting.pins), name=proposal.name).pins
    return replace(meeting, pins=pins), f"‘{pins[-1].name}’ is now in the table of proposals."


def _scenario(meeting: Meeting, proposal: Proposal, library: Mapping[str, Stock]) -> Scenario:
    """The proposal under the chair's assumptions and question."""
    followed = meeting.following(proposal.link, library)
    if followed.missing or followed.meeting.scenario.stock != meeting.scenario.stock:
        raise InputError("This proposal is for another stock than the one on screen.")
    if followed.faults:
        raise InputError(f"This proposal cannot be used. {followed.faults[0]}")
    return meeting.scenario.replace(part_of(followed.meeting.scenario, PROPOSAL))
