"""Risk and catch over a grid of two settings, with the line of the accepted risk."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from contourpy import contour_generator

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.rounding import significant
from ...common.table import layout, of_futures
from ...common.wording import chosen_percent, exact
from ...model import ranges
from ...model.scenario import Scenario, why_unused
from ..outlook.answer import outlook
from ..outlook.verdict import distinct_futures
from ..sweeps.sweep import sweep
from .comparison import dominated
from .solving import later_start

_POINTS = 11
_LIKE_SSB = ("rule.btrigger", "rule.close_below", "risk.limit")
_YEARS = {"rule.advice_lag": range(4), "rule.tac_years": range(1, 6)}
_SPANS = {
    "recruitment.productivity": (0.5, 1.5),
    "recruitment.sigma": (0.1, 1.1),
    "rule.fcap": (0, 1),
    "rule.pstar": (0.25, 0.5),
    "rule.ofl_sigma": (0, 2),
    "rule.max_decrease": (0.05, 0.55),
    "rule.max_increase": (0.05, 0.55),
    "rule.banking": (0, 0.25),
    "uncertainty.assessment_sd": (0, 0.5),
    "uncertainty.assessment_bias": (-0.2, 0.3),
    "uncertainty.implementation_sd": (0, 0.5),
    "uncertainty.overshoot": (0, 0.5),
    "uncertainty.start_cv": (0, 0.5),
}


@dataclass(frozen=True, eq=False)
class TwoSettings:
    paths: tuple[str, str]  # across, and up
    axes: tuple[list[float], list[float]]
    options: pd.DataFrame  # a sweep, with the first setting varying fastest
    frontier: pd.DataFrame  # the options that no other beats, by rising risk
    contour: list[Floats]  # lines of points, as places along the two axes
    accepted: float
    finding: str
    judge_from: int | None  # where no option is safe because the stock starts below its limit


def variable_settings(scenario: Scenario) -> list[str]:
    """The settings in use that have a range to try: the rule's own first."""
    paths = [ranges.main_path(scenario), "rule.q", *_LIKE_SSB[:1], *_SPANS, *_YEARS, *_LIKE_SSB[1:]]
    return [path for path in paths if not why_unused(scenario, path)]


def values_of(scenario: Scenario, path: str) -> list[float]:
    if path == ranges.main_path(scenario):
        return ranges.spread(scenario, _POINTS)
    if path in _YEARS:
        return [*_YEARS[path]]
    span = _SPANS.get(path)
    if span is None:
        span = 0, ranges.usual_top(scenario.stock, "rule.target" if path in _LIKE_SSB else path)
    return [significant(round(value, 12), 6) for value in np.linspace(span[0], span[1], _POINTS)]


def two_settings(scenario: Scenario, across: str, up: str) -> TwoSettings:
    if across == up:
        raise InputError("Choose two different settings.")
    axes, accepted = (values_of(scenario, across), values_of(scenario, up)), scenario.risk.accepted
    options = sweep(scenario, {up: axes[1], across: axes[0]}, progress=False)
    of_futures(options, distinct_futures(scenario))
    ran = options.dropna(subset="risk")
    beaten = dominated(ran["catch_mean"].to_numpy(), ran["risk"].to_numpy())
    risks = options["risk"].to_numpy(float).reshape(len(axes[1]), len(axes[0]))
    contour = contour_generator(z=risks, line_type="Separate").lines(accepted)
    frontier = ran[~beaten].sort_values(["risk", "catch_mean"])
    finding = _finding(scenario, ran, (across, up))
    later = None if (ran["risk"] <= accepted).any() else later_start(outlook(scenario))
    if later:
        finding = f"The risk is too high already in {scenario.calendar[0]}, so no option passes."
    lines: list[Any] = list(contour)
    return TwoSettings((across, up), axes, options, frontier, lines, accepted, finding, later)


def _finding(scenario: Scenario, options: pd.DataFrame, paths: tuple[str, str]) -> str:
    (across, up), accepted = paths, scenario.risk.accepted
    within, labels = f"within the {chosen_percent(accepted)} accepted", layout(options).columns
    safe = options[options["risk"] <= accepted]
    if len(safe) in (0, len(options)):
        return f"{'All' if len(safe) else 'None'} of these options keep the risk {within}."

    def at(value: float) -> str:
        values = safe.loc[safe[up] == value, across]
        ends = " to ".join(dict.fromkeys(map(exact, (values.min(), values.max()))))
        return f"{labels[across].label} {ends}" if len(values) else "no option"

    low, high = options[up].min(), options[up].max()
    return (
        f"With {labels[up].label} at {exact(low)}, the risk is {within} for {at(low)}. "
        f"At {exact(high)}, it is for {at(high)}."
    )
