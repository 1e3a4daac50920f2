"""A stock whose futures can be worked out on paper.

Ages 1, 2 and 3+ hold 400, 200 and 100 fish of weights 1, 2 and 4, and the last two ages spawn, on
1 January. So the SSB is 800. M is ln 2, so half survive unfished. The status quo F is ln 2 on the
spawners and 0 on the recruits, who always number 400. At a multiplier x, the spawners' survival is
2^-(x + 1) and the catch is SSB · x / (x + 1) · (1 - 2^-(x + 1)):

    x          0     1     2      3
    survival   1/2   1/4   1/8    1/16
    catch/SSB  0     3/8   7/12   45/64

Next year's SSB is 400 from the recruits, plus 4 x the surviving spawners.
"""

import math

import numpy as np
import pandas as pd

from fishsim import Scenario
from fishsim.analysis.outlook.projection import project_once
from fishsim.model.stock.assessed import AgeStructure, Biology, Stock, Units

LN2 = math.log(2)


def small_stock(plus_group=True, lag=1, **biology):
    weight, never = np.array([1.0, 2, 4]), np.zeros(3)
    usual = {
        "stock_weight": weight,
        "maturity": np.array([0.0, 1, 1]),
        "catch_weight": weight[None],
        "m": np.full((1, 3), LN2),
        "f": np.array([[0, LN2, LN2]]),
        "f_before_spawning": never,
        "m_before_spawning": never,
    }
    life = Biology(**usual | {name: np.array(v, dtype=float) for name, v in biology.items()})
    history = {"ssb": np.linspace(500, 1000, 6), "recruits": 400.0, "fbar": LN2, "catch": 300.0}
    return Stock(
        name="Small",
        start_year=2000,
        recruitment_lag=lag,
        units=Units(),
        history=pd.DataFrame(history, index=pd.RangeIndex(1994, 2000, name="year")),
        age_structure=AgeStructure(
            np.arange(1, 4), np.array([400.0, 200, 100]), life, (2, 3), plus_group
        ),
    )


def small_scenario(stock=None, **settings):
    usual = {"years": 2, "runs": 1, "recruitment": {"model": "resample"}}
    return Scenario(stock or small_stock(), **usual | settings)


def one_future(stock=None, **settings):
    """By year, with F as a multiplier."""
    runs = project_once(small_scenario(stock, **settings))
    names = ("ssb", "catch", "recruits", "shortfall")
    return {"x": runs.f[:, 0] / LN2} | {name: getattr(runs, name)[:, 0] for name in names}
