"""Four curves through the same year classes."""

from typing import Any

import pandas as pd

from fishsim.analysis.recruitment.curve_comparison import CurveComparison, compare_curves
from fishsim.analysis.recruitment.year_classes import dropped_years, observed_pairs
from fishsim.model.scenario import Scenario
from fishsim.model.variants import unfished

from ....charts.recruitment import curve_residuals, fitted_curves
from ....markup import finding, note
from ...connection.visit import Visit
from ...controls.forms import ScenarioForm
from ..offers import Offering, curve_offer
from ..page import Tab

_SETTINGS = ("first_year", "last_year", "exclude", "fit_scale", "alpha", "k", "beta")


class Curves(Offering):
    def inputs(self) -> Scenario:
        return unfished(self.visit.scenario)

    def compute(self, scenario: Scenario) -> tuple[Any, ...]:
        return scenario, compare_curves(scenario), observed_pairs(scenario), dropped_years(scenario)

    def draw(self, result: tuple[Scenario, CurveComparison, pd.DataFrame, str]) -> list[Any]:
        scenario, fits, pairs, dropped = result
        shown = fits.table.drop(columns=["model", "bound"])
        return [
            finding(fits.finding),
            curve_offer(scenario),
            fitted_curves(fits, pairs, scenario.stock.units),
            curve_residuals(fits),
            shown.assign(formula=shown["formula"].str.replace(" ", "\N{NO-BREAK SPACE}")),
            note(dropped),
        ]

    def saved_tables(self, result: tuple[Any, ...], drawn: Any) -> list[pd.DataFrame]:
        return [result[1].table]


def tab(visit: Visit) -> Tab:
    paths = [f"recruitment.{name}" for name in _SETTINGS]
    return Tab(ScenarioForm(visit, paths, hide_unused=True), Curves(visit))
