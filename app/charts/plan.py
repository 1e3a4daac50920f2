"""A plan's curve of F against SSB, with its points and today's stock."""

import numpy as np
from markupsafe import Markup

from fishsim.analysis.outlook.answer import Outlook, quantity_labels
from fishsim.analysis.outlook.plan_curve import MARKED_F, MARKED_SSB, PlanCurve, Point
from fishsim.analysis.outlook.plans import in_words, plan_table
from fishsim.common.wording import exact
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import REFERENCE_POINTS

from ..markup import table_html
from .fan import FanChart
from .live import LiveChart, SteadyRange
from .outlook import show_fan
from .theme import COLOURS, GREY, NUMBER

_LABEL_STEP = 0.1  # of the axis


class PlanChart(LiveChart):
    def __init__(self) -> None:
        super().__init__("plan", " ")
        plot, self.x = self.figure, SteadyRange()
        marks = self.source("marks", "x", "colour", "width")
        plot.vspan("x", source=marks, line_color="colour", line_width="width", line_alpha=0.7)
        self.add_levels()
        self.add_text("mark_labels", "side", text_align="side", text_baseline="top")
        curve = self.source("curve", "ssb", "f")
        plot.line("ssb", "f", source=curve, color=COLOURS["f"], line_width=3)
        points = plot.scatter(
            "ssb",
            "f",
            source=self.source("points", "ssb", "f"),
            size=16,
            color=COLOURS["f"],
            line_color="white",
            line_width=2,
            level="overlay",  # whole, even on an axis
        )
        self.add_hover(points, {"Spawning stock": f"@ssb{NUMBER}", "F": "@f{0.000}"}, "mouse")

    @property
    def axes(self) -> Point:
        return self.x.end, self.y.end

    def show(self, curve: PlanCurve, outlook: Outlook) -> None:
        scenario, stock = outlook.scenario, outlook.scenario.stock
        today, known = float(outlook.fans["ssb"]["p50"][0]), stock.reference
        marks = {known[name]: REFERENCE_POINTS[name] for name in MARKED_SSB if name in known}
        levels = {
            f"Published {REFERENCE_POINTS[name]} {exact(known[name])}": known[name]
            for name in MARKED_F
            if name in known
        }
        subject = stock, scenario.rule.type
        bends = [ssb for ssb in curve.ssb if np.isfinite(ssb)]
        ahead = 1.25 if curve.points else 0.9  # room to drag, or a curve that fills the axis
        self.x.cover(max(ahead * max(bends), 1.1 * max([today, *marks])), subject)
        self.y.cover(1.4 * max([*curve.f, *levels.values(), 0.01]), subject)
        self.label("The plan's fishing pressure (F)", quantity_labels(scenario)["ssb"])
        self.set_x(0, self.x.end)
        self.feed_levels(levels, GREY)
        self._mark(marks | {today: f"Stock in {stock.start_year}"}, today)
        self.show_curve(curve)

    def show_curve(self, curve: PlanCurve) -> None:
        self.feed("curve", ssb=np.minimum(curve.ssb, 2 * self.x.end), f=np.array(curve.f))
        self.feed("points", ssb=[ssb for ssb, _ in curve.points], f=[f for _, f in curve.points])

    def _mark(self, marks: dict[float, str], today: float) -> None:
        x = sorted(marks)
        colours = [COLOURS["ssb"] if one == today else GREY for one in x]
        self.feed("marks", x=x, colour=colours, width=[3 if one == today else 1 for one in x])
        self.feed(
            "mark_labels",
            x=x,
            y=[self.y.end * (1 - _LABEL_STEP * step) for step in range(len(x))],
            text=[f" {marks[one]} " for one in x],
            colour=colours,
            side=["right" if one > 0.7 * self.x.end else "left" for one in x],
        )


def words(scenario: Scenario) -> Markup:
    return Markup('<p class="plan">{}</p>').format(in_words(scenario))


def indicators(outlook: Outlook) -> Markup:
    frame = plan_table(outlook, with_words=False)
    return table_html(frame) if len(frame.columns) else Markup()


def show_tac(chart: FanChart, outlook: Outlook) -> None:
    """The catch, under a rule that fishes at an F and so sets no TAC."""
    show_fan(chart, outlook, "tac" if "tac" in outlook.fans else "catch")
