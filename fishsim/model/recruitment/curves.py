"""Stock-recruit curves, with the parameters of Stefansson (2016). Each is alpha x a shape."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.arrays import Floats


@dataclass(frozen=True)
class Curve:
    label: str
    formula: str
    parameter: str  # the setting that holds the shape's parameter
    log_shape: Callable[[Any, Any], Floats]  # of SSB and the parameter
    equilibrium: Callable[[Any, Any], Floats]  # SSB, of alpha x SSB per recruit and the parameter
    search: Callable[[Floats], Floats]  # rising values to scan, from the observed SSB
    # The engine's one form: R = alpha min(S, ceiling)^power exp(-decay S) / (1 + saturation S).
    terms: Callable[[Any], dict[str, Any]]


def _wide(ssb: Floats) -> Floats:
    return np.geomspace(ssb.min() / 100, ssb.max() * 100, 160)


def _within(ssb: Floats) -> Floats:
    # The sum of squares has a kink at every observed SSB.
    grid = np.geomspace(ssb.min(), ssb.max(), 240)[1:-1]
    return np.unique(np.r_[ssb, grid])


CURVES = {
    "ricker": Curve(
        "Ricker",
        "R = α S exp(−S / K)",
        "k",
        log_shape=lambda s, k: np.log(s) - s / k,
        equilibrium=lambda gain, k: k * np.log(np.maximum(gain, 1)),
        search=lambda ssb: np.geomspace(ssb.max() / 100, ssb.max() * 100, 160),
        terms=lambda k: {"decay": 1 / k},
    ),
    "beverton_holt": Curve(
        "Beverton-Holt",
        "R = α S / (1 + S / K)",
        "k",
        log_shape=lambda s, k: np.log(s / (1 + s / k)),
        equilibrium=lambda gain, k: k * np.maximum(gain - 1, 0),
        search=_wide,
        terms=lambda k: {"saturation": 1 / k},
    ),
    "hockey_stick": Curve(
        "Hockey stick",
        "R = α min(S, K)",
        "k",
        log_shape=lambda s, k: np.log(np.minimum(s, k)),
        equilibrium=lambda gain, k: np.where(gain >= 1, gain * k, 0.0),
        search=_within,
        terms=lambda k: {"ceiling": k},
    ),
    "cushing": Curve(
        "Cushing",
        "R = α S^β",
        "beta",
        log_shape=lambda s, beta: beta * np.log(s),
        equilibrium=lambda gain, beta: gain ** (1 / (1 - beta)),
        search=lambda ssb: np.linspace(0, 0.99, 100),
        terms=lambda beta: {"power": beta},
    ),
}


def curve_of(model: str, exponent: float = 1.0) -> Curve:
    """With an `exponent`, Shepherd's (1982) wider form of the Beverton-Holt curve."""
    if exponent == 1:
        return CURVES[model]
    return replace(
        CURVES[model],
        label="Shepherd",
        formula=f"R = α S / (1 + (S / K)^{exponent:g})",
        log_shape=lambda s, k: np.log(s) - np.logaddexp(0, exponent * np.log(s / k)),
        equilibrium=lambda gain, k: k * np.maximum(gain - 1, 0) ** (1 / exponent),
    )
