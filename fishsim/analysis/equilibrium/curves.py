"""The curves of yield and spawning stock against a constant F."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...common.rounding import round_up
from ...model.scenario import Scenario
from ..msy.reference_points import reference_points
from .long_run import long_run


def equilibrium(scenario: Scenario, f: ArrayLike | None = None) -> pd.DataFrame:
    """A row for each F. Without a curve, `ssb`, `recruits` and `yield` are NaN.

    Figures per recruit are in the weight unit.
    The default F runs from 0 to `telling_f` and includes the reference points in that range.
    """
    if f is None:
        top, points = telling_f(scenario), reference_points(scenario).values
        marked = [value for name, value in points.items() if name[0] == "f" and value]
        f = np.unique([*np.linspace(0, top, 201), *(value for value in marked if value < top)])
    f = np.atleast_1d(np.asarray(f, dtype=float))
    model, to_biomass = long_run(scenario), scenario.stock.units.to_biomass
    each = model.per_recruit(f)
    recruits = model.recruits(each)
    return pd.DataFrame(
        {
            "f": f,
            "yield_per_recruit": each.catch / to_biomass,
            "ssb_per_recruit": each.ssb / to_biomass,
            "ssb": recruits * each.ssb,
            "recruits": recruits,
            "yield": recruits * each.catch,
        }
    )


def telling_f(scenario: Scenario) -> float:
    """A round F that covers today's, the past and the peak, and the crash if that is near."""
    stock, points = scenario.stock, reference_points(scenario).values
    peak = points["fmsy"] or points["f01"] or 0
    top = max(2 * peak, 1.5 * stock.by_age.status_quo_f, *stock.observed("fbar").values())
    crash = 1.05 * (points["fcrash"] or np.inf)
    return round_up(max(top, crash) if crash < 3 * top else top, (1, 1.2, 1.5, 2, 2.5, 3, 4, 6, 8))
