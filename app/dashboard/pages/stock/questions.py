"""The questions of an import as a form, with every proposal marked."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import panel as pn
from markupsafe import Markup

from fishsim.io.assessments.questions import TOPICS, Question

from ....markup import help_button, note
from ...controls.muting import Mute
from ...controls.text import Text, box

_PROPOSED = Markup('<p class="note"><mark>Proposed.</mark> {}</p>')
_ORIGINS = {
    "file": "From the file.",
    "answered": "Your answer.",
    "missing": "Not in the files. Give it if you have it.",
}


class QuestionForm:
    """Calls `answer(key, text)`. An empty text takes an answer back."""

    def __init__(self, answer: Callable[[str, str], None]) -> None:
        self._answer, self._showing = answer, Mute()
        self._fields: dict[tuple[str, bool], tuple[Any, Text, pn.Column]] = {}
        self._views: list[pn.Column] = []
        self.view = box()

    def show(self, questions: Sequence[Question], answers: Mapping[str, str]) -> None:
        with self._showing():
            views = [self._field(question, answers.get(question.key)) for question in questions]
        # Left alone where it can be, so that the cursor stays in the next box.
        if views != self._views:
            self._views, self.view.objects = views, [box(*views, classes="form")]

    def _field(self, question: Question, typed: str | None) -> pn.Column:
        choices = ("yes", "no") if isinstance(question.value, bool) else question.choices
        if (kind := (question.key, bool(choices))) not in self._fields:
            make = pn.widgets.Select if choices else pn.widgets.TextInput
            widget = make(label=question.label, margin=0, sizing_mode="stretch_width")
            widget.param.watch(partial(self._entered, question.key), "value")
            aside = Text(classes="aside")
            self._fields[kind] = widget, aside, box(widget, aside, classes="field")
        widget, aside, view = self._fields[kind]
        widget.label = question.label
        if choices:
            widget.param.update(options=list(choices), value=question.text)
        else:
            widget.value = typed or question.text
        origin = "answered" if typed else question.origin
        said = note(_ORIGINS[origin]) if origin in _ORIGINS else _PROPOSED.format(question.reason)
        aside.show(help_button(question.label, TOPICS[question.key].help) + said)
        return view

    def _entered(self, key: str, event: Any) -> None:
        if not self._showing:
            self._answer(key, event.new.strip())

    def __panel__(self) -> pn.Column:
        return self.view
