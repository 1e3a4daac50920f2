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
    "import_stock": "io.importing",
    "load_scenario": "io.scenario_file",
    "load_stock": "io.library",
    "production": "analysis.production",
    "project": "analysis.projection",
    "reference_points": "analysis.reference_points",
    "stochastic_fmsy": "analysis.stochastic_fmsy",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fishsim' has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
