"""A quantity's futures as a fan that continues from its history."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from bokeh.models import Line, MultiLine, VArea

from fishsim.common.arrays import Floats

from .live import LiveChart
from .theme import COLOURS, GREY, INK, NUMBER, year_ticks

HISTORY_YEARS = 30
BANDS = {("p05", "p95"): 0.2, ("p25", "p75"): 0.3}
_BESIDE = ("#6a3d9a", "#c25400", "#0072b2", "#b0508a")
MOST_BESIDE = len(_BESIDE)
_LABEL_HEIGHT = 0.1  # of the axis
KEY = "The line is the median, the dark band holds half of the futures and the light one 9 in 10."


class FanChart(LiveChart):
    """`quantity` is a key of COLOURS. Fans are those of `projection.fan`."""

    def __init__(self, quantity: str, name: str = "") -> None:
        super().__init__(name or quantity)
        plot, colour = self.figure, COLOURS[quantity]
        plot.xaxis.formatter = year_ticks()
        fan = self.source("fan", "year", "mean", "p05", "p25", "p50", "p75", "p95")
        for (low, high), alpha in BANDS.items():
            self.draw(fan, VArea(x="year", y1=low, y2=high, fill_color=colour, fill_alpha=alpha))
        history = self.source("history", "year", "value")
        self.draw(history, Line(x="year", y="value", line_color=INK, line_width=2))
        median = self.draw(fan, Line(x="year", y="p50", line_color=colour, line_width=3))
        self.add_levels()
        tips = {"Year": "@year", "Median": f"@p50{NUMBER}", "Mean": f"@mean{NUMBER}"}
        self.add_hover(median, tips | {"9 in 10": f"@p05{NUMBER} to @p95{NUMBER}"})

    def add_overlays(self) -> None:
        """Single runs and ghosts. Most visits never show them, so they wait until they are fed."""
        if "runs" not in self.fed:
            lines = MultiLine(xs="x", ys="y", line_color=INK, line_alpha=0.55)
            self.draw(self.source("runs", "x", "y"), lines)
            self.add_ghosts()
            self.add_text("ghost_labels", text_align="right", text_baseline="bottom", y_offset=-2)

    def show(
        self,
        title: str,
        years: Sequence[int],
        fan: Mapping[str, Floats],
        subject: Hashable,
        history: Mapping[int, float] | None = None,
        levels: Mapping[str, float] | None = None,
        runs: Sequence[Floats] = (),
        ghosts: Mapping[str, Floats] | None = None,
        beside: Mapping[str, Floats] | None = None,
    ) -> None:
        """`ghosts` are other scenarios' medians from the same first year. See `SteadyRange`.

        `beside` are medians of this scenario, such as the parts of its catch.
        """
        ahead, levels, ghosts = np.array(years, dtype=float), levels or {}, ghosts or {}
        past = recent(history or {}, years[0])
        self.label(title)
        self.set_x(min(past, default=years[0] - 0.5), years[-1] + 0.5)
        parts = {name: fan[name] for name in ("mean", "p05", "p25", "p50", "p75", "p95")}
        if len(years) == 1:  # one year has no width of its own
            parts = {name: np.repeat(values, 2) for name, values in parts.items()}
        self.feed("fan", year=ahead if len(years) > 1 else ahead + np.array([0, 0.4]), **parts)
        joined = past | ({years[0]: float(fan["p50"][0])} if past else {})
        self.feed("history", year=np.array([*joined], float), value=np.array([*joined.values()]))
        named = [*ghosts.items(), *(beside or {}).items()]
        others = [median[: len(years)] for _, median in named]
        drawn: list[Any] = [
            fan["p95"],
            [*past.values(), 0],
            *runs,
            *others,
            [1.1 * y for y in (0, *levels.values())],
        ]
        self.y.cover(max(float(np.nanmax(values)) for values in drawn), subject)
        self.feed_levels(levels, COLOURS["risk"], below=True)
        if not (runs or named or "runs" in self.fed):
            return
        self.add_overlays()
        self.feed("runs", x=[ahead] * len(runs), y=list(runs))
        colours = [*[GREY] * len(ghosts), *_BESIDE][: len(named)]
        self.feed("ghosts", x=[ahead[: len(one)] for one in others], y=others, colour=colours)
        # Their lines run through the fan, which a label there would seem to name.
        key = [self.y.end * (1 - _LABEL_HEIGHT * (at + 1)) for at in range(len(beside or ()))]
        self.feed(
            "ghost_labels",
            x=[ahead[len(one) - 1] for one in others],
            y=[*(one[-1] for one in others[: len(ghosts)]), *key],
            text=[name for name, _ in named],
            colour=colours,
        )


def recent(history: Mapping[int, float], start_year: int) -> dict[int, float]:
    """The last years before the start, with NaN for those that are missing so that lines break."""
    known = [year for year in history if start_year - HISTORY_YEARS <= year < start_year]
    return {
        year: history.get(year, np.nan)
        for year in range(min(known, default=start_year), start_year)
    }
