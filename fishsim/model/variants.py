"""Scenarios that are derived from the one on the table."""

from typing import Any

from ..common.rounding import significant
from ..common.settings import Number
from .scenario import SETTINGS, Scenario, status_quo
from .stock.assessed import Stock
from .stock.levels import F_LEVELS, published

_TAC_LIMITS = ("max_decrease", "max_increase", "suspend_below", "min_catch", "max_catch")


def under_rule(scenario: Scenario, type: str, **settings: Any) -> Scenario:
    """The scenario under a bare rule: the interim years stay, and limits on the TAC go."""
    return scenario.replace({"rule": dict.fromkeys(_TAC_LIMITS) | {"type": type} | settings})


def unfished(scenario: Scenario) -> Scenario:
    return under_rule(scenario, "fixed_f", multiplier=0)


def with_years(scenario: Scenario, years: int) -> Scenario:
    """The same futures over another span, without the settings for years that it leaves out."""
    end = scenario.stock.start_year + years
    changes: dict[str, Any] = {"years": years, "risk.first_year": None, "risk.last_year": None}
    for path in ("rule.f_by_year", "rule.catch_by_year", "predation.by_year"):
        changes[path] = [entry for entry in scenario[path] or () if entry[0] < end] or None
    if (scenario.recruitment.productivity_from or 0) >= end:
        changes |= {"recruitment.productivity": 1, "recruitment.productivity_from": None}
    return scenario.replace(changes)


def on_stock(scenario: Scenario, stock: Stock) -> Scenario:
    """The very same settings on a variant of the stock."""
    return Scenario(stock, **{path: scenario[path] for path in SETTINGS})


def first_rule_year(scenario: Scenario) -> int:
    return scenario.stock.start_year + scenario.rule.interim_years


def stand_ins(scenario: Scenario, type: str) -> dict[str, Any]:
    """Today's F and SSB for the settings that a rule cannot start without on this stock."""
    stock, rule = scenario.stock, scenario.rule
    f, ssb = significant(stock.by_age.status_quo_f, 2), significant(status_quo(stock)[1], 2)
    kind = rule.on(stock, type)
    unpublished = {
        name: f if word in F_LEVELS else ssb
        for name, setting in kind.settings.items()
        if isinstance(setting, Number)
        and isinstance(word := getattr(rule, name), str)
        and published(stock, word) is None
    }
    return {rule.path(name): value for name, value in (unpublished | kind.stand_ins(f)).items()}
