"""The server: behind nginx with a prefix and a login, over a restart, and by `panel serve`."""

import json
import shlex
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import replace
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import psutil
import pytest

from fishsim import load_stock
from fishsim.io.stocks.saving import save_stock
from tests.browser.driver import Server
from tests.browser.oauth_provider import oauth_provider
from tests.shared import ROOT, free_port, unavailable

SECRETS = {"PANEL_BASIC_AUTH": "Two Herrings", "PANEL_COOKIE_SECRET": "for this test only"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
WEBSOCKET = {
    "Upgrade": "websocket",
    "Connection": "Upgrade",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def get(port, path, headers=None):
    connection = HTTPConnection("127.0.0.1", port, timeout=20)
    connection.request("GET", path, headers=headers or {})
    return connection.getresponse()


@contextmanager
def listening(command, port):
    with subprocess.Popen(command, cwd=ROOT) as process:
        try:
            while process.poll() is None:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield
        finally:
            process.terminate()


def nginx(folder, port, behind):
    program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    if program is None:
        unavailable("nginx is not installed")
    ours = (ROOT / "deploy/nginx.conf").read_text().replace("5006", str(behind))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = " ".join(f"{kind}_temp_path {folder};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} "
        f"http {{ access_log off; {paths} server {{ listen 127.0.0.1:{port};\n{ours} }} }}"
    )
    return listening([program, "-e", "stderr", "-c", folder / "nginx.conf"], port)


@pytest.mark.smoke
def test_behind_nginx_with_a_login_and_over_a_restart(visitors, tmp_path):
    front, back = free_port(), free_port()
    unit = (ROOT / "deploy/fishsim.service").read_text()
    start = next(line for line in unit.splitlines() if line.startswith("ExecStart"))
    arguments = shlex.split(start.replace("lab.example.org", f"127.0.0.1:{front}"))[2:]
    visitor = visitors(f"http://127.0.0.1:{front}/fishsim/")
    save_stock(replace(load_stock("icelandic-cod"), name="Ours"), tmp_path / "ours.zip")

    with nginx(tmp_path, front, back):
        with Server(*arguments, "--processes", 2, port=back, environment=SECRETS) as server:
            assert json.load(get(front, "/fishsim/health"))["status"] == "ok"
            for path in ("/fishsim/", "/fishsim/metadata"):
                assert get(front, path).status in (302, 403)
            assert get(front, "/fishsim/ws", WEBSOCKET).status == 403

            visitor.page.goto(f"{visitor.url}?page=stock/upload")
            for password in ("two herrings", SECRETS["PANEL_BASIC_AUTH"]):
                assert "/login" in visitor.page.url
                visitor.field("Your name").fill("chair")
                visitor.field("Password").fill(password)
                visitor.page.get_by_role("button", name="Log in").click()
            visitor.page.wait_for_url("**/fishsim/?*")
            visitor.settle().upload("Assessment files", tmp_path / "ours.zip").click(
                "Use this stock"
            )
            visitor.type("F multiplier", 1.7).page.wait_for_url("**rule.multiplier=1.7*")
            before = visitor.text(), visitor.data("ssb.fan")
            assert visitor.faults == []
            children = psutil.Process(server.process.pid).children()
        assert (server.process.returncode, len(children)) == (0, 2)
        assert not any(child.is_running() for child in children)

        visitor.page.get_by_text("No connection to the server").wait_for()
        with Server(*arguments, port=back, environment=SECRETS):
            visitor.page.wait_for_function("window.fishsim && !document.body.matches('.offline')")
            assert (visitor.settle().text(), visitor.data("ssb.fan")) == before
            assert visitor.field("Stock").input_value() == "Ours (yours)"


def test_oauth_sends_a_stranger_to_the_provider():
    with oauth_provider() as provider, Server(environment=provider.environment) as server:
        assert urlsplit(get(server.port, "/").headers["Location"]).path == "./login"
        sent_to = urlsplit(get(server.port, "/login").headers["Location"])
        assert (sent_to.port, sent_to.path) == (provider.server_port, "/AUTHORIZE_URL")
        assert get(server.port, "/ws", WEBSOCKET).status == 403
        assert "anybody whom the provider knows" in server.log


def test_oauth_behind_nginx_admits_only_the_listed_users(visitors, tmp_path):
    front, back = free_port(), free_port()
    url = f"http://127.0.0.1:{front}/fishsim/"
    users = {"FISHSIM_USERS": "Chair@example.org, scientist@example.org"}
    options = "--prefix", "/fishsim", "--allow-origin", url
    with (
        oauth_provider() as provider,
        nginx(tmp_path, front, back),
        Server(*options, port=back, environment=provider.environment | users),
    ):
        provider.user, chair = "chair@example.org", visitors(url)
        chair.open("runs=200&rule.type=fixed_tac&rule.tac=550")
        assert chair.text().startswith("North Sea herring. A TAC of 550 kt")
        assert chair.faults == []

        provider.user, stranger = "stranger@example.org", visitors(url)
        assert stranger.page.goto(url).status == 403
        assert "not authorized" in stranger.text("body")
        assert not [fault for fault in stranger.faults if "outside request" in fault]
        assert "token" not in stranger.page.content()
        assert stranger.context.request.get(f"{url}autoload.js").status == 404

        provider.user = "scientist@example.org"
        for link in ("Log out, to try again", "Log in again"):
            stranger.page.get_by_role("link", name=link).click()
        assert stranger.settle().text().startswith("North Sea herring. Fishing at")


def test_the_server_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [one.laddr.ip for one in sockets if one.status == "LISTEN"] == ["127.0.0.1"]


def test_panel_serve_reads_its_passwords_at_the_start(tmp_path, monkeypatch):
    port, users = free_port(), tmp_path / "Users.json"
    users.write_text('{"chair": "Two Herrings"}', "utf-8-sig")
    for name, value in (SECRETS | {"PANEL_BASIC_AUTH": str(users)}).items():
        monkeypatch.setenv(name, value)

    def admits(password):
        connection = HTTPConnection("127.0.0.1", port, timeout=90)
        form = urlencode({"username": "chair", "password": password})
        connection.request("POST", "/login", form, FORM)
        return "error" not in connection.getresponse().headers["Location"]

    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    with listening([*command, "--port", str(port)], port):
        assert admits("Two Herrings")
        users.unlink()
        assert admits("Two Herrings")
        assert not admits(str(users).lower())  # as Panel has it


def test_panel_serve_works_from_the_checkout(visitors):
    port = free_port()
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    with listening([*command, "--port", str(port)], port):
        visitor = visitors(f"http://localhost:{port}/app").open("runs=200")
        assert (
            visitor.type("Fixed TAC", 550).text().startswith("North Sea herring. A TAC of 550 kt")
        )
        assert visitor.faults == []
