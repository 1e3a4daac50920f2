"""Replacement lines: the recruits that a spawning stock needs, at a given F, to replace itself."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.table import Column, table
from ...common.wording import amount, f_text
from ...model.recruitment.pairs import year_classes
from ...model.scenario import Scenario
from ..msy.reference_points import reference_points
from ..recruitment.kernel_choice import ssb_grid
from .long_run import long_run

CHOSEN = "Chosen F"
_POINTS = ("flow", "fmed", "fhigh", "fmsy", "fcrash")


@dataclass(frozen=True, eq=False)
class Replacement:
    lines: pd.DataFrame  # a table: label, f, slope, and the ssb and recruits where the curve is met
    pairs: pd.DataFrame  # year, ssb, recruits
    curve: pd.DataFrame  # ssb, recruits; the recruits are NaN where there is no curve to draw
    finding: str


def replacement(scenario: Scenario, f: float) -> Replacement:
    """The lines of `f`, of no fishing and of the points that are defined."""
    stock, model, points = scenario.stock, long_run(scenario), reference_points(scenario)
    pairs, units = year_classes(stock, scenario.recruitment), stock.units
    if not len(pairs) and model.fit is None:
        raise InputError(
            f"{stock.name} has neither pairs of SSB and recruits nor a curve for the lines to meet."
        )
    named = {points.label(name): at for name in _POINTS if (at := points.values[name])}
    fs = {CHOSEN: f, "No fishing": 0.0} | dict(sorted(named.items(), key=lambda item: item[1]))
    each = model.per_recruit([*fs.values()])
    recruits, slopes = model.recruits(each), 1 / np.maximum(each.ssb, 1e-100)
    crashed = [at == points.values["fcrash"] for at in fs.values()]
    data = {
        "label": [*fs],
        "f": [*fs.values()],
        "slope": slopes,
        # Rounding would leave the stock at Fcrash a millionth of a fish.
        "ssb": np.where(crashed, 0, recruits * each.ssb),
        "recruits": np.where(crashed, 0, recruits),
    }
    columns = {
        "label": Column("Line", "text"),
        "f": Column("F", "f"),
        "slope": Column(f"Recruits needed ({units.numbers} per {units.ssb})"),
    }
    if model.fit:
        columns["ssb"] = Column(f"Lasting SSB ({units.ssb})")
        columns["recruits"] = Column(f"Lasting recruits ({units.numbers})")
    past, notes = model.scale * pairs.recruits, []
    if model.scale != 1:
        notes.append(f"Past recruits and the curve are both drawn times {model.scale:.3g}.")
    if model.fit and model.fit.gamma:
        notes.append("With cannibals each F has a curve of its own, so none is drawn.")

    top = max(ssb_grid(stock)[-1], 1.1 * np.nan_to_num(recruits[0] * each.ssb[0]))
    ssb = np.linspace(0, top, 200)
    drawn = model.scale * model.fit.recruits(ssb) if model.fit and not model.fit.gamma else np.nan
    said = []
    if len(pairs):
        enough = int((past >= slopes[0] * pairs.ssb).sum())
        said.append(f"{enough} of {len(pairs)} past year classes would have replaced their parents")
    if model.fit and np.isfinite(settled := recruits[0] * each.ssb[0]):
        fate = f"settles at {amount(settled)} {units.ssb}" if settled else "dies out"
        said.append(f"on the {model.fit.curve.label} curve the spawning stock {fate}")
    return Replacement(
        table("Replacement lines", data, columns, notes),
        pd.DataFrame({"year": pairs.years, "ssb": pairs.ssb, "recruits": past}),
        pd.DataFrame({"ssb": ssb, "recruits": drawn}),
        f"At F {f_text(f)}, {', and '.join(said) or 'the stock has no equilibrium'}.",
    )
