"""A heading that unfolds. What it holds is built when it is first opened."""

from collections.abc import Callable
from typing import Any

import panel as pn

from .buttons import button
from .text import box, set_class


class Fold:
    def __init__(
        self,
        title: str,
        build: Callable[[], Any],
        toggled: Callable[[], None] = lambda: None,
        classes: str = "",
    ) -> None:
        self.title, self._build, self._toggled = title, build, toggled
        self._heading = button(title, self._toggle, f"fold {classes}")
        self._heading.sizing_mode = "stretch_width"
        self.view = box(self._heading, classes="stack tight")

    @property
    def is_open(self) -> bool:
        return "open" in self._heading.css_classes

    def count(self, changed: int) -> None:
        """Say how many of the settings within differ from the defaults, so that none hides."""
        self._heading.label = self.title + (f" ({changed} set)" if changed else "")
        set_class(self._heading, "changed", bool(changed))

    def show(self, opened: bool) -> None:
        set_class(self._heading, "open", opened)
        if opened and len(self.view) == 1:
            content = self._build()
            content = content if isinstance(content, pn.Column) else content.view
            set_class(content, "folded", True)
            self.view.append(content)
        if len(self.view) > 1:
            self.view[1].visible = opened

    def _toggle(self) -> None:
        self.show(not self.is_open)
        self._toggled()

    def __panel__(self) -> pn.Column:
        return self.view
