"""Stefansson (2016): replacement points, and where the Ricker map changes its behaviour."""

import numpy as np

from fishsim.analysis.lessons.stability import (
    CHAOS,
    CONVERGENCE,
    CYCLES,
    DAMPED,
    follow,
    ricker_map,
)
from fishsim.analysis.msy.reference_points import reference_points

from .comparison import Comparison, as_recomputed
from .sinclair import cod

NOTES = [
    "The lecture notes fit a 1993 table of Icelandic cod that was not found. The later series "
    "among the examples does not give their fits, so none of their fitted values is reproduced.",
    "Flow and Fmed are set against a separate calculation by their definitions on Sinclair's "
    "cod, and the Ricker map against theory.",
    "The text gives the Ricker maximum as αK. It is αK / e.",
]

THRESHOLDS = {CONVERGENCE: 0, DAMPED: 1, CYCLES: 2, CHAOS: 2.69}


def compare() -> list[Comparison]:
    points, source = reference_points(cod()).values, "Stefansson's definitions, 1990-95 cod"
    rows = [
        Comparison(source, "Flow", 0.045, points["flow"], 0.0005),
        Comparison(source, "Fmed", 0.16, points["fmed"], 0.005),
    ]
    values = np.arange(-0.0975, 2.8, 0.005)
    labels = follow(ricker_map(0), values, 0.3)[1]
    for label, theirs in THRESHOLDS.items():
        figure = f"{label} from ln(αk)"
        rows.append(Comparison("Ricker map", figure, theirs, values[labels.index(label)], 0.01))
    return as_recomputed(rows)
