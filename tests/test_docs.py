"""Runs the manual's examples. `console` blocks install things: `test_installing.py` has those."""

import os
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from urllib.request import urlopen

import pytest
from click.testing import CliRunner

import fishsim
from fishsim_app.cli import COMMANDS, main
from tests.browser.driver import Server
from tests.shared import ROOT, free_port

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(sh|python|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^.*<<END\n(?s:.*?)^END$|^.+$", re.MULTILINE)


def run(command, background):
    words = shlex.split(command.splitlines()[0])
    if words[:2] == ["fishsim", "serve"]:
        with Server(*words[2:]) as server:
            assert urlopen(f"{server.url}health").status == 200
    elif words[0] == "fishsim":  # in this process, to spare each the imports
        result = CliRunner().invoke(main, words[1:], catch_exceptions=False)
        assert result.exit_code == 0, f"{command}\n{result.stderr}"
    elif words[-1] == "&":
        process = background.enter_context(subprocess.Popen(words[:-1]))
        background.callback(process.terminate)
    else:
        subprocess.run(["bash", "-e", "-c", command], check=True)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if EXAMPLE.search(p.read_text())], ids=lambda p: p.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setattr("fishsim.analysis.sweeps.cluster.CONNECT_SECONDS", 60)
    names = {}
    with ExitStack() as background:
        for language, text in EXAMPLE.findall(page.read_text().replace("8786", str(free_port()))):
            if language == "python":
                exec(text, names)
            elif language == "toml":
                Path(text.splitlines()[0].removeprefix("# ")).write_text(text)
            else:
                for command in COMMAND.findall(text):
                    run(command, background)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_public_name_and_command_is_in_the_manual():
    text = (ROOT / "docs/reference.md").read_text()
    assert [name for name in fishsim.__all__ if f"`{name}`" not in text] == []
    assert [name for name in COMMANDS if not re.search(f"fishsim {name}|`{name}`", text)] == []


def test_the_list_of_settings_is_current():
    script = subprocess.run([sys.executable, ROOT / "docs/settings.py"], capture_output=True)
    assert script.stdout == (ROOT / "docs/settings.md").read_bytes(), "run `make docs`"
