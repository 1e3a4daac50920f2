import json
import socket
import subprocess
import sys
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import fishsim
from fishsim.io.stocks.saving import save_stock
from fishsim_app.cli import main

TAC = 'stock = "north-sea-herring"\nruns = 500\nyears = 6\n[rule]\ntype = "fixed_tac"\ntac = 700\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.toml").write_text(TAC)
    (tmp_path / "b.toml").write_text(TAC.replace("700", "500"))
    return tmp_path


def run(command):
    return CliRunner().invoke(main, command.split(), catch_exceptions=False)


def data(command):
    result = run(f"{command} --format json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_run_gives_the_projection():
    found, runs = data("run a.toml"), fishsim.project(fishsim.load_scenario("a.toml"))
    assert found["years"] == list(range(2017, 2023))
    for name in ("ssb", "catch", "f", "recruits"):
        assert found[name]["mean"] == pytest.approx(getattr(runs, name).mean(axis=1))
        assert found[name]["p05"] == pytest.approx(np.quantile(getattr(runs, name), 0.05, axis=1))
    assert found["risk"]["prob2"] == (runs.ssb < 800).any(axis=0).mean() > 0


@pytest.mark.parametrize(
    ("command", "key", "title"),
    [
        ("compare a.toml a.toml", "paired", "Future by future"),
        ("skagen a.toml", "risks", "Risks by year"),
        ("nielsen a.toml", "chances", "Chance of reaching a level"),
    ],
)
def test_several_tables_have_stable_keys_beside_their_titles(command, key, title):
    tables = data(f"table {command}")
    assert tables[key] == tables[title] != []
    assert sum(name.isidentifier() for name in tables) == len(tables) / 2


def test_labels_in_json_have_stable_keys_beside_them(folder):
    answer = data("run a.toml")
    assert answer["catch_cv_shares"]["under_10"] == answer["catch_cv_classes"]["<10%"] > 0
    save_stock(fishsim.load_stock("north-sea-herring"), folder / "herring.zip")
    read = data("import herring.zip")
    assert (read["extent"]["ages"], read["extent"]["plus_group"]) == ([0, 8], True)
    assert read["outline"]["Ages"] == "0-8+"


def test_run_writes_tables_and_single_runs():
    assert (
        "A TAC of 700 kt every year gives" in run("run a.toml --out runs.csv --single-runs").stdout
    )
    assert pd.read_csv("runs.csv").shape == (500 * 6, 6)
    run("run a.toml --out a.xlsx")
    assert openpyxl.load_workbook("a.xlsx").sheetnames == ["Outlook by year", "Answer", "Settings"]


def test_run_says_which_recruitment_it_used(folder):
    assert "Recruitment: Kernel (Skagen), sigma 0.254." in run("run a.toml").stdout
    (folder / "m.toml").write_text('stock = "northeast-atlantic-mackerel"\nruns = 10')
    assert "uniform. All past recruits are equally likely" in data("run m.toml")["recruitment"]


def test_a_solved_value_comes_with_its_cautions():
    assert "Caution: The TAC cannot be taken in full" in run("solve a.toml --risk 0.9").stdout


@pytest.mark.parametrize(
    "command",
    [
        "solve a.toml --rebuild-to 900 --by 2099",
        "solve a.toml --rebuild-to 900 --by 2020 --probability 75",
        "table nielsen a.toml --years 1900",
        "table skagen a.toml --rule ices",
        "refpoints a.toml --spr nan",
    ],
)
def test_a_fault_in_a_flag_is_not_blamed_on_the_file(command):
    result = run(command)
    assert result.exit_code == 2
    assert result.stderr.startswith(f"Error: {command.split()[-2]}: ")


def test_run_does_not_import_panel():
    command = [sys.executable, "-X", "importtime", "-m", "fishsim_app", "run", "a.toml"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert {"numba", "panel", "bokeh", "holoviews"} & set(imports) == {"numba"}


def test_commands_and_python_share_their_functions():
    scenario = fishsim.load_scenario("a.toml")
    assert data("solve a.toml --risk 0.1")["value"] == fishsim.solve(scenario, 0.1).value
    rebuilt = fishsim.rebuild(scenario, "btrigger", 2022, 0.5)
    assert data("solve a.toml --rebuild-to btrigger --by 2022")["value"] == rebuilt.value
    assert [row["catch"] for row in data("table catch-options a.toml")] == fishsim.catch_options(
        scenario
    )["catch"].tolist()
    assert [row["rule.tac"] for row in data("sweep a.toml --vary rule.tac=300:400:50")] == [
        300,
        350,
        400,
    ]
    assert data("table compare a.toml b.toml")["Future by future"][0]["first"] == "a"


@pytest.mark.parametrize(
    ("table", "shown"),
    [
        ("risk-curve", "Mean catch"),
        ("kobe", "TAC 700 kt"),
        ("skagen", "CV <10%"),
        ("nielsen", "Gap"),
    ],
)
def test_tables_are_readable(table, shown):
    assert shown in run(f"table {table} a.toml").stdout


def test_one_broken_stock_does_not_hide_the_rest(folder):
    save_stock(replace(fishsim.load_stock("north-sea-sole"), name="Ours"), folder / "lab" / "ours")
    (folder / "lab" / "broken").mkdir()
    result = run("stocks --stocks lab --format json")
    assert [row["id"] for row in json.loads(result.stdout)][::9] == ["north-sea-herring", "ours"]
    assert "broken" in result.stderr


def test_the_report_holds_what_is_needed_to_repeat_it_and_text_stays_text(folder):
    stock = replace(fishsim.load_stock("north-sea-herring"), name="=1+1 <b>", source="</script><i>")
    save_stock(stock, folder / "own")
    (folder / "own.toml").write_text(TAC.replace("north-sea-herring", "own"))
    assert run("report own.toml a.toml --out r.html --title <u>T --notes {{7*7}}").exit_code == 0
    page = (folder / "r.html").read_text().partition("<body>")[2]
    for text in (
        "=1+1 &lt;b&gt;",
        "&lt;u&gt;T",
        "{{7*7}}",
        stock.fingerprint,
        "seed = 1",
        fishsim.__version__,
    ):
        assert text in page
    assert not any(tag in page for tag in ("1 <b>", "<i>", "<u>"))
    assert "not compared" in page


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("run none.toml", "none.toml: cannot be read"),
        ("run a.toml --out none/a.csv", "cannot be written"),
        ("run a.toml --out a.pdf", "must end in .csv or .xlsx"),
        ("solve a.toml --risk 5", "--risk: must be at most 1"),
        ("sweep a.toml --vary rule.tac", "is not KEY=VALUES"),
        ("report a.toml --out none/r.html", "cannot be written"),
        ("serve --port 0 --prefix a?b", "--prefix"),
        ("serve --port 0 --login password", "PANEL_BASIC_AUTH: must be set"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, said):
    result = run(command)
    assert (result.exit_code, result.stdout) == (2, "")
    assert said in result.stderr
    assert result.stderr.count("\n") == 1


def test_a_busy_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run(f"serve --port {taken.getsockname()[1]}")
    assert result.exit_code == 2
    assert "Address already in use" in result.stderr


@pytest.mark.parametrize(
    ("address", "password", "warned"),
    [("0.0.0.0", "", True), ("0.0.0.0", "x", False), ("localhost", "", False)],
)
def test_a_warning_beyond_loopback_without_a_login(monkeypatch, caplog, address, password, warned):
    def stop():
        raise fishsim.InputError("stopped before listening")

    monkeypatch.setattr("fishsim_app.server.serving._free_port", lambda *_: 5006)
    monkeypatch.setattr("fishsim_app.server.serving._warm_up", stop)
    monkeypatch.setenv("PANEL_COOKIE_SECRET", "x")
    if password:
        monkeypatch.setenv("PANEL_BASIC_AUTH", password)
    assert "stopped before" in run(f"serve --address {address}").stderr
    assert ("with no login" in caplog.text) == warned
