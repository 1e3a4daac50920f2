"""The few figures by which one option is set against another."""

from itertools import pairwise

import numpy as np

from ...common.arrays import Floats
from ...model.scenario import Scenario
from .projection import Projection
from .risk import judged_years, limit_of, risks, rows_of

CV_CLASSES = {"<10%": 0.1, "10–20%": 0.2, "20–30%": 0.3, ">30%": np.inf}


def indicators(projection: Projection, years: range | None = None) -> dict[str, float]:
    """Figures over `years`, which are the judged ones unless given. Shares are fractions."""
    scenario = projection.scenario
    rows = rows_of(scenario, years or judged_years(scenario))
    ssb, catch = projection.ssb[rows], projection.catch[rows]
    below = risks(ssb, limit_of(scenario).value)
    return {
        "risk": below.of(scenario.risk.measure),
        "risk_error": below.errors[scenario.risk.measure],
        "prob1": below.prob1,
        "prob2": below.prob2,
        "prob3": below.prob3,
        "catch_mean": float(catch.mean()),
        "catch_cv": float(within_run_cv(catch).mean()),
        "ssb_mean": float(ssb.mean()),
        "ssb_final": float(np.median(ssb[-1])),
        "f_mean": float(projection.f[rows].mean()),
        "shortfall_risk": float(projection.shortfall[rows].any(axis=0).mean()),
        **_of_a_plan(projection, rows),
        **{
            f"{name}_mean": float(projection.parts[name][rows].mean())
            for name in _catch_parts(projection)
        },
    }


def _catch_parts(projection: Projection) -> list[str]:
    fleets = [f"fleets.{fleet}.catch" for fleet in projection.fleets]
    return [name for name in ("landings", "discards", *fleets) if name in projection.parts]


def above(f: Floats, level: float) -> np.ndarray:
    """Fishing at a level itself is not above it, whatever the solver's last digits."""
    return f > level * (1 + 1e-6)


def _of_a_plan(projection: Projection, rows: slice) -> dict[str, float]:
    """Mean yearly chances over the years that the rule decides, against published points."""
    scenario, known = projection.scenario, projection.scenario.stock.reference
    ruled = slice(max(rows.start, scenario.interim_years), rows.stop)
    if ruled.start >= ruled.stop:
        return {}
    events = {"closure_risk": projection.tac[ruled] == 0}
    for name in known.keys() & ("fmsy", "flim"):
        events[f"above_{name}_risk"] = above(projection.f[ruled], known[name])
    if trigger := trigger_of(scenario):
        events["below_btrigger_risk"] = projection.ssb[rows] < trigger
    chances = {name: np.count_nonzero(events[name]) / events[name].size for name in sorted(events)}
    tac = projection.tac[max(ruled.start - 1, 0) : ruled.stop]
    return chances | {"tac_change": _typical_change(tac)}


def trigger_of(scenario: Scenario) -> float | None:
    if scenario.rule.uses("btrigger"):
        return scenario.rule.number("btrigger", scenario.stock)
    return scenario.stock.reference.get("btrigger")


def _typical_change(tac: Floats) -> float:
    """The sum of a future's yearly changes over the sum of its TACs, for the median future."""
    changes, total = np.zeros((2, tac.shape[1]))
    for before, after in pairwise(tac):
        changes += abs(after - before)
        total += before
    return round(float(np.median(changes / np.where(total > 0, total, np.inf))), 7)


def within_run_cv(values: Floats) -> Floats:
    """Each run's standard deviation between years over its mean; 0 for a run of zeros."""
    mean = values.mean(axis=0)
    if len(values) < 2:
        return np.zeros_like(mean)
    squares = sum((row - mean) ** 2 for row in values)
    cv = np.sqrt(squares / (len(values) - 1)) / np.where(mean > 0, mean, 1)
    return cv.round(7)  # a TAC that is taken every year varies only by the solver's tolerance


def cv_classes(values: Floats) -> dict[str, float]:
    """The share of runs in each of Skagen's classes of within-run CV."""
    classes = np.searchsorted(list(CV_CLASSES.values()), within_run_cv(values), side="right")
    shares = np.bincount(classes, minlength=len(CV_CLASSES)) / values.shape[1]
    return dict(zip(CV_CLASSES, shares.tolist(), strict=True))
