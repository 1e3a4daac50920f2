"""A real server, and a visitor who drives its page in Chromium."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_ROOMS = tempfile.TemporaryDirectory()
_FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

# Answers once a ping has come back from an idle server, so all that it painted has arrived.
_SETTLE = """async () => {
  const pause = (ms) => new Promise((go) => setTimeout(go, ms))
  const until = Date.now() + 60000
  while (!window.fishsim && Date.now() < until) await pause(20)
  if (!window.fishsim) throw new Error(`no page: ${Bokeh.documents[0]?.roots()[0].text}`)
  const {bridge} = window.fishsim
  for (let idle = 0; idle < 2; idle = bridge.busy ? 0 : idle + 1) {
    await pause(60)
    const ping = ++bridge.ping
    while (bridge.pong < ping && Date.now() < until) await pause(10)
    if (Date.now() > until) throw new Error("the page did not settle")
  }
  const address = () => new URL(`?${bridge.query}`, location).search  // it follows a little late
  while (location.search != address() && Date.now() < until) await pause(10)
  // Bokeh drops the promise of a paint whose timer is late, and Playwright would wait for ever.
  const soon = (promise) => Promise.race([promise, pause(3000)])
  await soon(Promise.all(Bokeh.index.roots.map((root) => root.ready)))
  await soon(new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go))))
}"""
_COLUMNS = """({data}) => {
  const plain = (value) => typeof value == "object" && value != null ? [...value] : value
  const columns = data instanceof Map ? [...data] : Object.entries(data)
  return Object.fromEntries(columns.map(([name, values]) => [name, [...values].map(plain)]))
}"""


def launch(playwright):
    return playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)


class Server:
    """`fishsim serve` on loopback, in a process of its own."""

    def __init__(self, *arguments, port=0, environment=None, command=None, cwd=None):
        self._log = tempfile.TemporaryFile("a+")  # noqa: SIM115 - it lives as long as the server
        command = command or [sys.executable, "-m", "fishsim_app"]
        self.process = subprocess.Popen(
            [*command, "serve", "--port", str(port), *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=self._log,
            text=True,
            env=os.environ | {"FISHSIM_ROOMS": _ROOMS.name} | (environment or {}),
            cwd=cwd,
        )
        line = self.process.stdout.readline()
        assert "http://" in line, f"the server did not start:\n{self.log}"
        self.url = re.search(r"http://\S+", line)[0]
        self.port = urlsplit(self.url).port

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read()

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        try:
            return self.process.wait(20)
        finally:
            self.process.kill()
            self.process.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class Visitor:
    """`page` is Playwright's. `faults` collects script errors and requests to other hosts."""

    def __init__(self, browser, url, size=(1366, 768), **options):
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, **options
        )
        self.page, self.url, self.faults = self.context.new_page(), url, []
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        own = re.escape(urlsplit(url).netloc)
        self.context.route(re.compile(rf"^https?://(?!{own}/)"), self._refuse)

    def _refuse(self, route):
        self.faults.append(f"outside request: {route.request.url}")
        route.abort()

    def open(self, query=""):
        self.page.goto(f"{self.url}?{query}" if query else self.url)
        return self.settle()

    def settle(self):
        self.page.evaluate(_SETTLE)
        return self

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=isinstance(name, str)).first.click()
        return self.settle()

    def field(self, label):
        """The box, list or tick box whose label starts with `label`."""
        named = self.page.get_by_label(re.compile(rf"^\s*{re.escape(label)}"))
        return (
            named.and_(self.page.locator("input, select, textarea")).locator("visible=true").first
        )

    def type(self, label, text):
        self.field(label).fill(str(text))
        self.field(label).press("Enter")
        return self.settle()

    def choose(self, label, option):
        self.field(label).select_option(label=option)
        return self.settle()

    def tick(self, label):
        self.field(label).click()
        return self.settle()

    def handle(self, label):
        return self.page.get_by_role("slider", name=re.compile(f"^{re.escape(label)}"))

    def drag(self, label, *shares, release=True):
        """Take a slider's handle to each of `shares` of its track in turn."""
        handle = self.handle(label)
        handle.scroll_into_view_if_needed()
        at, track = handle.bounding_box(), handle.locator("xpath=../..").bounding_box()
        y = at["y"] + at["height"] / 2
        self.page.mouse.move(at["x"] + at["width"] / 2, y)
        self.page.mouse.down()
        for share in shares:
            self.page.mouse.move(track["x"] + share * track["width"], y)
        if release:
            self.page.mouse.up()
        return self.settle()

    def upload(self, label, *paths):
        self.page.get_by_label(label).and_(self.page.locator("input")).set_input_files(paths)
        self.page.wait_for_timeout(200)  # the browser reads the files before it sends them
        return self.settle()

    def download(self, name, folder):
        with self.page.expect_download() as waiting:
            self.page.get_by_role("button", name=name, exact=isinstance(name, str)).first.click()
        path = Path(folder) / waiting.value.suggested_filename
        waiting.value.save_as(path)
        return path

    def text(self, selector=".finding"):
        return "\n".join(self.page.locator(selector).locator("visible=true").all_inner_texts())

    def notice(self):
        return self.text("footer p")

    def table(self, title):
        """The rows, as text, of the table whose title starts with `title`."""
        rows = self.page.get_by_role("group", name=re.compile(f"^{re.escape(title)}")).locator(
            "tbody tr"
        )
        return rows.evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
        )

    def tone(self):
        """The answer's colour: "good", "wary" or "bad"."""
        return self.page.locator(".finding").first.get_attribute("class").split()[-1]

    def figures(self):
        """The large figures, by label."""
        tiles = (tile.split("\n") for tile in self.page.locator(".figure").all_inner_texts())
        return {label.removesuffix("?"): value for label, value, _ in tiles}

    def data(self, name):
        """The columns of a live chart's source, such as "ssb.fan"."""
        return self.page.evaluate(
            f"(name) => ({_COLUMNS})(fishsim.doc.get_model_by_name(name))", name
        )

    def charts(self):
        """The columns of every source, for each chart on the page by its title."""
        return self.page.evaluate(
            f"""() => Object.fromEntries([...fishsim.doc.all_models]
              .filter((model) => model.renderers && model.title)
              .map((plot) => [plot.title.text, plot.renderers.filter((r) => r.data_source)
                .map((r) => ({_COLUMNS})(r.data_source))]))"""
        )

    def close(self):
        self.context.close()
