"""The chair's side of a room: its link, who follows, the proposals that come in, pause and end."""

import ipaddress
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import segno
from markupsafe import Markup

from fishsim.common.errors import InputError
from fishsim.common.wording import listed
from fishsim.model.stock.assessed import Stock

from ...jobs.worker import Worker
from ...markup import caution, heading, note
from ...room import limits
from ...room.store import Proposal, Rooms
from ..connection.visit import Visit
from ..controls.buttons import button
from ..controls.text import Text, box
from .broadcast import Broadcast, in_use
from .proposals import described, with_proposal

_UPLOAD = (
    "Sharing is paused, since you uploaded {}. If you go on, everybody in the room will see the "
    "figures and can open and save the stock's data. The server keeps a copy until the room ends."
)
_MISSING = "Sharing is paused until you upload the stock that the address names, or move on."
_ONLY_HERE = (
    "This link works only on this computer. For others to follow, open fishsim by an address that "
    "they can reach: see --address and --allow-origin."
)
_TAKEN_OVER = "The room is now led from another tab."
_EXPIRED = f"The room has closed, after {limits.IDLE_SECONDS // 3600} hours with no change."


class Chair:
    """The tab holds `kept` over a reload. `changed` is called when that or `label` may have."""

    def __init__(
        self,
        visit: Visit,
        worker: Worker,
        rooms: Rooms,
        kept: dict[str, Any],
        address: str,
        changed: Callable[[], None],
    ) -> None:
        self._visit, self._rooms, self._changed = visit, rooms, changed
        self._key, self._paused = kept["key"], bool(kept.get("paused"))
        self._agreed = str(kept.get("agreed", "")).split()  # fingerprints of uploads
        self._lead = rooms.open(self._key)
        self.is_open, self.label = True, ""
        self._broadcast = Broadcast(worker, rooms, self._lead, visit.refuse)
        self._held: bool | None = None
        self._waiting: list[Proposal] = []
        self._count, self._warning, self._inbox = Text(), Text(), box()
        self._agree = button("Show it to the room", self._agree_to_uploads, "primary")
        self._agree.visible = False
        self._pause = button("", self._toggle_pause)
        self._end = button("End the room", self._ask_to_end)
        self._confirm = button("Yes, end it for everybody", self._end_room, "primary")
        self._confirm.visible = False
        self.view = box(
            self._warning,
            self._agree,
            self._inbox,
            Text(_invitation(address + self._lead.code)),
            self._count,
            box(self._pause, self._end, self._confirm, classes="row"),
        )
        visit.on_change(self._follow, "meeting")

    @property
    def kept(self) -> dict[str, Any]:
        kept = {"key": self._key, "paused": self._paused, "agreed": " ".join(self._agreed)}
        return kept if self.is_open else {}

    @property
    def is_calling(self) -> bool:
        """Whether something waits for the chair."""
        return bool(self._held or self._waiting)

    def refresh(self) -> None:
        """Tell the room that the chair is there, and look for what has happened in it."""
        code = self._lead.code
        if not self._rooms.attend(self._lead):
            self._close(_EXPIRED if self._rooms.state(code).status == "closed" else _TAKEN_OVER)
            return
        if self._held is None:
            self._follow()
        followers, waiting = self._rooms.followers(code), self._rooms.waiting(code)
        self._count.show(Markup("<p><b>{}</b> following</p>").format(followers))
        if waiting != self._waiting:
            # Rows that stay are not built again, or a click on one could be lost.
            rows = dict(zip(self._waiting, self._inbox.objects, strict=True))
            self._inbox.objects = [rows[one] if one in rows else self._row(one) for one in waiting]
            self._waiting = waiting
        proposals = f", {len(waiting)} proposal{'s' * (len(waiting) > 1)}" if waiting else ""
        self.label = f"Room: {'paused' if self._held else f'{followers} following'}{proposals}"
        self._changed()

    def leave(self) -> None:
        with suppress(InputError):
            self._rooms.attend(self._lead, present=False)

    def _unagreed(self) -> list[Stock]:
        return [one for one in in_use(self._visit.meeting) if one.fingerprint not in self._agreed]

    def _follow(self) -> None:
        if not self.is_open:
            return
        unagreed = [f"‘{stock.name[:80]}’" for stock in self._unagreed()]
        # After a reload another stock stands in, until the tab has handed back the chair's own.
        held = self._paused or bool(unagreed) or self._visit.is_waiting
        if held:
            self._broadcast.hold()
        else:
            self._broadcast.show(self._visit.meeting)
        if unagreed and not self._agree.visible:
            self._visit.worker.soon(
                self._visit.tell,
                "The room does not see your uploaded stock. To show it, press ‘Room: paused’.",
            )
        missing = _MISSING if self._visit.is_waiting else ""
        self._warning.show(caution(_UPLOAD.format(listed(unagreed)) if unagreed else missing))
        self._agree.visible = bool(unagreed)
        self._pause.label = "Resume sharing" if self._paused else "Pause sharing"
        if held != self._held:
            self._held = held
            self._do(partial(self._rooms.pause, self._lead, held))

    def _do(self, change: Callable[[], object]) -> None:
        try:
            change()
            if self.is_open:
                self.refresh()
        except InputError as error:
            self._visit.refuse(error)

    def _agree_to_uploads(self) -> None:
        self._agreed += [stock.fingerprint for stock in self._unagreed()]
        self._do(self._follow)

    def _toggle_pause(self) -> None:
        self._paused = not self._paused
        self._do(self._follow)

    def _ask_to_end(self) -> None:
        self._confirm.visible = not self._confirm.visible
        self._end.label = "No, keep it" if self._confirm.visible else "End the room"

    def _end_room(self) -> None:
        def end() -> None:
            self._rooms.end(self._lead)
            self._close("The room has ended, and its link no longer works.")

        self._do(end)

    def _close(self, why: str) -> None:
        self.is_open = False
        self._broadcast.hold()
        self._visit.tell(why)
        self._changed()

    def _row(self, proposal: Proposal) -> Any:
        def answer(accepted: bool) -> None:
            if proposal in self._rooms.waiting(self._lead.code):  # and not a second click
                if accepted:
                    meeting, said = with_proposal(visit.meeting, proposal, visit.library)
                    visit.meeting = meeting
                    visit.tell(said)
                self._rooms.answer(self._lead, proposal, accepted)

        visit = self._visit
        what = described(visit.meeting, proposal, visit.library)
        return box(
            Text(Markup("<p><b><bdi>{}</bdi></b></p>").format(proposal.name) + note(what), "grow"),
            button("Accept", partial(self._do, partial(answer, True)), "small primary"),
            button("Decline", partial(self._do, partial(answer, False)), "small"),
            classes="row proposal",
        )


def _invitation(link: str) -> Markup:
    picture = segno.make_qr(link, error="m").svg_data_uri(scale=8, light="white", omitsize=True)
    shown = Markup(
        '<img class="qr" src="{0}" alt="QR code of the link">'
        '<p class="link"><a href="{1}" target="_blank" rel="noopener">{1}</a></p>'
    ).format(picture, link)
    warning = caution(_ONLY_HERE if _is_this_computer(urlsplit(link).hostname or "") else "")
    return heading("Follow on your own screen") + shown + warning


def _is_this_computer(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
