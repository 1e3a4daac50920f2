"""One visitor: from a slider to the painted fans, and from the address to the first charts."""

import asyncio
import statistics
import time

import psutil
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Visitor, launch

from .table import Row, time_row
from .wire import WireVisitor

TAC, MOVES = "Fixed TAC (kt)", 21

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
    return performance.now() - await pressed
  })()
}"""
_FIRST_CHARTS = """() => {
  const doc = window.Bokeh?.documents?.[0]
  const fan = doc?.get_model_by_name("ssb.fan")
  return fan?.get_length() > 0 && doc.is_idle && performance.now()
}"""


def measure() -> list[Row]:
    Server().stop()  # compiled from here on
    start = time.perf_counter()
    with Server("--cache-mb", 0) as server:
        ready = time.perf_counter() - start
        fans, curve = asyncio.run(_on_the_wire(server.url))
        opening, painted = _in_chromium(server.url)
        megabytes = psutil.Process(server.process.pid).memory_info().rss / 1e6
    return [
        time_row("Slider to painted fans, headless Chromium, median", painted, 0.25),
        time_row("Of which on the server", fans, 0.06),
        time_row("A 41-point TAC risk curve after another slider moved", curve, 1),
        time_row("Opening the page on a warm server, until the charts", opening, 3),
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


def _in_chromium(url: str) -> tuple[float, float]:
    with sync_playwright() as playwright:
        browser, openings, times = launch(playwright), [], []
        for _ in range(3):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(url)
            openings.append(page.wait_for_function(_FIRST_CHARTS, polling=20).json_value() / 1e3)
            page.wait_for_timeout(1500)
            page.close()
        visitor = Visitor(browser, url).open("rule.type=fixed_tac&rule.tac=500")
        visitor.handle(TAC).focus()
        for _ in range(MOVES):
            visitor.page.evaluate(_TIME_A_KEY)
            visitor.page.keyboard.press("ArrowRight")
            times.append(visitor.page.evaluate("window.timed") / 1e3)
            visitor.settle()
    return statistics.median(openings), statistics.median(times)
