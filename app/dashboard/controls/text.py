"""Text on the page, and the boxes that lay things out. Their classes are in `assets/page.css`."""

from typing import Any

import panel as pn
from markupsafe import escape


class Text:
    """A pane that escapes all but `Markup`, and takes no room while it is empty."""

    def __init__(self, content: str = "", classes: str = "") -> None:
        self.view = pn.pane.HTML(
            str(escape(content)),
            visible=bool(content),
            css_classes=classes.split(),
            disable_math=True,
            margin=0,
            sizing_mode="stretch_width",
        )

    def show(self, content: str) -> None:
        if (html := str(escape(content))) != self.view.object:
            self.view.param.update(object=html, visible=bool(html))

    def __panel__(self) -> pn.pane.HTML:
        return self.view


def box(*parts: Any, classes: str = "stack") -> pn.Column:
    """`classes`: "stack" for top to bottom, "row" for side by side, "form" for a grid of fields."""
    return pn.Column(*parts, css_classes=classes.split(), margin=0, sizing_mode="stretch_width")


def set_class(view: pn.viewable.Viewable, name: str, wanted: bool) -> None:
    if wanted != (name in view.css_classes):
        view.css_classes = [c for c in view.css_classes if c != name] + [name] * wanted


def show_progress(view: pn.viewable.Viewable, share: float | None) -> None:
    """Mark a part of the page as being worked on, with a bar, or with None as up to date."""
    set_class(view, "working", share is not None)
    done = {"--done": f"{share:.0%}"} if share else {}
    if share != 0 and done != view.styles:
        view.styles = done
