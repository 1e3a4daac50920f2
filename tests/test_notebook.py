"""The package as a scientist meets it: help, types, making, saving, showing and plotting."""

import doctest
import inspect
import re
import subprocess
import sys
from dataclasses import replace

import holoviews as hv
import numpy as np
import pandas as pd
import pytest

import fishsim
import fishsim_app
from fishsim import InputError, Scenario, load_scenario, load_stock, make_stock, project, save
from fishsim.io.stocks.contents import settings_of, tables_of
from fishsim.io.stocks.library import example_names
from tests.shared import ROOT

PUBLIC = {name: getattr(fishsim, name) for name in fishsim.__all__} | {"plot": fishsim_app.plot}
HERRING = load_stock("north-sea-herring")
HISTORY_ONLY = load_stock(ROOT / "tests/released/stocks/history-only")
NAME = "<b>Þorskur</b> $1 & {x}$"
AGES = pd.DataFrame({"age": [1, 2, 3], "numbers": [90, 50, 40], "maturity": [0, 1, 1]}).assign(
    stock_weight=[0.2, 1, 2], catch_weight=[0.3, 1, 2], m=0.2, f=0.3
)
HISTORY = pd.DataFrame({"year": [2021, 2022, 2023], "ssb": [90, 98, 110], "recruits": [60, 70, 85]})
KEYS = {"name": NAME, "start_year": 2024, "fbar_ages": (2, 3), "plus_group": True}
KEYS["units"] = {"numbers": "millions", "weight": "kg", "biomass": "kt"}


def own(ages=AGES, history=HISTORY, **keys):
    return make_stock(ages, history, **KEYS | keys)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", [*PUBLIC, "Projection"])
def test_the_examples_in_the_help_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = PUBLIC.get(name) or type(project(Scenario(HERRING, runs=1)))
    runner = doctest.DocTestRunner()
    results = [runner.run(test) for test in doctest.DocTestFinder().find(thing, globs={})]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - {"Stock"}))
def test_the_help_names_every_parameter_and_the_result(name):
    text, signature = inspect.getdoc(PUBLIC[name]), inspect.signature(PUBLIC[name])
    section = re.search(r"Parameters\n-+\n(.*?)\n\n", text, re.DOTALL)[1]
    heads = [line.partition(" : ")[0] for line in section.splitlines() if line[0] != " "]
    assert re.findall(r"\w+", " ".join(heads)) == list(signature.parameters)
    assert ("Returns\n---" in text) == (signature.return_annotation is not None)


def test_help_waits_for_no_heavy_import():
    code = "import sys; from fishsim_app.cli import main; main(['--help'], standalone_mode=False)\n"
    code += "assert not {'pandas', 'numba', 'holoviews', 'bokeh'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


def test_type_checkers_are_shown_every_public_name():
    shown = re.findall(r"from \.(\S+) import \(?\s*(\w+) as", inspect.getsource(fishsim))
    assert {name: home for home, name in shown} == fishsim._HOMES


@pytest.mark.parametrize("name", example_names())
def test_an_examples_own_tables_make_it_again(name):
    stock = load_stock(name)
    assert make_stock(**tables_of(stock), **settings_of(stock)) == stock


@pytest.mark.parametrize(
    "changes",
    [
        {"ages": AGES.set_index("age"), "history": HISTORY.set_index("year")},
        {"ages": AGES.set_index("age", drop=False), "history": HISTORY[::-1]},
        {"ages": AGES.convert_dtypes(), "history": HISTORY.convert_dtypes().assign(catch=pd.NA)},
        {"ages": AGES.astype(str).assign(age=["1", "2", "3+"])},
        {"ages": AGES.astype({"maturity": bool, "age": "category"}).rename(columns=str.upper)},
        {"start_year": np.int64(2024), "fbar_ages": np.array([2, 3]), "plus_group": np.True_},
        {"units": HERRING.units, "source": None},
    ],
)
def test_frames_and_values_as_people_have_them_make_the_same_stock(changes):
    assert own(**changes) == own()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ages": AGES.drop(columns="m")}, "table of ages.*'m'"),
        ({"ages": AGES.assign(maturity=[0, 50, 100])}, "maturity"),
        ({"ages": AGES.assign(f=[0.1, np.inf, 0.3])}, "line 2, column 'f'"),
        ({"ages": "ages.csv"}, "ages: must be a pandas DataFrame, not str"),
        ({"history": HISTORY[:0]}, "history: is empty"),
        ({"ages": None, "history": None}, "needs a table"),
        ({"start_yaer": 2024}, "Did you mean 'start_year'"),
        ({"defaults": {"years": 0}}, "years: must be at least 1"),
    ],
)
def test_bad_frames_are_refused_with_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        own(**changes)


