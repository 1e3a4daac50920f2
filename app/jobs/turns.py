"""Who gets the cores: sliders first, then the visitors' slow jobs, a step each in turn."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

# The longest wait for a turn, so that one step without end cannot halt everyone's slow jobs.
PATIENCE_SECONDS = 1.0


class Turns:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._urgent = 0
        self._waiting: deque[threading.Event] = deque()
        self._running: set[threading.Event] = set()

    @contextmanager
    def urgently(self) -> Iterator[None]:
        """No slow job starts another step within this."""
        with self._changed:
            self._urgent += 1
        try:
            yield
        finally:
            with self._changed:
                self._urgent -= 1
                self._changed.notify_all()

    def take(self, stopped: threading.Event) -> None:
        """Give up any turn of the job that `stopped` belongs to, and wait for its next."""

        def is_due() -> bool:
            first = self._waiting[0] is stopped and not self._running and not self._urgent
            return first or stopped.is_set()

        with self._changed:
            self._running.discard(stopped)
            self._waiting.append(stopped)
            self._changed.notify_all()
            self._changed.wait_for(is_due, PATIENCE_SECONDS)
            self._waiting.remove(stopped)
            self._running.add(stopped)

    def leave(self, stopped: threading.Event) -> None:
        with self._changed:
            self._running.discard(stopped)
            self._changed.notify_all()


TURNS = Turns()
