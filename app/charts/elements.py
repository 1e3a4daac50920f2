"""The parts of HoloViews charts: curves, past years and marked points."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import holoviews as hv
import numpy as np
from numpy.typing import ArrayLike

from .theme import GREY, INK, NUMBER, SERIES

# So that lines differ by more than colour.
_DASHES = ("solid", "dashed", "dotdash", "dotted")
LETTERING = {"text_font_size": "12px", "text_font_style": "bold"}
_LABEL_STEP = 0.085  # of the axis


def line(x: ArrayLike, y: ArrayLike, colour: str, label: str = "", **style: Any) -> hv.Curve:
    return hv.Curve((np.asarray(x), np.asarray(y)), label=label).opts(
        **{"color": colour, "line_width": 3} | style
    )


def bars(x: np.ndarray, heights: np.ndarray, colour: str) -> hv.Rectangles:
    corners = x - 0.4, np.zeros(len(x)), x + 0.4, heights
    return hv.Rectangles(corners, ["x", "y", "x1", "y1"]).opts(color=colour, line_color=None)


def lines(series: Mapping[str, tuple[ArrayLike, ArrayLike]], width: float = 2.5) -> list[hv.Curve]:
    """Rivals, which keep their colour and dash from chart to chart by their order."""
    return [
        line(x, y, colour, label, line_dash=dash, line_width=width)
        for (label, (x, y)), colour, dash in zip(series.items(), cycle(SERIES), cycle(_DASHES))
    ]


def past_years(x: ArrayLike, y: ArrayLike, years: ArrayLike, used: ArrayLike = True) -> hv.Scatter:
    """Dots with their year on hover. Those that are not `used` are hollow."""
    x, y, years, alpha = np.broadcast_arrays(x, y, years, 0.6 * np.asarray(used))
    known = np.isfinite(x) & np.isfinite(y)
    data = tuple(values[known] for values in (x, y, years, alpha))
    return hv.Scatter(data, "x", ["y", "year", "alpha"]).opts(
        color=INK,
        size=6,
        fill_alpha="alpha",
        line_alpha=0.6,
        hover_tooltips=[("Year", "@year"), ("At", f"@x{NUMBER}, @y{NUMBER}")],
    )


def label(x: float, y: float, text: str, colour: str, **place: str) -> hv.Text:
    return hv.Text(x, y, f" {text} ", **place).opts(text_color=colour, **LETTERING)


def level(y: float, text: str, x: float, colour: str, below: bool = False) -> list[hv.Element]:
    """A dashed line across a chart, with its label at `x`."""
    place = {"halign": "left", "valign": "top" if below else "bottom"}
    return [
        hv.HLine(y).opts(color=colour, line_dash="dashed", line_width=1.5),
        label(x, y, text, colour, **place),
    ]


def marks(at: Mapping[str, float | None], right: float, top: float) -> list[hv.Element]:
    """Labelled upright lines at those of `at` that are in sight. Labels step down from `top`."""
    seen = sorted((x, text) for text, x in at.items() if x is not None and x <= right)
    if not seen:
        return []
    rows = [
        (x, top * (1 - _LABEL_STEP * step), f" {text} ", "right" if x > 0.7 * right else "left")
        for step, (x, text) in enumerate(seen)
    ]
    return [
        hv.VLines([x for x, _ in seen]).opts(color=GREY, line_dash="dashed", line_width=1),
        hv.Labels(rows, vdims=["text", "side"]).opts(
            text_align="side", text_baseline="top", text_color=INK, **LETTERING
        ),
    ]


def chart(
    parts: Sequence[hv.Element],
    title: str,
    x_label: str,
    y_label: str,
    x: tuple[float, float] | None = None,
    y: tuple[float, float] | None = None,
    legend: str = "",
    **options: Any,
) -> hv.Overlay:
    """`legend` is a corner such as "top_right", a side such as "bottom", or "" for none."""
    options |= {"xlim": x} if x else {}
    options |= {"ylim": y} if y else {}
    options |= {"legend_position": legend} if legend else {}
    return hv.Overlay(parts).opts(
        title=title,
        xlabel=x_label,
        ylabel=y_label,
        show_legend=bool(legend),
        show_grid=True,
        **options,
    )


def greatest(*several: ArrayLike) -> float:
    """For the end of an axis: the greatest finite value, or 1 where none is above 0."""
    values = np.concatenate([np.ravel(one) for one in several]).astype(float)
    return float(values[np.isfinite(values)].max(initial=0)) or 1.0
