"""The widget for a setting, made from its declaration."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import panel as pn

from fishsim.common.errors import InputError
from fishsim.common.rounding import significant
from fishsim.common.settings import ByName, ByYear, Choice, Flag, Number, Setting
from fishsim.common.typed import read_number
from fishsim.common.wording import chosen_percent

from ...markup import help_button, note
from .muting import Mute
from .text import Text, box, set_class

_FITS_THE_BOX = 6  # digits, beside a slider


class Look(NamedTuple):
    """How a setting is to be shown."""

    value: Any
    label: str  # with its unit
    reason: str = ""  # why it is disabled
    lacking: Mapping[str, str] = {}  # choices that cannot be taken, each with why
    text: str = ""  # for the box, in place of the value's own
    unit: str = ""  # in which typed amounts are wanted
    as_percent: bool = False
    year: int = 0  # that a lone value is for, in a table by year
    more: str = ""  # for the help, about this stock


class Span(NamedTuple):
    """A slider's range, and where its handle stands."""

    start: float
    end: float
    step: float
    position: float


class Field:
    """A list, a tick box or a box to type in. It calls `choose(value)` or `refuse(error)`."""

    def __init__(
        self, setting: Setting, choose: Callable[[Any], None], refuse: Callable[[InputError], None]
    ) -> None:
        self.setting, self._choose, self._refuse = setting, choose, refuse
        self._look: Look | None = None
        self._showing, self._last = Mute(), Look(None, "")
        kind = {Choice: pn.widgets.Select, Flag: pn.widgets.Checkbox}.get(type(setting))
        self.widget = (kind or pn.widgets.TextInput)(margin=0, sizing_mode="stretch_width")
        self.widget.param.watch(self._entered, "value")
        self._aside = Text(classes="aside")
        self.view = box(self.widget, self._aside, classes="field")

    def show(self, look: Look) -> None:
        if look == self._look:
            return
        self._look = self._last = look
        with self._showing():
            self.widget.param.update(
                label=look.label, disabled=bool(look.reason), **self._state(look)
            )
        self._aside.show(help_button(self.setting.label, self._help(look)) + note(look.reason))

    def _state(self, look: Look) -> dict[str, Any]:
        setting = self.setting
        if isinstance(setting, Choice):
            options = {
                f"{label} ({look.lacking[word]})" if word in look.lacking else label: word
                for word, label in setting.choices.items()
            }
            lacking = [word for word in look.lacking if word != look.value]
            # Panel checks the value against the disabled options one change at a time.
            self.widget.disabled_options = []
            self.widget.param.update(options=options, value=look.value)
            return {"disabled_options": lacking}
        if isinstance(setting, Flag):
            return {"value": look.value}
        example = f"such as {setting.example}" if isinstance(setting, ByName) else ""
        example = (
            f"for {look.year}, or as {look.year}: …" if isinstance(setting, ByYear) else example
        )
        empty = setting.empty if setting.optional else ""
        text = look.text or setting.text(look.value)
        if look.as_percent and isinstance(look.value, float):
            text = chosen_percent(look.value)
        return {"value": text, "placeholder": example or empty}

    def _help(self, look: Look) -> str:
        setting, parts = self.setting, [self.setting.doc, look.more]
        if words := [w for w in getattr(setting, "words", {}) if w not in look.lacking]:
            parts.append(f"Type a number, or: {', '.join(words)}.")
        if setting.optional:
            parts.append(f"Left empty: {setting.empty}.")
        return " ".join(filter(None, parts))

    def read(self, text: str) -> Any:
        # Where the box shows a percentage, 10 is one too.
        bare = read_number(text) if self._last.as_percent and "%" not in text else ""
        text += "%" * (not isinstance(bare, str) and bare >= 1)
        if isinstance(self.setting, ByYear) and text.strip() and not {":", "="} & set(text):
            text = f"{self._last.year}: {text}"
        return self.setting.parse(text, self._last.unit)

    def _entered(self, event: Any) -> None:
        if not self._showing:
            # Once Panel is done with the event: until then it may not send a corrected value back.
            pn.state.execute(partial(self._take, event.new), schedule=True)

    def _take(self, entered: Any) -> None:
        before, self._look = self._look, None
        try:
            typed = isinstance(self.widget, pn.widgets.TextInput)
            self._choose(self.read(entered) if typed else entered)
        except InputError as error:
            self._refuse(InputError(error.cause, self.setting.label))
        if self._look is None and before:  # nothing came of it, so what still holds is shown again
            self.show(before)

    def __panel__(self) -> pn.Column:
        return self.view


class _Handle(pn.widgets.FloatSlider):
    # Panel would sit on each new value for 50 ms. The worker keeps only the latest anyway.
    _priority_changes = ["value"]


class Slider(Field):
    """A number that can be dragged or typed."""

    def __init__(
        self, setting: Number, choose: Callable[[Any], None], refuse: Callable[[InputError], None]
    ) -> None:
        super().__init__(setting, choose, refuse)
        self._dragging, self._placing = False, Mute()
        self._resting_at: Span | None = None
        self.handle = _Handle(
            show_value=False, tooltips=False, margin=0, sizing_mode="stretch_width"
        )
        self.handle.param.watch(self._dragged, "value")
        self.widget.css_classes = ["typed"]
        self.view = box(self.handle, self.widget, self._aside, classes="field slider")

    def place(self, look: Look, span: Span, resting: bool = False) -> None:
        """`resting` greys a slider that is not in use, but would be if it were dragged."""
        self.show(look)
        set_class(self.view, "resting", resting)
        set_class(self.widget, "long", sum(map(str.isalnum, self.widget.value)) > _FITS_THE_BOX)
        self._resting_at = span if resting else None
        wanted = {"label": look.label, "disabled": bool(look.reason)}
        # Sending a dragged handle its own past positions would pull it from under the hand.
        if not self._dragging:
            position = min(max(span.position, span.start), span.end)
            wanted |= {"start": span.start, "end": span.end, "step": span.step, "value": position}
        if changed := {k: v for k, v in wanted.items() if getattr(self.handle, k) != v}:
            with self._placing():
                self.handle.param.update(**changed)

    def _dragged(self, event: Any) -> None:
        rest = self._resting_at
        # A click on a handle snaps it to the nearest step, and is no move.
        if self._placing or (rest and abs(event.new - rest.position) < 0.75 * rest.step):
            return
        self._dragging = True
        try:
            low, high = self.setting.bounds
            self._choose(self.setting.clean(min(max(significant(event.new, 10), low), high)))
        except InputError as error:
            self._refuse(InputError(error.cause, self.setting.label))
        finally:
            self._dragging = False
