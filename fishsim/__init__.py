"""Stochastic projections of age-structured fish stocks.

The names in `__all__` are the public ones. The modules beneath them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Imported on first use, so that `fishsim --help` does not wait for numba and pandas.
_HOMES = {
    "InputError": "common.errors",
    "Scenario": "model.scenario",
    "Stock": "model.stock.assessed",
    "catch_options": "analysis.options.catch_options",
    "compare": "analysis.options.comparison",
    "import_stock": "analysis.importing",
    "kobe_matrix": "analysis.options.kobe",
    "load_scenario": "io.scenarios.scenario_file",
    "load_stock": "io.stocks.library",
    "make_stock": "io.stocks.from_frames",
    "nielsen_tables": "analysis.lessons.nielsen",
    "production": "analysis.lessons.production",
    "project": "analysis.outlook.projection",
    "rebuild": "analysis.options.solving",
    "reference_points": "analysis.msy.reference_points",
    "risk_curve": "analysis.options.risk_curve",
    "robustness": "analysis.options.robustness",
    "save": "io.saving",
    "skagen_tables": "analysis.lessons.skagen",
    "solve": "analysis.options.solving",
    "stochastic_fmsy": "analysis.msy.stochastic_fmsy",
    "sweep": "analysis.sweeps.sweep",
}

if TYPE_CHECKING:  # the same names, for editors and type checkers
    from .analysis.importing import import_stock as import_stock
    from .analysis.lessons.nielsen import nielsen_tables as nielsen_tables
    from .analysis.lessons.production import production as production
    from .analysis.lessons.skagen import skagen_tables as skagen_tables
    from .analysis.msy.reference_points import reference_points as reference_points
    from .analysis.msy.stochastic_fmsy import stochastic_fmsy as stochastic_fmsy
    from .analysis.options.catch_options import catch_options as catch_options
    from .analysis.options.comparison import compare as compare
    from .analysis.options.kobe import kobe_matrix as kobe_matrix
    from .analysis.options.risk_curve import risk_curve as risk_curve
    from .analysis.options.robustness import robustness as robustness
    from .analysis.options.solving import rebuild as rebuild
    from .analysis.options.solving import solve as solve
    from .analysis.outlook.projection import project as project
    from .analysis.sweeps.sweep import sweep as sweep
    from .common.errors import InputError as InputError
    from .io.saving import save as save
    from .io.scenarios.scenario_file import load_scenario as load_scenario
    from .io.stocks.from_frames import make_stock as make_stock
    from .io.stocks.library import load_stock as load_stock
    from .model.scenario import Scenario as Scenario
    from .model.stock.assessed import Stock as Stock
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'fishsim' has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
