"""Files on their way to the browser. They travel on the websocket, so they need no route.

A file is made only as fast as the browser takes it: one piece is under way while the next is made.
So a large one costs little memory, gives way to sliders, and stops when its visitor has left.
"""

import base64
from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fishsim.common.errors import InputError
from fishsim.common.progress import checkpoint

from ...jobs.job import Outcome
from ...jobs.worker import Action, Worker
from .bridge import Bridge

PIECE_BYTES = 500_000

# Each piece comes with the share of the file that is then done.
Pieces = Iterable[tuple[bytes, float]]
File = tuple[str, bytes | Pieces]  # its name, from `fishsim.io.exports.file_name`, and content
Progress = Callable[[float | None], None]


class _Message(NamedTuple):
    """What `page.js` is sent. It answers by emptying the bridge's `download`."""

    name: str
    content: str  # in base 64
    sequel: str  # "more", "end", or "failed", at which the browser drops what it has


class _Transfer:
    def __init__(self, file: File, show_progress: Progress) -> None:
        self.name, content = file
        self._pieces = iter(_cut(content) if isinstance(content, bytes) else content)
        self.share, self.show_progress = 0.0, show_progress

    def next_message(self) -> _Message:
        data, sequel = bytearray(), "end"
        for piece, share in self._pieces:
            self.share = share
            data += piece
            if len(data) >= PIECE_BYTES:
                sequel = "more"
                break
            checkpoint(0, 1)
        return _Message(self.name, base64.b64encode(data).decode(), sequel)


def _cut(data: bytes) -> Pieces:
    return (
        (data[at : at + PIECE_BYTES], at / len(data)) for at in range(0, len(data), PIECE_BYTES)
    )


class Downloads:
    """One visitor's files, sent one after another."""

    def __init__(
        self, worker: Worker, bridge: Bridge, refuse: Callable[[InputError], None]
    ) -> None:
        self._worker, self._bridge, self._refuse = worker, bridge, refuse
        self._transfers: deque[_Transfer] = deque()
        self._made: _Message | None = None
        self._making = self._under_way = False
        bridge.on_change("download", self._taken)

    def add(self, file: File, show_progress: Progress) -> None:
        self._transfers.append(_Transfer(file, show_progress))
        show_progress(0)
        self._advance()

    def _advance(self) -> None:
        if self._made and not self._under_way:
            message, transfer = self._made, self._transfers[0]
            self._made, self._under_way = None, True
            self._worker.soon(setattr, self._bridge, "download", list(message))
            transfer.show_progress(transfer.share if message.sequel == "more" else None)
            if message.sequel != "more":
                self._transfers.popleft()
        if self._transfers and not (self._made or self._making):
            self._making = True
            self._worker.act(Action(self._transfers[0].next_message, self._finish))

    def _finish(self, outcome: Outcome) -> None:
        if outcome.fault:
            self._refuse(outcome.fault)
        self._made, self._making = outcome.result or _Message("", "", "failed"), False
        self._advance()

    def _taken(self, attr: str, old: list[str], new: list[str]) -> None:
        if not new:
            self._under_way = False
            self._advance()
