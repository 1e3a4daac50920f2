"""Risk against the year, the rule's setting and the level of the limit."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import pandas as pd
from bokeh.models import Line, Scatter, VBar, VSpan

from fishsim.common.arrays import Floats
from fishsim.common.table import layout
from fishsim.common.wording import chosen_percent

from .live import LiveChart
from .theme import COLOURS, GREY, INK, NUMBER, year_ticks

_RISK, _CATCH = COLOURS["risk"], COLOURS["catch"]
_PERCENT = "{0.0%}"


class _RiskChart(LiveChart):
    def __init__(self, name: str, x_label: str = "") -> None:
        super().__init__(name, x_label, percent=True)

    def feed_accepted(self, accepted: float | None) -> None:
        levels = {} if accepted is None else {f"{chosen_percent(accepted)} accepted": accepted}
        self.feed_levels(levels, INK)

    def add_marker(self) -> None:
        marker = self.source("marker", "x", "y")
        self.draw(marker, VSpan(x="x", line_color=GREY, line_width=1.5))
        self.draw(marker, Scatter(x="x", y="y", size=11, fill_color=_RISK, line_color="white"))


class RiskByYear(_RiskChart):
    def __init__(self, name: str = "risk_by_year") -> None:
        super().__init__(name)
        self.figure.xaxis.formatter = year_ticks()
        bars = self.source("bars", "year", "risk", "alpha")
        bar = VBar(
            x="year", width=0.8, top="risk", fill_color=_RISK, fill_alpha="alpha", line_color=None
        )
        drawn = self.draw(bars, bar)
        self.add_ghosts()
        self.add_levels()
        self.add_text("no_risk", text_align="center", text_baseline="bottom", y_offset=-6)
        self.add_hover(drawn, {"Year": "@year", "Risk": f"@risk{_PERCENT}"})

    def show(
        self,
        title: str,
        years: Sequence[int],
        risks: Floats,
        subject: Hashable,
        accepted: float | None = None,
        judged: Sequence[int] | None = None,
        ghosts: Mapping[str, Floats] | None = None,
    ) -> None:
        """Years outside `judged` are pale."""
        ahead = np.array(years, dtype=float)
        self.label(title)
        self.set_x(years[0] - 0.6, years[-1] + 0.6)
        alpha = np.where(np.isin(years, judged or years), 0.85, 0.25)
        self.feed("bars", year=ahead, risk=risks, alpha=alpha)
        said = "" if risks.any() else "In none of the futures"
        self.feed(
            "no_risk", x=[ahead.mean()], y=[0 if said else np.nan], text=[said], colour=[GREY]
        )
        others = [one[: len(years)] for one in (ghosts or {}).values()]
        self.feed(
            "ghosts", x=[ahead[: len(one)] for one in others], y=others, colour=[GREY] * len(others)
        )
        self.feed_accepted(accepted)
        self.y.cover(
            max(1.7 * (accepted or 0.05), *(one.max() for one in (risks, *others))), subject
        )


class RiskBySetting(_RiskChart):
    """Risk, with the mean catch beside it on an axis of its own."""

    def __init__(self, name: str = "risk_by_setting") -> None:
        super().__init__(name, " ")
        self._catch = self.add_right_axis(_RISK, _CATCH)
        self.figure.below[0].ticker.desired_num_ticks = 3  # two axes leave little room for tonnes
        curve = self.source("curve", "value", "risk", "catch_mean")
        catch = Line(x="value", y="catch_mean", line_color=_CATCH, line_width=2, line_dash=[7, 3])
        self.draw(curve, catch, y_range_name="right")
        drawn = self.draw(curve, Line(x="value", y="risk", line_color=_RISK, line_width=3))
        self.add_levels()
        self.add_marker()
        tips = {"Setting": f"@value{NUMBER}", "Risk": f"@risk{_PERCENT}"}
        self.add_hover(drawn, tips | {"Mean catch": f"@catch_mean{NUMBER}"})

    def show(self, curve: pd.DataFrame, accepted: float, unit: str, subject: Hashable) -> None:
        """`curve` is a table such as `risk_curve` gives."""
        columns = layout(curve).columns
        self.label("Risk and catch by setting", columns["value"].label)
        self.figure.right[0].axis_label = f"Mean catch ({unit})"
        self.set_x(0, float(curve["value"].max()))
        self.feed("curve", **{name: curve[name].to_numpy() for name in curve})
        self.feed_accepted(accepted)
        self.y.cover(max(1.7 * accepted, float(curve["risk"].max())), subject)
        self._catch.cover(float(curve["catch_mean"].max()), subject)

    def mark(self, value: float, risk: float) -> None:
        self.feed("marker", x=[value], y=[risk])


class RiskByLevel(_RiskChart):
    def __init__(self) -> None:
        super().__init__("risk_by_level", " ")
        curve = self.source("curve", "level", "risk")
        drawn = self.draw(curve, Line(x="level", y="risk", line_color=_RISK, line_width=3))
        self.add_levels()
        self.add_marker()
        self.add_hover(drawn, {"Level": f"@level{NUMBER}", "Risk": f"@risk{_PERCENT}"})

    def show(
        self, curve: pd.DataFrame, limit: float, risk: float, accepted: float, subject: Hashable
    ) -> None:
        self.label("Risk if the limit were elsewhere", layout(curve).columns["level"].label)
        self.set_x(0, float(curve["level"].max()))
        self.feed("curve", **{name: curve[name].to_numpy() for name in curve})
        self.feed("marker", x=[limit], y=[risk])
        self.feed_accepted(accepted)
        self.y.cover(1, subject)
