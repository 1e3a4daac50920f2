"""What is assumed about recruits, beside the year classes on record."""

from math import nan
from typing import Any

from fishsim.analysis.recruitment import year_classes
from fishsim.analysis.recruitment.stock_recruit import has_pairs, stock_recruit
from fishsim.model.scenario import Scenario, status_quo
from fishsim.model.variants import unfished

from ....charts import recruitment
from ....charts.stock_recruit import StockRecruitChart
from ....markup import caution, finding, note
from ...connection.visit import Visit
from ..page import Drawn, Tab


class Past(Drawn):
    def inputs(self) -> Scenario:
        return unfished(self.visit.scenario)

    def compute(self, scenario: Scenario) -> dict[str, Any]:
        return {
            "stock": scenario.stock,
            "assumption": year_classes.assumption(scenario),
            "cautions": year_classes.cautions(scenario),
            "scatter": stock_recruit(scenario) if has_pairs(scenario.stock) else None,
            "history": year_classes.recruit_history(scenario),
            "residuals": year_classes.residuals(scenario),
            "probability": year_classes.probability_plot(scenario),
            "dropped": year_classes.dropped_years(scenario),
        }

    def draw(self, past: dict[str, Any]) -> list[Any]:
        stock, charts, key = past["stock"], [], ""
        if past["scatter"]:
            scatter = StockRecruitChart()
            scatter.show(
                past["scatter"], stock, status_quo(stock)[1] if stock.age_structure else nan
            )
            charts.append(scatter.figure)
            key = (
                "The line is what the model expects on average, and the band holds 9 in 10 years. "
            )
        if len(past["history"]):
            charts.append(recruitment.recruits_by_year(past["history"], stock.units))
        if len(past["residuals"][0]) > 1:
            charts.append(recruitment.residuals_by_year(*past["residuals"]))
        if len(past["probability"]):
            charts.append(recruitment.probability_plot(past["probability"], stock.units))
        return [
            finding(past["assumption"]),
            *map(caution, past["cautions"]),
            *charts,
            note(
                f"{key}A residual of 0.7 is twice the expected recruits, and −0.7 is half. "
                "Autocorrelation is how much one year resembles the last, from 0 (not at all) to 1."
            ),
            note("In the probability plot, recruits that are lognormal lie along the line."),
            note(past["dropped"]),
        ]


def tab(visit: Visit) -> Tab:
    return Tab(Past(visit))
