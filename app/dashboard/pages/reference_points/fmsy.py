"""The published, deterministic, bootstrap and stochastic Fmsy in one table."""

from typing import Any

import pandas as pd

from fishsim.analysis.msy import fmsy_kinds
from fishsim.analysis.recruitment.stock_recruit import has_pairs
from fishsim.model.recruitment.curves import CURVES
from fishsim.model.scenario import Scenario
from fishsim.model.variants import unfished

from ....markup import finding
from ...connection.visit import Visit
from ..offers import Offering, curve_offer
from ..page import Tab


class Kinds(Offering):
    def inputs(self) -> Scenario:
        scenario = self.visit.scenario
        return scenario if scenario.rule.type == "ices" else unfished(scenario)

    def compute(self, scenario: Scenario) -> tuple[Scenario, pd.DataFrame]:
        return scenario, fmsy_kinds.fmsy_kinds(scenario)

    def draw(self, result: tuple[Scenario, pd.DataFrame]) -> list[Any]:
        scenario, kinds = result
        lacks_curve = scenario.recruitment.model not in CURVES and has_pairs(scenario.stock)
        offers = [curve_offer(scenario)] if lacks_curve else []
        return [finding(fmsy_kinds.finding(kinds, scenario)), *offers, kinds]


def tab(visit: Visit) -> Tab:
    return Tab(Kinds(visit))
