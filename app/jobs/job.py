"""One piece of work on a thread of its own, which can be stopped at its next checkpoint."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from fishsim.common.errors import InputError
from fishsim.common.progress import watched

from .turns import TURNS

_PROGRESS_SECONDS = 0.3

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
