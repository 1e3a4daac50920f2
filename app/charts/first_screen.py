"""The six charts of the first screen, as the page, the room and the report all draw them."""

from collections.abc import Mapping
from functools import cached_property

import pandas as pd

from fishsim.analysis.outlook.answer import Outlook
from fishsim.analysis.recruitment.stock_recruit import StockRecruit
from fishsim.model import ranges
from fishsim.model.scenario import Scenario

from .fan import FanChart
from .live import LiveChart
from .outlook import show_fan, show_yearly_risk
from .risk import RiskBySetting, RiskByYear
from .stock_recruit import StockRecruitChart


class FirstScreen:
    def __init__(self) -> None:
        self.fans = {quantity: FanChart(quantity) for quantity in ("ssb", "catch", "f")}
        self.by_year, self.by_setting = RiskByYear(), RiskBySetting()
        self._scatter = StockRecruitChart()
        self.recruitment: LiveChart = self._scatter

    @property
    def shown(self) -> list[LiveChart]:
        return [*self.fans.values(), self.recruitment, self.by_year, self.by_setting]

    def every_chart(self) -> list[LiveChart]:
        """Those that are shown for one stock or another, in order, with all their parts."""
        for fan in (*self.fans.values(), self._recruits):
            fan.add_overlays()
        return [*self.fans.values(), self._scatter, self._recruits, self.by_year, self.by_setting]

    def show(
        self,
        outlook: Outlook,
        scatter: StockRecruit | None,
        single_runs: bool = False,
        ghosts: Mapping[str, Outlook] | None = None,
    ) -> None:
        """Where the history has no pairs to scatter, the recruits' own fan takes their place."""
        scenario = outlook.scenario
        for quantity, chart in self.fans.items():
            show_fan(chart, outlook, quantity, single_runs, ghosts)
        show_yearly_risk(self.by_year, outlook, ghosts)
        if scatter:
            self._scatter.show(scatter, scenario.stock, float(outlook.fans["ssb"]["p50"][0]))
        else:
            show_fan(self._recruits, outlook, "recruits", single_runs, ghosts)
        self.recruitment = self._scatter if scatter else self._recruits
        value = ranges.value_of(scenario, ranges.main_path(scenario))
        self.by_setting.mark(value, outlook.indicators["risk"])

    def show_curve(self, curve: pd.DataFrame, scenario: Scenario) -> None:
        """The scenario's `risk_curve`, which takes longer than the rest."""
        subject = scenario.stock, scenario.rule.type
        self.by_setting.show(curve, scenario.risk.accepted, scenario.stock.units.biomass, subject)

    @cached_property
    def _recruits(self) -> FanChart:
        return FanChart("recruits", "young")
