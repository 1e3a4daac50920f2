"""The scenario's risk and catch under every recruitment model."""

from typing import Any

import pandas as pd

from fishsim.analysis.options.risk_curve import risk_note
from fishsim.analysis.recruitment.model_dependence import (
    model_dependence,
    parted_at_the_end,
    verdict,
)
from fishsim.model.naming import plan_phrase
from fishsim.model.scenario import Scenario

from ....charts.recruitment import by_model
from ....markup import finding, note
from ...connection.visit import Visit
from ..page import Drawn, Tab


class ByModel(Drawn):
    def compute(self, scenario: Scenario) -> tuple[Scenario, pd.DataFrame]:
        return scenario, model_dependence(scenario)

    def draw(self, result: tuple[Scenario, pd.DataFrame]) -> list[Any]:
        scenario, rows = result
        column = "last_risk" if parted_at_the_end(rows) else "risk"
        return [
            finding(verdict(scenario, rows)),
            note(
                f"{plan_phrase(scenario).removesuffix(',')}. The dark bar is the chosen model. "
                f"{risk_note(scenario)}"
            ),
            by_model(rows, scenario.recruitment.model, scenario.risk.accepted, column),
            rows.drop(columns="model"),
        ]


def tab(visit: Visit) -> Tab:
    return Tab(ByModel(visit))
