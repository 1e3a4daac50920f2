"""What landings, fleets and management plans cost, against a fixed TAC on the same stock."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fishsim import Scenario, catch_options, load_stock
from fishsim.analysis.outlook.projection import project_once
from fishsim.model.stock.assessed import Fleet, Landings
from fishsim.model.variants import on_stock

from .engine import at_most, cod, in_turns, on_threads, summarised, times_as_long
from .table import Row, time_row

_ROUNDS = 101
_PLAN = {
    "rule": {
        **{"type": "breakpoints", "points": [[50, 0.05], [150, 0.3]], "advice_lag": 1},
        **{"max_decrease": 0.2, "max_increase": 0.25, "previous_tac": 18},
    },
    "uncertainty": {"advice_sd": 0.212, "advice_rho": 0.423},
}
_ROWS = [
    *("MSY approach", "rule", "F = 0", "F = Fmsy", "F = Fpa", "F = Flim", "F = F 2017"),
    *(f"F = {f}" for f in (0.1, 0.15, 0.2, 0.25)),
    *(f"TAC {change:+}%" for change in (-30, -15, 15, 30)),
    *("catch = 400", "advice +20%", "SSB 2019 = Blim", "SSB 2019 = Bpa", "SSB 2019 = Btrigger"),
]


def _with_parts(scenario: Scenario, **parts: Any) -> Scenario:
    by_age = scenario.stock.by_age
    by_age = replace(by_age, biology=replace(by_age.biology, **parts))
    return on_stock(scenario, replace(scenario.stock, age_structure=by_age))


def measure() -> list[Row]:
    tac = cod("fixed_tac")
    biology = tac.stock.by_age.biology
    weight, old = biology.catch_weight, np.linspace(0.1, 0.9, biology.f.shape[1])
    shares = np.array([old, 1 - old, old * (1 - old), np.full_like(old, 0.3)])
    fleets = tuple(
        Fleet(name, biology.f * share, weight)
        for name, share in zip("abcd", shares / shares.sum(axis=0), strict=True)
    )
    catches = {"fleets.catch": {"a": 6, "b": 6, "c": 2, "d": 4}}
    landed = _with_parts(tac, landings=Landings(old[None], weight, weight))
    goals = {
        "Landings and discards": (landed, 1.15),
        "Four fleets with catches of their own": (
            _with_parts(tac, fleets=fleets).replace(catches),
            4,
        ),
        "A plan with a lag, change limits and customary errors": (tac.replace(_PLAN), 3),
        "The same with three-year averaging": (tac.replace(_PLAN | {"rule.average_years": 3}), 5),
    }
    rows = [
        at_most(
            f"{name}, against a fixed TAC, with summary (CPU)",
            times_as_long(summarised(scenario), summarised(tac), _ROUNDS),
            goal,
        )
        for name, (scenario, goal) in goals.items()
    ]
    bare = [on_threads(1, partial(project_once, one)) for one in (landed, tac)]
    ratio = times_as_long(bare[0], bare[1], _ROUNDS)
    return [*rows, at_most("Landings and discards, without summary (CPU)", ratio, 1.15), _table()]


def _table() -> Row:
    herring = Scenario(
        load_stock("north-sea-herring"),
        rule={"interim_catch": {2017: 484}},
        forecast={"options": _ROWS, "previous_advice": 450},
        uncertainty={"start_cv": 0.2},
    )
    works = {
        basis: lambda basis=basis: catch_options(herring.replace({"forecast.basis": basis}))
        for basis in ("median", "deterministic")
    }
    wall = max(in_turns(works, 3, time.perf_counter).values())  # type: ignore[arg-type]
    return time_row(f"A table of {len(_ROWS)} rows with risks, the slower basis", wall, 0.5)
