"""A stock's inputs: its history, its figures by age, and how well an import reproduces its file."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.palettes import Viridis256

from fishsim.model.table import layout

from .redrawn import labelled_line
from .theme import COLOURS, GREY, INK, percent_ticks

_HISTORY = {
    "ssb": ("Spawning stock (SSB)", "ssb"),
    "recruits": ("Young fish (recruits)", "recruits"),
    "fbar": ("Fishing pressure (F)", "f"),
    "catch": ("Catch", "catch"),
}
_MOST_LINES = 6


def history_charts(history: pd.DataFrame, levels: Mapping[str, Mapping[str, float]]) -> list[Any]:
    """`levels` holds the labelled lines of each column."""
    charts = []
    for name, (title, colour) in _HISTORY.items():
        if name not in history:
            continue
        known = history[name].dropna()
        years, lines = history["year"][known.index].to_numpy(), levels.get(name, {})
        if name in ("recruits", "catch"):
            chart = _bars(years, known.to_numpy(), COLOURS[colour])
        else:
            # A gap in the years stays a gap in the line.
            every = np.arange(years[0], years[-1] + 1)
            values = known.set_axis(years).reindex(every).to_numpy()
            chart = _line(every, values, COLOURS[colour], dots=len(years) < 30)
        # Levels lie close together, so their labels are staggered, with the lowest underneath.
        for at, (label, level) in enumerate(lines.items()):
            ink = COLOURS["risk"] if label.endswith("lim") else GREY
            line = labelled_line(level, label, years[0] + np.ptp(years) * at / 8, ink)
            lowest = len(lines) > 1 and level == min(lines.values())
            chart *= line.opts(hv.opts.Text(text_baseline="top" if lowest else "bottom"))
        top = max([known.max(), *lines.values()])
        across = "Year" if years[-1] > 999 else "Year, numbered and not dated"
        charts.append(_framed(chart, title, across, _label(history, name), years, top))
    return charts


def age_charts(by_age: pd.DataFrame, start_year: int) -> list[Any]:
    ages = by_age["age"].to_numpy()

    def lines(title: str, axis: str, corner: str, **named: tuple[str, str]) -> Any:
        curves = [
            _line(ages, by_age[name].to_numpy(), colour, label, dashed=bool(at))
            for at, (name, (label, colour)) in enumerate(named.items())
        ]
        top = by_age[list(named)].max().max() * (1.3 if corner == "top_right" else 1)
        chart = _framed(hv.Overlay(curves).collate(), title, "Age", axis, ages, top)
        return chart.opts(legend_position=corner)

    numbers = _bars(ages, by_age["numbers"].fillna(0).to_numpy(), COLOURS["recruits"])
    if np.isnan(by_age["numbers"].iloc[0]):
        drawn = hv.Text(ages[0], 0, " drawn in each future", halign="left", rotation=90)
        numbers *= drawn.opts(text_color=GREY, text_font_size="12px")
    title, top = f"Fish on 1 January {start_year}", by_age["numbers"].max()
    maturity = _line(ages, by_age["maturity"].to_numpy(), COLOURS["ssb"])
    return [
        _framed(numbers, title, "Age", _label(by_age, "numbers"), ages, top),
        lines(
            "Weight of one fish",
            _label(by_age, "stock_weight").replace("Stock weight", "Weight"),
            "bottom_right",
            stock_weight=("In the stock", COLOURS["ssb"]),
            catch_weight=("In the catch", COLOURS["catch"]),
        ),
        _framed(maturity, "Maturity", "Age", "Share that spawns", ages, 1).opts(
            yformatter=percent_ticks()
        ),
        lines(
            "Mortality",
            "Rate (per year)",
            "top_right",
            f=("Fishing (F), status quo", COLOURS["f"]),
            m=("Natural (M)", INK),
        ),
    ]


def past_weights_chart(weights: pd.DataFrame) -> Any:
    """A few ages, spread from the youngest to the oldest."""
    years, ages = weights["year"].to_numpy(), weights.columns[1:]
    picks = np.unique(np.linspace(0, len(ages) - 1, _MOST_LINES).round().astype(int))[::-1]
    curves = [
        _line(
            years,
            weights[ages[pick]].to_numpy(),
            Viridis256[at * 200 // len(picks)],
            _label(weights, ages[pick]),
            dots=len(years) < 20,
        )
        for at, pick in enumerate(picks)
    ]
    title, axis, top = "Past weights by age", layout(weights).title, weights[ages].max().max()
    chart = _framed(hv.Overlay(curves).collate(), title, "Year", axis, years, top)
    return chart.opts(legend_position="right")


def comparison_charts(comparison: pd.DataFrame) -> list[Any]:
    """What the figures by age give, as a line, and the file's own, as dots."""
    charts = []
    for name in ("ssb", "catch"):
        if name not in comparison or len(comparison) < 2:
            continue
        years, own = comparison["year"].to_numpy(), f"{name}_in_file"
        chart = _line(years, comparison[name].to_numpy(), COLOURS[name], "Recomputed", dots=False)
        if own in comparison:
            dots = hv.Scatter((years, comparison[own]), label="In the file")
            chart *= dots.opts(color=INK, size=5)
        top = comparison.filter([name, own]).max().max() * 1.2
        axis = layout(comparison).columns[name].group
        charts.append(_framed(chart, _HISTORY[name][0], "Year", axis, years, top))
    return charts


def _label(frame: pd.DataFrame, name: str) -> str:
    return layout(frame).columns[name].label


def _bars(x: np.ndarray, heights: np.ndarray, colour: str) -> hv.Overlay:
    bars = hv.Rectangles((x - 0.4, np.zeros(len(x)), x + 0.4, heights), ["x", "y", "x1", "y1"])
    return hv.Overlay([bars.opts(color=colour, line_color=None)])


def _line(
    x: np.ndarray,
    y: np.ndarray,
    colour: str,
    label: str = "",
    dots: bool = True,
    dashed: bool = False,
) -> hv.Overlay:
    dash = "dashed" if dashed else "solid"
    parts = [hv.Curve((x, y), label=label).opts(color=colour, line_width=2.5, line_dash=dash)]
    return hv.Overlay(parts + [hv.Scatter((x, y)).opts(color=colour, size=5)] * dots)


def _framed(chart: Any, title: str, across: str, up: str, x: np.ndarray, top: float) -> Any:
    """Every axis starts from 0, and ages and years are ticked in whole numbers."""
    chart = chart.opts(
        title=title,
        xlabel=across,
        ylabel=up,
        xlim=(x[0] - 0.7, x[-1] + 0.7),
        ylim=(0, top * 1.08 if top > 0 else 1),
        show_grid=True,
    )
    return chart.opts(xticks=[int(age) for age in x]) if across == "Age" and len(x) < 16 else chart
