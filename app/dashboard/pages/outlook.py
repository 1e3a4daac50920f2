"""The first screen: what happens if we fish like this?"""

from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup

from fishsim.analysis.options.risk_curve import level_curve, risk_curve
from fishsim.analysis.options.solving import later_start
from fishsim.analysis.outlook.answer import Outlook, outlook
from fishsim.analysis.outlook.rule_curve import equilibrium_yield, rule_curve
from fishsim.analysis.outlook.verdict import provenance, uncertainties
from fishsim.analysis.recruitment.stock_recruit import StockRecruit, has_pairs, stock_recruit
from fishsim.common.errors import InputError
from fishsim.common.settings import Flag
from fishsim.common.table import layout
from fishsim.model import ranges
from fishsim.model.scenario import Scenario

from ...charts import fan
from ...charts.fan import FanChart
from ...charts.outlook import headline, show_fan, show_yearly_risk
from ...charts.risk import RiskByLevel, RiskBySetting, RiskByYear
from ...charts.rule import RuleChart
from ...charts.stock_recruit import StockRecruitChart
from ...markup import caution, help_button, joined, note
from ..connection.visit import Visit
from ..controls.buttons import JudgeLater
from ..controls.fold import Fold
from ..controls.forms import PageForm
from ..controls.text import Text, box
from .page import Block, Page, Tab, charts, pane

_SINGLE_RUNS = Flag(
    False,
    "Show five single futures",
    "A fan hides how bumpy any one future is. These are the first five of the simulated ones.",
)
_KEYS = (
    "Young fish: each dot is a past year class; the line is what the recruitment model expects, "
    "and the band holds 9 in 10."
)


class _Answer(NamedTuple):
    outlook: Outlook
    ghosts: dict[str, Outlook]
    scatter: StockRecruit | None
    single_runs: bool
    judge_from: int | None


class Answer(Block):
    """The sentence, the figures and the charts that follow a dragged slider."""

    live = True

    def __init__(self, visit: Visit) -> None:
        self.by_setting = BySetting(visit)
        self._headline, self._cautions = Text(classes="headline"), Text(classes="grow")
        self._key, self._notes = Text(classes="grow"), Text()
        self._form = PageForm(visit, {"single_runs": _SINGLE_RUNS}, classes="inline")
        self._judge = JudgeLater(visit)
        self._fans = {quantity: FanChart(quantity) for quantity in ("ssb", "catch", "f")}
        self._scatter, self._by_year = StockRecruitChart(), RiskByYear()
        self._recruitment = box(pane(self._scatter))
        first_screen = charts(
            *self._fans.values(),
            self._recruitment,
            self._by_year,
            self.by_setting,
            classes="fitted",
        )
        super().__init__(
            visit,
            self._headline,
            first_screen,
            box(self._cautions, self._judge, classes="row"),
            box(self._key, self._form, classes="row"),
            self._notes,
        )

    def inputs(self) -> Any:
        visit = self.visit
        ghosts = [pin for pin in visit.pins if pin.ghost and pin.scenario.stock == visit.stock]
        return visit.scenario, ghosts, self._form["single_runs"]

    def compute(self, inputs: Any) -> _Answer:
        scenario, pins, single_runs = inputs
        projected, ghosts = outlook(scenario), {}
        for pin in pins:
            with suppress(InputError):  # the comparison says what is wrong with it
                judged = pin.scenario.replace({"risk.limit": projected.limit.value})
                ghosts[pin.name] = outlook(judged)
        scatter = stock_recruit(scenario) if has_pairs(scenario.stock) else None
        return _Answer(projected, ghosts, scatter, single_runs, later_start(projected))

    def paint(self, result: _Answer) -> None:
        projected, scenario, stock = (
            result.outlook,
            result.outlook.scenario,
            result.outlook.scenario.stock,
        )
        self._headline.show(headline(projected))
        self._cautions.show(caution(" ".join(projected.cautions)))
        for quantity, chart in self._fans.items():
            show_fan(chart, projected, quantity, result.single_runs, result.ghosts)
        show_yearly_risk(self._by_year, projected, result.ghosts)
        self._paint_recruitment(result)
        value = ranges.value_of(scenario, ranges.main_path(scenario))
        self.by_setting.chart.mark(value, projected.indicators["risk"])
        self._judge.offer(result.judge_from)
        fans = help_button("The fans", f"{fan.KEY} Black: the assessed past.")
        self._key.show(
            Markup('<p class="note">{} {}{}</p>').format(
                provenance(stock), uncertainties(scenario), fans
            )
        )
        keys = [
            f"Fans: {fan.KEY}",
            _KEYS if result.scatter else "",
            stock.source and f"Source: {stock.source}",
        ]
        self._notes.show(joined(map(note, keys)))

    def _paint_recruitment(self, result: _Answer) -> None:
        """Where the history has no pairs to scatter, the recruits' own fan takes their place."""
        projected, chart = result.outlook, self._scatter if result.scatter else self._recruits
        if result.scatter:
            self._scatter.show(
                result.scatter, projected.scenario.stock, float(projected.fans["ssb"]["p50"][0])
            )
        else:
            show_fan(self._recruits, projected, "recruits", result.single_runs, result.ghosts)
        if self._recruitment[0].object is not chart.figure:
            self._recruitment.objects = [pane(chart)]

    @cached_property
    def _recruits(self) -> FanChart:
        return FanChart("recruits", "young")


