"""ICES eqsim (the R package msy 0.1.19): stochastic Fmsy, its range and Fp05."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fishsim import Scenario
from fishsim.analysis.msy.stochastic_fmsy import KEPT_YEARS, POINTS, RUNS, long_scenario, scan_f
from fishsim.analysis.outlook.projection import project_once
from fishsim.model.stock.assessed import (
    HISTORY_COLUMNS,
    AgeStructure,
    Biology,
    Period,
    Stock,
    Units,
)

from .comparison import Comparison
from .sinclair import A, B, cod_stock

NOTES = [
    "eqsim's F error is the advice error here. Its SSB error moves only the trigger, which is "
    '`assessment_affects = "rule"`. Recruitment noise is clipped at 3 sd, and each run keeps one '
    "of eqsim's own parameter sets.",
    "eqsim takes Fmsy at the best of its 40 values of F, so it moves by a step of that grid "
    "between seeds. fishsim chooses its own values and takes the top of a parabola through the "
    "best three.",
    "The median catch is held to 4.5 Monte Carlo standard errors, which are measured here from "
    "other seeds at eqsim's number of runs.",
    "eqsim books last year's catch numbers at this year's weights, and takes the mortality before "
    "spawning from last year. fishsim takes both from the year itself. In these cases neither "
    "changes the long run: the weights are drawn anew each year, and nothing dies before spawning.",
    "The bootstrap and saithe cases need eqsim's inputs, which are not part of fishsim. They are "
    "compared only where `../shared/reference/peers` is beside the checkout.",
]

PEERS = Path(__file__).resolve().parents[2] / "shared" / "reference" / "peers"
FILED_CASES = (
    "eqsim_cod_ricker_bootstrap",
    "eqsim_saithe_iceland_advice_rule",
    "eqsim_saithe_north_sea",
)
# What each case changes, then eqsim's figures in the order of THEIR_NAMES.
COD_CASES: dict[str, tuple[dict[str, float], tuple[float, ...]]] = {
    "eqsim_cod_ricker_fixed": ({}, (0.1998995, 0.14110553, 0.28221106, 0.45577191, 39.066365)),
    "eqsim_cod_ricker_fixed_advice_rule": (
        {"f_error_sd": 0.212, "f_error_phi": 0.423, "btrigger": 112, "trajectories": 200},
        (0.1998995, 0.13718593, 0.27437186, 0.51098266, 38.100697),
    ),
    "eqsim_cod_ricker_fixed_no_plus_group": (
        {},
        (0.25869347, 0.18030151, 0.34100503, 0.447503, 34.111314),
    ),
}
_COD_INPUTS = {
    "stock_recruit": {"a": [A], "b": [B], "model": ["ricker"], "rho": [0], "sigma": [0.45]},
    "blim": 80,
    "trajectories": 1000,
    **dict.fromkeys(("f_error_sd", "f_error_phi", "ssb_error_sd", "btrigger"), 0),
}
THEIR_NAMES = {
    "fmsy": "fmsy_median_catch",
    "fmsy_lower": "fmsy_lower",
    "fmsy_upper": "fmsy_upper",
    "fp05": "fp05",
    "msy": "msy_smoothed",
}
_START_YEAR = 2000  # the long run does not depend on it


def compare() -> list[Comparison]:
    filed = [PEERS / f"{case}.json" for case in FILED_CASES]
    rows = [row for case in COD_CASES for row in compare_cod(case)]
    return rows + [row for path in filed if path.exists() for row in compare_file(path)]


def compare_cod(case: str) -> list[Comparison]:
    changes, figures = COD_CASES[case]
    theirs = dict(zip(THEIR_NAMES, figures, strict=True))
    stock = cod_stock(plus_group=not case.endswith("no_plus_group"))
    return _compared(case, stock, _COD_INPUTS | changes, theirs)


def compare_file(path: Path) -> list[Comparison]:
    case = json.loads(path.read_text())
    inputs, points = case["inputs"], case["outputs"]["reference_points"]
    theirs = {ours: points[name] for ours, name in THEIR_NAMES.items()}
    return _compared(case["case"], _stock(case), inputs, theirs)


def _compared(
    case: str, stock: Stock, inputs: Mapping[str, Any], theirs: Mapping[str, float]
) -> list[Comparison]:
    scenario, btrigger, their_runs = (
        _scenario(stock, inputs),
        inputs["btrigger"],
        inputs["trajectories"],
    )
    runs = their_runs * math.ceil(RUNS / their_runs)  # so that every parameter set counts alike
    ours = scan_f(scenario, btrigger, runs=runs).values
    at_fmsy = long_scenario(scenario, btrigger, their_runs, theirs["fmsy"])
    catches = [project_once(at_fmsy.replace({"seed": seed})).catch for seed in range(2, 14)]
    error = np.std([np.median(catch[-KEPT_YEARS:]) for catch in catches], ddof=1)
    tolerances = {
        "fp05": 0.015 if "_cod_" in case else 0.02,
        "msy": 4.5 * float(error) * math.sqrt(1 + their_runs / runs),
    }
    labels = POINTS | {"msy": f"{POINTS['msy']} ({scenario.stock.units.biomass})"}
    return [
        Comparison(case, labels[name], value, ours[name], tolerances.get(name, 0.02))
        for name, value in theirs.items()
    ]


def _scenario(stock: Stock, inputs: Mapping[str, Any]) -> Scenario:
    sets = pd.DataFrame(inputs["stock_recruit"])
    sets["k"] = sets["b"].where(sets["model"] == "hockey_stick", 1 / sets["b"])
    table = sets.drop(columns="b").rename(columns={"a": "alpha", "sigma": "log_sd"})
    return Scenario(
        stock,
        recruitment={
            "model": "ricker",
            "parameters": "table",
            "table": table.to_dict("records"),
            "clip": 3,
        },
        biology={"source": "random" if len(inputs.get("stock_weight", ())) > 1 else "status_quo"},
        uncertainty={
            "advice_sd": inputs["f_error_sd"],
            "advice_rho": inputs["f_error_phi"],
            "assessment_sd": inputs["ssb_error_sd"],
            "assessment_affects": "rule",
        },
        risk={"limit": inputs["blim"]},
    )


def _stock(case: Mapping[str, Any]) -> Stock:
    """The case's stock, with each row of its biology as a past year and a status quo F of 1."""
    inputs = case["inputs"]
    in_tonnes = case["units"]["ssb_and_catch"] == "tonnes"
    biologies = [
        Biology(
            stock_weight=np.array(inputs["stock_weight"][row], float),
            maturity=np.array(inputs["maturity"][row], float),
            catch_weight=np.array([inputs["catch_weight"][row]], float),
            m=np.array([inputs["natural_mortality"][row]], float),
            f=np.array([selection], float),
            f_before_spawning=np.array(inputs["f_before_spawning"], float),
            m_before_spawning=np.array(inputs["m_before_spawning"], float),
        )
        for row, selection in enumerate(inputs["selectivity"])
    ]
    first, lag = biologies[0], inputs["lag"]
    numbers = inputs["initial_recruits"] * np.exp(first.m[0] - first.m[0].cumsum())
    ssb = numbers @ (first.stock_weight * first.maturity)
    past = pd.RangeIndex(_START_YEAR - lag, _START_YEAR)
    return Stock(
        name=case["case"],
        start_year=_START_YEAR,
        recruitment_lag=lag,
        units=Units("thousands", "kg", "t") if in_tonnes else Units(),
        history=pd.DataFrame({"ssb": ssb}, past, list(HISTORY_COLUMNS), dtype=float),
        age_structure=AgeStructure(
            ages=np.array(inputs["ages"]),
            numbers=numbers,
            biology=first,
            fbar_ages=tuple(inputs["fbar_ages"]),
            plus_group=True,
            periods=tuple(Period(year, year, one) for year, one in enumerate(biologies, 1)),
        ),
    )
