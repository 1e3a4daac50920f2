"""A chair and the followers of a room, each in a browser of their own."""

import io
import sys
from dataclasses import replace

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from fishsim import load_stock
from fishsim.io.stocks.saving import save_stock
from tests.browser.driver import Server
from tests.browser.oauth_provider import oauth_provider
from tests.browser.test_server import SECRETS, WEBSOCKET, get, listening, nginx
from tests.shared import free_port

PHONE = (390, 844)
TAC = "Fixed TAC"
NAME = "<i>Fair</i> & $$slow$$"
expect.set_options(timeout=40_000)


def log_in(visitor, url):
    visitor.page.goto(url)
    visitor.field("Your name").fill("delegate")
    visitor.field("Password").fill(SECRETS["PANEL_BASIC_AUTH"])
    visitor.page.get_by_role("button", name="Log in").click()
    visitor.page.wait_for_url(lambda url: "/login" not in url)
    return visitor


def share(chair):
    return chair.click("Share with the room").text(".link")


def says(visitor, selector, words):
    expect(visitor.page.locator(selector).first).to_contain_text(words)


def follows(follower, chair):
    """Waits until the follower has the chair's answer, and holds its charts to the chair's."""
    says(follower, ".finding", chair.page.locator(".finding").first.inner_text())
    says(follower, "#status", "Following")
    expect(follower.page.locator(".outdated")).to_have_count(0)
    follower.page.wait_for_function("window.fishsim")
    for name in ("ssb.fan", "f.fan", "risk_by_year.bars", "risk_by_setting.curve"):
        ours = follower.page.evaluate(
            "(name) => fishsim.charts[name.split('.')[0]].document.get_model_by_name(name).data",
            name,
        )
        for column, values in chair.data(name).items():
            assert ours[column] == pytest.approx(values, rel=1e-6, nan_ok=True)


def try_it(follower):
    """The follower's tab becomes the dashboard that the link opens."""
    with follower.context.expect_page() as opening:
        follower.page.get_by_role("link", name="Try it myself").click()
    room, follower.page = follower.page, opening.value
    follower.page.wait_for_load_state()
    follower.settle()
    return room


def propose(delegate, name):
    if not delegate.page.get_by_label("Name of your proposal").is_visible():
        delegate.click("Propose to the chair")
    delegate.field("Name of your proposal").fill(name)
    return delegate.click("Send to the chair")


@pytest.mark.smoke
def test_a_meeting_goes_through_a_dropped_connection_and_a_restart(visitors, tmp_path):
    front, back = free_port(), free_port()
    url = f"http://127.0.0.1:{front}/fishsim/"
    options = "--prefix", "/fishsim", "--allow-origin", url, "--processes", 2
    chair, phone, laptop = visitors(url), visitors(url, size=PHONE), visitors(url)

    with nginx(tmp_path, front, back):
        with Server(*options, port=back, environment=SECRETS) as server:
            log_in(chair, f"{url}?runs=500&rule.type=fixed_tac&rule.tac=500").settle()
            link = share(chair)
            picture = Image.open(io.BytesIO(chair.page.locator(".qr").screenshot()))
            assert zxingcpp.read_barcode(np.array(picture.convert("L"))).text == link
            path = link.removeprefix(f"http://127.0.0.1:{front}")
            assert path.startswith("/fishsim/room/")
            assert (get(front, path).status, get(front, f"{path}/ws", WEBSOCKET).status) == (
                302,
                403,
            )

            follows(log_in(phone, link), chair)
            follows(phone, chair.type(TAC, 600))
            follows(log_in(laptop, link), chair)  # a latecomer
            says(chair, "#room button", "2 following")
            assert phone.page.evaluate("document.documentElement.scrollWidth") == PHONE[0]
            assert chair.faults == phone.faults == laptop.faults == []

            phone.context.set_offline(True)
            says(phone, "#status", "No connection")
            follows(laptop, chair.type(TAC, 450))
            assert "600 kt" in phone.text()
            phone.context.set_offline(False)
            follows(phone, chair)

            before, laptops_room = chair.text(), try_it(laptop)
            assert laptop.text() == before
            propose(laptop.type(TAC, 380), NAME)
            says(chair, "#room button", "1 proposal")
            assert (chair.text(), chair.notice()) == (before, "")
            assert "Traceback" not in server.log, server.log

        says(phone, "#status", "No connection")
        says(chair, "#connection", "No connection")
        with Server(*options, port=back, environment=SECRETS) as server:
            expect(chair.page.locator("body.offline")).to_have_count(0)
            says(chair, "#room button", "Room: 2 following, 1 proposal")
            chair.settle().page.locator("#room button").first.click()
            assert chair.settle().text(".link") == link
            assert NAME in chair.text("#room p") and "380 kt" in chair.text("#room p")
            follows(phone, chair.click("Accept").type(TAC, 520))
            says(phone, "#proposals table", NAME)
            expect(laptops_room.locator("#proposals table").first).to_contain_text(NAME)

            expect(laptop.page.locator("body.offline")).to_have_count(0)
            laptop.settle().click("Propose to the chair")
            expect(laptop.page.get_by_text(f"{NAME}: accepted")).to_be_visible()
            assert "380 kt" in laptop.text()

            chair.click("End the room").click("Yes, end it for everybody")
            says(phone, "#status", "not open")
            assert phone.context.request.get(link).status == 404
            assert "Traceback" not in server.log, server.log


