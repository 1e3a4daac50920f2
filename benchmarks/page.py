"""The server with one visitor: its part of a slider's time, its start and its memory."""

import asyncio
import statistics
import time

import psutil

from tests.browser.driver import Server

from .table import Row, time_row
from .wire import WireVisitor

TAC, MOVES = "Fixed TAC (kt)", 21


def measure() -> list[Row]:
    Server().stop()  # compiled from here on
    start = time.perf_counter()
    with Server("--cache-mb", 0) as server:
        ready = time.perf_counter() - start
        fans, curve = asyncio.run(_on_the_wire(server.url))
        megabytes = psutil.Process(server.process.pid).memory_info().rss / 1e6
    return [
        time_row("Slider to new fans, on the server", fans, 0.06),
        time_row("A 41-point TAC risk curve after another slider moved", curve, 1),
        time_row("Starting the server, once compiled", ready, 10),
        Row(
            "Its memory with one visitor, no cache",
            f"{megabytes:.0f} MB",
            "under 600 MB",
            megabytes < 600,
        ),
    ]


async def _on_the_wire(url: str) -> tuple[float, float]:
    visitor = await WireVisitor.arrive(url)
    await asyncio.sleep(2)
    await visitor.move(TAC, 495, "ssb.fan", "risk_by_setting.curve")
    fans, curves = [], []
    for step in range(MOVES):
        await asyncio.sleep(0.4)
        fans += await visitor.move(TAC, 505 + 5 * step, "ssb.fan")
    for step in range(5):
        await asyncio.sleep(0.4)
        curves += await visitor.move("Kernel sigma", 0.3 + step / 10, "risk_by_setting.curve")
    visitor.leave()
    return statistics.median(fans), statistics.median(curves)
