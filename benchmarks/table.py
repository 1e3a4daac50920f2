"""One line of the benchmark table, and the clocks behind it."""

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    measured: str
    goal: str = ""
    met: bool | None = None  # None where there is no goal


def median_seconds(
    work: Callable[[], object], repeats: int = 7, clock: Callable[[], float] = time.perf_counter
) -> float:
    """The median time of `work`, after one call that is not counted."""
    work()
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return statistics.median(times)


def time_row(work: str, seconds: float, goal_seconds: float) -> Row:
    return Row(work, duration(seconds), f"under {duration(goal_seconds)}", seconds <= goal_seconds)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"