class BySetting(Block):
    def __init__(self, visit: Visit) -> None:
        self.chart = RiskBySetting()
        super().__init__(visit, pane(self.chart))

    def inputs(self) -> Scenario:
        """The curve does not depend on where its own slider stands, which only moves a marker."""
        scenario = self.visit.scenario
        if scenario.stock.age_structure is None:
            return scenario
        return ranges.at_top(scenario)

    def compute(self, inputs: Scenario) -> tuple[pd.DataFrame, Scenario]:
        return risk_curve(inputs), inputs

    def paint(self, result: tuple[pd.DataFrame, Scenario]) -> None:
        curve, scenario = result
        subject = scenario.stock, scenario.rule.type
        self.chart.show(curve, scenario.risk.accepted, scenario.stock.units.biomass, subject)


class ByLevel(Block):
    def __init__(self, visit: Visit) -> None:
        self._chart = RiskByLevel()
        super().__init__(visit, pane(self._chart))

    def compute(self, inputs: Scenario) -> tuple[pd.DataFrame, Outlook]:
        return level_curve(inputs), outlook(inputs)

    def paint(self, result: tuple[pd.DataFrame, Outlook]) -> None:
        curve, projected = result
        risk, scenario = projected.indicators["risk"], projected.scenario
        self._chart.show(curve, projected.limit.value, risk, scenario.risk.accepted, scenario.stock)


class TheRule(Block):
    def __init__(self, visit: Visit) -> None:
        self._chart, self.key = RuleChart(), Text()
        super().__init__(visit, pane(self._chart))

    def compute(self, inputs: Scenario) -> tuple[Any, ...]:
        return rule_curve(inputs), *equilibrium_yield(inputs), (inputs.stock, inputs.rule.type)

    def paint(self, result: tuple[Any, ...]) -> None:
        rule, equilibrium, basis, subject = result
        self._chart.show(rule, equilibrium, subject)
        meaning = f"The lasting catch is the equilibrium yield {basis}."
        self.key.show(note(f"The rule: {layout(rule).notes[0]} {meaning}"))


class Recruits(Block):
    def __init__(self, visit: Visit) -> None:
        self._chart = FanChart("recruits")
        super().__init__(visit, pane(self._chart))

    def compute(self, inputs: Scenario) -> Outlook:
        return outlook(inputs)

    def paint(self, result: Outlook) -> None:
        show_fan(self._chart, result, "recruits")


def _tab(visit: Visit) -> Tab:
    def more() -> Any:
        blocks = ByLevel(visit), TheRule(visit), Recruits(visit)
        tab.follow(*blocks)
        visit.worker.wake()
        return box(charts(*blocks, classes="fitted"), blocks[1].key)

    answer = Answer(visit)
    fold = Fold("More charts: risk by level, the rule drawn, and recruits", more)
    tab = Tab(answer, fold, nested=[answer.by_setting])
    return tab


PAGE = Page("Outlook", "What happens if we fish like this?", {"": ("", _tab)})
