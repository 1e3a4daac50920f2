"""Nielsen's views: constant against varying recruitment, chances by F, and one year's spread."""

import holoviews as hv
import pandas as pd

from fishsim.common.table import layout
from fishsim.common.wording import exact

from .elements import chart, greatest, line, lines
from .theme import COLOURS, INK, percent_ticks, year_ticks


def constant_chart(frame: pd.DataFrame, quantity: str) -> hv.Overlay:
    years, colour = frame["year"], COLOURS[quantity]
    low, high = frame[f"{quantity}_p01"], frame[f"{quantity}_p99"]
    band = hv.Area((years, low, high), vdims=["low", "high"], label="1% to 99%")
    constant = {"line_dash": "dashed", "line_width": 2}
    parts = [
        band.opts(color=colour, alpha=0.18, line_alpha=0),
        line(years, frame[f"{quantity}_mean"], colour, "Mean of futures"),
        line(years, frame[f"{quantity}_constant"], INK, "Constant recruits", **constant),
    ]
    title = layout(frame).columns[f"{quantity}_mean"].group
    y = 0, 1.05 * greatest(high)
    return chart(parts, title, "Year", "", y=y, legend="bottom_right", xformatter=year_ticks())


def chance_chart(frame: pd.DataFrame, year: int, unit: str) -> hv.Overlay:
    by_level = frame[frame["year"] == year].groupby("level")
    parts = lines({f"{exact(at)} {unit}": (rows["f"], rows["chance"]) for at, rows in by_level})
    title, across = f"Chance of that SSB or more in {year}", "Fishing pressure (F)"
    # The lines may pass through any corner, so the legend stands outside.
    options = {"yformatter": percent_ticks(), "legend_cols": 3}
    return chart(parts, title, across, "", None, (0, 1.02), "bottom", **options)


def distribution_chart(frame: pd.DataFrame, quantity: str, label: str, year: int) -> hv.Histogram:
    rows = frame[frame["quantity"] == quantity]
    edges = [*rows["low"], rows["high"].iloc[-1]]
    return hv.Histogram((edges, rows["share"].to_numpy())).opts(
        title=f"Share of futures in {year}",
        xlabel=label,
        ylabel="",
        color=COLOURS[quantity],
        line_color="white",
        yformatter=percent_ticks(),
    )
