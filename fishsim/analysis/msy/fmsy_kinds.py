"""The four things that are called Fmsy, side by side."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ...common.errors import InputError
from ...common.table import Column, table
from ...common.wording import f_text
from ...model.scenario import Scenario
from ..equilibrium.long_run import long_run
from .bootstrap import msy_bootstrap
from .reference_points import reference_points
from .stochastic_fmsy import stochastic_fmsy

_MEANINGS = {
    "Published": "Came with the assessment. The ICES rule and the catch options use this one.",
    "Deterministic": "The largest lasting catch on one curve, if recruits did not vary.",
    "Bootstrap": "The median of the deterministic one over refitted curves, and where 95% lie.",
    "Stochastic": "The largest median catch with good and poor years and the errors, and the "
    "range that keeps 95% of it.",
}


def fmsy_kinds(scenario: Scenario) -> pd.DataFrame:
    known, no_curve = scenario.stock.reference, "Needs a stock-recruit curve."

    def published() -> tuple[Any, ...]:
        if "fmsy" not in known:
            raise InputError("None came with this stock.")
        return known["fmsy"], known.get("fmsy_lower"), known.get("fmsy_upper")

    def deterministic() -> tuple[Any, ...]:
        points = reference_points(scenario)
        if points.values["fmsy"] is None:
            raise InputError(
                no_curve if long_run(scenario).why_no_curve else points.reasons["fmsy"]
            )
        return points.values["fmsy"], None, None

    def bootstrap() -> tuple[Any, ...]:
        deterministic()
        ends = msy_bootstrap(scenario).intervals()["fmsy"]
        if ends["p50"] is None:
            raise InputError("Too many refitted curves have no Fmsy.")
        return ends["p50"], ends["p2.5"], ends["p97.5"]

    def stochastic() -> tuple[Any, ...]:
        scan = stochastic_fmsy(scenario).without_rule
        if scan.values["fmsy"] is None:
            raise InputError(scan.reasons["fmsy"])
        return tuple(scan.values[name] for name in ("fmsy", "fmsy_lower", "fmsy_upper"))

    def row(kind: str, figures: Callable[[], tuple[Any, ...]]) -> tuple[Any, ...]:
        try:
            return kind, *figures(), _MEANINGS[kind]
        except InputError as why:
            return kind, None, None, None, why.cause

    ways = published, deterministic, bootstrap, stochastic
    columns = {
        "kind": Column("Which", "text"),
        "fmsy": Column("Fmsy", "f"),
        "low": Column("From", "f"),
        "high": Column("To", "f"),
        "meaning": Column("What it is, or why there is none", "text"),
    }
    return table("The four kinds of Fmsy", [*map(row, _MEANINGS, ways)], columns)


def finding(kinds: pd.DataFrame, scenario: Scenario) -> str:
    given = kinds.dropna(subset="fmsy")
    said = "; ".join(f"{row.kind.lower()} {f_text(row.fmsy)}" for row in given.itertuples())
    status_quo = f"Status quo F is {f_text(scenario.stock.by_age.status_quo_f)}."
    return f"{f'Fmsy: {said}.' if said else 'No kind of Fmsy can be given.'} {status_quo}"
