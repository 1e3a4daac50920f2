"""Reference points under other curves, other periods' biology and other ages of first capture.

The last two are the comparisons of Sinclair (1997).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.progress import stepwise
from ...common.table import Column, table
from ...common.wording import amount, f_text, listed
from ...model.recruitment.curves import CURVES
from ...model.scenario import Scenario
from ..equilibrium.curves import equilibrium, telling_f
from ..equilibrium.long_run import scenario_curve
from ..recruitment.model_dependence import curve_changes
from .reference_points import BIOMASSES, POINTS, reference_points

MOST_VARIANTS = 5
_SHOWN = ("fmsy", "bmsy", "msy", "fcrash", "f01", "fmax")

Variants = Mapping[str, Mapping[str, Any]]  # each label's changes to the scenario


@dataclass(frozen=True, eq=False)
class PointComparison:
    changes: Variants
    table: pd.DataFrame  # a row a variant; NaN where a point is not defined
    curves: dict[str, pd.DataFrame]  # each variant's `equilibrium`, over one range of F
    finding: str


def points_by_curve(scenario: Scenario) -> PointComparison:
    variants = {curve.label: curve_changes(scenario, name) for name, curve in CURVES.items()}
    own, notes = scenario_curve(scenario)[0], []
    if own and own.estimated < 2 and not variants[own.curve.label]:
        notes.append(f"The {own.curve.label} curve is as set by hand, and the others are fitted.")
    return _compared(scenario, variants, "Curve", "the stock-recruit curve", *notes)


def points_by_period(scenario: Scenario) -> PointComparison:
    """Many single years are pooled into four periods."""
    periods = scenario.stock.by_age.periods
    if not periods:
        raise InputError(f"{scenario.stock.name} has no biology for past years (biology.csv).")
    blocks = np.array_split(
        range(len(periods)), len(periods) if len(periods) <= MOST_VARIANTS else 4
    )
    variants = {}
    for block in blocks:
        years = periods[block[0]].first_year, periods[block[-1]].last_year
        label = "–".join(map(str, dict.fromkeys(years)))
        variants[label] = {"biology.source": "mean", "biology.period": years}
    return _compared(scenario, variants, "Period", "the period's biology")


def points_by_first_age(scenario: Scenario) -> PointComparison:
    """Knife-edge selection from five ages up to just past the first Fbar age."""
    by_age = scenario.stock.by_age
    possible = by_age.ages[by_age.ages <= by_age.fbar_ages[1]].tolist()
    count = max(possible.index(by_age.fbar_ages[0]) + 2, MOST_VARIANTS)
    ages = possible[:count][-MOST_VARIANTS:]
    variants = {f"From age {age}": {"biology.knife_edge_age": age} for age in ages}
    notes = []
    if ages[-1] > (first_averaged := by_age.fbar_ages[0]):
        notes.append(
            f"F stays the mean over ages {first_averaged}–{by_age.fbar_ages[1]}. Where fishing "
            f"starts after age {first_averaged}, the fished ages meet more than that."
        )
    return _compared(scenario, variants, "Fished", "the age at which fishing starts", *notes)


def _compared(
    scenario: Scenario, variants: Variants, heading: str, subject: str, *notes: str
) -> PointComparison:
    scenarios = {label: scenario.replace(changes) for label, changes in variants.items()}
    points = {label: reference_points(one) for label, one in stepwise([*scenarios.items()])}
    top, unit = max(map(telling_f, scenarios.values())), scenario.stock.units.biomass
    curves = {}
    for label, one in scenarios.items():
        peak = points[label].values["fmsy"] or 0
        curves[label] = equilibrium(one, np.union1d(np.linspace(0, top, 161), [peak]))

    rows = [{"label": label, **found.values} for label, found in points.items()]
    columns = {"label": Column(heading, "text")} | {
        name: Column(f"{POINTS[name][0]} ({scenario.stock.units.of(name)})")
        if name in BIOMASSES
        else Column(POINTS[name][0], "f")
        for name in _SHOWN
    }
    # Each caution once, after the variants that it concerns.
    concerned: dict[str, dict[str, None]] = {}
    for label, found in points.items():
        lacking: dict[str, list[str]] = {}
        for name in (name for name in _SHOWN if name in found.reasons):
            lacking.setdefault(found.reasons[name], []).append(found.label(name))
        said = [f"No {', '.join(names)}. {why}" for why, names in lacking.items()]
        for note in (*said, *found.notes):
            concerned.setdefault(note, {})[label] = None
    cautions = [
        note if len(labels) == len(points) else f"{listed([*labels])}: {note}"
        for note, labels in concerned.items()
    ]
    frame = table(f"Reference points by {subject}", rows, columns, [*notes, *cautions])
    frame[list(_SHOWN)] = frame[list(_SHOWN)].astype(float)
    return PointComparison(variants, frame, curves, _finding(frame, subject, unit))


def _finding(frame: pd.DataFrame, subject: str, unit: str) -> str:
    def extent(name: str) -> str:
        said = amount if name in BIOMASSES else f_text
        return " to ".join(dict.fromkeys(map(said, (frame[name].min(), frame[name].max()))))

    if frame["fmsy"].notna().any():
        figures = f"the deterministic Fmsy is {extent('fmsy')} and MSY is {extent('msy')} {unit}"
        if lacking := list(frame["label"][frame["fmsy"].isna()]):
            figures += f" (not defined: {', '.join(lacking)})"
    elif frame["f01"].notna().any():
        figures = f"F0.1 is {extent('f01')}; there is no deterministic Fmsy"
    else:
        figures = "neither Fmsy nor F0.1 is defined"
    return f"Depending on {subject}, {figures}."


COMPARISONS = {
    "curve": points_by_curve,
    "period": points_by_period,
    "first_age": points_by_first_age,
}
