"""The room's button in the header, and the card that it opens."""

import json
import secrets
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs

from bokeh.document import Document

from fishsim.common.errors import InputError

from ...jobs.worker import Worker
from ...room.store import CODE_LENGTH, new_key, served_rooms
from ..connection.reloading import unpacked
from ..connection.visit import Visit
from ..controls.buttons import button
from ..controls.text import box, set_class
from .chair import Chair
from .delegate import Delegate

_SHARE = "Share with the room"
_LONGEST_KEPT = 5_000


class Arrival:
    """The link that a visit opens on. `?room=CODE` stands for whatever that room shows."""

    def __init__(self, query: str) -> None:
        self.query, self.uploads, self.fault = query, list[str](), None
        self.code = parse_qs(query).get("room", [""])[0].lower()[: CODE_LENGTH + 1]
        if self.code:
            try:
                self.query, self.uploads = served_rooms().offered(self.code)
            except InputError as error:
                self.query, self.code, self.fault = "", "", error


class RoomControl:
    def __init__(self, document: Document, visit: Visit, arrival: Arrival) -> None:
        self._visit, self._worker = visit, Worker(document)
        self._part: Chair | Delegate | None = None
        self._address = ""  # of rooms, as the browser reaches them
        self._kept: dict[str, Any] = {}
        self._button = button(Delegate.label if arrival.code else _SHARE, self._click, "room")
        self.view = box(self._button, classes="stack tight")
        if arrival.code:
            self._kept = {"code": arrival.code, "sender": secrets.token_hex(8)}
        if arrival.uploads:
            visit.restore_uploads(unpacked(arrival.uploads))
        if arrival.fault:
            visit.refuse(arrival.fault)
        visit.bridge.on_change("kept_room", self._returned)
        # The browser pings every two seconds, which also shows that the chair is still there.
        visit.bridge.on_change("ping", self._refresh)

    def close(self) -> None:
        self._worker.close()
        if isinstance(self._part, Chair):
            self._part.leave()

    def _returned(self, attr: str, old: list[str], new: list[str]) -> None:
        if self._address or len(new) != 2:
            return
        self._address, kept = new[0][:500], {}
        with suppress(ValueError, TypeError, RecursionError):
            kept = dict(json.loads(new[1][:_LONGEST_KEPT]))
        self._take_part(self._kept or kept)

    def _take_part(self, kept: dict[str, Any]) -> None:
        visit, address = self._visit, self._address
        try:
            if isinstance(kept.get("key"), str):
                self._part = Chair(visit, self._worker, served_rooms(), kept, address, self._show)
            elif isinstance(kept.get("code"), str):
                self._part = Delegate(visit, served_rooms(), kept, address, self._show)
            if self._part:
                self._part.refresh()
                self._show()
        except InputError as error:
            visit.refuse(error)

    def _refresh(self, attr: str, old: int, new: int) -> None:
        if self._part:
            with suppress(InputError):  # the store has logged it
                self._part.refresh()

    def _click(self) -> None:
        if self._part is None and self._address:
            self._take_part({"key": new_key()})
        if self._part is None:
            return
        if len(self.view) == 1:
            close = button("Close", self._click, "small close")
            self.view.append(box(close, self._part.view, classes="stack card"))
        else:
            self.view[1].visible = not self.view[1].visible

    def _show(self) -> None:
        part = self._part
        if part and not part.is_open:
            self._part, self.view.objects = None, [self._button]
        self._button.label = self._part.label if self._part else _SHARE
        set_class(self._button, "calling", isinstance(self._part, Chair) and self._part.is_calling)
        kept = json.dumps(part.kept if part else {})
        if kept != self._visit.bridge.room:
            self._visit.send(room=kept)
