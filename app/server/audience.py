"""Those who follow a room through this process.

Each is sent what has changed since it last answered, and only once it has answered. So a slow phone
skips frames, holds no queue on the server and delays nobody.
"""

import asyncio
import time
from contextlib import suppress
from typing import Protocol

from fishsim.common.errors import InputError

from ..room import limits
from ..room.store import Rooms, State

_LOOK_SECONDS = 0.02  # the chair may be in another process, so the store is looked at this often
_COUNT_SECONDS = 1
_QUIET_SECONDS = 4  # `assets/room.js` takes a much longer silence for a lost connection
_AT_A_TIME = 20  # messages, between which the event loop serves the chair


class Follower(Protocol):
    def send(self, message: bytes) -> None: ...
    def close(self) -> None: ...


class _Seat:
    def __init__(self) -> None:
        self.state, self.sent, self.has_answered = State(""), 0.0, True


class Audience:
    def __init__(self, rooms: Rooms, code: str) -> None:
        self._rooms, self._code = rooms, code
        self._seats: dict[Follower, _Seat] = {}
        self._state = State("")
        self._parts: dict[str, tuple[int, str]] = {}
        self._messages: dict[int, bytes] = {}  # by the version that a follower has
        self._serving: asyncio.Future[None] | None = None

    def __len__(self) -> int:
        return len(self._seats)

    def admit(self, follower: Follower) -> bool:
        if len(self) + self._rooms.followers(self._code, elsewhere=True) >= limits.MAX_FOLLOWERS:
            return False
        self._look()
        self._seats[follower] = _Seat()
        self._update(follower)
        if self._serving is None or self._serving.done():
            self._serving = asyncio.ensure_future(self._serve())
        return True

    def answered(self, follower: Follower) -> None:
        if follower in self._seats:
            self._seats[follower].has_answered = True

    def leave(self, follower: Follower) -> None:
        self._seats.pop(follower, None)

    async def _serve(self) -> None:
        counted = 0.0
        while self._seats:
            await asyncio.sleep(_LOOK_SECONDS)
            with suppress(InputError):  # the store has logged it
                self._look()
                if time.monotonic() - counted > _COUNT_SECONDS or not self._seats:
                    counted = time.monotonic()
                    self._rooms.count(self._code, len(self))
            sent = 0
            for follower in list(self._seats):
                if self._update(follower) and (sent := sent + 1) % _AT_A_TIME == 0:
                    await asyncio.sleep(0)

    def _look(self) -> None:
        state = self._rooms.state(self._code)
        if state != self._state:
            if state.status == "closed":
                self._parts.clear()
            for name, version, content in self._rooms.parts(self._code, self._state.version):
                self._parts[name] = version, content
            self._state, self._messages = state, {}

    def _update(self, follower: Follower) -> bool:
        """Send a follower its news, if it has any and can take them."""
        if (seat := self._seats.get(follower)) is None:
            return False
        waited = time.monotonic() - seat.sent
        if not seat.has_answered and waited > limits.STALLED_SECONDS:
            self.leave(follower)
            follower.close()
        if not seat.has_answered or (seat.state == self._state and waited < _QUIET_SECONDS):
            return False
        message = self._message(seat.state.version)
        seat.state, seat.sent, seat.has_answered = self._state, time.monotonic(), False
        follower.send(message)
        return True

    def _message(self, since: int) -> bytes:
        if since not in self._messages:
            news = [f'"{name}":{part}' for name, (at, part) in self._parts.items() if at > since]
            status = self._state.status
            self._messages[since] = f'{{"status":"{status}","parts":{{{",".join(news)}}}}}'.encode()
        return self._messages[since]
