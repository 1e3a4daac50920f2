"""The Kobe plot: stock and fishing as multiples of their MSY levels."""

import holoviews as hv

from fishsim.analysis.options.kobe import KobePlot
from fishsim.common.rounding import round_up

from .theme import COLOURS, FONT, INK

_STEPS = (1.5, 2, 2.5, 3, 4, 5, 6, 8)
_GOOD, _MIXED, _BAD = "#b9e2d9", "#fdf1c7", "#f5c0a9"


def kobe_chart(kobe: KobePlot) -> hv.Overlay:
    past, future, cloud = kobe.history, kobe.future, kobe.cloud
    right, top = (
        round_up(1.05 * max([1.5, *past[name], *future[name], cloud[name].quantile(0.98)]), _STEPS)
        for name in ("ssb", "f")
    )
    x, y = (
        hv.Dimension("ssb", label=f"Spawning stock / {kobe.targets.ssb_name}"),
        hv.Dimension("f", label=f"F / {kobe.targets.fmsy_name}"),
    )
    corners = [
        (1, 0, right, 1, _GOOD),
        (0, 0, 1, 1, _MIXED),
        (1, 1, right, top, _MIXED),
        (0, 1, 1, top, _BAD),
    ]
    ends = [*past.iloc[:1].itertuples(), *future.iloc[[0, -1]].itertuples()]
    labels = _apart([(one.ssb, one.f, str(one.year)) for one in ends], right, top)
    year = hv.Dimension("year", label="Year")
    layers = [
        hv.Rectangles(corners, vdims="colour").opts(color="colour", line_color=None),
        hv.Points(cloud, [x, y]).opts(color=COLOURS["ssb"], size=3, alpha=0.3),
        hv.Curve(past, x, y).opts(color=INK, line_width=1),
        hv.Points(past, [x, y], year, label="Past").opts(color=INK, size=4, tools=["hover"]),
        hv.Curve(future, x, y).opts(color=COLOURS["ssb"], line_width=3),
        hv.Points(future, [x, y], year, label="Median future").opts(
            color=COLOURS["ssb"], size=6, tools=["hover"]
        ),
        hv.Labels(labels, vdims=["text", "side"]).opts(
            text_font=FONT,
            text_font_size="12px",
            text_align="side",
            text_baseline="bottom",
            background_fill_color="white",
            background_fill_alpha=0.7,
            text_color=INK,
        ),
    ]
    return hv.Overlay(layers).opts(
        title="Kobe plot",
        xlim=(0, right),
        ylim=(0, top),
        xlabel=x.label,
        ylabel=y.label,
        legend_position="top_right",
    )


def _apart(
    labels: list[tuple[float, float, str]], right: float, top: float
) -> list[tuple[float, float, str, str]]:
    """Each label above any that it would overprint, even on a phone, and within the chart."""
    placed: list[tuple[float, float, str, str]] = []
    for x, y, text in sorted(dict.fromkeys(labels), key=lambda label: label[1]):
        height = min(y + 0.015 * top, 0.92 * top)
        for other in placed:
            if abs(x - other[0]) < 0.3 * right and abs(height - other[1]) < 0.08 * top:
                height = other[1] + 0.08 * top
        placed.append((x, height, f" {text} ", "right" if x > 0.85 * right else "left"))
    return placed
