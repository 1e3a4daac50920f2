"""The charts of the Learn page that are not fans."""

from collections.abc import Hashable
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from fishsim.analysis.lessons.masking import Experiment
from fishsim.analysis.lessons.stability import PRESETS, Dynamics
from fishsim.model.stock.assessed import Units

from .elements import chart, greatest, line, marks
from .recruitment import recruits_title, ssb_label
from .series import SeriesChart
from .theme import COLOURS, FONT, GREY, INK, NUMBER, SERIES, percent_ticks, themed, year_ticks

_CATCH, _SSB, _RECRUITS = COLOURS["catch"], COLOURS["ssb"], COLOURS["recruits"]
_F_RATIO = "Fishing pressure (F / Fmsy)"


def catch_frequencies(shares: pd.DataFrame) -> hv.Overlay:
    """`shares` is by year and class of relative catch."""
    cells = hv.QuadMesh((shares.index, shares.columns, shares.to_numpy().T), vdims="share").opts(
        cmap="Greens",
        clim=(0, 0.3),
        colorbar=True,
        cformatter=percent_ticks(),
        colorbar_opts={"title": "", "width": 10, "padding": 4, "major_label_text_font": FONT},
        hover_tooltips=[("Futures", "@share{0.0%}")],
    )
    title = "Share of futures with each catch"
    return chart([cells], title, "Year", "Catch (× MSY)", xformatter=year_ticks())


def production_by_f(by_f: pd.DataFrame, f_ratio: float) -> list[hv.Overlay]:
    f, x = by_f["f_ratio"], (0, by_f["f_ratio"].max())
    top = 1.4 * greatest(by_f["steady_catch"], by_f["relative_catch"])
    catch = [
        line(f, by_f["steady_catch"], GREY, "Steady seas", line_dash="dashed", line_width=2),
        line(f, by_f["relative_catch"], _CATCH, "Varying seas"),
        *marks({"Chosen": f_ratio}, x[1], top),
    ]
    risk = [line(f, by_f["collapse_risk"], COLOURS["risk"]), *marks({"Chosen": f_ratio}, x[1], 1)]
    title = "Risk of collapse in the last year"
    return [
        chart(catch, "Mean catch (× MSY)", _F_RATIO, "", x, (0, top), "top_left"),
        chart(risk, title, _F_RATIO, "", x, (0, 1.02), yformatter=percent_ticks()),
    ]


class MaskingCharts:
    def __init__(self) -> None:
        self.scatter = SeriesChart("masking")
        self.scatter.add(
            "line", "truth", color=_RECRUITS, line_width=3, legend_label="The true curve"
        )
        dots = {"color": INK, "alpha": 0.6, "size": 7, "legend_label": "What is seen"}
        self.scatter.add("scatter", "seen", "year", tips={"Year": "@year"}, **dots)
        self.path = SeriesChart("masked_path")
        for part, colour, name in (("ssb", _SSB, "Spawning stock"), ("catch", _CATCH, "Catch")):
            self.path.add("line", part, color=colour, line_width=3, legend_label=name)
        self.by_f = SeriesChart("masked_yield")
        steady: dict[str, Any] = {
            "line_dash": "dashed",
            "line_width": 2,
            "legend_label": "Without noise",
        }
        self.by_f.add("line", "steady", color=GREY, **steady)
        tips = {"F": f"@x{NUMBER}", "Mean catch": "@y{0.0}"}
        self.by_f.add(
            "line", "noisy", tips=tips, color=_CATCH, line_width=3, legend_label="With noise"
        )
        self.by_f.add("scatter", "chosen", color=_CATCH, size=12)

    def show(self, experiment: Experiment, f: float) -> None:
        units, truth, seen, path, by_f = (
            Units(),
            experiment.truth,
            experiment.scatter,
            experiment.path,
            experiment.by_f,
        )
        top = greatest(seen["recruits"], 2.5 * truth["recruits"])
        self.scatter.frame(recruits_title(units), ssb_label(units), (0, truth["ssb"].max()), top, 0)
        self.scatter.put("truth", truth["ssb"], truth["recruits"])
        self.scatter.put("seen", seen["ssb"], seen["recruits"], year=seen["year"])
        both = " and ".join(dict.fromkeys((units.ssb, units.biomass)))
        title = f"This future's stock and catch ({both})"
        self.path.frame(title, "Year", (0, len(path)), 1.2 * path["ssb"].max(), 0)
        for part in ("ssb", "catch"):
            self.path.put(part, path["year"], path[part])
        title, x = f"Mean catch, last 10 years ({units.biomass})", (0, by_f["f"].max())
        self.by_f.frame(title, "Fishing pressure (F, per year)", x, 1.1 * by_f["catch"].max(), 0)
        self.by_f.put("steady", by_f["f"], by_f["steady_catch"])
        self.by_f.put("noisy", by_f["f"], by_f["catch"])
        self.by_f.put("chosen", [f], [experiment.catch])


