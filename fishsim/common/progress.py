"""How long work says how far it is, and learns that it is no longer wanted."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Watcher = Callable[[float], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(watcher: Watcher | None) -> Iterator[None]:
    """Within this, `watcher` is told the share that is done. It may wait, or raise to stop."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def checkpoint(done: float, total: float) -> None:
    if watcher := _watcher.get():
        watcher(done / total)


def stepwise(items: Sequence[Item]) -> Iterator[Item]:
    """`items`, with a checkpoint before each."""
    for done, item in enumerate(items):
        checkpoint(done, len(items))
        yield item
