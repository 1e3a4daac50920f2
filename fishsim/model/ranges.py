"""The span over which a rule's setting is worth trying on a stock: for sliders, curves, tables."""

from functools import lru_cache

import numpy as np

from ..common.rounding import round_up, significant
from .management.rule import Rule
from .management.rule_type import Size
from .scenario import SETTINGS, Scenario, defaults, status_quo
from .stock.assessed import Stock

_ENDS = (1, 1.2, 1.6, 2, 3, 4, 6, 8)  # each divides into forty round steps
_RECENT_YEARS = 20


def main_path(scenario: Scenario) -> str:
    return f"rule.{scenario.rule.main_setting}"


def value_of(scenario: Scenario, path: str) -> float:
    """A rule's setting as a number, even where it names a reference point."""
    return scenario.rule.number(path.removeprefix("rule."), scenario.stock)


@lru_cache(maxsize=256)
def usual_top(stock: Stock, path: str) -> float:
    """The round upper end of a setting's range. The lower end is 0, or just above."""
    catch, ssb = status_quo(stock)
    usual = defaults(stock)
    cap, today = Rule().cap(stock), stock.by_age.status_quo_f
    lifted = cap if cap > Rule().max_multiplier else 0.0
    size = Size(
        max(catch, usual["rule.tac"], _recent(stock, "catch")),
        max(ssb, usual["rule.target"], _recent(stock, "ssb")),
        significant(lifted * today, 6),
        status_quo(stock, lifted)[0],
    )
    tops = Rule().on(stock, SETTINGS[path].when["type"][0]).tops(size)
    return round_up(tops[path.removeprefix("rule.")], _ENDS)


def top(scenario: Scenario, path: str, value: float) -> float:
    """`usual_top`, widened where `value` lies beyond it."""
    wide = max(usual_top(scenario.stock, path), round_up(value, _ENDS) if value else 0)
    return min(wide, SETTINGS[path].bounds[1])


def at_top(scenario: Scenario) -> Scenario:
    """The one scenario that stands for all with the same `spread`."""
    path = main_path(scenario)
    return scenario.replace({path: top(scenario, path, value_of(scenario, path))})


def spread(scenario: Scenario, points: int) -> list[float]:
    """Evenly spaced values of the rule's main setting."""
    path = main_path(scenario)
    values = np.linspace(0, top(scenario, path, value_of(scenario, path)), points)
    if SETTINGS[path].bounds[0] > 0:
        values[0] = values[1] / 2
    return [significant(value, 6) for value in values]


def _recent(stock: Stock, column: str) -> float:
    values = list(stock.observed(column).values())[-_RECENT_YEARS:]
    return float(np.mean(values)) if values else 0.0
