"""Many visitors at once on loopback, and the server's memory after they have gone."""

import asyncio
import time

import numpy as np
import psutil

from tests.browser.driver import Server

from .page import TAC
from .table import Row, time_row
from .wire import WireVisitor

CONNECTED, MOVING, SECONDS, VISITS = 20, 5, 30, 200
_FORGOTTEN_SECONDS = 75  # by then the server has dropped even the briefest visit


def measure() -> list[Row]:
    with Server() as server:
        times, megabytes = asyncio.run(_meeting(server))
        errors = server.log.count("ERROR")
    with Server("--cache-mb", 20) as server:
        before, after = asyncio.run(_come_and_go(server))
    crowd = f"{CONNECTED} visitors, {MOVING} moving a slider each second"
    return [
        time_row(f"{crowd}: 95th percentile", float(np.quantile(times, 0.95)), 0.5),
        Row(
            "Their errors, and the most memory",
            f"{errors}, {megabytes:.0f} MB",
            "0, under 1,500 MB",
            not errors and megabytes < 1500,
        ),
        Row(
            f"Memory before and after {VISITS} visits",
            f"{before:.0f} and {after:.0f} MB",
            "within 25%",
            after < 1.25 * before,
        ),
    ]


def _megabytes(server: Server) -> float:
    return psutil.Process(server.process.pid).memory_info().rss / 1e6


async def _meeting(server: Server) -> tuple[list[float], float]:
    visitors = await asyncio.gather(*(WireVisitor.arrive(server.url) for _ in range(CONNECTED)))
    await asyncio.sleep(3)
    random, times, memory = np.random.default_rng(1), [], []

    async def keep_moving(visitor: WireVisitor) -> None:
        await asyncio.sleep(random.uniform())
        for _ in range(SECONDS):
            start = time.perf_counter()
            times.extend(await visitor.move(TAC, random.uniform(300, 700), "ssb.fan"))
            memory.append(_megabytes(server))
            await asyncio.sleep(1 - (time.perf_counter() - start))

    await asyncio.gather(*map(keep_moving, visitors[:MOVING]))
    for visitor in visitors:
        visitor.leave()
    return times, max(memory)


async def _come_and_go(server: Server) -> tuple[float, float]:
    levels = []
    for visits in (5, VISITS):
        for _ in range(visits):
            visitor = await WireVisitor.arrive(server.url)
            await visitor.move(TAC, 600, "ssb.fan")
            visitor.leave()
        await asyncio.sleep(_FORGOTTEN_SECONDS)
        levels.append(_megabytes(server))
    return levels[0], levels[1]
