"""Stochastic projections of age-structured fish stocks.

The names in `__all__` are the public ones. The modules beneath them may change.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Imported on first use, so that `fishsim --help` does not wait for numba and pandas.
_HOMES = {
    "InputError": "common.errors",
    "Scenario": "model.scenario",
    "catch_options": "analysis.options.catch_options",
    "compare": "analysis.options.comparison",
    "import_stock": "io.assessments.importing",
    "kobe_matrix": "analysis.options.kobe",
    "load_scenario": "io.scenarios.scenario_file",
    "load_stock": "io.stocks.library",
    "nielsen_tables": "analysis.lessons.nielsen",
    "production": "analysis.lessons.production",
    "project": "analysis.outlook.projection",
    "rebuild": "analysis.options.solving",
    "reference_points": "analysis.msy.reference_points",
    "risk_curve": "analysis.options.risk_curve",
    "skagen_tables": "analysis.lessons.skagen",
    "solve": "analysis.options.solving",
    "stochastic_fmsy": "analysis.msy.stochastic_fmsy",
    "sweep": "analysis.sweeps.sweep",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fishsim' has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
