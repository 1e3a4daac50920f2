"""The commands under Windows' encodings, in protected folders and on full disks."""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from fishsim_app.cli import COMMANDS, main
from tests.mishaps import full_disk, protected_on_windows

RELEASED = Path(__file__).parents[1] / "released"
SCENARIO = str(RELEASED / "scenarios" / "rule-ices.toml")
ASSESSMENT = str(RELEASED / "assessments" / "taf")
ENCODINGS = ["cp1252", "cp437", "latin-1"]


def run(*words, encoding="utf-8"):
    return CliRunner(charset=encoding).invoke(main, list(map(str, words)), catch_exceptions=False)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize("table", ["catch-options", "curves"])
def test_data_is_utf_8_everywhere(table, form, encoding):
    words = ["table", table, SCENARIO, "--format", form]
    assert run(*words, encoding=encoding).stdout_bytes == run(*words).stdout_bytes


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_text_for_people_keeps_its_meaning(encoding):
    lines = [["run", SCENARIO], ["refpoints", SCENARIO], ["production", "--runs", 50], ["stocks"]]
    lines += [["table", name, SCENARIO] for name in ("catch-options", "curves", "kobe")]
    lines += [[name, "--help"] for name in COMMANDS]
    for words in lines:
        printed = run(*words, encoding=encoding)
        assert printed.exit_code == 0
        assert printed.stdout.count("?") == run(*words).stdout.count("?"), words
    assert "TAC -20%" in run("table", "catch-options", SCENARIO, encoding=encoding).stdout


def test_a_name_that_cannot_be_printed_stops_nothing():
    printed = run("import", ASSESSMENT, "--name", "Dorsz bałtycki ż 鱈", encoding="cp1252")
    assert printed.stdout.startswith("Dorsz ba?tycki z ? (")
    assert "?.toml" in run("run", "鱈.toml", encoding="cp1252").stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_in_an_old_encoding_names_its_option(tmp_path):
    path = tmp_path / os.fsdecode("þorskur.toml".encode("latin-1"))
    path.write_bytes(Path(SCENARIO).read_bytes())
    printed = run("table", "compare", path, SCENARIO, "--format", "csv")
    assert "?orskur" in printed.stdout


def test_a_real_pipe_in_cp1252():
    words = ["table", "catch-options", SCENARIO, "--format", "csv"]
    done = subprocess.run(
        [sys.executable, "-m", "fishsim_app", *words],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert done.returncode == 0, done.stderr
    assert pd.read_csv(io.BytesIO(done.stdout)).iloc[:, 0].str.contains("TAC −20%").any()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_printing_to_a_full_disk_is_one_message():
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "fishsim_app", "stocks", "--format", "csv"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    message = "Error: the output cannot be written (No space left on device).\n"
    assert (done.returncode, done.stderr) == (2, message)


SAVING = {
    "a.csv": ["run", SCENARIO],
    "a.xlsx": ["run", SCENARIO],
    "runs.csv": ["run", SCENARIO, "--single-runs"],
    "runs.xlsx": ["run", SCENARIO, "--single-runs"],
    "a.html": ["report", SCENARIO],
    "stock.zip": ["import", ASSESSMENT, "--overwrite"],
    "stock.xlsx": ["import", ASSESSMENT, "--overwrite"],
}


@pytest.mark.parametrize("name", SAVING)
def test_a_protected_folder_is_refused_at_once(name, tmp_path):
    with protected_on_windows(tmp_path):
        printed = run(*SAVING[name], "--out", tmp_path / name)
    assert printed.exit_code == 2
    assert f"{name}: cannot be written (Access is denied)" in printed.stderr


@pytest.mark.parametrize("name", SAVING)
def test_a_full_disk_is_one_message_and_loses_nothing(name, tmp_path):
    (tmp_path / name).write_text("last week's")
    with full_disk(room=500):
        printed = run(*SAVING[name], "--out", tmp_path / name)
    assert printed.exit_code == 2
    assert "cannot be written" in printed.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "last week's"}


@pytest.mark.parametrize("name", SAVING)
def test_saving_needs_no_temporary_folder(name, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    assert run(*SAVING[name], "--out", tmp_path / name).exit_code == 0
