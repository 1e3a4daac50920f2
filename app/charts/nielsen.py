"""Nielsen's views: constant against varying recruitment, chances by F, and one year's spread."""

import holoviews as hv
import pandas as pd

from fishsim.model.table import layout
from fishsim.model.wording import amount

from .theme import COLOURS, INK, SERIES, percent_ticks

_DASHES = ("solid", "dashed", "dotted")


def constant_chart(frame: pd.DataFrame, quantity: str) -> hv.Overlay:
    years, colour = frame["year"], COLOURS[quantity]
    low, high = frame[f"{quantity}_p01"], frame[f"{quantity}_p99"]
    layers = [
        hv.Area((years, low, high), vdims=["low", "high"], label="1% to 99%").opts(
            color=colour, alpha=0.18, line_alpha=0
        ),
        hv.Curve((years, frame[f"{quantity}_mean"]), label="Mean of futures").opts(
            color=colour, line_width=3
        ),
        hv.Curve((years, frame[f"{quantity}_constant"]), label="Constant recruits").opts(
            color=INK, line_dash="dashed"
        ),
    ]
    title = layout(frame).columns[f"{quantity}_mean"].group
    return hv.Overlay(layers).opts(
        title=title,
        xlabel="Year",
        ylabel="",
        ylim=(0, 1.05 * high.max() or 1),
        legend_position="bottom_right",
    )


def chance_chart(frame: pd.DataFrame, year: int, unit: str) -> hv.Overlay:
    lines = [
        hv.Curve(rows, "f", "chance", label=f"{amount(level)} {unit}").opts(
            color=SERIES[at], line_dash=_DASHES[at % len(_DASHES)], line_width=2.5
        )
        for at, (level, rows) in enumerate(frame[frame["year"] == year].groupby("level"))
    ]
    return hv.Overlay(lines).opts(
        title=f"Chance of that SSB or more in {year}",
        xlabel="Fishing pressure (F)",
        ylabel="",
        ylim=(0, 1.02),
        yformatter=percent_ticks(),
        legend_position="top_right",
    )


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
