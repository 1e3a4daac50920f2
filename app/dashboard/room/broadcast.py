"""Keeps a room up with the chair's meeting, whichever page the chair is looking at."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from markupsafe import Markup

from fishsim.analysis.options import robustness
from fishsim.analysis.options.risk_curve import risk_curve
from fishsim.analysis.outlook.answer import outlook
from fishsim.analysis.outlook.verdict import provenance, uncertainties
from fishsim.analysis.recruitment.stock_recruit import has_pairs, stock_recruit
from fishsim.common.errors import InputError
from fishsim.model import ranges
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock

from ...charts.outlook import headline
from ...charts.proposals import proposals_table
from ...jobs.job import Outcome
from ...jobs.worker import Worker
from ...markup import caution, finding, joined, note
from ...room.store import Lead, Rooms
from ...room.summary import Summary
from ..connection.reloading import packed
from ..connection.visit import explained
from ..meeting import Meeting

# The chair's own page is computed and painted first. A drag then makes about ten frames a second.
_BEHIND_SECONDS = 0.08


@dataclass(eq=False)
class _Part:
    """A `Task` that has nothing on the chair's screen."""

    inputs: Callable[[], Any]
    run: Callable[[Any], Any]
    show: Callable[[Any, Outcome], None]
    live: bool = False
    shown: Any = field(default_factory=object)

    def finish(self, inputs: Any, outcome: Outcome) -> None:
        self.shown = inputs
        self.show(inputs, outcome)

    def show_progress(self, share: float | None) -> None:
        pass


def in_use(meeting: Meeting) -> dict[Stock, str]:
    """The uploads that a room would get to see."""
    stocks = {meeting.scenario.stock, *(pin.scenario.stock for pin in meeting.pins)}
    return {stock: file for stock, file in meeting.uploads.items() if stock in stocks}


class Broadcast:
    def __init__(
        self, worker: Worker, rooms: Rooms, lead: Lead, refuse: Callable[[InputError], None]
    ) -> None:
        """`worker` is its own, so that the room's work never stands before the chair's."""
        self._worker, self._rooms, self._lead, self._refuse = worker, rooms, lead, refuse
        self._next: Meeting | None = None
        self._meeting: Meeting
        self._summary: Summary | None = None
        self._texts: dict[str, Any] = {"proposals": ""}
        self._uploads: dict[Stock, str] | None = None  # those that the room has
        self._answered: Meeting | None = None  # the meeting whose answer the room shows
        self._has_curve = False
        self._answer = _Part(lambda: self._meeting, self._compute, self._show_answer, live=True)
        self._table = _Part(lambda: _proposals(self._meeting), _table, self._show_table)
        self._curve = _Part(lambda: _curve_of(self._meeting), risk_curve, self._show_curve)

    def show(self, meeting: Meeting) -> None:
        if self._next is None:
            self._worker.later(_BEHIND_SECONDS, self._take_next)
        # The report's title and notes, and other uploads, are the chair's alone.
        self._next = replace(meeting, uploads=in_use(meeting), title="", notes="")

    def hold(self) -> None:
        """Send nothing more until the next `show`."""
        self._next = None
        self._worker.follow(())

    def _take_next(self) -> None:
        if self._next is not None:
            self._meeting, self._next = self._next, None
            self._worker.follow([self._answer, self._table, self._curve])

    def _compute(self, meeting: Meeting) -> tuple[list[str] | None, Any]:
        """A stock that gives no answer is still offered, so its fault is a result."""
        scenario, ghosts = meeting.scenario, {}
        self._summary = self._summary or Summary()
        uploads = None if meeting.uploads == self._uploads else packed(meeting.uploads)
        for name, ghost in meeting.ghosts().items():
            with suppress(InputError):
                ghosts[name] = outlook(ghost)
        try:
            scatter = stock_recruit(scenario) if has_pairs(scenario.stock) else None
            return uploads, (outlook(scenario), scatter, ghosts)
        except InputError as error:
            return uploads, error

    def _show_answer(self, meeting: Meeting, outcome: Outcome) -> None:
        self._answered, self._summary = meeting, self._summary or Summary()
        result: Any = outcome.result or (packed(meeting.uploads), outcome.fault)
        uploads, answer = result
        stock, self._uploads = meeting.scenario.stock, dict(meeting.uploads)
        if isinstance(answer, InputError):
            said = f"The chair's settings give no outlook. {explained(answer)}"
            self._texts |= {"fault": caution(said), "answer": ""}
        else:
            projected, scatter, ghosts = answer
            self._summary.screen.show(projected, scatter, ghosts=ghosts)
            notes = provenance(stock), uncertainties(meeting.scenario)
            self._texts |= {
                "fault": "",
                "answer": headline(projected),
                "cautions": caution(" ".join(projected.cautions)),
                "notes": joined(map(note, notes)),
            }
        self._send((meeting.link(""), stock.fingerprint, uploads))

    def _show_table(self, _: object, outcome: Outcome) -> None:
        fault = outcome.fault
        self._texts["proposals"] = caution(explained(fault)) if fault else outcome.result
        self._send()

    def _show_curve(self, scenario: Scenario, outcome: Outcome) -> None:
        self._summary = self._summary or Summary()
        self._has_curve = not outcome.fault
        if self._has_curve:
            self._summary.screen.show_curve(outcome.result, scenario)
        self._send()

    def _send(self, offer: tuple[Any, ...] | None = None) -> None:
        if self._answered is None or self._summary is None:
            return
        # What does not belong with the answer beside it is shown pale.
        is_current = {
            "proposals": self._table.shown == _proposals(self._answered),
            "chart-risk_by_setting": self._curve.shown == _curve_of(self._answered)
            and self._has_curve,
        }
        outdated = [name for name, current in is_current.items() if not current]
        try:
            if offer:
                self._rooms.offer(self._lead, *offer)
            self._rooms.show(self._lead, self._summary.news(self._texts | {"outdated": outdated}))
        except InputError as error:
            self._summary.forget()
            self._uploads = None
            self._refuse(error)


def _curve_of(meeting: Meeting) -> Scenario:
    scenario = meeting.scenario
    return scenario if scenario.stock.age_structure is None else ranges.at_top(scenario)


def _proposals(meeting: Meeting) -> Meeting | None:
    return Meeting(meeting.scenario, meeting.pins, cases=meeting.cases) if meeting.pins else None


def _table(meeting: Meeting | None) -> Markup:
    if meeting is None:
        return Markup()
    rows = meeting.robustness()
    said = finding(robustness.finding(rows, meeting.scenario))
    return said + proposals_table(rows, meeting.scenario, meeting.agreed)
