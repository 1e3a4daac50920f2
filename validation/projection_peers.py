"""Projections of southern Gulf cod by NOAA's AGEPRO 4.2 and by FLR's FLasher.

`projection_peers.csv` holds a few of their figures from each case's last comparable year.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import betaincinv, ndtr

from fishsim import Scenario, load_stock, project
from fishsim.common.arrays import Floats

from .comparison import Comparison

NOTES = [
    "This page counts a few figures from the last year of each case. The tests compare the mean "
    "and three quantiles of every year, 8,504 figures, where the peers' full results are at hand. "
    "Of those, 264 disagree, all in FLasher's collapse.",
    "Cases without noise are held to a relative 1e-5 (AGEPRO) or 1e-6 (FLasher), and the others "
    "to 4.5 standard errors of the difference.",
    "A quantile's error comes from the exact distribution of a rank. The peers' own estimates "
    "of it rest on a few neighbouring runs, and are 0 where resampled recruits tie.",
    "AGEPRO gives no result once a quota cannot be taken, so that case ends at its year 4.",
    "FLasher raises every age to at least one fish, and fishsim does not. That shows in the "
    "collapsing stock of its too high quota, which agrees up to year 6 and not after it.",
]

START_NUMBERS = (40, 32, 25, 18, 12, 8, 5, 3, 2, 1, 0.5, 0.3, 0.2)  # millions, from age 3
RICKER_A, RICKER_B = 0.7891, 0.003442
RUNS = 20_000
STANDARD_ERRORS = 4.5
QUANTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}


class Peer(NamedTuple):
    name: str
    greatest_f: float
    precision: float  # relative
    runs: int


PEERS = {
    "agepro": Peer("AGEPRO", 3.4570552147239266, 1e-5, 20_000),
    "flasher": Peer("FLasher", 4.0, 1e-6, 1_000),
}


class Case(NamedTuple):
    f: float | None = None
    tac: float | None = None  # kt
    log_sd: float | None = 0.0  # around the Ricker curve; None resamples past recruits
    rho: float = 0.0
    lag: int = 3
    plus_group: bool = True


CASES = {
    "det_f": Case(f=0.3),
    "det_f_lag1": Case(f=0.3, lag=1),
    "det_f_no_plus_group": Case(f=0.23, plus_group=False),
    "det_catch": Case(tac=15),
    "det_catch_too_high": Case(tac=30),
    "empirical_f": Case(f=0.3, log_sd=None),
    "empirical_catch": Case(tac=18, log_sd=None),
    "ricker_f": Case(f=0.3, log_sd=0.45),
    "ricker_f_lag1": Case(f=0.3, log_sd=0.45, lag=1),
    "ricker_ar1_f_lag1": Case(f=0.3, log_sd=0.45, rho=0.5, lag=1),
    "ricker_catch": Case(tac=14, log_sd=0.45),
    "ricker_catch_risky": Case(tac=20, log_sd=0.45),
}


class Figure(NamedTuple):
    """One of a peer's results."""

    year: int  # from 1
    quantity: str  # of a projection, or "short" for 1 where the quota is not taken
    statistic: str  # "mean", or one of QUANTILES
    value: float
    error: float  # Monte Carlo standard error; only a mean needs it


# Where FLasher's floor of one fish at each age shows.
COLLAPSED = [
    Figure(30, "ssb", "mean", 0.17189147499, 0),
    Figure(30, "catch", "mean", 0.15085245501, 0),
]


def scenario_of(peer: str, name: str, years: int) -> Scenario:
    case, cod = CASES[name], load_stock("southern-gulf-cod")
    numbers = np.array(START_NUMBERS, dtype=float)
    by_age = replace(cod.by_age, numbers=numbers, plus_group=case.plus_group)
    cod = replace(cod, age_structure=by_age, recruitment_lag=case.lag, assumed_recruitment_years=())
    rule = {"type": "fixed_tac", "tac": case.tac}
    if case.f is not None:
        rule = {"type": "fixed_f", "multiplier": case.f / by_age.status_quo_f}
    ricker = {"model": "ricker", "alpha": RICKER_A, "k": 1 / RICKER_B, "last_residual": 0}
    noise = {"log_sd": case.log_sd, "rho": case.rho}
    return Scenario(
        cod,
        years=years,
        runs=1 if case.log_sd == 0 else RUNS,
        recruitment={"model": "resample"} if case.log_sd is None else ricker | noise,
        rule=rule | {"max_multiplier": PEERS[peer].greatest_f / by_age.status_quo_f},
    )


def compare_case(peer: str, name: str, figures: Iterable[Figure]) -> list[Comparison]:
    figures = list(figures)
    runs = project(scenario_of(peer, name, max(figure.year for figure in figures)))
    rows = []
    for figure in figures:
        year, quantity, statistic, theirs, _ = figure
        values = (runs.shortfall > 0 if quantity == "short" else getattr(runs, quantity))[year - 1]
        ours, tolerance = _estimate(values, figure, PEERS[peer].runs)
        tolerance += PEERS[peer].precision * theirs
        label = f"{_LABELS[quantity]} in year {year}, {statistic}"
        rows.append(Comparison(f"{PEERS[peer].name}, {name}", label, theirs, ours, tolerance))
    return rows


_LABELS = {
    "ssb": "SSB (kt)",
    "catch": "Catch (kt)",
    "f": "F",
    "recruits": "Recruits (millions)",
    "short": "Share of runs short of the quota",
}


def _estimate(values: Floats, figure: Figure, their_runs: int) -> tuple[float, float]:
    """Our figure, and how far from it chance may put the peer's."""
    if figure.statistic == "mean":
        error = math.hypot(figure.error, values.std() / math.sqrt(len(values)))
        return float(values.mean()), STANDARD_ERRORS * error
    p = QUANTILES[figure.statistic]
    ours = float(np.quantile(values, p))
    # The share of all futures below a sample's quantile has a beta distribution.
    runs, side = 1 / (1 / RUNS + 1 / their_runs), math.copysign(1, figure.value - ours)
    share = betaincinv(p * (runs - 1) + 1, (1 - p) * (runs - 1) + 1, ndtr(side * STANDARD_ERRORS))
    farthest = float(np.quantile(values, share))
    return ours, abs(farthest - ours)


def carried() -> dict[tuple[str, str], list[Figure]]:
    table = pd.read_csv(Path(__file__).with_suffix(".csv"))
    return {
        case: [Figure(*row) for row in rows[list(Figure._fields)].itertuples(index=False)]
        for case, rows in table.groupby(["peer", "case"], sort=False)
    }


def compare() -> list[Comparison]:
    rows = [row for case, figures in carried().items() for row in compare_case(*case, figures)]
    collapsed = compare_case("flasher", "det_catch_too_high", COLLAPSED)
    return rows + [row._replace(known_miss=True) for row in collapsed]
