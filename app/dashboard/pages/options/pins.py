"""A row for each pinned proposal, to rename, show, agree on or remove it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from fishsim.io.scenarios.links import MAX_NAME_LENGTH, Pin
from fishsim.model.naming import setting_text, short_name, terms
from fishsim.model.parts import other_assumptions

from ....markup import caution, note
from ...connection.visit import Visit
from ...controls.buttons import button
from ...controls.text import Text, box, set_class

_MOST_NAMED = 4


class PinList:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._rows = visit, list[_PinRow]()
        self.view = box()
        visit.watch(self._show, "pins", "scenario")

    def _show(self) -> None:
        pins = self._visit.pins
        self._rows += [_PinRow(self._visit, at) for at in range(len(self._rows), len(pins))]
        for row, pin in zip(self._rows, pins, strict=False):
            row.show(pin)
        if len(self.view) != len(pins):
            self.view.objects = [row.view for row in self._rows[: len(pins)]]


class _PinRow:
    def __init__(self, visit: Visit, at: int) -> None:
        self._visit, self._at = visit, at
        self._name = pn.widgets.TextInput(
            max_length=MAX_NAME_LENGTH, margin=0, css_classes=["name"]
        )
        self._name.tags = [{"aria-label": f"Name of proposal {at + 1}"}]
        self._ghost = pn.widgets.Checkbox(label="Ghost on the Outlook", margin=0)
        self._about = Text(classes="grow")
        self._name.param.watch(partial(self._edit, "name"), "value")
        self._ghost.param.watch(partial(self._edit, "ghost"), "value")
        self._agree = self._button("", visit.agree)
        self._whole = self._button(
            "Show with its own assumptions", partial(visit.show_pin, whole=True)
        )
        self.view = box(
            self._name,
            self._button("Show", visit.show_pin),
            self._agree,
            self._button("Remove", visit.remove_pin),
            self._ghost,
            self._about,
            self._whole,
            classes="row",
        )

    def show(self, pin: Pin) -> None:
        scenario = self._visit.scenario
        own = pin.scenario.stock == scenario.stock
        other = other_assumptions(pin.scenario, scenario) if own else {}
        self._name.value = pin.name
        self._ghost.param.update(value=pin.ghost, disabled=not own)
        self._agree.param.update(
            label="✓ Agreed" if pin.agreed else "Mark as agreed", disabled=not own
        )
        set_class(self._agree, "primary", pin.agreed)
        self._whole.visible = bool(other)
        parts = [short_name(pin.scenario), *terms(pin.scenario)]
        about = note("; ".join(part for part in parts if part != pin.name))
        if not own:
            about = note(f"Left out: it is of {pin.scenario.stock.name}, so it shares no futures.")
        elif other:
            named = [setting_text(pin.scenario, path) for path in other]
            if len(named) > _MOST_NAMED:
                named[_MOST_NAMED - 1 :] = [f"{len(named) - _MOST_NAMED + 1} more"]
            about += caution(
                f"It came with other assumptions ({'; '.join(named)}). It is judged under those "
                "in the sidebar."
            )
        self._about.show(about)

    def _button(self, label: str, act: Callable[[int], None]) -> pn.widgets.Button:
        def click() -> None:
            if self._at < len(self._visit.pins):  # a second click can arrive after the row has gone
                act(self._at)

        return button(label, click, "small")

    def _edit(self, field: str, event: Any) -> None:
        pins = self._visit.pins
        if self._at < len(pins) and getattr(pins[self._at], field) != event.new:
            self._visit.edit_pin(self._at, **{field: event.new})
