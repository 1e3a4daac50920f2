"""Setting a widget from code calls its watchers too, as if the visitor had done it."""

from collections.abc import Iterator
from contextlib import contextmanager


class Mute:
    """True within `with mute():`, so that a watcher can tell the two apart."""

    def __init__(self) -> None:
        self._depth = 0

    def __bool__(self) -> bool:
        return self._depth > 0

    @contextmanager
    def __call__(self) -> Iterator[None]:
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
