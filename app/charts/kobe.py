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
        hv.Dimension("f", label="F / Fmsy"),
    )
    corners = [
        (1, 0, right, 1, _GOOD),
        (0, 0, 1, 1, _MIXED),
        (1, 1, right, top, _MIXED),
        (0, 1, 1, top, _BAD),
    ]
    ends = [*past.iloc[:1].itertuples(), *future.iloc[[0, -1]].itertuples()]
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
        hv.Labels([(one.ssb, one.f, f" {one.year}") for one in ends]).opts(
            text_font=FONT,
            text_font_size="12px",
            text_align="left",
            text_baseline="bottom",
            text_color=INK,
        ),
    ]
    return hv.Overlay(layers).opts(
        title="Kobe plot", xlim=(0, right), ylim=(0, top), xlabel=x.label, ylabel=y.label
    )
