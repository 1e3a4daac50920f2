"""What a meeting waits for, with the released commit beside today's, taking turns."""

import asyncio
import compileall
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

import fishsim
from fishsim.model.presets import opening
from tests.browser.driver import Server, Visitor, launch

from .page import TAC
from .released import ROOT, checkout
from .table import Row, duration, median_seconds, time_row
from .wire import WireFollower, WireVisitor

MOVES, OPENINGS, DASHBOARDS, FOLLOWERS = 15, 5, 20, 200

# From a key press on the handle until the frame after all three fans have been painted anew.
_TIME_A_KEY = """async () => {
  const charts = ["ssb", "catch", "f"].map((name) => fishsim.doc.get_model_by_name(name))
  const fan = fishsim.doc.get_model_by_name("ssb.fan")
  const pressed = new Promise((go) =>
    addEventListener("keydown", (event) => go(event.timeStamp), {once: true, capture: true}))
  const once = (signal) => new Promise((go) => {
    const slot = () => { signal.disconnect(slot); go() }
    signal.connect(slot)
  })
  window.timed = (async () => {
    await once(fan.properties.data.change)
    await Promise.all(charts.map((chart) => once(Bokeh.index.get_one(chart).repainted)))
    await new Promise((go) => requestAnimationFrame(() => setTimeout(go)))
    const taken = performance.now() - await pressed
    return [(Date.now() - taken) / 1e3, taken / 1e3]
  })()
}"""
_FIRST_CHARTS = """() => {
  const doc = window.Bokeh?.documents?.[0]
  const fan = doc?.get_model_by_name("ssb.fan")
  return fan?.get_length() > 0 && doc.is_idle && performance.now()
}"""


def measure() -> Iterator[Row]:
    yield _proposals()
    with checkout() as released, Server(cwd=released) as old, Server() as new:
        yield _command(released)
        with sync_playwright() as playwright:
            browser = launch(playwright)
            yield _opening(browser, old, new)
            yield from _sliders(browser, old, new)
        times = [asyncio.run(_dashboards(server.url)) for server in (old, new)]
        yield _beside(f"{DASHBOARDS} dashboards opened at once, until the last", *times, 10 / 24.5)


def _beside(work: str, then: float, now: float, goal: float) -> Row:
    said = f"{now / then:.2f} times: {duration(now)} against {duration(then)}"
    return Row(work, said, f"at most {goal:.2f} times the release", now / then <= goal)


def _proposals() -> Row:
    scenario = opening(fishsim.load_stock("north-sea-herring"))
    assumptions = {
        "As set": {},
        "Poor": {"recruitment.productivity": 0.7},
        "Ricker": {"recruitment.model": "ricker"},
        "Beverton-Holt": {"recruitment.model": "beverton_holt"},
        "Overrated": {"forecast.retro": 0.2},
    }
    scales = iter(np.linspace(1, 1.01, 100))  # so that no result comes from the cache

    def work() -> None:
        scale = float(next(scales))
        proposals = {
            "Advice": {"rule.type": "ices", "rule.ftarget": 0.26 * scale},
            "Fixed F": {"rule.multiplier": scale},
            **{f"{t}": {"rule.type": "fixed_tac", "rule.tac": t * scale} for t in (450, 600)},
        }
        fishsim.robustness(scenario, proposals, assumptions)

    name = "Four proposals under five assumptions, with customary errors"
    return time_row(name, median_seconds(work, repeats=5), 0.5)


def _command(released: Path) -> Row:
    def seconds(folder: Path, *arguments: Any) -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start

    for folder in (released, ROOT / "fishsim", ROOT / "app"):
        compileall.compile_dir(folder, quiet=2)  # as installing does
    with TemporaryDirectory() as scratch:
        file = Path(scratch, "herring.toml")
        file.write_text('stock = "north-sea-herring"\n[rule]\ntype = "fixed_tac"\ntac = 600\n')
        run = "-m", "fishsim_app", "run", file
        works = (ROOT, "-c", "import numba"), (released, *run), (ROOT, *run)
        turns = [[seconds(*work) for work in works] for _ in range(7)]
    floor, then, now = np.median(turns, axis=0)
    said = f"{now / floor:.2f} times: {duration(now)}; the release {then / floor:.2f} times"
    return Row("A whole `fishsim run`, against `import numba`", said, "2 times", now <= 2 * floor)


