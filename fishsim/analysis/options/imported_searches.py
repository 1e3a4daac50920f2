"""AGEPRO's two searches, whose answers become part of the imported stock's schedule."""

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.progress import checkpoint
from ...common.rounding import significant
from ...common.wording import chosen_percent, exact, listed, span
from ...engine.plan import OptionRow
from ...io.assessments.importing import ImportResult
from ...io.assessments.plan import Overfishing, Rebuild
from ...model.biology.choice import BiologyChoice, biologies
from ...model.scenario import Scenario
from ...model.stock.assessed import Period, Stock
from ..outlook.projection import project_once

_GREATEST_F = 5.0
_DIGITS = 4
_MOST_TRIES = 60
_QUOTAS = ("interim_catch", "catch_by_year", "landings_by_year")


class _Answer(NamedTuple):
    rule: dict[str, Any]  # the tables that change
    finding: str
    cautions: list[str]


def searched(imported: ImportResult) -> ImportResult:
    stock, search = imported.usable(), imported.search
    assert search is not None
    try:
        answer = _rebuild(stock, search) if isinstance(search, Rebuild) else _quotas(stock, search)
    except InputError as fault:
        return replace(imported, stock=None, fault=fault)
    defaults = copy.deepcopy(dict(stock.defaults))
    defaults["rule"] |= answer.rule
    cautions = dict(stock.cautions) | (
        {"search": " ".join(answer.cautions)} if answer.cautions else {}
    )
    stock = replace(
        stock,
        defaults=defaults,
        notes=f"{stock.notes} {answer.finding}",
        cautions=tuple(sorted(cautions.items())),
    )
    notes, warnings = (*imported.notes, answer.finding), (*imported.warnings, *answer.cautions)
    return replace(imported, stock=stock, notes=notes, warnings=warnings, search=None)


def _most(passes: Callable[[float], bool], guess: float, limit: float) -> float:
    """The greatest value up to `limit` that passes, to four figures. 0 is taken to pass."""
    low, high, value = 0.0, np.inf, significant(min(guess, limit), _DIGITS)
    for attempt in range(_MOST_TRIES):
        checkpoint(attempt, _MOST_TRIES)
        low, high = (value, high) if passes(value) else (low, value)
        value = significant(min((low + high) / 2, 2 * value, limit), _DIGITS)
        if value in (low, high) or high < 1e-6 * guess:
            break
    return low


def _rebuild(stock: Stock, search: Rebuild) -> _Answer:
    at, own = search.year - stock.start_year, stock.defaults["rule"]["f_by_year"]
    trial, what, cautions = Scenario(stock), "the spawning stock", []
    if search.biomass:
        what = "the mean biomass" if search.biomass[1] else "the biomass of 1 January"
        cvs = {name: one for name, one in trial.biology.cv or () if name != "maturity"}
        trial = Scenario(_counting_all_fish(stock, search), biology={"cv": cvs})
        if search.biomass[1]:
            cautions.append("The rebuilding search takes the biomass of mid-year for the mean.")
        if Scenario(stock).biology.cv:
            cautions.append(
                "The rebuilding search leaves out the CVs of maturity, and gives the biomass the "
                "CVs of the spawners' weights."
            )

    def schedule(f: float) -> dict[str, float]:
        return own | {str(y): significant(f * per_f, 12) for y, per_f in search.fbar_per_f.items()}

    def rebuilds(f: float) -> bool:
        runs = project_once(trial.replace({"rule.f_by_year": schedule(f), "years": at + 1}))
        return bool((runs.ssb[at] >= search.level).mean() >= search.chance - 1e-12)

    years = span(range(min(search.fbar_per_f), max(search.fbar_per_f) + 1))
    aim = (
        f"a chance of {chosen_percent(search.chance)} that {what} is at least "
        f"{exact(search.level)} {stock.units.ssb} in {search.year}"
    )
    if not rebuilds(0.0):
        cautions.append(f"Even with no fishing in {years} there is not {aim}.")
        return _Answer({"f_by_year": schedule(0.0)}, f"Rebuilding: F is 0 in {years}.", cautions)
    f = _most(rebuilds, 0.2, _GREATEST_F)
    if f == _GREATEST_F:
        cautions.append(f"The rebuilding search ended at its limit, an F of {f:g}.")
    finding = f"Rebuilding: an F of {f:g} (as AGEPRO counts it) in {years} gives {aim}."
    return _Answer({"f_by_year": schedule(f)}, finding, cautions)


def _counting_all_fish(stock: Stock, search: Rebuild) -> Stock:
    """A stock whose SSB of the target year is the biomass that is meant."""
    assert search.biomass is not None
    (weights, timing), by_age = search.biomass, stock.by_age
    earlier = [period for period in by_age.forecast if period.first_year <= search.year]
    whole = np.ones_like(weights)
    biology = replace(
        earlier[-1].biology if earlier else by_age.biology,
        stock_weight=weights,
        maturity=whole,
        f_before_spawning=timing * whole,
        m_before_spawning=timing * whole,
    )
    forecast = [period for period in earlier if period.first_year < search.year]
    forecast.append(Period(search.year, search.year, biology))
    return replace(stock, age_structure=replace(by_age, forecast=tuple(forecast)))


def _quotas(stock: Stock, search: Overfishing) -> _Answer:
    rule, year, by_age = stock.defaults["rule"], str(search.year), stock.by_age
    table = next(name for name in _QUOTAS if year in rule.get(name, ()))
    at, trial = search.year - stock.start_year, Scenario(stock)
    trial = trial.replace({"years": min(max(at + 1, 2), trial.years)})
    chosen = biologies(stock, BiologyChoice())
    phase = chosen.phases[chosen.phase_by_year(at + 1)[at]]
    patterns = phase.split.f * phase.mean.f
    seen = [by_age.fbar(f) for f in patterns]
    if any(f.any() and not fbar for f, fbar in zip(patterns, seen, strict=True)):
        raise InputError("the search needs Fbar ages that every fleet fishes.", "[PSTAR]")
    per_fbar = [f.max() / (fbar or 1) for f, fbar in zip(patterns, seen, strict=True)]
    known: dict[float, float] = {}

    def overfished(quota: float) -> float:
        if quota not in known:
            scenario = trial.replace({f"rule.{table}": rule[table] | {year: quota}})
            runs = project_once(scenario, OptionRow() if by_age.fleet_names else None)
            fbar = [runs.parts[f"fleets.{name}.f"] for name in by_age.fleet_names] or [runs.f]
            total = sum(own[at] * times for own, times in zip(fbar, per_fbar, strict=True))
            known[quota] = float(np.mean((total > search.f) | (runs.shortfall[at] > 0)))
        return known[quota]

    quotas = [
        _most(lambda quota, p=chance: overfished(quota) <= p, rule[table][year] or 1.0, 1e15)  # type: ignore[misc]
        for chance in search.chances
    ]
    found = [
        f"{chosen_percent(chance)} at {exact(quota)} {stock.units.biomass}"
        for chance, quota in zip(search.chances, quotas, strict=True)
    ]
    finding = (
        f"P-star: the chance of an F above {search.f:g} (as AGEPRO counts it) in {year} is "
        f"{listed(found)}.{' The schedule has the last.' * (len(found) > 1)}"
    )
    return _Answer({table: rule[table] | {year: quotas[-1]}}, finding, [])
