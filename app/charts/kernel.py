"""The kernel's charts, which follow the sliders for sigma and for the spawning stock."""

import numpy as np
from bokeh.models import FixedTicker, LogScale

from fishsim.analysis.recruitment.kernel_choice import KernelChoice
from fishsim.common.wording import amount, exact
from fishsim.model.stock.assessed import Stock

from .recruitment import recruits_title, ssb_label
from .series import SeriesChart
from .theme import COLOURS, INK, NUMBER, percent_ticks, year_ticks

_RECRUITS = COLOURS["recruits"]
_LARGEST_DOT = 16


class KernelCharts:
    def __init__(self) -> None:
        tips = {"Entered in": "@year", "Chance": "@chance{0.0%}"}
        self.scatter = SeriesChart("kernel").add("line", "mean", color=_RECRUITS, line_width=3)
        dots = {"size": "size", "color": INK, "alpha": 0.5}
        self.scatter.add("scatter", "pairs", "year", "chance", "size", tips=tips, **dots)
        self.scatter.add_mark(COLOURS["ssb"])

        tips = {"Entered in": "@x", "Chance": "@y{0.0%}", "Recruits": f"@recruits{NUMBER}"}
        self.chances = SeriesChart("chances", percent=True)
        self.chances.add("vbar", "bars", "recruits", tips=tips, width=0.8, color=_RECRUITS)
        self.chances.figure.xaxis.formatter = year_ticks()

        tips = {"Sigma": f"@x{NUMBER}", "Error": "@y{0.0%}"}
        self.errors = SeriesChart("cross_validation")
        self.errors.add("line", "curve", tips=tips, color=_RECRUITS, line_width=3)
        self.errors.add("scatter", "best", size=10, color=_RECRUITS).add_mark()
        plot = self.errors.figure
        plot.x_scale, plot.xaxis.ticker = LogScale(), FixedTicker(ticks=[0.01, 0.1, 1, 10])
        plot.yaxis.formatter = percent_ticks()
        self.errors.add_levels()

    def show(self, choice: KernelChoice, ssb: float, stock: Stock) -> None:
        years, chance, units = choice.chances["year"], choice.chances["probability"], stock.units
        pairs, mean = choice.chances, choice.expectation
        ends = 0, max(mean["ssb"].max(), 1.05 * ssb)
        self.scatter.frame(
            recruits_title(units), ssb_label(units), ends, pairs["recruits"].max(), stock
        )
        size = 3 + _LARGEST_DOT * np.sqrt(chance / max(chance.max(), 0.1))
        self.scatter.put(
            "pairs", pairs["ssb"], pairs["recruits"], year=years, chance=chance, size=size
        )
        self.scatter.put("mean", mean["ssb"], mean["recruits"])
        self.scatter.mark(ssb, f"{exact(ssb)} {units.ssb}")

        span = years.min() - 1, years.max() + 1
        self.chances.frame("Chance of each year class", "Year of entry", span, chance.max(), stock)
        self.chances.put("bars", years, chance, recruits=pairs["recruits"])

        scanned, errors = choice.validation, self.errors
        errors.label("Error in predicting the past", "Kernel sigma (log scale)")
        errors.set_x(scanned.sigmas[0], scanned.sigmas[-1])
        # The dip is a few percent deep, and an axis from 0 would flatten it.
        low, errors.y.end = 0.93 * scanned.error, min(1.05 * scanned.errors.max(), 1.5)
        errors.y.range.update(start=low, end=errors.y.end)
        errors.put("curve", scanned.sigmas, scanned.errors)
        errors.put("best", [scanned.sigma], [scanned.error])
        errors.feed_levels({"Equal weights" + " (in use)" * (choice.sigma is None): 1}, INK)
        errors.mark(choice.sigma, f"In use: {amount(choice.sigma or 0)}")
