"""What goes wrong on an ordinary day: a long link at the login, poor wifi, large files."""

import json
import sys
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest

from fishsim import Scenario, load_stock, project
from fishsim.io.scenarios.links import Pin, write_link
from tests.browser.driver import Server
from tests.browser.oauth_provider import oauth_provider
from tests.browser.test_server import listening, nginx
from tests.shared import free_port

HERRING = Scenario(load_stock("north-sea-herring"), runs=100)
PINS = [Pin(f"{'鯡' * 55} & #{n}", HERRING.replace({"rule.multiplier": n})) for n in range(8)]
LONG_LINK = write_link(HERRING, PINS, "options/compare", {})


def log_in(visitor, password):
    visitor.field("Your name").fill("chair")
    visitor.field("Password").fill(password)
    visitor.page.get_by_role("button", name="Log in").click()


def pin_names(visitor):
    visitor.page.wait_for_function("window.fishsim")
    visitor.settle()
    return [visitor.field(f"Name of proposal {n + 1}").input_value() for n in range(8)]


@contextmanager
def behind_nginx(folder, environment):
    front, back = free_port(), free_port()
    url = f"http://127.0.0.1:{front}/fishsim/"
    options = "--prefix", "/fishsim", "--allow-origin", url
    with nginx(folder, front, back), Server(*options, port=back, environment=environment):
        yield url


@pytest.mark.smoke
def test_a_long_link_outlasts_a_login_by_password(visitors, tmp_path):
    assert len(LONG_LINK) > 4096
    users = tmp_path / "users.json"
    users.write_text(json.dumps({"chair": "Two Herrings"}), "utf-8-sig")
    with behind_nginx(tmp_path, {"PANEL_BASIC_AUTH": str(users)}) as url:
        users.unlink()
        chair = visitors(url)
        chair.page.goto(f"{url}?{LONG_LINK}&utm_content={'x' * 50_000}")
        log_in(chair, str(users))
        chair.page.get_by_text("Invalid username or password").wait_for()
        log_in(chair, "Two Herrings")
        assert pin_names(chair) == [pin.name for pin in PINS]
        assert chair.faults == []

        form = {"username": "chair", "password": "Two Herrings"}
        without_cookies = visitors(url).context.request
        answer = without_cookies.post(f"{url}login", form=form, max_redirects=0)
        assert answer.headers["location"] == "/fishsim/"


@pytest.mark.smoke
def test_a_long_link_outlasts_a_login_by_oauth(visitors, tmp_path):
    with oauth_provider() as provider, behind_nginx(tmp_path, provider.environment) as url:
        provider.user, chair = "chair@example.org", visitors(url)
        chair.context.unroute_all()  # the way to the provider starts in a script this time
        chair.page.goto(f"{url}?{LONG_LINK}")
        assert pin_names(chair) == [pin.name for pin in PINS]


def test_what_was_typed_outlasts_a_dropped_connection(visitor, visitors, tmp_path):
    visitor.page.add_init_script(
        "window.WebSocket = class extends WebSocket {"
        "  constructor(...given) { super(...given); window.socket = this } }"
    )
    visitor.open("runs=100&page=stock/upload").click("Report, save and load")
    visitor.click("Or paste a table").field("A table").fill("Year SSB")
    visitor.type("Title of the report", "Síld <b>").field("Notes").fill("Agreed:\n")
    visitor.page.route("**/health", lambda route: route.fulfill(status=503))
    visitor.page.evaluate("socket.close()")
    visitor.page.get_by_text("No connection to the server").wait_for()
    visitor.field("Notes").press_sequentially("less")
    with visitor.page.expect_navigation():
        visitor.page.unroute("**/health")
    visitor.faults.clear()

    visitor.settle().click("Report, save and load").click("Or paste a table")
    typed = [visitor.field(label).input_value() for label in ("Title of", "Notes", "A table")]
    assert typed == ["Síld <b>", "Agreed:\nless", "Year SSB"]
    report = visitor.download("Save the report", tmp_path).read_text()
    assert "Síld &lt;b&gt;" in report
    assert "Agreed:\nless" in report
    other = visitors(visitor.url).open("runs=100").click("Report, save and load")
    assert other.field("Notes").input_value() == ""


def test_every_future_arrives_whole_in_small_messages(visitor, tmp_path):
    sizes = []
    visitor.page.on(
        "websocket", lambda socket: socket.on("framereceived", lambda data: sizes.append(len(data)))
    )
    visitor.open("runs=1500").click("Report, save and load").tick("With every single future")
    expected = project(HERRING.replace({"runs": 1500})).ssb.T.ravel()
    saved = pd.read_csv(visitor.download("As CSV", tmp_path), dtype=str)
    assert np.array_equal(saved["ssb"].map(float), expected)
    assert max(sizes) < 1_000_000
    saved = pd.read_excel(
        visitor.download("As workbook", tmp_path), "Single runs", engine="openpyxl"
    )
    assert np.array_equal(saved.iloc[:, 2], expected)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ([], "This cannot be used yet"),
        (["--websocket-max-message-size", "5000000"], "upload of 30.0 MB was on its way"),
    ],
)
def test_a_large_upload_under_panel_serve_is_answered(visitors, tmp_path, options, said):
    port, file = free_port(), tmp_path / "large.bin"
    file.write_bytes(bytes(30_000_000))
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    with listening([*command, "--port", str(port), *options], port):
        visitor = visitors(f"http://localhost:{port}/app").open("runs=100&page=stock/upload")
        visitor.field("Assessment files").set_input_files(file)
        visitor.page.get_by_text(said).wait_for()
