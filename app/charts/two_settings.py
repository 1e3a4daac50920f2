"""A heat map of risk over two settings, and the frontier of catch against risk."""

from collections.abc import Callable, Hashable

import numpy as np
from bokeh.models import FixedTicker, GlyphRenderer, TapTool

from fishsim.analysis.options.two_settings import TwoSettings
from fishsim.common.table import layout
from fishsim.common.wording import chance, chosen_percent, exact

from .comparison import CatchAgainstRisk
from .live import LiveChart
from .theme import COLOURS, FONT, GREY, INK, NUMBER

_SAFE, _FAILED = "#bfe0f2", "#dddddd"
_UNSAFE = {0: "#fde4c8", 0.25: "#f9bd8a", 0.5: "#f09560", 0.75: "#e57a48"}
_TIPS = {"Across": "@across", "Up": "@up", "Risk": "@risk{0.0%}", "Mean catch": f"@catch{NUMBER}"}


def _colour(risk: float, accepted: float) -> str:
    if np.isnan(risk):
        return _FAILED
    return _SAFE if risk <= accepted else [c for step, c in _UNSAFE.items() if risk >= step][-1]


def _on_tap(chart: LiveChart, renderer: GlyphRenderer, tapped: Callable[[int], None]) -> None:
    source = renderer.data_source

    def selected(attr: str, old: list[int], new: list[int]) -> None:
        if new:
            source.selected.indices = []
            tapped(int(new[0]))

    source.selected.on_change("indices", selected)
    chart.figure.add_tools(TapTool(renderers=[renderer]))
    chart.add_hover(renderer, _TIPS, mode="mouse")


def _described(grid: TwoSettings) -> dict[str, object]:
    options = grid.options
    return {
        "across": [exact(value) for value in options[grid.paths[0]]],
        "up": [exact(value) for value in options[grid.paths[1]]],
        "risk": options["risk"].to_numpy(float),
        "catch": options["catch_mean"].to_numpy(float),
    }


class HeatMap(LiveChart):
    """Calls `tapped` with the row of the option that was clicked."""

    def __init__(self, tapped: Callable[[int], None]) -> None:
        super().__init__("heat_map", " ")
        plot = self.figure
        plot.grid.visible = False
        plot.xaxis.ticker, plot.yaxis.ticker = FixedTicker(), FixedTicker()
        cells = self.source("cells", "x", "y", "colour", "text", "across", "up", "risk", "catch")
        drawn = plot.rect("x", "y", 1, 1, source=cells, fill_color="colour", line_color="white")
        plot.multi_line(
            "x", "y", source=self.source("contour", "x", "y"), color=INK, line_width=2.5
        )
        style = {"text_align": "center", "text_baseline": "middle", "text_font_size": "11px"}
        plot.text(
            "x", "y", "text", source=cells, text_color=INK, text_font={"value": FONT}, **style
        )
        marker = self.source("marker", "x", "y")
        plot.rect(
            "x", "y", 1, 1, source=marker, fill_alpha=0, line_color=COLOURS["ssb"], line_width=3
        )
        _on_tap(self, drawn, tapped)
        self._axes: tuple[list[float], ...] = ()

    def show(self, grid: TwoSettings) -> None:
        self._axes, columns = grid.axes, layout(grid.options).columns
        across, up = (len(axis) for axis in grid.axes)
        title = f"Risk in %, with the {chosen_percent(grid.accepted)} line"
        self.label(title, columns[grid.paths[0]].label)
        self.figure.left[0].axis_label = columns[grid.paths[1]].label
        self.set_x(-0.5, across - 0.5)
        self.y.range.update(start=-0.5, end=up - 0.5)
        for axis, values, every in zip(self.figure.axis, grid.axes, (2, 1), strict=True):
            axis.ticker.ticks = list(range(0, len(values), every))
            axis.major_label_overrides = dict(enumerate(map(exact, values)))
        risks = grid.options["risk"].to_numpy(float)
        futures = layout(grid.options).futures
        self.feed(
            "cells",
            x=np.tile(np.arange(across), up),
            y=np.repeat(np.arange(up), across),
            colour=[_colour(risk, grid.accepted) for risk in risks],
            text=[
                "" if np.isnan(r) else chance(r, futures, grid.accepted).rstrip("%") for r in risks
            ],
            **_described(grid),
        )
        self.feed(
            "contour",
            x=[line[:, 0] for line in grid.contour],
            y=[line[:, 1] for line in grid.contour],
        )

    def mark(self, values: tuple[object, object]) -> None:
        """Frame the cell that has exactly these settings, if there is one."""
        places = [[axis.index(v)] for axis, v in zip(self._axes, values, strict=False) if v in axis]
        x, y = places if len(places) == 2 else ([], [])
        self.feed("marker", x=x, y=y)


class Frontier(CatchAgainstRisk):
    def __init__(self, tapped: Callable[[int], None]) -> None:
        super().__init__("frontier")
        options = self.source("options", "across", "up", "risk", "catch")
        drawn = self.figure.scatter("risk", "catch", source=options, size=7, color=GREY, alpha=0.5)
        best = self.source("best", "risk", "catch")
        self.figure.line("risk", "catch", source=best, color=COLOURS["catch"], line_width=3)
        _on_tap(self, drawn, tapped)

    def show(self, grid: TwoSettings, unit: str, subject: Hashable) -> None:
        self.frame(grid.options, grid.accepted, unit, subject)
        self.feed("options", **_described(grid))
        best = grid.frontier
        self.feed(
            "best", risk=best["risk"].to_numpy(float), catch=best["catch_mean"].to_numpy(float)
        )