class StabilityCharts:
    def __init__(self) -> None:
        self.cobweb = SeriesChart("cobweb")
        self.cobweb.add("line", "path", color=_SSB, line_width=1.2, legend_label="Path")
        self.cobweb.add("line", "curve", color=_RECRUITS, line_width=3, legend_label="Curve")
        self.cobweb.add("line", "same", color=INK, line_dash="dashed", legend_label="Replacement")
        self.cobweb.figure.legend.update(
            location="top_left", orientation="horizontal", spacing=6, glyph_width=14
        )
        self.series, self.aged = SeriesChart("generations"), SeriesChart("aged")
        for one in (self.series, self.aged):
            one.add("line", "stock", tips={"Stock": f"@y{NUMBER}"}, color=_SSB, line_width=2.5)
            one.add_levels()

    def show(self, dynamics: Dynamics, subject: Hashable) -> None:
        curve, path, unit = dynamics.curve, dynamics.cobweb, dynamics.unit
        right = curve["stock"].max()
        top = 1.1 * greatest(
            curve["next"], dynamics.series, [] if dynamics.aged is None else dynamics.aged
        )
        self.cobweb.frame(
            f"Next generation ({unit})", f"This generation ({unit})", (0, right), top, subject
        )
        self.cobweb.put("curve", curve["stock"], curve["next"])
        self.cobweb.put("path", path["stock"], path["next"])
        self.cobweb.put("same", [0, right], [0, right])
        self.aged.figure.visible = dynamics.aged is not None
        for one, values, title, step in (
            (self.series, dynamics.series, "Stock without ages", "Generation"),
            (self.aged, () if dynamics.aged is None else dynamics.aged, "Stock with ages", "Year"),
        ):
            one.frame(f"{title} ({unit})", step, (0, max(len(values) - 1, 1)), top, subject)
            one.put("stock", np.arange(len(values)), values)
            one.feed_levels(
                {"Equilibrium": dynamics.equilibrium} if dynamics.equilibrium else {}, GREY
            )


class BifurcationChart(SeriesChart):
    def __init__(self) -> None:
        super().__init__("bifurcations")
        for name, colour in zip(PRESETS, (*SERIES[:4], INK), strict=True):
            self.add("scatter", name, color=colour, size=3, line_color=None)
            self.figure.line([np.nan], [np.nan], color=colour, line_width=6, legend_label=name)
        self.add_mark()
        self.figure.add_layout(self.figure.legend[0], "right")
        themed(self.figure)

    def show(self, points: pd.DataFrame, x_label: str, unit: str, subject: Hashable) -> None:
        title, x = (
            f"Where the stock ends up ({unit})",
            (points["value"].min(), points["value"].max()),
        )
        self.frame(title, x_label, x, greatest(points["stock"]), subject)
        self.y.range.start = -0.02 * self.y.end  # so that a collapsed stock shows
        for name in PRESETS:
            own = points[points["label"] == name]
            self.put(name, own["value"], own["stock"])


class MortalityChart(SeriesChart):
    def __init__(self) -> None:
        super().__init__("mortality")
        tips = {"Age": "@x", "M": f"@y{NUMBER}"}
        eaten = {"color": COLOURS["risk"], "legend_label": "Predators"}
        self.add("vbar", "m_future", tips=tips, width=0.7, **eaten)
        self.add("vbar", "m1", width=0.7, color="#aab3bd", legend_label="Other causes (M1)")
        self.add(
            "line", "m_today", color=INK, line_dash="dashed", line_width=2, legend_label="Today"
        )

    def show(self, mortality: pd.DataFrame, subject: Hashable) -> None:
        ages, top = mortality["age"], 1.4 * greatest(mortality["m_future"], mortality["m_today"])
        x = ages.min() - 0.6, ages.max() + 0.6
        self.frame("Natural mortality (M, per year)", "Age", x, top, subject)
        for part in ("m_future", "m1", "m_today"):
            self.put(part, ages, mortality[part])
