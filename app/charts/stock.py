"""A stock's inputs: its history, its figures by age, and how well an import reproduces its file."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.palettes import Viridis256

from fishsim.common.table import layout
from fishsim.model.stock.assessed import REFERENCE_POINTS, Units

from .elements import bars, chart, greatest, level, line
from .theme import COLOURS, GREY, INK, percent_ticks, year_ticks

_HISTORY = {
    "ssb": ("Spawning stock (SSB)", "ssb"),
    "recruits": ("Young fish (recruits)", "recruits"),
    "fbar": ("Fishing pressure (F)", "f"),
    "catch": ("Catch", "catch"),
}
_LEVELS = {"ssb": ("blim", "bpa", "btrigger"), "fbar": ("fmsy", "flim")}
_MOST_LINES = 6


def history_charts(history: pd.DataFrame, reference: Mapping[str, float]) -> list[Any]:
    """With lines at the stock's `reference` points."""
    charts = []
    for name, (title, colour) in _HISTORY.items():
        if name not in history:
            continue
        known = history[name].dropna()
        years = history["year"][known.index].to_numpy()
        points = {key: reference[key] for key in _LEVELS.get(name, ()) if key in reference}
        if name in ("recruits", "catch"):
            parts = [bars(years, known.to_numpy(), COLOURS[colour])]
        else:
            # A gap in the years stays a gap in the line.
            every = np.arange(years[0], years[-1] + 1)
            values = known.set_axis(years).reindex(every)
            parts = _series(every, values, COLOURS[colour], dots=len(years) < 30)
        # Levels lie close together, so their labels are staggered, with the lowest underneath.
        for at, (point, y) in enumerate(points.items()):
            ink = COLOURS["risk"] if point in ("blim", "flim") else GREY
            lowest = len(points) > 1 and y == min(points.values())
            x = years[0] + np.ptp(years) * at / 8
            parts += level(
                y, "Published " * (point == "fmsy") + REFERENCE_POINTS[point], x, ink, below=lowest
            )
        top = greatest(known, list(points.values()))
        across = "Year" if years[-1] > 999 else "Year, numbered and not dated"
        charts.append(_by_year(parts, title, _label(history, name), years, top, across))
    return charts


def age_charts(by_age: pd.DataFrame, start_year: int, units: Units) -> list[Any]:
    ages = by_age["age"].to_numpy()

    def pair(title: str, axis: str, corner: str, **named: tuple[str, str]) -> Any:
        parts = []
        for dash, (name, (text, colour)) in zip(("solid", "dashed"), named.items(), strict=True):
            parts += _series(ages, by_age[name], colour, text, line_dash=dash)
        top = greatest(by_age[list(named)]) * (1.3 if corner == "top_right" else 1)
        return _by_age(parts, title, axis, ages, top, legend=corner)

    numbers = [bars(ages, by_age["numbers"].fillna(0).to_numpy(), COLOURS["recruits"])]
    if np.isnan(by_age["numbers"].iloc[0]):
        drawn = hv.Text(ages[0], 0, " drawn in each future", halign="left", rotation=90)
        numbers.append(drawn.opts(text_color=GREY, text_font_size="12px"))
    title, top = f"Fish on 1 January {start_year}", greatest(by_age["numbers"])
    maturity = _series(ages, by_age["maturity"], COLOURS["ssb"])
    return [
        _by_age(numbers, title, _label(by_age, "numbers"), ages, top),
        pair(
            "Weight of one fish",
            f"Weight ({units.weight})",
            "bottom_right",
            stock_weight=("In the stock", COLOURS["ssb"]),
            catch_weight=("In the catch", COLOURS["catch"]),
        ),
        _by_age(maturity, "Maturity", "Share that spawns", ages, 1, yformatter=percent_ticks()),
        pair(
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
    parts = []
    for at, age in enumerate(ages[picks]):
        colour = Viridis256[at * 200 // len(picks)]
        parts += _series(years, weights[age], colour, _label(weights, age), dots=len(years) < 20)
    title, axis, top = "Past weights by age", layout(weights).title, greatest(weights[ages])
    return _by_year(parts, title, axis, years, top, legend="right")


def comparison_charts(comparison: pd.DataFrame) -> list[Any]:
    """What the figures by age give, as a line, and the file's own, as dots."""
    charts = []
    for name in ("ssb", "catch", "fbar", "recruits"):
        years, own = comparison["year"].to_numpy(), f"{name}_in_file"
        if len(comparison) < 2 or (name if name in ("ssb", "catch") else own) not in comparison:
            continue
        parts = _series(
            years, comparison[name], COLOURS[_HISTORY[name][1]], "Recomputed", dots=False
        )
        if own in comparison:
            dots = hv.Scatter((years, comparison[own]), label="In the file")
            parts.append(dots.opts(color=INK, size=5))
        top = greatest(comparison.filter([name, own])) * 1.2
        title, axis = _HISTORY[name][0], layout(comparison).columns[name].group
        charts.append(_by_year(parts, title, axis, years, top, legend="top_right"))
    return charts


def _label(frame: pd.DataFrame, name: str) -> str:
    return layout(frame).columns[name].label


def _series(
    x: np.ndarray, y: pd.Series, colour: str, text: str = "", dots: bool = True, **style: Any
) -> list[hv.Element]:
    points = [hv.Scatter((x, y.to_numpy())).opts(color=colour, size=5)] if dots else []
    return [line(x, y, colour, text, line_width=2.5, **style), *points]


def _by_year(
    parts: list[hv.Element],
    title: str,
    up: str,
    years: np.ndarray,
    top: float,
    across: str = "Year",
    **more: Any,
) -> hv.Overlay:
    return chart(parts, title, across, up, *_ends(years, top), xformatter=year_ticks(), **more)


def _by_age(
    parts: list[hv.Element], title: str, up: str, ages: np.ndarray, top: float, **more: Any
) -> hv.Overlay:
    if len(ages) < 16:
        more["xticks"] = [int(age) for age in ages]
    return chart(parts, title, "Age", up, *_ends(ages, top), **more)


def _ends(x: np.ndarray, top: float) -> tuple[tuple[float, float], tuple[float, float]]:
    return (x[0] - 0.7, x[-1] + 0.7), (0, top * 1.08)
