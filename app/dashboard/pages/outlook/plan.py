"""The management plan: its curve, whose points are dragged or typed, its words and indicators."""

from contextlib import suppress
from functools import partial
from math import hypot
from typing import Any

from bokeh.events import Pan, PanEnd, PanStart

from fishsim.analysis.outlook import verdict
from fishsim.analysis.outlook.answer import Outlook, outlook
from fishsim.analysis.outlook.plan_curve import (
    PlanCurve,
    movable_points,
    moved,
    plan_curve,
    with_another_point,
)
from fishsim.analysis.outlook.plans import starting_shapes
from fishsim.common.errors import InputError
from fishsim.common.settings import Number
from fishsim.model.management.rules.breakpoints import MAX_POINTS
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import REFERENCE_POINTS
from fishsim.model.stock.levels import F_LEVELS, SSB_LEVELS

from ....charts.fan import FanChart
from ....charts.outlook import show_fan
from ....charts.plan import PlanChart, indicators, show_tac, words
from ....markup import caution, finding, heading, note
from ...connection.visit import Visit
from ...controls.buttons import button
from ...controls.fields import Field, Look
from ...controls.forms import ScenarioForm
from ...controls.text import Text, box
from ..page import Block, Tab, charts

_REACH = 22  # pixels from a point within which a drag takes it
_TERMS = (
    *("advice_lag", "max_decrease", "max_increase", "suspend_below"),
    *("min_f", "average_years", "tac_years", "banking"),
)
_SSB = Number(0, "Spawning stock", "Where the curve bends.", words=SSB_LEVELS, unit="ssb")
_F = Number(0, "F", "The fishing pressure there.", bounds=(0, 100), words=F_LEVELS)


class Plan(Block):
    def __init__(self, visit: Visit) -> None:
        self._curve = PlanChart()
        self._held: int | None = None  # the point under the hand
        self._fans = FanChart("ssb", "plan_ssb"), FanChart("catch", "plan_tac")
        self._words, self._results = Text(), Text(classes="answer")
        for event, handle in ((PanStart, self._take), (Pan, self._move), (PanEnd, self._drop)):
            self._curve.figure.on_event(event, handle)
        self._curve.figure.css_classes = ["chart", "movable"]
        drawn = charts(self._curve, *self._fans, classes="low plan-charts")
        # The words come after the curve, which their changing length would push about.
        super().__init__(visit, drawn, self._words, self._results)

    def compute(self, inputs: Scenario) -> tuple[PlanCurve, Outlook]:
        return plan_curve(inputs), outlook(inputs)

    def paint(self, result: tuple[PlanCurve, Outlook]) -> None:
        curve, projected = result
        if self._held is None:  # or the axes would move the point from under the hand
            self._curve.show(curve, projected)
        show_fan(self._fans[0], projected, "ssb")
        show_tac(self._fans[1], projected)
        self._words.show(words(projected.scenario))
        answer = finding(projected.sentence, verdict.tone(projected))
        self._results.show(answer + indicators(projected))

    def _take(self, event: Any) -> None:
        plot, (right, top) = self._curve.figure, self._curve.axes
        across, up = plot.inner_width / right, plot.inner_height / top
        away = [
            hypot((ssb - event.x) * across, (f - event.y) * up)
            for ssb, f in movable_points(self.visit.scenario)
        ]
        if away and min(away) <= _REACH:
            self._held, self.live = away.index(min(away)), True

    def _move(self, event: Any) -> None:
        scenario = self.visit.scenario
        if self._held is None or self._held >= len(movable_points(scenario)):
            return
        changes = moved(scenario, self._held, (event.x, event.y), self._curve.axes)
        with suppress(InputError):  # such as a third point on a step, which the hand only passes
            if scenario.replace(changes) != scenario and self.visit.change(changes):
                self._curve.show_curve(plan_curve(self.visit.scenario))

    def _drop(self, _: Any) -> None:
        if self._held is not None:
            self._held, self.live, self.shown = None, False, None  # so that the axes may follow
            self.visit.worker.wake()


class _Points:
    """Two boxes for each point of the breakpoints rule."""

    def __init__(self, visit: Visit) -> None:
        self._visit, self._rows = visit, list[Any]()
        self._fields: list[tuple[Field, Field]] = []
        self._list = box(classes="form points")
        self._add = button(
            "Add a point", lambda: visit.change(with_another_point(visit.scenario)), "small"
        )
        self._hint = Text(classes="grow")
        self.view = box(self._list, box(self._add, self._hint, classes="row"))
        visit.follow(
            lambda now: (now.stock, now.rule.type, now.rule.used("points"), now.rule.scale),
            self._show,
        )

    def _show(self) -> None:
        scenario = self._visit.scenario
        rule, unit = scenario.rule, scenario.stock.units.ssb
        points = rule.points if rule.type == "breakpoints" else ()
        while len(self._rows) < len(points):
            self._add_row(len(self._rows))
        for at, (ssb, f) in enumerate(points):
            self._fields[at][0].show(Look(ssb, f"{at + 1}. SSB ({unit})", unit=unit))
            self._fields[at][1].show(Look(f, f"{at + 1}. F"))
            self._rows[at][-1].disabled = len(points) == 1
        if len(self._list) != len(points):
            self._list.objects = self._rows[: len(points)]
        self._add.visible = 0 < len(points) < MAX_POINTS
        hints = {
            "breakpoints": "Drag a point, or type a number or a name such as Blim or Fmsy."
            + f" Each F is multiplied by the scale, {rule.scale:g}." * (rule.scale != 1),
            "ices": "Drag the point to move the trigger and the target F.",
        }
        fixed = "With today's mix of ages. For points to drag, start from one of the shapes."
        self._hint.show(note(hints.get(rule.type, fixed)))

    def _add_row(self, at: int) -> None:
        ssb, f = (
            Field(setting, partial(self._set, at, side), self._visit.refuse)
            for side, setting in enumerate((_SSB, _F))
        )
        self._fields.append((ssb, f))
        remove = button("Remove", partial(self._remove, at), "small")
        self._rows.append(box(ssb, f, remove, classes="point"))

    def _set(self, at: int, side: int, value: Any) -> None:
        points = [list(point) for point in self._visit.scenario.rule.points]
        if at < len(points):
            points[at][side] = value
            self._visit.change({"rule.points": points})

    def _remove(self, at: int) -> None:
        points = self._visit.scenario.rule.points
        self._visit.change({"rule.points": points[:at] + points[at + 1 :]})


def _shapes(visit: Visit) -> Any:
    def start(at: int) -> None:
        visit.change([*starting_shapes(visit.scenario).values()][at], announce=True)

    def show() -> None:
        names = starting_shapes(visit.scenario) if visit.stock.age_structure else {}
        buttons = (button(name, partial(start, at), "small") for at, name in enumerate(names))
        points = [name for name in ("fmsy", "btrigger") if name not in visit.stock.reference]
        lacking = " or ".join(REFERENCE_POINTS[name] for name in points)
        said = lacking and f"No {lacking} is published, so today's values stand in. Set your own."
        row.objects = [Text("Start from:", "lead").view, *buttons, Text(caution(said), "grow").view]

    row = box(classes="row")
    visit.follow_stock(show)
    return row


def tab(visit: Visit) -> Tab:
    terms = ScenarioForm(visit, [f"rule.{name}" for name in _TERMS], classes="form")
    plan = Plan(visit)
    plan.body.insert(1, _Points(visit).view)
    return Tab(_shapes(visit), plan, heading("The plan's terms"), terms)