def test_a_slip_in_the_units_warns():
    with pytest.warns(UserWarning, match="[Cc]heck.*units"):
        own(history=HISTORY.assign(ssb=HISTORY["ssb"] * 1000))


def test_a_stock_does_not_follow_its_frames():
    ages = AGES.copy()
    stock = own(ages)
    ages.loc[1, "numbers"] = 1
    assert stock.by_age.numbers.tolist() == [90, 50, 40]


@pytest.mark.parametrize("name", ["cod", "new/cod.zip", "cod.XLSX"])
def test_a_saved_stock_loads_again_and_is_replaced_only_when_asked(name, tmp_path):
    path = tmp_path / name
    first, second = own(defaults={"rule": {"interim_f": {2024: 0.2}}}), own(start_year=2025)
    save(first, str(path))
    save(first, path)
    with pytest.raises(InputError, match="exists already"):
        save(second, path)
    assert load_stock(path) == first
    save(second, path, overwrite=True)
    assert load_stock(path) == second


@pytest.mark.filterwarnings("error")
def test_scenarios_on_stocks_of_one_name_load_again_from_a_moved_folder(tmp_path):
    stocks = [own(), own(start_year=2025), HERRING, replace(HERRING, reference={"blim": 900})]
    scenarios = [Scenario(stock, rule={"type": "fixed_tac", "tac": 20}) for stock in stocks]
    for at, scenario in enumerate(scenarios):
        save(Scenario(HERRING), tmp_path / "old" / f"{at}.toml")
        save(scenario, tmp_path / "old" / f"{at}.toml")
    folder = (tmp_path / "old").rename(tmp_path / "new")
    assert [load_scenario(folder / f"{at}.toml") for at in range(4)] == scenarios
    assert len(list(folder.glob("*.zip"))) == 3


def test_what_would_not_load_again_is_not_saved(tmp_path):
    (tmp_path / "stock.toml").write_text("name = 'Mine'")
    for thing, name, message in [
        (Scenario(own()), "stock.toml", "other than a scenario"),
        (Scenario(own()), "cod.zip", "must end in .toml"),
        (own(), "cod.toml", "a folder, a .zip or an .xlsx"),
        (Scenario(replace(own(), name="")), "cod.toml", "name"),
        (project(Scenario(HERRING, runs=2)), "cod.toml", "not Projection"),
    ]:
        with pytest.raises(InputError, match=message):
            save(thing, tmp_path / name)
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"stock.toml": "name = 'Mine'"}


def test_to_frame_has_each_value_in_its_year_and_run():
    runs = project(Scenario(HERRING, years=4, runs=7, rule={"type": "fixed_tac", "tac": 1500}))
    frame = runs.to_frame()
    for name in ("ssb", "catch", "f", "recruits", "shortfall"):
        wide = frame.pivot(index="year", columns="run", values=name)
        np.testing.assert_array_equal(wide, getattr(runs, name))
    assert (wide.index.tolist(), wide.columns[0]) == ([2017, 2018, 2019, 2020], 1)
    frame.loc[0, "ssb"] = 0
    assert runs.ssb[0, 0] > 0


def small(stock=None, **settings):
    stock = stock or replace(HERRING, name=NAME)
    return Scenario(stock, **{"runs": 50, "years": 30} | settings)


