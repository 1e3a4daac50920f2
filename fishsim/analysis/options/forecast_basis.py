"""What the catch options assume, as an advice sheet lists it."""

import numpy as np
import pandas as pd

from ...common.table import Column, table
from ...common.wording import exact
from ...model.scenario import Scenario
from ...model.variants import deterministic
from ..outlook.answer import part_labels
from ..outlook.cautions import not_taken, with_cautions
from .option_rows import AdviceYear


def forecast_basis(scenario: Scenario) -> pd.DataFrame:
    """The advice sheet's table of assumptions: the interim years, the recruits and the SSB."""
    advice, stock = AdviceYear(scenario), scenario.stock
    runs, units, rows = advice.own, stock.units, []
    given, rule = dict(scenario.forecast.recruits or ()), scenario.rule

    def row(label: str, at: int, values: np.ndarray, unit: str, origin: str) -> None:
        name, kind = (
            f"{label} {runs.years[at]}" + f" ({unit})" * bool(unit),
            advice.kind_of(unit) if unit else "f",
        )
        rows.append((name, float(np.median(values[at])), origin, kind))

    for at, year in enumerate(scenario.calendar[: advice.at]):
        by_f = year in dict(rule.interim_f or ())
        row("F", at, runs.f, "", "Given" if by_f else "From the catch")
        parts = {"catch": "Catch", **part_labels(scenario)}
        for name in (name for name in parts if name not in ("tac", "ofl", "abc")):
            is_given = name == rule.tac_counts and year in dict(rule.interim_catch or ())
            is_given |= not at and name in (
                f"fleets.{fleet}.catch" for fleet, _ in scenario.fleets.interim_catch or ()
            )
            row(
                parts[name],
                at,
                runs.quantities[name],
                units.biomass,
                "Given" if is_given else "From the F",
            )
    model = "Median of the recruitment model"
    if advice.is_deterministic:
        on_curve = deterministic(scenario).recruitment.model != "lognormal"
        model = "From the curve" if on_curve else "Geometric mean"
    for at, year in enumerate(runs.years):
        assessed = at == 0 and stock.by_age.recruits_are_assessed
        origin = "Given" if year in given else "Assessed" if assessed else model
        row(f"Recruits at age {stock.by_age.ages[0]},", at, runs.recruits, units.numbers, origin)
    for at in range(advice.at + (not advice.fished_before_spawning)):
        row(
            "SSB",
            at,
            runs.ssb,
            units.ssb,
            "Follows from the above" if at or advice.fished_before_spawning else "Assessed",
        )
    columns = {
        "item": Column("Assumption", "text"),
        "value": Column("Value"),
        "origin": Column("Origin", "text"),
    }
    notes = (
        [] if advice.at else [f"No year is already decided, so the advice is for {advice.year}."]
    )
    if rho := scenario.forecast.retro:
        notes.append(
            f"Mohn's rho is {exact(rho)}, so the assessed numbers are divided by {exact(1 + rho)}."
        )
    kinds = {at: one[-1] for at, one in enumerate(rows)}
    frame = table(
        f"The basis of the catch options for {advice.year}",
        [one[:3] for one in rows],
        columns,
        notes,
        kinds,
    )
    return with_cautions(
        frame, not_taken(scenario, runs.counted[: advice.at], runs.shortfall[: advice.at])
    )
