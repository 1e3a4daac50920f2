"""A follower's own dashboard, from which proposals go to the chair."""

from collections.abc import Callable
from typing import Any

import panel as pn
from markupsafe import Markup

from fishsim.common.errors import InputError
from fishsim.io.scenarios.links import MAX_NAME_LENGTH

from ...markup import caution, heading, joined, note
from ...room.store import NOT_OPEN, Rooms
from ..connection.visit import Visit
from ..controls.buttons import button
from ..controls.text import Text, box
from .proposals import as_link

_MEANING = "It is judged under the chair's assumptions, whatever you have set here."
_ANSWERS = {"waiting": "waiting for the chair", "accepted": "accepted", "declined": "declined"}


class Delegate:
    is_open, label = True, "Propose to the chair"

    def __init__(
        self,
        visit: Visit,
        rooms: Rooms,
        kept: dict[str, Any],
        address: str,
        changed: Callable[[], None],
    ) -> None:
        self._visit, self._rooms, self.kept, self._changed = visit, rooms, kept, changed
        self._code, self._sender = str(kept["code"]), str(kept.get("sender"))
        self._name = pn.widgets.TextInput(
            label="Name of your proposal",
            max_length=MAX_NAME_LENGTH,
            margin=0,
            sizing_mode="stretch_width",
        )
        self._name.param.watch(lambda _: self._send(), "enter_pressed")
        self._fault, self._sent = Text(), Text()
        back = Markup('<p><a href="{}" target="_blank" rel="noopener">Follow the chair</a></p>')
        self.view = box(
            Text(heading("Propose the rule on this screen") + note(_MEANING)),
            self._name,
            button("Send to the chair", self._send, "primary"),
            self._fault,
            self._sent,
            box(
                Text(back.format(address + self._code)),
                button("Leave the room", self._leave, "small"),
                classes="row",
            ),
        )

    def refresh(self) -> None:
        if self._rooms.state(self._code).status == "closed":
            self._sent.show(note(NOT_OPEN))
            return
        line = Markup("<p><b><bdi>{}</bdi></b>: {}</p>")
        sent = self._rooms.sent_by(self._code, self._sender)
        self._sent.show(joined(line.format(one.name, _ANSWERS[one.answer]) for one in sent))

    def _leave(self) -> None:
        self.is_open, self.kept = False, {}
        self._changed()

    def _send(self) -> None:
        visit, name = self._visit, self._name.value_input or ""
        try:
            link = as_link(visit.meeting)
            self._rooms.propose(self._code, self._sender, name, link, visit.stock.fingerprint)
            self._name.param.update(value="", value_input="")
            self._fault.show("")
            self.refresh()
        except InputError as error:
            self._fault.show(caution(str(error)))
