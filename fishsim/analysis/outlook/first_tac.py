"""The TAC of the first year that is still to be decided."""

from typing import NamedTuple

import numpy as np

from ...model.variants import deterministic, with_years
from .projection import Projection, project_once


class FirstTac(NamedTuple):
    year: int
    value: float
    varies: bool  # between futures, so that the value is their median
    before: float | None  # the TAC of the year before, or else its catch


def first_tac(runs: Projection) -> FirstTac:
    """On the basis of the catch options, so that the two agree."""
    scenario, at = runs.scenario, runs.scenario.interim_years
    if scenario.forecast.basis == "deterministic":
        runs = project_once(deterministic(with_years(scenario, at + 2)))
    tac = runs.tac
    before = scenario.rule.previous_tac if at else scenario.rule.last_tac(scenario.stock)
    if at and before is None:
        before = float(np.median(tac[at - 1]))
    value = float(np.median(tac[at]))
    return FirstTac(scenario.calendar[at], value, bool(np.ptp(tac[at]) > 1e-6 * value), before)
