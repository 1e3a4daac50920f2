"""What the lessons share: a few words, sliders, a finding and something to try."""

from collections.abc import Mapping
from typing import Any

from fishsim.common.settings import Section

from ...connection.visit import Visit
from ...controls.forms import PageForm
from ...controls.text import Text
from ..page import Block

Sliders = Mapping[str, tuple[float, float, float]]


class LessonForm(PageForm):
    """The named settings of a section. Those that it does not use just now are out of sight."""

    def __init__(
        self, visit: Visit, section: type[Section], sliders: Sliders, *others: str, **more: Any
    ) -> None:
        self._section, declared = section, section.settings()
        names = [name for name in declared if name in (*sliders, *others)]
        classes = "form roomy" if len(sliders) <= 3 else "form"
        super().__init__(visit, {name: declared[name] for name in names}, sliders, classes, **more)
        self.set()

    def set(self, *changes: Any, **named: Any) -> None:
        super().set(*changes, **named)
        declared = self._section.settings()
        for name, field in self.fields.items():
            field.view.visible = all(
                self[by] in wanted for by, wanted in declared[name].when.items()
            )


class Lesson(Block):
    """The form stays in sight when its settings cannot be used, so that they can be mended."""

    live = True

    def __init__(self, visit: Visit, form: PageForm, idea: str, *parts: Any) -> None:
        self.form, self.finding = form, Text(classes="headline")
        super().__init__(visit, self.finding, *parts)
        self.view.objects = [Text(idea, "lead").view, form.view, *self.view.objects]
