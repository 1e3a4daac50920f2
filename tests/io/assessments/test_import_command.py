import json

import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

import fishsim
from fishsim_app.cli import main
from tests.io import samples

TRUTH = samples.Truth()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cod").mkdir()
    for name, data in samples.lowestoft(TRUTH).items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def run(*arguments):
    return CliRunner().invoke(main, ["import", *arguments])


def test_it_writes_a_stock_and_prints_what_it_assumed():
    result = run("cod", "--out", "mine", "--fbar-ages", "2-4", "--no-plus-group")
    assert result.exit_code == 0
    assert "  Fbar ages: 2-4\n" in result.stdout
    assert "Start year: 2013  [assumed; --start-year changes it]" in result.stdout
    stock = fishsim.load_stock("mine")
    assert (stock.by_age.fbar_ages, stock.by_age.plus_group) == ((2, 4), False)
    assert_allclose(stock.history["ssb"], TRUTH.ssb)


def test_the_check_is_a_table_and_a_chart():
    said = run("cod").stdout
    assert "Not in the files: Blim (t) [--blim]" in said
    assert f"{TRUTH.catch[-1]:,.0f}" in said.partition("Catch (t)")[2].splitlines()[0]
    assert "█" in said.partition("Catch, in the file")[2].splitlines()[0]


def test_a_misreading_writes_nothing_unless_it_is_accepted(folder):
    tenfold = samples.lowestoft_file(TRUTH, 1, 5, TRUTH.catch[:, None] * 10)
    (folder / "cod" / "caton.dat").write_bytes(tenfold)
    stopped = run("cod", "--out", "mine")
    assert (stopped.exit_code, (folder / "mine").exists()) == (2, False)
    assert "Catch, recomputed" in stopped.stderr
    assert run("cod", "--out", "mine", "--accept-gaps").exit_code == 0


def test_json_is_data_alone():
    record = json.loads(run("cod", "--format", "json").stdout)
    assert record["answers"]["start_year"] == {"value": 2013, "origin": "proposed"}
    assert record["comparison"][0]["catch_in_file"] == pytest.approx(TRUTH.catch[0])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "nowhere: there is no such file"),
        (["cod/sw.dat"], "cod/sw.dat: these are the inputs"),
        (["cod", "--fbar-ages", "4-2"], "Fbar ages: must be"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(folder, arguments, cause):
    result = run(*arguments, "--out", "mine")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
    assert not (folder / "mine").exists()


def test_from_python_assumptions_are_warnings():
    with pytest.warns(UserWarning, match="Assumed at import: Start year: 2013"):
        stock = fishsim.import_stock("cod", fbar_ages=(2, 4))
    assert stock.by_age.status_quo_f == pytest.approx(TRUTH.fbar[-3:].mean())
