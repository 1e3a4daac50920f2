"""Groups of fields: for settings of the scenario, and for choices that belong to one page."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import panel as pn

from fishsim.common.settings import STOCK_UNITS, Setting
from fishsim.model.availability import unavailable_choices, why_unavailable
from fishsim.model.naming import label_of, unit_name, unit_of
from fishsim.model.scenario import SETTINGS, Scenario, why_unused
from fishsim.model.stock.assessed import Stock

from ..connection.visit import Visit
from .fields import Field, Look, Slider, Span
from .text import box

_PERCENTAGES = (
    "risk.accepted",
    "rule.max_decrease",
    "rule.max_increase",
    "rule.share",
    "rule.banking",
)
_OWN_PERCENTAGES = ("probability", "risk")


def look_of(scenario: Scenario, path: str) -> Look:
    stock = scenario.stock
    reason = why_unavailable(stock, path) or why_unused(scenario, path)
    label, lacking = label_of(stock, path), unavailable_choices(stock, path)
    look = Look(scenario[path], label, reason, lacking, year=stock.start_year)
    return look._replace(unit=unit_of(stock, path), as_percent=path in _PERCENTAGES)


class _Cut(Field):
    def read(self, text: str) -> Any:
        return super().read(text.strip().lstrip("-\N{MINUS SIGN}"))


_KINDS = {"rule.max_decrease": _Cut}


class ScenarioForm:
    """Fields for settings of the scenario, by path. `hide_unused` leaves out the disabled ones."""

    def __init__(
        self, visit: Visit, paths: Sequence[str], hide_unused: bool = False, classes: str = "form"
    ) -> None:
        self._visit, self._hide_unused = visit, hide_unused
        self.fields = {
            path: _KINDS.get(path, Field)(SETTINGS[path], partial(self._choose, path), visit.refuse)
            for path in paths
        }
        self.view = box(*self.fields.values(), classes=classes)
        visit.follow(
            lambda now: (now.stock, [(now[p], why_unused(now, p)) for p in paths]), self._show
        )

    def _choose(self, path: str, value: Any) -> None:
        self._visit.change({path: value})

    def _show(self) -> None:
        scenario = self._visit.scenario
        for path, field in self.fields.items():
            field.show(look_of(scenario, path))
            unused = self._hide_unused and why_unused(scenario, path)
            pointless = path == "rule.tac_counts" and why_unavailable(scenario.stock, path)
            field.view.visible = not (unused or pointless)

    def __panel__(self) -> pn.Column:
        return self.view


class PageForm:
    """Fields for a page's own choices, read as `form["name"]`. Those in `sliders` can be dragged.

    `sliders` gives each its start, end and step. Blocks that read the form follow it unasked.
    `lacking` gives the choices that a stock cannot take, each with why.
    """

    def __init__(
        self,
        visit: Visit,
        settings: Mapping[str, Setting],
        sliders: Mapping[str, tuple[float, float, float]] | None = None,
        classes: str = "form",
        lacking: Callable[[Stock], Mapping[str, str]] = lambda stock: {},
    ) -> None:
        self._lacking = lacking
        self._visit, self._settings, self._sliders = visit, settings, dict(sliders or {})
        self._values = {name: setting.default for name, setting in settings.items()}
        self._reasons: dict[str, str] = {}
        self._stock = visit.stock
        self.fields = {
            name: (Slider if name in self._sliders else Field)(
                setting, partial(self._choose, name), visit.refuse
            )
            for name, setting in settings.items()
        }
        self.view = box(*self.fields.values(), classes=classes)
        self._show()
        visit.watch(self._follow_stock, "scenario")

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def values(self) -> dict[str, Any]:
        return dict(self._values)

    def set(
        self,
        values: Mapping[str, Any] | None = None,
        sliders: Mapping[str, tuple[float, float, float]] | None = None,
        reasons: Mapping[str, str] | None = None,
    ) -> None:
        """Change values, sliders' ranges, or the reasons why fields are disabled ("" for none)."""
        self._values |= {name: self._settings[name].clean(v) for name, v in (values or {}).items()}
        self._sliders |= sliders or {}
        self._reasons |= reasons or {}
        self._show()
        self._visit.worker.wake()

    def _choose(self, name: str, value: Any) -> None:
        self._visit.tell()
        self.set({name: value})

    def _follow_stock(self) -> None:
        """A number in one stock's unit means nothing for the next."""
        if self._visit.stock != self._stock:
            self._stock, units = self._visit.stock, STOCK_UNITS
            self.set({n: s.default for n, s in self._settings.items() if s.unit in units})

    def _show(self) -> None:
        for name, field in self.fields.items():
            setting, value = self._settings[name], self._values[name]
            unit = unit_name(self._stock, setting.unit)
            label = f"{setting.label} ({unit})" if unit else setting.label
            look = Look(value, label, self._reasons.get(name, ""), self._lacking(self._stock))
            look = look._replace(unit=unit, as_percent=name in _OWN_PERCENTAGES)
            if isinstance(field, Slider):
                start, end, step = self._sliders[name]
                position = value if isinstance(value, int | float) else start
                field.place(look, Span(start, end, step, position))
            else:
                field.show(look)

    def __panel__(self) -> pn.Column:
        return self.view
