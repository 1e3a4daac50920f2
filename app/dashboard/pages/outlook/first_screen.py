"""The first screen: what happens if we fish like this?"""

from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd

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

from ....charts import fan
from ....charts.fan import FanChart
from ....charts.first_screen import FirstScreen
from ....charts.outlook import headline, show_fan
from ....charts.risk import RiskByLevel
from ....charts.rule import RuleChart
from ....markup import caution, joined, note
from ...connection.visit import Visit
from ...controls.buttons import JudgeLater
from ...controls.fold import Fold
from ...controls.forms import PageForm
from ...controls.text import Text, box, set_class
from ...meeting import Meeting
from ...spare import first_screen
from ..page import Block, Tab, charts, pane
from .beneath import beneath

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
        self._charts = drawn = first_screen()
        self.by_setting = BySetting(visit, drawn)
        self._headline, self._cautions = Text(classes="headline"), Text(classes="grow")
        self._notes = Text(classes="aside-notes")
        self._form = PageForm(visit, {"single_runs": _SINGLE_RUNS}, classes="inline aside-notes")
        self._judge = JudgeLater(visit)
        self._recruitment = box(pane(drawn.recruitment))
        lower = self._recruitment, drawn.by_year, self.by_setting
        self._first_screen = charts(*drawn.fans.values(), *lower, classes="fitted")
        cautions = box(self._cautions, self._judge, classes="row")
        super().__init__(
            visit, self._headline, self._first_screen, cautions, self._notes, self._form
        )

    def inputs(self) -> tuple[Meeting, bool]:
        ghosts = tuple(pin for pin in self.visit.pins if pin.ghost)
        return Meeting(self.visit.scenario, ghosts), self._form["single_runs"]

    def compute(self, inputs: tuple[Meeting, bool]) -> _Answer:
        meeting, single_runs = inputs
        scenario = meeting.scenario
        projected, ghosts = outlook(scenario), {}
        for name, ghost in meeting.ghosts().items():
            with suppress(InputError):  # the table of proposals says what is wrong with it
                ghosts[name] = outlook(ghost)
        scatter = stock_recruit(scenario) if has_pairs(scenario.stock) else None
        return _Answer(projected, ghosts, scatter, single_runs, later_start(projected))

    def paint(self, result: _Answer) -> None:
        projected, stock = result.outlook, result.outlook.scenario.stock
        self._headline.show(headline(projected))
        self._cautions.show(caution(" ".join(projected.cautions)))
        self._charts.show(projected, result.scatter, result.single_runs, result.ghosts)
        figure = self._charts.recruitment.figure
        if all(one.object is not figure for one in self._recruitment):
            self._recruitment.append(pane(self._charts.recruitment))
        for one in self._recruitment:  # hidden, since a chart that is taken out leaves a gap
            one.visible = one.object is figure
        self._judge.offer(result.judge_from)
        keys = [
            f"{provenance(stock)} {uncertainties(projected.scenario)}",
            f"Fans: {fan.KEY} Black is the assessed past.",
            _KEYS if result.scatter else "",
            stock.source and f"Source: {stock.source}",
        ]
        self._notes.show(joined(map(note, keys)))


class BySetting(Block):
    def __init__(self, visit: Visit, drawn: FirstScreen) -> None:
        self._charts = drawn
        super().__init__(visit, pane(drawn.by_setting))

    def inputs(self) -> Scenario:
        """The curve does not depend on where its own slider stands, which only moves a marker."""
        scenario = self.visit.scenario
        if scenario.stock.age_structure is None:
            return scenario
        return ranges.at_top(scenario)

    def compute(self, inputs: Scenario) -> tuple[pd.DataFrame, Scenario]:
        return risk_curve(inputs), inputs

    def paint(self, result: tuple[pd.DataFrame, Scenario]) -> None:
        self._charts.show_curve(*result)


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


def tab(visit: Visit) -> Tab:
    def more() -> Any:
        blocks = ByLevel(visit), TheRule(visit), Recruits(visit)
        whole.follow(*blocks)
        visit.worker.wake()
        return box(charts(*blocks, classes="fitted"), blocks[1].key)

    answer = Answer(visit)
    fold = Fold("More charts: risk by level, the rule drawn, and recruits", more)
    set_class(fold.view, "aside-notes", True)
    whole = Tab(answer, fold, nested=[answer.by_setting])
    whole.view[1:1] = [one.view for one in beneath(visit, whole)]
    return whole
