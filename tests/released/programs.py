"""Programs written against release 0.1.0. They use public names and commands only."""

import inspect
import io
import json
import pickle
import re
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from click.testing import CliRunner

import fishsim
from fishsim_app.cli import main

from .snapshots import Whole

HERE = Path(__file__).parent
DEFAULTS = json.loads((HERE / "defaults.json").read_text())
PROGRAMS = {}


def program(function):
    PROGRAMS[function.__name__.replace("_", "-")] = function
    return function


def scenario(name):
    return fishsim.load_scenario(HERE / "scenarios" / f"{name}.toml")


def command(line, *more):
    """What a command prints. A word such as `@rule-ices` is that scenario's file."""
    words = [HERE / "scenarios" / f"{w[1:]}.toml" if w[0] == "@" else w for w in line.split()]
    result = CliRunner().invoke(main, [*map(str, [*words, *more])], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def as_json(line, *more):
    return json.loads(command(line, *more, "--format", "json"))


def as_csv(line):
    return pd.read_csv(io.StringIO(command(line, "--format", "csv")))


def _stock(source):
    stock = fishsim.load_stock(source)
    names = "name id fingerprint start_year recruitment_lag units history age_structure reference"
    names += " assumed_recruitment_years defaults covariates source notes"
    return {name: getattr(stock, name) for name in names.split()}


def _scenario(name):
    runs = fishsim.project(scenario(name))
    printed = as_json(f"run @{name}")
    arrays = {key: getattr(runs, key) for key in ("ssb", "catch", "f", "recruits", "shortfall")}
    return arrays | {key: printed[key] for key in ("risk", "indicators")}


def _imported(name):
    path = HERE / "assessments" / name
    answers = {"recruitment_lag": 1} if path.is_file() else {}
    stock = fishsim.import_stock(path, name="Made up", **answers)
    names = ("name", "start_year", "recruitment_lag", "units", "history", "age_structure")
    return {name: getattr(stock, name) for name in names}


for name in DEFAULTS["stocks"]:
    PROGRAMS[f"example-{name}"] = partial(_stock, name)
for path in sorted((HERE / "stocks").iterdir()):
    PROGRAMS[f"stock-{path.name}"] = partial(_stock, path)
for path in sorted((HERE / "scenarios").glob("*.toml")):
    PROGRAMS[f"scenario-{path.stem}"] = partial(_scenario, path.stem)
for path in sorted((HERE / "assessments").iterdir()):
    PROGRAMS[f"import-{path.stem}"] = partial(_imported, path.name)


@program
def python_signatures():
    def described(at, one):
        place = at if one.kind is one.POSITIONAL_OR_KEYWORD else one.kind.name
        return {"place": place, "default": "none" if one.default is one.empty else one.default}

    def arguments(name):
        listed = inspect.signature(getattr(fishsim, name)).parameters.values()
        return {p.name: described(i, p) for i, p in enumerate(listed) if p.kind != p.VAR_KEYWORD}

    return {name: arguments(name) for name in fishsim.__all__}


@program
def python_stock_and_scenario():
    stock = fishsim.load_stock(HERE / "stocks" / "two-seasons")
    one = fishsim.Scenario(stock, runs=50, seed=3, rule={"type": "fixed_tac", "tac": 600})
    other = one.replace({"rule.tac": 500, "risk": {"accepted": 0.1}})
    paths = DEFAULTS["settings"]
    attributes = {}
    for path in paths:
        section, _, name = path.rpartition(".")
        attributes[path] = getattr(getattr(other, section) if section else other, name)
    return {
        "stock": Whole(stock),
        "by_age": Whole(stock.by_age),
        "units": Whole(stock.units),
        "observed": stock.observed("temperature"),
        "fbar": stock.by_age.fbar(stock.by_age.biology.f),
        "scenario": Whole(other),
        "items": {path: other[path] for path in paths},
        "attributes": attributes,
        "equal": [one == other, one == one.replace({}), len({one, other, one.replace({})})],
        "pickled": pickle.loads(pickle.dumps(one)) == one,
    }


@program
def python_errors():
    try:
        scenario("rule-ices").replace({"rule.ftarget": -1})
    except fishsim.InputError as error:
        parts = {"place": error.place, "file": error.file, "cause": error.cause in str(error)}
        return parts | {"is a ValueError": isinstance(error, ValueError)}


@program
def python_project():
    runs = fishsim.project(scenario("rule-fixed-tac"))
    return {"runs": Whole(runs), "deciles": runs.summary(percentiles=(10, 90))}


@program
def python_solving():
    safe = fishsim.solve(scenario("rule-fixed-tac"), risk=0.1)
    return {
        "tac": Whole(safe),
        "solved tac": safe.scenario["rule.tac"],
        "f": Whole(fishsim.solve(scenario("rule-fixed-f"))),
        "target": Whole(fishsim.solve(scenario("rule-target-ssb"))),
        "rebuild": Whole(fishsim.rebuild(scenario("rule-fixed-f"), 2000, 2023, 0.75)),
    }


@program
def python_tables():
    f, tac, ices = map(scenario, ("rule-fixed-f", "rule-fixed-tac", "rule-ices"))
    return {
        "compare": Whole(fishsim.compare({"F": f, "TAC": tac}, judged_as=tac)),
        "catch_options": fishsim.catch_options(ices),
        "risk_curve": fishsim.risk_curve(tac, points=5),
        "kobe_matrix": fishsim.kobe_matrix(ices, {"Low": ices.replace({"rule.ftarget": 0.1})}),
        "skagen_tables": fishsim.skagen_tables(tac, "fixed_tac", [300, 500], [1500], [400]),
        "nielsen_tables": fishsim.nielsen_tables(f, [1500, 2000], [2020, 2023], 0.5),
        "sweep": fishsim.sweep(tac, {"rule.tac": "300:500:100", "seed": [1, 2]}, progress=False),
    }


@program
def python_reference_points():
    ices = scenario("rule-ices")
    return {
        "reference_points": Whole(fishsim.reference_points(ices, spr_percent=40)),
        "stochastic_fmsy": Whole(fishsim.stochastic_fmsy(ices, runs=20, btrigger=1400)),
    }


@program
def python_production():
    settings = {
        "msy_ratio": 1,
        "start": 0.3,
        "variance": 0.64,
        "rho": 0.8,
        "f_ratio": 0.9,
        "years": 12,
    }
    return {
        "relative": Whole(fishsim.production(**settings, runs=200, first_conditions="random")),
        "tonnes": fishsim.production(k=1000, msy=200, runs=200, years=8, seed=2).table(),
    }


@program
def command_flags():
    tables = "catch-options risk-curve compare kobe skagen nielsen curves by-model regression"
    names = [
        "serve",
        "stocks",
        "import",
        "run",
        "solve",
        "refpoints",
        "sweep",
        "report",
        "production",
    ]
    helps = {name: command(f"{name} --help") for name in ["", *names]}
    helps |= {name: command(f"table {name} -h") for name in tables.split()}
    flags = {name: re.findall(r"(?:^  |, |/ )(--[a-z-]+)", t, re.M) for name, t in helps.items()}
    return {name: dict.fromkeys(listed, True) for name, listed in flags.items()}


@program
def command_stocks():
    listed = as_json("stocks --stocks", HERE / "stocks")
    return {stock["id"]: stock for stock in listed}


@program
def command_files():
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        command("run @own-folder --out", out / "summary.csv")
        command("run @own-folder --single-runs --out", out / "runs.csv")
        command("run @own-folder --out", out / "run.xlsx")
        command("sweep @own-folder --vary seed=1,2 --out", out / "sweep.csv")
        command("report @rule-fixed-f @rule-fixed-tac --title Herring --out", out / "report.html")
        record = as_json("import --name Made --out", out / "made.zip", HERE / "assessments" / "taf")
        return {
            **{name: pd.read_csv(out / f"{name}.csv") for name in ("summary", "runs", "sweep")},
            "sheets": dict.fromkeys(pd.read_excel(out / "run.xlsx", None, engine="openpyxl"), True),
            "report": "<title>Herring" in (out / "report.html").read_text(encoding="utf-8"),
            "import": {key: type(value).__name__ for key, value in record.items()},
            "imported": fishsim.load_stock(out / "made.zip").by_age.numbers,
        }


@program
def command_csv():
    lines = ("run @rule-ices", "solve @rule-fixed-tac", "table catch-options @rule-ices")
    return {line.split(" @")[0]: as_csv(line) for line in lines}


def _printed(line):
    assert command(line).strip()
    return {"json": as_json(line)}


for name, line in {
    "run": "run @by-hand",
    "solve": "solve @rule-fixed-tac --risk 0.1",
    "rebuild": "solve @rule-fixed-f --rebuild-to 2000 --by 2023 --probability 0.75",
    "catch-options": "table catch-options @rule-interim",
    "risk-curve": "table risk-curve @rule-fixed-f",
    "compare": "table compare @rule-fixed-f @rule-fixed-tac",
    "kobe": "table kobe @rule-ices",
    "skagen": "table skagen @rule-fixed-f --values 1,2 --ssb-levels 1500 --catch-levels 400",
    "nielsen": "table nielsen @rule-fixed-f --levels 1500 --years 2022 --probability 0.6",
    "curves": "table curves @rule-ices",
    "by-model": "table by-model @rule-fixed-f",
    "regression": "table regression @recruitment-covariates",
    "refpoints": "refpoints @rule-ices --spr 35 --bootstrap --replicates 20 --risk 0.1",
    "refpoints-by": "refpoints @recruitment-ricker-raw --by curve --by period --by first-age",
    "refpoints-stochastic": "refpoints @rule-ices --stochastic --runs 20 --btrigger 1400",
    "sweep": "sweep @rule-fixed-tac --vary rule.tac=300:500:100",
    "production": "production --msy-ratio 1 --variance 0.64 --rho 0.8 --runs 200 --years 12",
    "paper-table": "production --paper-table --runs 50",
}.items():
    PROGRAMS[f"command-{name}"] = partial(_printed, line)
