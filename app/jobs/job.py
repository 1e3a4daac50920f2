"""One piece of work on a thread of its own, which can be stopped at its next checkpoint.

Sliders get the cores first. The slow jobs of all visitors then take a step each in turn.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from fishsim.common.errors import InputError
from fishsim.common.progress import watched

_PROGRESS_SECONDS = 0.3
# The longest wait for a turn, so that one step without end cannot halt everyone's slow jobs.
PATIENCE_SECONDS = 1.0

log = logging.getLogger("fishsim")


class Outcome(NamedTuple):
    result: Any = None
    fault: InputError | None = None


class _Stopped(BaseException):
    """Not an Exception, so that no handler within the work swallows it."""


def unexpected() -> InputError:
    """Log the exception at hand, and give what a visitor is told in its place."""
    log.exception("unexpected fault")
    return InputError("fishsim failed on these settings. The server's log has the details.")


class Job:
    """Calls `progress(share)` now and then, and `done(outcome)` once, with None if stopped."""

    def __init__(
        self,
        work: Callable[[], Any],
        done: Callable[[Outcome | None], None],
        progress: Callable[[float], None],
        urgent: bool = False,
        delay: float = 0.0,
    ) -> None:
        self._work, self._done, self._progress = work, done, progress
        self._urgent, self._delay = urgent, delay
        self._stopped, self._reported = threading.Event(), time.monotonic()
        threading.Thread(target=self._run, name="fishsim-job", daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def _run(self) -> None:
        outcome = None
        try:
            outcome = Outcome(self._at_once() if self._urgent else self._in_turns())
        except _Stopped:
            pass
        except InputError as error:
            outcome = Outcome(fault=InputError(*error.args))  # without the frames that it holds
        except Exception:
            outcome = Outcome(fault=unexpected())
        self._done(outcome)

    def _at_once(self) -> Any:
        with TURNS.urgently():
            return self._work()

    def _in_turns(self) -> Any:
        self._stopped.wait(self._delay)
        try:
            self._checkpoint(0)
            with watched(self._checkpoint):
                return self._work()
        finally:
            TURNS.leave(self._stopped)

    def _checkpoint(self, share: float) -> None:
        TURNS.take(self._stopped)
        if self._stopped.is_set():
            raise _Stopped
        if share and time.monotonic() - self._reported > _PROGRESS_SECONDS:
            self._reported = time.monotonic()
            self._progress(share)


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