def _opening(browser: Any, *servers: Server) -> Row:
    def seconds(server: Server) -> float:
        with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
            page.goto(server.url)
            taken = page.wait_for_function(_FIRST_CHARTS, polling=20).json_value() / 1e3
            page.wait_for_timeout(700)
        time.sleep(1.3)  # the server clears the visit away
        return taken

    turns = [[seconds(server) for server in servers] for _ in range(OPENINGS + 1)][1:]
    return _beside("Opening the dashboard on a warm server", *np.median(turns, axis=0), 1.3 / 2.2)


def _sliders(browser: Any, old: Server, new: Server) -> Iterator[Row]:
    released, alone, chair = (Visitor(browser, one.url).open() for one in (old, new, new))
    chair.click("Futures and seed").type("Seed", 2)  # or it would find the other's results cached
    link = chair.click("Share with the room").text(".link")
    chair.click("Close")
    for visitor in (released, alone, chair):
        visitor.type(TAC, 500).handle(TAC).focus()

    loop, followers = asyncio.new_event_loop(), [WireFollower() for _ in range(FOLLOWERS)]
    threading.Thread(target=loop.run_forever, daemon=True).start()
    time.sleep(2)
    taken, more = asyncio.run_coroutine_threadsafe(_arrive(new, link, followers), loop).result()
    yield Row(
        f"{FOLLOWERS} followers arriving together, until the last has its state",
        f"{duration(taken)}, and {more:.0f} MB more",
        "under 3 s and 100 MB",
        taken < 3 and more < 100,
    )

    turns, reached = [], []
    for _ in range(MOVES):
        moves = [_move(visitor) for visitor in (released, alone, chair)]
        turns.append([taken for _, taken in moves])
        pressed = moves[-1][0]
        heard = [min((at for at in one.heard if at > pressed), default=np.inf) for one in followers]
        reached.append(sorted(heard)[FOLLOWERS * 95 // 100 - 1] - pressed)
    then, now, shared = np.median(turns, axis=0)
    yield time_row("The chair's slider to 95% of them, one having stalled", median(reached), 0.25)
    said = f"{shared / now:.2f} times: {duration(shared)}"
    yield Row("The chair's own time meanwhile", said, "at most 1.2 times", shared <= 1.2 * now)
    work = "Slider to painted fans, with customary errors; the release without"
    yield _beside(work, then, now, 80 / 132)
    for visitor in (released, alone, chair):
        visitor.close()


def _move(visitor: Visitor) -> tuple[float, float]:
    """When the key was pressed, and the seconds until the fans were painted."""
    visitor.page.evaluate(_TIME_A_KEY)
    visitor.page.keyboard.press("ArrowRight")
    timed = visitor.page.evaluate("window.timed")
    visitor.page.wait_for_timeout(450)
    return timed


async def _arrive(server: Server, link: str, followers: list[WireFollower]) -> tuple[float, float]:
    """The seconds that they took, and the most megabytes that the server grew by."""
    process, start = psutil.Process(server.process.pid), time.perf_counter()
    memory = [process.memory_info().rss]
    arriving = asyncio.gather(*(one.arrive(link, one is followers[0]) for one in followers))
    while not arriving.done():
        await asyncio.sleep(0.02)
        memory.append(process.memory_info().rss)
    await arriving
    return time.perf_counter() - start, (max(memory) - memory[0]) / 1e6


async def _dashboards(url: str) -> float:
    await asyncio.sleep(2)  # earlier visits are cleared away
    start = time.perf_counter()
    visitors = await asyncio.gather(*(WireVisitor.arrive(url) for _ in range(DASHBOARDS)))
    taken = time.perf_counter() - start
    for visitor in visitors:
        visitor.leave()
    return taken
