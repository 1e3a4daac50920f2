"""Inputs for a made-up stock, imported and run with no settings, beside NOAA's AGEPRO 4.2.

Each folder of `agepro/` holds an input and the results that AGEPRO (Brodziak, Rago and Conser 1998)
gave for it, in tonnes and thousands of fish, each with its tolerance.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np

from fishsim import Scenario
from fishsim.analysis.importing import with_search_done
from fishsim.analysis.outlook.projection import project_once
from fishsim.common.arrays import Floats
from fishsim.io.assessments.importing import import_paths
from fishsim.model.stock.assessed import Stock

from .comparison import Comparison

NOTES = [
    "The 17 cases cover F and quotas by year and fleet, discards, biology by year, CVs, "
    "recruitment models 2, 3, 5, 7, 14, 15, 20 and 21, a mixture, and both searches.",
    "This page counts the last year's mean SSB, catch and recruits and 5th percentile of SSB. The "
    "tests compare the mean and three percentiles in every year, with landings, discards and each "
    "fleet's landings, and also AGEPRO's own three examples where those are at hand.",
    "A tolerance is 4.5 standard errors of the difference, plus 0.1%. With a search it also covers "
    "the noise of the answer.",
    "`discards-by-fleet` disagrees by design. AGEPRO's manual gives each fleet its own share of "
    "discards, as fishsim does, but its program gives every fleet their mean share. That case is "
    "counted in its first year. With the mean share written into the input, its years at a given F "
    "agree.",
    "Recruitment models 1, 4, 6, 8, 10 to 13 and 16 to 19, and rebuilding to a biomass other than "
    "SSB, are tested against their equations only.",
]

CASES = Path(__file__).with_name("agepro")
POOLED = "discards-by-fleet"
_PERCENTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}


def imported(path: Path) -> Stock:
    return with_search_done(import_paths([path], {})).usable()


def all_figures(name: str, stock: Stock, expected: dict[str, Any]) -> list[Comparison]:
    runs = project_once(Scenario(stock))
    landings = runs.catch if runs.landings is None else runs.landings
    pairs: dict[str, tuple[Floats, Any]] = {
        "SSB": (runs.ssb, expected["ssb"]),
        "Catch": (runs.catch, expected["catch"]),
        "Recruits": (runs.recruits, expected["recruits"]),
        "Landings": (landings, expected["landings"]),
        "Discards": (runs.catch - landings, expected["discards"]),
    }
    for number, theirs in expected.get("landings_by_fleet", {}).items():
        own = runs.fleets[f"fleet {number}"]
        pairs[f"Landings of fleet {number}"] = own.get("landings", own["catch"]), theirs
    if not stock.by_age.fleet_names:
        pairs["F"] = runs.f, expected["f_multiplier"]
    rows = []
    for label, (ours, theirs) in pairs.items():
        figures = {key: np.quantile(ours, p, axis=1) for key, p in _PERCENTILES.items()}
        for key, values in {"mean": ours.mean(axis=1), **figures}.items():
            by_year = zip(
                expected["years"], theirs[key], values, theirs["tolerance"][key], strict=True
            )
            rows += [Comparison(name, f"{label} in {year}, {key}", *row) for year, *row in by_year]
    return rows


def compare() -> list[Comparison]:
    rows = []
    for folder in sorted(CASES.iterdir()):
        expected = json.loads((folder / "expected.json").read_text())
        figures = all_figures(folder.name, imported(folder / "case.INP"), expected)
        year = expected["years"][0 if folder.name == POOLED else -1]
        shown = [f"{label} in {year}, mean" for label in ("SSB", "Catch", "Recruits")]
        rows += [row for row in figures if row.figure in (*shown, f"SSB in {year}, p05")]
        if folder.name == POOLED:
            missed = [f"Landings of fleet {number} in {year}, mean" for number in (1, 2)]
            rows += [row._replace(known_miss=True) for row in figures if row.figure in missed]
    return rows
