"""Packs of one plain float, for following the engine in a debugger. See `packs.py`."""

from typing import Any

import numpy as np

LANES = 1

spread: Any = np.float64
any_lane: Any = bool


def bits_of(value: Any) -> Any:
    return np.float64(value).view(np.int64)


def float_of(bits: Any) -> Any:
    return np.int64(bits).view(np.float64)


def _first(table: np.ndarray, index: Any) -> tuple[int, ...]:
    given = index if isinstance(index, tuple) else (index,)
    return *given, *[0] * (table.ndim - len(given))


def load(table: np.ndarray, index: Any) -> Any:
    return table[_first(table, index)]


def store(table: np.ndarray, index: Any, value: Any) -> None:
    table[_first(table, index)] = value


stream = store


def finish_streams() -> None:
    """Only compiled code needs it."""


def prefetch(table: np.ndarray, index: Any) -> None:
    """Only compiled code gains by it."""
