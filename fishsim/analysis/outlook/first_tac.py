"""The TAC of the first year that is still to be decided."""

from typing import NamedTuple

import numpy as np

from ...model.variants import deterministic, with_years
from .projection import Projection, project_once


class FirstTac(NamedTuple):
    year: int
    value: float
    varies: bool  # between futures, so that the value is their median
    before: float | None


def first_tac(runs: Projection) -> FirstTac:
    """On the basis of the catch options, so that the two agree."""
    scenario, at = runs.scenario, runs.scenario.interim_years
    if scenario.forecast.is_deterministic:
        runs = project_once(deterministic(with_years(scenario, at + 2)))
    tac = runs.tac[at]
    value = float(np.median(tac))
    varies = bool(np.ptp(tac) > 1e-6 * value)
    return FirstTac(scenario.calendar[at], value, varies, tac_before(runs))


def tac_before(runs: Projection) -> float | None:
    """What a change of the first TAC is measured from: the last TAC, or else what was taken."""
    scenario, at = runs.scenario, runs.scenario.interim_years
    if scenario.rule.previous_tac is not None or not at:
        return scenario.rule.last_tac(scenario.stock)
    return float(np.median(runs.counted[at - 1]))
