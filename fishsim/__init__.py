"""Stochastic projections of age-structured fish stocks.

The names in `__all__` are the public ones. The modules beneath them may change.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Imported on first use, so that `fishsim --help` does not wait for numba and pandas.
_HOMES = {
    "InputError": "model.errors",
    "Scenario": "model.scenario",
    "catch_options": "analysis.catch_options",
    "compare": "analysis.comparison",
    "import_stock": "io.assessments.importing",
    "kobe_matrix": "analysis.kobe",
    "load_scenario": "io.scenarios.scenario_file",
    "load_stock": "io.stocks.library",
    "nielsen_tables": "analysis.nielsen",
    "production": "analysis.production",
    "project": "analysis.projection",
    "rebuild": "analysis.solving",
    "reference_points": "analysis.reference_points",
    "risk_curve": "analysis.scan",
    "skagen_tables": "analysis.skagen",
    "solve": "analysis.solving",
    "stochastic_fmsy": "analysis.stochastic_fmsy",
    "sweep": "analysis.sweeps.sweep",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fishsim' has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
