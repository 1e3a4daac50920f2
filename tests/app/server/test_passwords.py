import json
import os
import subprocess
import sys

import pytest

from fishsim import InputError
from fishsim_app.server.login import login_options
from tests.shared import ROOT

USERS = {"chair": "Tvær síldir", "scientist": "x"}


@pytest.fixture
def read(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PANEL_COOKIE_SECRET", "for this test only")

    def given(value):
        monkeypatch.setenv("PANEL_BASIC_AUTH", str(value))
        return login_options(None, "")["basic_auth"]

    return given


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("given", ["Users", '"Users"', "Users\r"])
def test_the_file_is_read_at_the_start(read, tmp_path, encoding, given):
    (tmp_path / "Users").write_text(json.dumps(USERS, ensure_ascii=False), encoding)
    assert read(given) == USERS


@pytest.mark.parametrize(
    "path",
    [
        *("/etc/fishsim/missing", "./users", "../users", "~/missing", "$HOME/users", "users.JSON"),
        *("secrets/users", "Config\\users.db", r"C:\fishsim\users", r"\\lab\share\users"),
        *('"/run/secrets/missing"', "users.txt ", "%APPDATA%\\users", "file:///users"),
    ],
)
def test_a_missing_file_never_becomes_the_password(read, path):
    with pytest.raises(InputError, match="PANEL_BASIC_AUTH: looks like a path"):
        read(path)


def test_nor_does_a_folder_or_a_broken_link(read, tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "link").symlink_to("gone")
    for name, cause in (("folder", "names a folder"), ("link", "looks like a path")):
        with pytest.raises(InputError, match=cause):
            read(name)


@pytest.mark.parametrize(
    "password",
    ["Two Herrings", "q3Zk/9xT+Lw0aB==", "aZ3k/Pq8x", "cod.and.chips", "~cod", "x" * 999],
)
def test_a_password_is_taken_as_it_is(read, password):
    assert read(password) == password


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not JSON at line 1"),
        (b'{"chair": "secret",\n}', "not JSON at line"),
        (b'"secret"', "names nobody"),
        (b"{}", "names nobody"),
        (b'{"chair": ""}', "in quotes at 'chair'"),
        (b'{"chair": 1234}', "in quotes at 'chair'"),
        (b'{"chair": "secret \xe6"}', "not in UTF-8"),
    ],
)
def test_a_faulty_file_is_refused_without_showing_it(read, tmp_path, content, cause):
    (tmp_path / "users.json").write_bytes(content)
    with pytest.raises(InputError, match=cause) as refusal:
        read("users.json")
    assert "secret" not in str(refusal.value)


def test_panel_serve_refuses_a_missing_file_too(tmp_path):
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    ended = subprocess.run(
        [*command, "--port", "0", "--basic-auth", tmp_path / "users.json"],
        env=os.environ | {"PANEL_COOKIE_SECRET": "for this test only"},
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=90,
    )
    assert ended.returncode == 1
    assert "looks like a path" in ended.stderr
