"""The next visitor's charts, built while nobody waits. They are a third of a page's making."""

import threading

from ..charts.first_screen import FirstScreen
from ..jobs.job import Job

_SETTLE_SECONDS = 2.5  # by when the visitor who took the last has their page

_lock = threading.Lock()
_spare: list[FirstScreen] = []


def build_spare() -> None:
    _spare[:] = [FirstScreen()]


def first_screen() -> FirstScreen:
    with _lock:
        if not _spare:
            return FirstScreen()
        Job(build_spare, lambda _: None, lambda _: None, delay=_SETTLE_SECONDS)
        return _spare.pop()
