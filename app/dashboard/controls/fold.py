"""A heading that unfolds. What it holds is built when it is first opened."""

from collections.abc import Callable
from typing import Any

import panel as pn

from .buttons import button
from .text import box, set_class


class Fold:
    def __init__(self, title: str, build: Callable[[], Any]) -> None:
        self._title, self._build = title, build
        self._heading = button(title, self._toggle, "fold")
        self._heading.sizing_mode = "stretch_width"
        self.view = box(self._heading, classes="stack tight")

    def count(self, changed: int) -> None:
        """Say how many of the settings within differ from the defaults, so that none hides."""
        self._heading.label = self._title + (f" ({changed} set)" if changed else "")
        set_class(self._heading, "changed", bool(changed))

    def _toggle(self) -> None:
        opening = "open" not in self._heading.css_classes
        set_class(self._heading, "open", opening)
        if len(self.view) == 1:
            self.view.append(box(self._build(), classes="stack folded"))
        self.view[1].visible = opening

    def __panel__(self) -> pn.Column:
        return self.view
