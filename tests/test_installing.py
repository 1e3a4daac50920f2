"""The ways to install and start. Those that need a new environment run with `-m installing`."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tomllib
import zipfile
from urllib.request import urlopen

import pytest
import yaml

import fishsim
from tests.browser.driver import Server
from tests.shared import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def docker(instruction):
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    return [line.removeprefix(f"{instruction} ") for line in lines if line.startswith(instruction)]


def test_conda_and_pip_list_the_same_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = f"python{PROJECT['project']['requires-python']}"
    assert listed == [python, *PROJECT["project"]["dependencies"], "pip", {"pip": ["."]}]


def test_the_version_is_one():
    assert fishsim.__version__ == PROJECT["project"]["version"]
    assert fishsim.__version__ == yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]


def test_every_public_name_is_there():
    assert all(getattr(fishsim, name).__doc__ for name in fishsim.__all__)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the files as they are now, with nothing built or installed."""
    folder = tmp_path_factory.mktemp("clone")
    for name in call(
        "git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT
    ).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes((ROOT / name).read_bytes())
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-verify", "-m", "Files"]):
        call(*git, *step, cwd=folder)
    return folder


def assert_serves(command, **options):
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, start_new_session=True, **options
    ) as process:
        try:
            said = next(line for line in process.stdout if line.startswith("fishsim is at"))
            assert b"Bokeh" in urlopen(said.split()[-1]).read()
        finally:
            os.killpg(process.pid, signal.SIGTERM)


@pytest.mark.installing
def test_make_run_on_a_fresh_clone(clone):
    assert_serves(["make", "run", f"PYTHON={sys.executable}", "ARGS=--port 0"], cwd=clone)


@pytest.mark.installing
def test_the_readmes_conda_commands(clone, tmp_path):
    if shutil.which("conda") is None:
        pytest.skip("conda is not installed")
    create, start = re.findall(r"(?m)^conda .*", (ROOT / "README.md").read_text())
    apart = {"CONDA_ENVS_PATH": str(tmp_path), "CONDA_REGISTER_ENVS": "false"}
    call(*create.split(), cwd=clone, env=os.environ | apart)
    assert_serves([*start.split(), "--port", "0"], cwd=tmp_path, env=os.environ | apart)


def assert_typed(python, folder):
    """mypy, run on a user's script, sees what is installed for `python`."""
    script = "import fishsim, fishsim_app\nreveal_type(fishsim_app.plot)\nfishsim.projcet\n"
    script += "".join(f"reveal_type(fishsim.{name})\n" for name in fishsim.__all__)
    (folder / "use.py").write_text(script + "fishsim.solve('herring')\n")
    command = [sys.executable, "-m", "mypy", "--python-executable", python, "use.py"]
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    assert said.count('Revealed type is "def (') == len(fishsim.__all__) + 1, said
    assert re.findall(r"error: .*\[(.*)\]", said) == ["attr-defined", "arg-type"], said


@pytest.mark.installing
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_works_outside_the_checkout(clone, tmp_path, source):
    call("make", ".venv/.installed", f"PYTHON={sys.executable}", cwd=clone)
    python, wanted = clone / ".venv/bin/python", f"git+{clone.as_uri()}"
    if source == "wheel":
        call(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, clone)
        (wanted,) = tmp_path.glob("*.whl")
        tops = {re.split("[/-]", name)[0] for name in zipfile.ZipFile(wanted).namelist()}
        assert tops == {"fishsim", "fishsim_app", "fishsim_data"}
        for name, folder in PROJECT["tool"]["setuptools"]["package-dir"].items():
            tracked = call("git", "ls-files", cwd=clone / folder).split()
            packed = set(zipfile.ZipFile(wanted).namelist())
            assert [file for file in tracked if f"{name}/{file}" not in packed] == []
    call(python, "-m", "pip", "install", "--force-reinstall", "--no-deps", wanted)
    where = call(python, "-c", "import fishsim_app; print(fishsim_app.__file__)", cwd=tmp_path)
    assert "site-packages" in where

    assert_typed(python, tmp_path)

    command = python.with_name("fishsim")
    (tmp_path / "s.toml").write_text('stock = "icelandic-cod"')
    assert len(json.loads(call(command, "stocks", "--format", "json", cwd=tmp_path))) == 9
    assert (
        json.loads(call(command, "run", "s.toml", "--format", "json", cwd=tmp_path))["years"][0]
        == 2018
    )

    # The image's own commands, on loopback and a free port.
    environment = os.environ | {"PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}
    call(*shlex.split(docker("RUN")[-1]), cwd=tmp_path, env=environment)
    program, serve, option, _ = json.loads(docker("ENTRYPOINT")[0])
    assert (program, serve, docker("USER")) == ("fishsim", "serve", ["fishsim"])
    with Server(option, "127.0.0.1", command=[command], cwd=tmp_path) as server:
        assert b"fishsim-styles" in urlopen(server.url).read()
        check = docker("HEALTHCHECK")[0].partition("CMD ")[2].replace("5006", str(server.port))
        call(*shlex.split(check), env=environment)
