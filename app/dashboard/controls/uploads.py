"""A file picker that hands over bytes and a name, and never a path."""

from collections.abc import Callable
from pathlib import PureWindowsPath
from typing import Any

import panel as pn

from fishsim.io.files import MAX_UPLOAD_BYTES

from ...markup import help_button
from .text import Text, box


def file_picker(
    label: str, help: str, chosen: Callable[[dict[str, bytes]], None], multiple: bool = False
) -> pn.Column:
    """Calls `chosen` with the files by name. The same file can be chosen again after an edit."""
    picker = pn.widgets.FileInput(multiple=multiple, margin=0, sizing_mode="stretch_width")
    picker.tags = [{"aria-label": label, "max-bytes": MAX_UPLOAD_BYTES}]

    def picked(event: Any) -> None:
        if picker.value is None or not picker.filename:
            return
        names, contents = picker.filename, picker.value
        files = zip(names, contents, strict=True) if multiple else [(names, contents)]
        named = {PureWindowsPath(name).name[:200]: data for name, data in files}
        picker.param.update(value=None, filename=None)
        picker.clear()
        chosen(named)

    picker.param.watch(picked, "value")
    aside = Text(help_button(label, help), "aside")
    return box(Text(label, "label"), picker, aside, classes="field")
