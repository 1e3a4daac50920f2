import io
import json

import pandas as pd
import pytest
from click.testing import CliRunner

from fishsim_app.cli import main


def fishsim(*words):
    return CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture
def cod(tmp_path):
    def write(model):
        path = tmp_path / "cod.toml"
        path.write_text(f'format = 1\nstock = "southern-gulf-cod"\nrecruitment.model = "{model}"\n')
        return path

    return write


def test_refpoints_gives_sinclairs_figures(cod):
    found = json.loads(fishsim("refpoints", cod("ricker"), "--format", "json").stdout)
    expected = {"f01": 0.207, "fmax": 0.945, "fmed": 0.161, "fmsy": 0.233, "fcrash": 0.789}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.001)
    assert (found["msy"], found["bmsy"]) == pytest.approx((30.654, 206.7), rel=1e-4)


def test_refpoints_says_why_a_point_is_not_defined(cod):
    found = json.loads(fishsim("refpoints", cod("kernel"), "--format", "json").stdout)
    assert found["fmsy"] is None
    assert found["reasons"]["fmsy"] in fishsim("refpoints", cod("kernel")).stdout


def test_refpoints_adds_what_is_asked(cod):
    asked = "--bootstrap", "--stochastic", "--runs", 100, "--btrigger", 112, "--by", "period"
    found = json.loads(fishsim("refpoints", cod("ricker"), *asked, "--format", "json").stdout)
    assert found["bootstrap"]["limits"] == pytest.approx({"bmsy": 243, "fmsy": 0.19}, rel=0.04)
    assert found["stochastic"]["with_rule"]["fp05"] > found["stochastic"]["without_rule"]["fp05"]
    assert found["by_period"][0]["msy"] == pytest.approx(78.053, rel=2e-4)
    text = fishsim("refpoints", cod("ricker"), *asked).stdout
    assert all(title in text for title in ("Bootstrap", "Stochastic Fmsy", "1975–1979"))


def test_a_flag_that_would_do_nothing_is_refused(cod):
    result = fishsim("refpoints", cod("ricker"), "--btrigger", 100)
    assert result.exit_code == 2
    assert "--btrigger: needs --stochastic" in result.stderr


def test_refpoints_as_csv_is_one_table(cod):
    rows = pd.read_csv(io.StringIO(fishsim("refpoints", cod("ricker"), "--format", "csv").stdout))
    assert rows.iloc[0, 1] == pytest.approx(0.233, abs=0.001)


def test_the_recruitment_tables(cod):
    fits = json.loads(fishsim("table", "curves", cod("kernel"), "--format", "json").stdout)
    assert fits[0]["alpha"] == pytest.approx(0.7891, abs=1e-4)
    assert "30% fewer recruits" in fishsim("table", "by-model", cod("kernel")).stdout


def test_production_gives_a_cell_of_the_papers_table():
    flags = "--msy-ratio 1 --start 0.5 --variance 0.64 --rho 0.8 --years 25 --runs 4000"
    found = json.loads(fishsim("production", *flags.split(), "--format", "json").stdout)
    assert sum(found["relative_catch"]["mean"][3:]) / 22 == pytest.approx(0.67, abs=0.05)
    assert found["sentence"] in fishsim("production", *flags.split()).stdout


def test_production_in_tonnes_and_the_papers_table():
    assert "100% of MSY (500 t)" in fishsim("production", "--msy", 500, "--variance", 0).stdout
    rows = json.loads(
        fishsim("production", "--paper-table", "--runs", 50, "--format", "json").stdout
    )
    assert [len(row) for row in rows] == [8] * 6


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--variance -1", "--variance: must be at least 0"),
        ("--rho nan", "--rho: must be a number"),
        ("--years 500 --runs 1000000", "--runs: 500,000,000 run-years"),
        ("--paper-table --rho 0.3", "--rho: is fixed by the paper"),
    ],
)
def test_production_refuses_bad_flags(flags, said):
    result = fishsim("production", *flags.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert said in result.stderr
