"""The harvest rule's F and catch against the spawning stock, over the equilibrium yield."""

from collections.abc import Hashable

import pandas as pd

from fishsim.common.table import layout

from .live import LiveChart
from .theme import COLOURS, GREY, NUMBER


class RuleChart(LiveChart):
    def __init__(self) -> None:
        super().__init__("rule", " ")
        plot, self._f = self.figure, self.add_right_axis(COLOURS["catch"], COLOURS["f"])
        plot.right[0].axis_label = "Fishing pressure (F)"
        equilibrium, rule = (
            self.source("equilibrium", "ssb", "yield"),
            self.source("curve", "ssb", "f", "catch"),
        )
        plot.line("ssb", "yield", source=equilibrium, color=GREY, line_width=2, line_dash="dotted")
        plot.line(
            "ssb",
            "f",
            source=rule,
            y_range_name="right",
            color=COLOURS["f"],
            line_width=2,
            line_dash=[7, 3],
        )
        catch = plot.line("ssb", "catch", source=rule, color=COLOURS["catch"], line_width=3)
        self.add_text("equilibrium_label", text_align="center", text_baseline="top", y_offset=6)
        tips = {"Spawning stock": f"@ssb{NUMBER}", "Catch": f"@catch{NUMBER}", "F": "@f{0.000}"}
        self.add_hover(catch, tips)

    def show(self, rule: pd.DataFrame, equilibrium: pd.DataFrame, subject: Hashable) -> None:
        columns, end = layout(rule).columns, float(rule["ssb"].max()) or 1.0
        self.label(f"The rule: {columns['catch'].label.lower()} and F", columns["ssb"].label)
        self.set_x(0, end)
        self.feed("curve", **{column: rule[column].to_numpy() for column in rule})
        self.feed(
            "equilibrium", **{column: equilibrium[column].to_numpy() for column in equilibrium}
        )
        seen = equilibrium[(equilibrium["ssb"] <= end) & (equilibrium["yield"] > 0)]
        near = seen.iloc[(seen["ssb"] - 0.6 * end).abs().argsort()[:1]]
        count = len(near)
        self.feed(
            "equilibrium_label",
            x=[0.6 * end] * count,
            y=[*near["yield"]],
            text=["Lasting catch"] * count,
            colour=[GREY] * count,
        )
        self.y.cover(max([rule["catch"].max(), *seen["yield"]]), subject)
        self._f.cover(float(rule["f"].max()), subject)
