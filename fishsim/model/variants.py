"""Scenarios that are derived from the one on the table."""

from typing import Any

from ..common.rounding import significant
from ..common.settings import Number
from .management.fleets import CONTROLS
from .management.rule import TAC_TERMS
from .management.uncertainty import Uncertainty
from .recruitment.pairs import typical_recruits
from .scenario import SCHEDULE, SETTINGS, Scenario, status_quo
from .stock.assessed import Stock
from .stock.levels import F_LEVELS, published

NO_TERMS = {name: SETTINGS[f"rule.{name}"].default for name in TAC_TERMS}
ALL_FLEETS_FOLLOW = {f"fleets.{name}": None for name in CONTROLS}
NO_INTERIM = dict.fromkeys(("rule.interim_f", "rule.interim_catch", "fleets.interim_catch"))


def under_rule(scenario: Scenario, type: str, **settings: Any) -> Scenario:
    """The scenario under a bare rule: the interim years stay, and the terms of the TAC go."""
    return scenario.replace({"rule": NO_TERMS | {"type": type} | settings})


def unfished(scenario: Scenario) -> Scenario:
    return under_rule(scenario.replace(ALL_FLEETS_FOLLOW), "fixed_f", multiplier=0)


def with_years(scenario: Scenario, years: int) -> Scenario:
    """The same futures over another span, without the settings for years that it leaves out."""
    end = scenario.stock.start_year + years
    changes: dict[str, Any] = {"years": years, "risk.first_year": None, "risk.last_year": None}
    for path in (*SCHEDULE, "predation.by_year", "forecast.recruits"):
        changes[path] = _until(scenario[path], end) or None
    for path in ALL_FLEETS_FOLLOW:
        changes[path] = [
            (name, _until(own, end) if type(own) is tuple else own)
            for name, own in scenario[path] or ()
        ]
    if (scenario.recruitment.productivity_from or 0) >= end:
        changes |= {"recruitment.productivity": 1, "recruitment.productivity_from": None}
    return scenario.replace(changes)


def _until(by_year: Any, end: int) -> list[tuple[int, float]]:
    return [entry for entry in by_year or () if entry[0] < end]


def deterministic(scenario: Scenario) -> Scenario:
    """The one future of an advice sheet: the assessed numbers, no errors and no noise.

    Recruits that are not given are those of the curve, or else the geometric mean.
    """
    settings = scenario.recruitment
    recruitment: dict[str, Any] = {"noise": "none", "parameters": "fitted", "mixture": None}
    if settings.model in ("kernel", "resample") or settings.used("parameters") == "table":
        typical = max(typical_recruits(scenario.stock, settings), 1e-18)
        recruitment |= {"model": "lognormal", "median": typical}
    source = "mean" if scenario.biology.draws_years else scenario.biology.source
    steady = {
        "runs": 1,
        "uncertainty": Uncertainty(),
        "biology.source": source,
        "biology.cv": None,
        "rule.advice_lag": 0,
    }
    return scenario.replace(steady | {"recruitment": recruitment})


def on_stock(scenario: Scenario, stock: Stock) -> Scenario:
    """The very same settings on a variant of the stock."""
    return Scenario(stock, **{path: scenario[path] for path in SETTINGS})


def first_rule_year(scenario: Scenario) -> int:
    return scenario.stock.start_year + scenario.interim_years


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
    lapsing = {
        name: NO_TERMS[name]
        for name in kind.meaningless_terms()
        if scenario[rule.path(name)] != NO_TERMS[name]
    }
    changes = unpublished | kind.stand_ins(f, first_rule_year(scenario)) | lapsing
    return {rule.path(name): value for name, value in changes.items()}
