"""How the server lets visitors in and sees them out."""

import asyncio
import gc
from typing import Any
from weakref import WeakSet

from bokeh.application.handlers import Handler

# On poor wifi the scripts can take this long to load, and only then does the websocket open.
UNCONNECTED_SECONDS = 60
_BREATHS, _BREATH_SECONDS = 8, 0.005
_MOST_UNCOLLECTED = 4  # visits


class OneAtATime(Handler):
    """Building a page holds the event loop, so those who are in get a moment between arrivals."""

    def __init__(self) -> None:
        super().__init__()
        self._door, self._waiting = asyncio.Lock(), 0

    def modify_document(self, doc: Any) -> None:
        pass

    async def on_session_created(self, session_context: Any) -> None:
        queued, self._waiting = self._waiting > 0, self._waiting + 1
        async with self._door:
            # Many short waits, since one long one would pass while the last page was being built.
            for _ in range(_BREATHS if queued else 1):
                await asyncio.sleep(_BREATH_SECONDS)
        self._waiting -= 1


class Departures:
    """Ends a visit as soon as its websocket has closed. A page that returns starts a new one."""

    def __init__(self, server: Any) -> None:
        self._server = server
        self._connected: WeakSet[Any] = WeakSet()
        self._uncollected = 0

    def __call__(self) -> None:
        for visit in self._server.get_sessions():
            if visit.connection_count:
                self._connected.add(visit)
            elif visit in self._connected:
                visit.request_expiration()
                self._connected.remove(visit)
                self._uncollected += 1
        # Panel waits for a lull, and a pile of ended visits leaves the memory in fragments.
        if self._uncollected >= _MOST_UNCOLLECTED:
            self._uncollected = 0
            gc.collect()
