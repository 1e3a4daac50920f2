"""What else moves recruitment: further series in the history, and cannibalism."""

from itertools import combinations
from typing import Any

import pandas as pd

from fishsim.analysis.recruitment import covariates
from fishsim.model.recruitment.fit import IMMATURE
from fishsim.model.scenario import Scenario
from fishsim.model.variants import unfished

from ....charts.recruitment import pair_plot
from ....markup import finding, heading, note
from ...connection.visit import Visit
from ...controls.forms import ScenarioForm
from ..offers import Offer, Offering
from ..page import Drawn, Tab

_MOST_PLOTS = 9
_SETTINGS = ("covariates", "covariate_lag", "gamma", "beta")


class Regression(Offering):
    def inputs(self) -> Scenario:
        return unfished(self.visit.scenario)

    def compute(self, scenario: Scenario) -> tuple[Any, ...]:
        table = covariates.regression_table(scenario) if covariates.is_regressed(scenario) else None
        return covariates.finding(scenario), covariates.regressions(scenario), table

    def draw(self, result: tuple[str, dict[str, Any], pd.DataFrame | None]) -> list[Any]:
        said, regressions, table = result
        how = note(
            "Any further column of the stock's history.csv, such as a temperature, is a covariate. "
            f"A column '{IMMATURE}' (the immature biomass, J) lets cannibalism be fitted. Without "
            "it, choose the cannibalism model and set γ by hand."
        )
        offers = (
            [Offer("Change the scenario's recruitment model to one with:", regressions)]
            if regressions
            else []
        )
        return [finding(said), *offers, how if table is None or table.empty else table]


class Pairs(Drawn):
    def inputs(self) -> Scenario:
        return unfished(self.visit.scenario)

    def compute(self, scenario: Scenario) -> pd.DataFrame | None:
        return covariates.covariate_pairs(scenario) if scenario.stock.covariates else None

    def draw(self, pairs: pd.DataFrame | None) -> list[Any]:
        if pairs is None:
            return []
        every = [*combinations(pairs.columns, 2)]
        cut = f"The first {_MOST_PLOTS} of {len(every)} pairs are drawn." * (
            len(every) > _MOST_PLOTS
        )
        return [
            heading(
                "The series in pairs",
                "A dot is a year class, with each series as it was when it acted on that class.",
            ),
            *(pair_plot(pairs, x, y) for y, x in every[:_MOST_PLOTS]),
            note(cut),
            covariates.correlations(pairs),
        ]


def tab(visit: Visit) -> Tab:
    form = ScenarioForm(visit, [f"recruitment.{name}" for name in _SETTINGS])
    return Tab(Regression(visit), form, Pairs(visit))
