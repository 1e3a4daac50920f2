"""What followers are shown, as named parts of JSON, so that only those that change are sent.

The charts are the dashboard's own. A follower's page holds them empty, and is sent their data.
"""

import json
from collections.abc import Mapping
from functools import cache
from math import isfinite
from typing import Any

import numpy as np
from bokeh.embed import json_item

from ..charts.first_screen import FirstScreen
from ..charts.live import LiveChart


class Summary:
    def __init__(self) -> None:
        self.screen = FirstScreen()
        self.screen.every_chart()  # as the follower's page has them
        self._told: dict[str, Any] = {}

    def news(self, texts: Mapping[str, Any]) -> dict[str, str]:
        """Those of `texts` and of the charts' parts that have changed since the last call."""
        parts = {**texts, "charts": [chart.name for chart in self.screen.shown]}
        news = {}
        for chart in self.screen.shown:
            parts[f"axes {chart.name}"] = _axes(chart)
            for name, columns in chart.fed.items():
                if self._told.get(name := f"data {chart.name}.{name}") is not columns:
                    self._told[name], news[name] = columns, _json(columns)
        for name, part in parts.items():
            if self._told.get(name) != (content := _json(part)):
                self._told[name] = news[name] = content
        return news

    def forget(self) -> None:
        """The last news did not arrive, so the next must hold everything."""
        self._told.clear()


@cache
def empty_charts() -> dict[str, Any]:
    """Each as a document of its own, for `Bokeh.embed.embed_item`."""
    return {chart.name: json_item(chart.figure) for chart in FirstScreen().every_chart()}


def _axes(chart: LiveChart) -> dict[str, Any]:
    plot = chart.figure
    ranges = plot.x_range, plot.y_range, *plot.extra_y_ranges.values()
    return {
        "title": plot.title.text,
        "ranges": [[one.start, one.end] for one in ranges],
        "labels": [axis.axis_label for axis in (*plot.below, *plot.left, *plot.right)],
    }


def _json(part: Any) -> str:
    return json.dumps(_plain(part), separators=(",", ":"), allow_nan=False)


def _plain(value: Any) -> Any:
    """Seven digits are more than a chart shows. JSON has no NaN, so null stands for it."""
    if isinstance(value, float):
        return float(f"{value:.7g}") if isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(one) for one in value]
    return {k: _plain(one) for k, one in value.items()} if isinstance(value, dict) else value
