"""One browser's view of a meeting. Pages and controls watch it, and change it by its methods."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import param
from bokeh.document import Document

from fishsim.common.errors import InputError
from fishsim.io.scenarios.links import Pin, holds_all
from fishsim.model.naming import label_of, value_text
from fishsim.model.parts import PROPOSAL, part_of
from fishsim.model.presets import opening
from fishsim.model.scenario import SETTINGS, Scenario, why_unused
from fishsim.model.stock.assessed import Stock

from ...jobs.worker import Worker
from ..library import shared_stocks
from ..meeting import Meeting
from .bridge import Bridge
from .downloads import Downloads

_MOST_KEPT = 10


class Notice(NamedTuple):
    lines: Sequence[str]
    is_fault: bool = False
    undoes: bool = False  # it tells of a change, and offers to take it back
    outlasts: frozenset[str] = frozenset()  # further changes to just these settings


def explained(error: InputError) -> str:
    """An error for the page, which knows a setting by its label and not by its key."""
    place = SETTINGS[error.place].label if error.place in SETTINGS else error.place
    return str(InputError(error.cause, place, error.file))


class Visit(param.Parameterized):
    meeting = param.Parameter(doc="The `Meeting`, which each choice replaces.")
    page = param.String("outlook", doc='The page on screen, or its tab, as in "options/compare".')
    notice = param.Parameter(doc="A `Notice` to show until the next change, or None.")
    revealed = param.Parameter(("", 0), doc="The part of the Outlook last asked for, and a count.")

    def __init__(self, document: Document, query: str = "") -> None:
        self.library, self.library_faults = shared_stocks()
        super().__init__(meeting=Meeting(opening(next(iter(self.library.values())))))
        self.worker, self.bridge = Worker(document), Bridge(name="bridge")
        self.downloads = Downloads(self.worker, self.bridge, self.refuse)
        self._awaiting = ""  # a link that names an upload which is not here
        self._too_long: dict[str, Meeting] = {}  # by the address that cannot hold all of it
        self._open(query, self.meeting)
        self.on_change(self._changed, "scenario", "pins", "page", "uploads", "cases")
        self.bridge.on_change("asked", self._go_back)
        self.bridge.on_change("ping", self._answer_ping)
        self.bridge.query = self._awaiting or self.query

    @property
    def scenario(self) -> Scenario:
        return self.meeting.scenario

    @property
    def stock(self) -> Stock:
        return self.scenario.stock

    @property
    def pins(self) -> tuple[Pin, ...]:
        return self.meeting.pins

    @property
    def uploads(self) -> Mapping[Stock, str]:
        return self.meeting.uploads

    @property
    def query(self) -> str:
        return self.meeting.link(self.page)

    @property
    def is_waiting(self) -> bool:
        """Whether the link names a missing upload, and the visitor has not moved on from it."""
        return bool(self._awaiting) and self._waited_with == (self.scenario, self.pins)

    def on_change(self, callback: Callable[[], None], *names: str) -> None:
        """Call back whenever one of these is replaced: "page", "notice" or the meeting's parts."""

        def parts() -> list[Any]:
            return [getattr(self if name in self.param else self.meeting, name) for name in names]

        last = parts()

        def check(*_: Any) -> None:
            nonlocal last
            before, last = last, parts()
            if any(old is not new for old, new in zip(before, last, strict=True)):
                callback()

        self.param.watch(check, sorted({n if n in self.param else "meeting" for n in names}))

    def watch(self, callback: Callable[[], None], *names: str) -> None:
        """Call back now, and `on_change`."""
        self.on_change(callback, *names)
        callback()

    def follow(self, value: Callable[[Scenario], Any], callback: Callable[[], None]) -> None:
        """Call back now, and whenever the `value` of the scenario changes."""
        last: Any = object()

        def check() -> None:
            nonlocal last
            if (now := value(self.scenario)) != last:
                last = now
                callback()

        self.watch(check, "scenario")

    def follow_stock(self, callback: Callable[[], None]) -> None:
        self.follow(lambda scenario: scenario.stock, callback)

    def tell(self, *lines: str) -> None:
        self.notice = _notice(lines)

    def refuse(self, error: InputError) -> None:
        # A file is mended by its keys.
        self.notice = Notice([str(error) if error.file else explained(error)], is_fault=True)

    def change(self, changes: Mapping[str, Any], announce: bool = False) -> bool:
        """Change settings by path. If they cannot stand, say why and keep the scenario.

        Whatever is not the setting's own control must `announce` what it has changed.
        """
        try:
            meeting, remarks = self.meeting.with_settings(changes)
        except InputError as error:
            self.refuse(error)
            return False
        notice = _notice(remarks)
        if announce:
            said = _what_changed(self.scenario, meeting.scenario) or ["It is set that way already."]
            undoes = meeting.scenario != self.scenario
            # The drag that turned to another rule goes on, and must not sweep the notice away.
            turned = meeting.scenario.rule.type != self.scenario.rule.type and len(changes) == 2
            dragged = frozenset(changes.keys() - {"rule.type"} if turned else ())
            notice = Notice([*said, *remarks], undoes=undoes, outlasts=dragged)
        elif self.notice and changes.keys() <= self.notice.outlasts:
            notice = self.notice
        self.param.update(meeting=meeting, notice=notice)
        return True

    def choose(self, choice: Callable[[Meeting], Meeting]) -> None:
        """Make any choice of `Meeting`'s, or say why it cannot stand."""
        try:
            self.param.update(meeting=choice(self.meeting), notice=None)
        except InputError as error:
            self.refuse(error)

    def reset(self) -> None:
        said = "The proposal and the assumptions are reset. The question and the pins are kept."
        self._announce(self.meeting.reset(), said)

    def adopt(self, scenario: Scenario, notes: Sequence[str] = ()) -> None:
        """Put another scenario on the table, of this stock or of another."""
        self._adopt(self.meeting, scenario, notes)

    def add_upload(self, stock: Stock, file: str) -> None:
        """Keep a stock for this visitor alone, and open it, or the link that waited for it."""
        meeting = self.meeting.with_upload(stock, file)
        before, after = (
            one.following(self._awaiting, self.library).missing for one in (self.meeting, meeting)
        )
        if len(after) < len(before):
            self._open(self._awaiting, meeting)
        else:
            self._adopt(meeting, opening(stock))

    def restore_uploads(self, uploads: Mapping[Stock, str]) -> None:
        """Take back the uploads that the browser's tab kept over a reload."""
        meeting = self.meeting.with_earlier_uploads(uploads)
        if self._awaiting:
            self._open(self._awaiting, meeting)
        else:
            self.meeting = meeting

    def pin(self) -> None:
        """Put the proposal on screen on the table."""
        try:
            meeting, pin = self.meeting.with_pin()
        except InputError as error:
            self.refuse(error)
            return
        if meeting is self.meeting:
            self.tell(f"This proposal is pinned already, as '{pin.name}'.")
        else:
            self.meeting = meeting
            self.tell(f"Pinned as '{pin.name}'. Compare it on the Options page.")

    def edit_pin(self, at: int, **changes: Any) -> None:
        self.meeting = self.meeting.with_pin_edited(at, **changes)

    def remove_pin(self, at: int) -> None:
        self._announce(self.meeting.without_pin(at), f"‘{self.pins[at].name}’ is removed.")

    def show_pin(self, at: int, whole: bool = False) -> None:
        """Put its proposal on screen, and if `whole` the assumptions that it came with too."""
        pin = self.pins[at]
        if whole or pin.scenario.stock != self.stock:
            self.adopt(pin.scenario, [f"‘{pin.name}’ is on screen, with its own assumptions."])
        elif self.change(part_of(pin.scenario, PROPOSAL)):
            self._announce(self.meeting, f"‘{pin.name}’ is on screen.")

    def agree(self, at: int) -> None:
        """Mark a proposal as the decision and put it on screen, or take the mark away."""
        pin = self.pins[at]
        if pin.agreed:
            self._announce(self.meeting.with_agreed(None), "No proposal is marked as agreed.")
        elif self.change(part_of(pin.scenario, PROPOSAL)):
            said = f"‘{pin.name}’ is marked as agreed, and is on screen. The report opens with it."
            self._announce(self.meeting.with_agreed(at), said)

    def write_minutes(self, title: str | None = None, notes: str | None = None) -> None:
        self.meeting = self.meeting.with_minutes(title, notes)

    def reveal(self, part: str) -> None:
        """Go to a part beneath the first screen."""
        self.page = "outlook"
        self.revealed = part, self.revealed[1] + 1
        self.send(revealed=[*map(str, self.revealed)])

    def send(self, **values: Any) -> None:
        # Panel calls widgets' watchers without the document's lock, which Bokeh's models need.
        self.worker.soon(partial(self.bridge.update, **values))

    def _announce(self, meeting: Meeting, *lines: str) -> None:
        self.param.update(meeting=meeting, notice=Notice(lines, undoes=True))

    def _adopt(self, meeting: Meeting, scenario: Scenario, notes: Sequence[str] = ()) -> None:
        meeting, remarks = meeting.with_scenario(scenario)
        page = self.page
        if scenario.stock.age_structure is None and scenario.stock != self.stock:
            page = "recruitment"
        self.param.update(meeting=meeting, page=page, notice=_notice([*notes, *remarks]))

    def _open(self, query: str, meeting: Meeting) -> None:
        meeting, page, faults, missing = meeting.following(query, self.library)
        self._awaiting = query if missing else ""
        self._waited_with = meeting.scenario, meeting.pins
        notice = Notice(["Not all of this link could be used.", *faults], True) if faults else None
        self.param.update(meeting=meeting, page=page or self.page, notice=notice)

    def _changed(self) -> None:
        query = self._awaiting if self.is_waiting else self.query
        if not holds_all(query):
            self._too_long = dict([*self._too_long.items(), (query, self.meeting)][-_MOST_KEPT:])
        self.send(query=query)
        self.worker.wake()

    def _go_back(self, attr: str, old: list[str], new: list[str]) -> None:
        """Undo and redo are the browser's own history, whose addresses hold the whole meeting."""
        number, query = new
        self._open(query, self.meeting)
        if kept := self._too_long.get(query):
            meeting = replace(self.meeting, scenario=kept.scenario, pins=kept.pins)
            self.param.update(meeting=meeting, notice=None)
        self.send(answered=number)

    def _answer_ping(self, attr: str, old: int, new: int) -> None:
        self.bridge.update(busy=self.worker.busy, pong=new)


def _notice(lines: Sequence[str]) -> Notice | None:
    return Notice(lines) if lines else None


def _what_changed(before: Scenario, after: Scenario) -> list[str]:
    paths = [p for p in SETTINGS if before[p] != after[p] and not why_unused(after, p)]
    # A dragged slider's own value would be out of date at once.
    if "rule.type" in paths:
        paths = [path for path in paths if path == "rule.type" or not SETTINGS[path].when]
    return [
        f"{label_of(after.stock, path)} is now ‘{value_text(after, path)}’ on every page. "
        f"It was ‘{value_text(before, path)}’."
        for path in paths
    ]