RICKER = {"model": "ricker"}
RESULTS = {
    "stock": lambda: own(),
    "stock without a history": lambda: own(history=None),
    "stock without ages": lambda: HISTORY_ONLY,
    "scenario": lambda: small(rule={"type": "ices"}),
    "projection": lambda: project(small()),
    "one year": lambda: project(small(own(), years=1)),
    "solution": lambda: fishsim.solve(small()),
    "comparison": lambda: fishsim.compare({NAME: small(), "_2": small(years=9)}),
    "points": lambda: fishsim.reference_points(small(recruitment=RICKER)),
    "points without a curve": lambda: fishsim.reference_points(small()),
    "stochastic": lambda: fishsim.stochastic_fmsy(small(recruitment=RICKER), runs=10),
    "production": lambda: fishsim.production(runs=50, k=1000),
}
TABLES = {
    "risk curve": lambda: fishsim.risk_curve(small(), 5),
    "catch options": lambda: fishsim.catch_options(small()),
    "sweep": lambda: fishsim.sweep(small(), {"seed": [1, 2]}, progress=False),
    "kobe": lambda: fishsim.kobe_matrix(small(), {NAME: small(seed=2)}),
}
UNDRAWN = {
    "scenario without ages": lambda: Scenario(HISTORY_ONLY),
    "no solution": lambda: fishsim.solve(small(risk={"limit": 1e6})),
    "skagen": lambda: fishsim.skagen_tables(small()),
    "nielsen": lambda: fishsim.nielsen_tables(small(), [1500], [2020]),
}


@pytest.mark.parametrize("name", RESULTS | UNDRAWN)
def test_a_result_shows_as_a_short_table_in_which_text_stays_text(name):
    result = (RESULTS | UNDRAWN)[name]()
    tables = result._repr_html_().split("<table")[1:]
    assert tables
    assert all(2 <= table.count("<tr") <= 15 for table in tables)
    assert "<b>Þ" not in result._repr_html_()
    assert isinstance(result, list) or len(repr(result)) < 2500


def test_a_table_shows_its_figures_and_cautions():
    scenario = small(rule={"type": "fixed_tac", "tac": 900})
    assert "900 kt" in scenario._repr_html_()
    assert "Caution: The TAC cannot be taken" in project(scenario)._repr_html_()
    assert "&lt;b&gt;Þorskur" in scenario.stock._repr_html_()


@pytest.mark.smoke
@pytest.mark.parametrize("name", RESULTS | TABLES)
def test_a_result_is_drawn(name):
    charts = fishsim_app.plot((RESULTS | TABLES)[name]())
    figures = [child[0] for child in hv.render(charts).children]
    assert len(figures) == len(charts) > 0
    assert all(figure.renderers and figure.title.text for figure in figures)


def test_charts_keep_their_own_axes_when_they_are_combined():
    both = fishsim_app.plot(project(small())) + fishsim_app.plot(TABLES["risk curve"]())
    figures = [child[0] for child in hv.render(both).children]
    assert (figures[4].title.text, figures[4].y_range.end) == ("Risk", pytest.approx(1, abs=0.2))
    assert figures[4].x_range.end < 100


def test_the_fans_are_those_of_the_runs():
    runs = project(small())
    ssb, *_, risk = fishsim_app.plot(runs).values()
    median = [one for one in ssb if type(one) is hv.Curve]
    drawn = [one.dimension_values(1) for one in median if one.dimension_values(0)[0] == 2017]
    np.testing.assert_allclose(drawn[-1], np.median(runs.ssb, axis=1))
    np.testing.assert_allclose(risk.get(0).dimension_values(3), (runs.ssb < 800).mean(axis=1))


@pytest.mark.parametrize("make", [*UNDRAWN.values(), lambda: AGES, lambda: "herring"])
def test_what_has_no_chart_says_so(make):
    with pytest.raises(InputError):
        fishsim_app.plot(make())
