"""Results kept by the value of their inputs, within a limit in bytes, for all visitors alike."""

import pickle
import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from cachetools import LRUCache

Value = TypeVar("Value")

DEFAULT_MEGABYTES = 200
_KEY_BYTES = 10_000  # about what a scenario weighs

_lock = threading.Lock()
_kept: LRUCache


def _size(value: Any) -> int:
    return _KEY_BYTES + (value.nbytes if hasattr(value, "nbytes") else len(pickle.dumps(value)))


def resize(megabytes: float = DEFAULT_MEGABYTES) -> None:
    """Empty the cache and set its limit."""
    global _kept
    with _lock:
        _kept = LRUCache(megabytes * 2**20, getsizeof=_size)


def used_bytes() -> int:
    return _kept.currsize


def remembered(key: Hashable, compute: Callable[[], Value]) -> Value:
    """The value kept under `key`, or else `compute()`. Callers must not change it."""
    with _lock:
        if key in _kept:
            return _kept[key]
    value = compute()
    with _lock:
        if _size(value) <= _kept.maxsize:
            _kept[key] = value
    return value


resize()
