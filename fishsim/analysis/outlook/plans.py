"""A management plan in plain words, and the figures by which it is judged."""

from typing import Any

import pandas as pd

from ...common.rounding import significant
from ...common.table import Column, of_futures, table
from ...common.wording import change, chosen_percent, exact, listed, span
from ...model.scenario import Scenario
from ...model.stock.assessed import REFERENCE_POINTS
from ...model.stock.levels import level, published
from ...model.variants import first_rule_year, stand_ins
from .answer import Outlook
from .risk import judged_years
from .verdict import futures_behind

PLAN_COLUMNS = {
    "above_fmsy_risk": Column("F above the published Fmsy", "share"),
    "above_flim_risk": Column("F above Flim", "share"),
    "below_btrigger_risk": Column("SSB below the trigger", "share"),
    "closure_risk": Column("Fishery closed", "share"),
    "tac_change": Column("Typical yearly change in TAC", "percent"),
}
PLAN_NOTE = (
    "Chances are those of an average year. The typical change is a future's summed yearly changes "
    "over its summed TACs, in the median future."
)


def is_plan(scenario: Scenario) -> bool:
    return scenario.rule.is_plan or scenario.rule.type in ("breakpoints", "pstar")


def plan_table(outlook: Outlook, with_words: bool = True) -> pd.DataFrame:
    columns = {name: column for name, column in PLAN_COLUMNS.items() if name in outlook.indicators}
    title = f"How the plan does in {span(judged_years(outlook.scenario))}"
    notes = [*[in_words(outlook.scenario)] * with_words, PLAN_NOTE]
    frame = table(title, [outlook.indicators], columns, notes)
    return of_futures(frame, futures_behind(outlook))


def in_words(scenario: Scenario) -> str:
    """The whole proposal as one paragraph, in the order in which a year's TAC is set."""
    rule, stock, first = scenario.rule, scenario.stock, first_rule_year(scenario)

    def said(name: str, unit: str = "") -> str:
        point = REFERENCE_POINTS.get(getattr(rule, name))
        return f"{exact(rule.number(name, stock))} {unit}".strip() + (
            f" ({point})" if point else ""
        )

    tonnes, parts = stock.units.biomass, []
    if rule.next_tac is not None:
        parts.append(f"The TAC for {first} is {said('next_tac', tonnes)}.")
    elif rule.next_tac_change is not None:
        parts.append(f"The TAC for {first} changes by {change(rule.next_tac_change)}.")
    parts.append(
        f"From {first + rule.has_next_tac}, {_running_on(scenario.harvest_rule.in_words())}"
    )
    if scenario.harvest_rule.sees_ssb and rule.ssb_seen != "spawning":
        parts.append(f"The spawning stock that counts is {_SEEN[rule.ssb_seen]}.")
    if rule.advice_lag:
        old = "a year" if rule.advice_lag == 1 else f"{rule.advice_lag} years"
        parts.append(f"Each TAC rests on a forecast from an assessment that is {old} old.")
    if rule.average_years > 1:
        parts.append(f"The TAC is the mean catch of {rule.average_years} forecast years at that F.")
    steadying = [
        f"{way} by at most {chosen_percent(limit)} a year"
        for way, limit in (("falls", rule.max_decrease), ("rises", rule.max_increase))
        if limit is not None
    ]
    if rule.min_f is not None:
        steadying.append(f"is at least the catch at F {said('min_f')}")
    if steadying:
        parts.append(f"The TAC {listed(steadying)}.")
    if rule.banking:
        share = chosen_percent(rule.banking)
        parts.append(
            f"In one year {share} of the TAC is saved for the next, and in the year after {share} "
            "is borrowed, by turns."
        )
    if rule.suspend_below is not None and (steadying or rule.banking):
        names = ["these limits"] * bool(steadying) + ["saving", "borrowing"] * bool(rule.banking)
        lapsing = f"{listed(names).capitalize()} lapse"
        parts.append(
            f"{lapsing} below a spawning stock of {said('suspend_below', stock.units.ssb)}."
        )
    bounds = [
        f"{side} {said(name, tonnes)}"
        for side, name in (("below", "min_catch"), ("above", "max_catch"))
        if getattr(rule, name) is not None
    ]
    if bounds:
        parts.append(f"The TAC is never {' or '.join(bounds)}.")
    if rule.tac_years > 1:
        parts.append(f"Each TAC is held for {rule.tac_years} years.")
    if rule.tac_counts == "landings":
        parts.append("The TAC counts landings, and discards come on top.")
    return " ".join([*parts, *_of_fleets(scenario)])


def _running_on(sentence: str) -> str:
    return sentence if sentence.startswith("F ") else sentence[0].lower() + sentence[1:]


_SEEN = {
    "january": "that of 1 January",
    "advised": "the one that is left under the advised F",
    "previous": "last year's",
}


def _of_fleets(scenario: Scenario) -> list[str]:
    stock, first = scenario.stock, first_rule_year(scenario)
    if not scenario.fleets.has_controls:
        return []

    def said(control: str, value: Any) -> str:
        if control == "share":
            return f"has {chosen_percent(value)} of the TAC"
        if control == "effort":
            return f"fishes at {exact(value)} × its F of today"
        if control == "f":
            low, high = value.ages or stock.by_age.fbar_ages
            return f"fishes until F at ages {low}–{high} is {exact(value.f)}"
        return (
            f"{'lands' if control == 'landings' else 'takes'} {exact(value)} {stock.units.biomass}"
        )

    orders = scenario.fleets.in_year(stock, first, first)
    parts = [f"'{fleet}' {said(*order)}" for fleet, order in orders.items()]
    later = any(
        scenario.fleets.orders(fleet, first).keys() - {first} for fleet in stock.by_age.fleet_names
    )
    sentences = [f"Of the fleets, {listed(parts)}."] if parts else []
    return sentences + ["The fleets' orders change in later years."] * later


def starting_shapes(scenario: Scenario) -> dict[str, dict[str, Any]]:
    """By name, the changes that give a common kind of plan on this stock."""
    stock, own = scenario.stock, stand_ins(scenario, "ices")
    f: Any = "fmsy" if published(stock, "fmsy") else own.get("rule.ftarget", scenario.rule.ftarget)
    trigger: Any = (
        "btrigger"
        if published(stock, "btrigger")
        else own.get("rule.btrigger", scenario.rule.btrigger)
    )
    high_f, high = level(stock, f, "rule.ftarget"), level(stock, trigger, "rule.btrigger")
    low = "blim" if 0 < (published(stock, "blim") or 0) < high else significant(high / 2, 2)
    half, third = significant(high_f / 2, 2), significant(high_f / 3, 2)
    shapes = {
        "The ICES rule": [[0, 0], [trigger, f]],
        "Two steps": [[low, 0], [low, half], [trigger, half], [trigger, f]],
        "A floor below Blim" if low == "blim" else "A floor at a low stock": [
            [low, third],
            [trigger, f],
        ],
    }
    plans: dict[str, dict[str, Any]] = {
        name: {"rule.type": "breakpoints", "rule.points": points, "rule.scale": 1}
        for name, points in shapes.items()
    }
    forty_ten = {
        "rule.type": "pstar",
        "rule.ftarget": f,
        "rule.ramp": [0.1, 0.4],
        "rule.average_years": 1,
    }
    return plans | {"40-10, with P-star": forty_ten}
