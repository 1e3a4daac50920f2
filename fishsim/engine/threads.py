"""The one pool of threads. Kernels release the GIL, so plain threads use every core."""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_busy = threading.local()


def thread_count() -> int:
    """FISHSIM_THREADS, or else the cores that this process may use."""
    asked = os.environ.get("FISHSIM_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool(process: int, threads: int) -> ThreadPoolExecutor:
    # By process, since a forked child has none of its parent's threads.
    return ThreadPoolExecutor(threads, thread_name_prefix="fishsim")


def _threads_at_hand() -> int:
    return 1 if getattr(_busy, "inside", False) else thread_count()


def pieces(whole: range, most: int) -> list[range]:
    """Even pieces for `in_parallel`: one for each thread, or more where that would pass `most`."""
    threads = _threads_at_hand()
    count = min(threads * math.ceil(len(whole) / (threads * most)), len(whole))
    return [whole[at * len(whole) // count : (at + 1) * len(whole) // count] for at in range(count)]


def in_parallel(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`work` on every item, in order. Calls from within `work` stay on their own thread.

    The caller works too, so a short job never waits behind a long one that holds the pool.
    """
    results: list[Any] = [None] * len(items)
    waiting = deque(enumerate(items))

    def drain() -> None:
        nested, _busy.inside = getattr(_busy, "inside", False), True
        try:
            while True:
                try:
                    at, item = waiting.popleft()
                except IndexError:
                    return
                results[at] = work(item)
        finally:
            waiting.clear()
            _busy.inside = nested

    spare = _threads_at_hand() - 1
    helpers = [_pool(os.getpid(), spare).submit(drain) for _ in range(min(spare, len(items) - 1))]
    try:
        drain()
    finally:
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    return results