def test_an_upload_reaches_the_room_only_once_the_chair_agrees(visitor, visitors, tmp_path):
    save_stock(replace(load_stock("icelandic-cod"), name="Secret cod"), tmp_path / "ours.zip")
    chair, follower = visitor.open("runs=200&page=stock/upload"), visitors(visitor.url, size=PHONE)
    heard = []
    follower.page.on(
        "websocket", lambda socket: socket.on("framereceived", lambda m: heard.append(m))
    )
    follower.page.goto(share(chair))
    says(follower, "#status", "Following")
    chair.click("Close").upload("Assessment files", tmp_path / "ours.zip").click("Use this stock")
    says(follower, "#status", "paused")
    assert "does not see your uploaded stock" in chair.notice()
    room = try_it(follower)
    assert "Secret cod" not in follower.field("Stock").inner_text()
    assert "Secret cod" not in "".join(heard)
    follower.page.close()
    follower.page = room

    chair.click("Outlook").click("Room: paused")
    assert "can open and save the stock's data" in chair.text("#room p")
    follows(follower, chair.click("Show it to the room"))

    # Over a reload the room sees no other stock, and the chair is not asked again.
    heard.clear()
    chair.page.wait_for_url("**upload=*")
    chair.page.reload()
    says(chair, "#room button", "1 following")
    follows(follower, chair.settle().type("F multiplier", 1.3))
    assert "herring" not in "".join(heard)

    chair.click("Room: 1 following").click("Pause sharing")
    says(follower, "#status", "paused")
    shown = follower.text()
    assert chair.type("F multiplier", 0.4).text() != shown
    try_it(follower)
    assert follower.text() == shown
    follower.page.reload()
    assert follower.settle().field("Stock").input_value() == "Secret cod (yours)"
    propose(follower, "Ours")
    says(chair, "#room button", "1 proposal")
    chair.click("Decline")
    expect(follower.page.get_by_text("Ours: declined")).to_be_visible()
    assert "pin1" not in chair.page.url
    follower.page = room
    assert follower.text() == shown
    follows(follower, chair.click("Resume sharing"))
    assert follower.faults == []


def test_oauth_lets_only_the_listed_users_follow(visitors):
    users = {"FISHSIM_USERS": "chair@example.org, delegate@example.org"}
    with oauth_provider() as provider, Server(environment=provider.environment | users) as server:
        chair, delegate, stranger = (visitors(server.url) for _ in range(3))
        provider.user = "chair@example.org"
        link = share(chair.open("runs=200"))
        provider.user = "delegate@example.org"
        delegate.page.goto(link)
        follows(delegate, chair)
        provider.user = "stranger@example.org"
        assert stranger.page.goto(link).status == 403
        assert stranger.context.request.get(f"{link}/ws", headers=WEBSOCKET).status == 403


def test_panel_serve_has_rooms_with_the_plugin(visitors, tmp_path, monkeypatch):
    monkeypatch.setenv("FISHSIM_ROOMS", str(tmp_path))
    port = free_port()
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    plugin = "--plugins", "fishsim_app.server.panel_rooms"
    with listening([*command, "--port", str(port), "--prefix", "lab", *plugin], port):
        chair = visitors(f"http://localhost:{port}/lab/app").open("runs=200&rule.multiplier=1.4")
        follower = visitors(chair.url)
        follower.page.goto(share(chair))
        follows(follower, chair)
        try_it(follower)
        assert follower.text() == chair.text()
        assert chair.faults == follower.faults == []
