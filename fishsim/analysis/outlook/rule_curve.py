"""The chosen rule as a drawing: the F and the catch that it sets at each spawning stock."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from ...common.table import Column, table
from ...model import ranges
from ...model.biology.choice import BiologyChoice, biologies
from ...model.management.forecast import Forecast
from ...model.management.rule import TAC_TERMS
from ...model.management.uncertainty import Uncertainty
from ...model.recruitment.pairs import typical_recruits
from ...model.scenario import SCHEDULE, SETTINGS, Scenario, status_quo
from ...model.stock.assessed import Stock
from ...model.variants import (
    ALL_FLEETS_FOLLOW,
    NO_INTERIM,
    first_rule_year,
    on_stock,
    under_rule,
    with_years,
)
from ..equilibrium.curves import equilibrium
from .projection import project_once

_POINTS = 200
_OF_ONE_YEAR = ("min_catch", "max_catch", "min_f", "suspend_below")


def rule_curve(scenario: Scenario) -> pd.DataFrame:
    """The engine's own first year, on today's fish scaled up and down, with no errors."""
    stock, rule = scenario.stock, scenario.rule
    top = ranges.top(scenario, "rule.target", rule.used("target"))
    terms = [f"rule.{name}" for name in (*TAC_TERMS, "advice_lag") if name not in _OF_ONE_YEAR]
    first = {path: SETTINGS[path].default for path in terms} | NO_INTERIM | ALL_FLEETS_FOLLOW
    first |= {
        "forecast": Forecast(),
        "rule.ssb_seen": "january" if rule.ssb_seen == "january" else "spawning",
    }
    for path in SCHEDULE:
        value = dict(scenario[path] or ()).get(first_rule_year(scenario))
        first[path] = None if value is None else {stock.start_year: value}
    steady = {
        "runs": _POINTS,
        "uncertainty": Uncertainty(start_replicates=True),
        "recruitment": {
            "model": "lognormal",
            "noise": "none",
            "mixture": None,
            "median": typical_recruits(stock, scenario.recruitment) or 1,
        },
        "biology": BiologyChoice(),
    }
    one_year = with_years(scenario.replace(first | steady), 1)
    b0 = scenario.b0 if rule.used("ramp") else 0.0
    scaled = on_stock(
        one_year, _scaled(stock, scenario.biology, top / (status_quo(stock)[1] or top), b0)
    )
    runs = project_once(scaled)
    if rule.ssb_seen == "january":
        biology = scaled.stock.by_age.biology
        weight = biology.stock_weight * biology.maturity * stock.units.to_biomass
        seen = np.asarray(scaled.stock.by_age.replicates) @ weight
    else:
        seen = project_once(under_rule(scaled, "fixed_f", multiplier=1)).ssb[0]
    unit = stock.units.biomass
    columns = {
        "ssb": Column(f"Spawning stock ({stock.units.ssb})"),
        "f": Column("F", "f"),
        "catch": Column(f"Catch ({unit})"),
    }
    note = "With today's mix of ages, and without errors or limits on the yearly change."
    return table("The rule", {"ssb": seen, "f": runs.f[0], "catch": runs.catch[0]}, columns, [note])


@lru_cache(maxsize=16)
def _scaled(stock: Stock, choice: BiologyChoice, greatest: float, b0: float) -> Stock:
    numbers = np.nan_to_num(stock.by_age.numbers, nan=typical_recruits(stock))
    replicates = np.outer(np.linspace(greatest / 1000, greatest, _POINTS), numbers)
    biology = biologies(stock, choice).mean
    by_age = replace(
        stock.by_age, numbers=numbers, replicates=replicates, biology=biology, forecast=()
    )
    return replace(stock, age_structure=by_age, reference={"b0": b0, **stock.reference})


def equilibrium_yield(scenario: Scenario) -> tuple[pd.DataFrame, str]:
    """The equilibrium `ssb` and `yield` to draw the rule over, and what they rest on."""
    curve = equilibrium(scenario.replace({"rule.tac_counts": "catch"}))  # as the rule is drawn
    if curve["yield"].notna().any():
        return curve[["ssb", "yield"]].dropna(), "on the stock-recruit curve"
    recruits = (
        typical_recruits(scenario.stock, scenario.recruitment) * scenario.stock.units.to_biomass
    )
    each = {"ssb": curve["ssb_per_recruit"], "yield": curve["yield_per_recruit"]}
    return pd.DataFrame(each) * recruits, "at the geometric mean of past recruits"
