"""A slider for each fleet's share of the TAC, and boxes for its other orders."""

from functools import partial
from typing import Any

import panel as pn

from fishsim.common.numbers import first_and_last
from fishsim.common.settings import ByYear, Choice, Number, Setting
from fishsim.common.wording import chosen_percent
from fishsim.model.biology.fleets import split
from fishsim.model.management.fleets import MeanF, Order, OrdersByYear
from fishsim.model.quota import order_of, rough_shares, starting_order, with_order, with_share
from fishsim.model.scenario import SETTINGS, Scenario

from ..connection.visit import Visit
from .buttons import button
from .fields import Field, Look, Slider, Span
from .fold import Fold
from .text import box

_SHARE = Number(
    None,
    "Share of the TAC",
    "The fleets without a share or an order keep their balance and take the rest.",
    bounds=(0, 1),
    empty="the rest",
)
_ORDERS = {
    "follows": "Follows the rule",
    "share": "Has a share of the TAC",
    "catch": "Has a catch of its own",
    "landings": "Has landings of its own",
    "effort": "Has an effort of its own",
    "f": "Fishes up to an F",
}
_ORDER = Choice("Order", "What decides how hard this fleet fishes.", _ORDERS)
_VALUE_LABELS = {"share": "Its share", "catch": "Its catch", "landings": "Its landings"}
_VALUE_LABELS |= {"effort": "Its effort (× today)", "f": "F of all fleets"}


class _Amount(Number):
    """One number, or several by year as in "2025: 300, 2027: 200"."""

    __slots__ = ()

    def parse(self, text: str, unit: str = "") -> Any:
        if ":" in text:
            return OrdersByYear("", "", bounds=self.bounds).parse(text, unit)
        return super().parse(text, unit)

    def text(self, value: Any) -> str:
        return ByYear("", "").text(value) if isinstance(value, tuple) else super().text(value)


class _Ages(Setting):
    __slots__ = ()

    def parse(self, text: str, unit: str = "") -> Any:
        return first_and_last(text) if text.strip() else None

    def text(self, value: Any) -> str:
        return "{}-{}".format(*value) if value else ""


_AGES = _Ages(None, "At ages", "The ages over which that F is the mean.", empty="those of Fbar")


def fleet_controls(visit: Visit) -> pn.Column:
    shares, orders = _ByFleet(visit, _Share), partial(_ByFleet, visit, _Orders)
    return box(
        shares.view,
        Fold("A catch, an effort or an F of its own", orders),
        box(button("Show each fleet", partial(visit.reveal, "parts"), "small"), classes="row"),
    )


def interim_catches(visit: Visit) -> pn.Column:
    return _ByFleet(visit, _InterimCatch).view


class _ByFleet:
    """A control for each fleet of the stock on screen."""

    def __init__(self, visit: Visit, kind: type["_Control"]) -> None:
        self._visit, self._kind, self._controls = visit, kind, list[_Control]()
        self.view = box()
        visit.follow(lambda now: (now.stock, now.fleets.key, now.rule.tac_counts), self._show)

    def _show(self) -> None:
        visit, by_age = self._visit, self._visit.stock.age_structure
        names = list(by_age.fleet_names) if by_age else []
        if names != [control.fleet for control in self._controls]:
            self._controls = [self._kind(visit, name) for name in names]
            self.view.objects = [control.view for control in self._controls]
        for control in self._controls:
            control.show(visit.scenario)


class _Control:
    view: pn.Column

    def __init__(self, visit: Visit, fleet: str) -> None:
        self.visit, self.fleet = visit, fleet

    def show(self, scenario: Scenario) -> None:
        raise NotImplementedError

    def give(self, order: Order | None) -> None:
        scenario = self.visit.scenario
        if order and order.control == "share" and isinstance(order.value, float):
            self.visit.change(with_share(scenario, self.fleet, order.value))
        else:
            self.visit.change(with_order(scenario, self.fleet, order))


class _Share(_Control):
    def __init__(self, visit: Visit, fleet: str) -> None:
        super().__init__(visit, fleet)
        self._slider = Slider(_SHARE, self._choose, visit.refuse)
        self.view = self._slider.view

    def _choose(self, share: float | None) -> None:
        self.give(None if share is None else Order("share", share))

    def show(self, scenario: Scenario) -> None:
        order, at = order_of(scenario, self.fleet), rough_shares(scenario)[self.fleet]
        look = Look(None, f"Share of {self.fleet}", as_percent=True)
        if order and order.control == "share" and isinstance(order.value, float):
            look = look._replace(value=order.value)
        elif order:
            own = (
                "Its share changes by year" if order.control == "share" else _ORDERS[order.control]
            )
            look = look._replace(reason=f"{own}: see below.", text="own")
        elif not any(
            scenario.fleets.values()[name] for name in ("catch", "landings", "effort", "f")
        ):
            look = look._replace(text=f"≈{chosen_percent(at)}")
        self._slider.place(look, Span(0, 1, 0.01, at), resting=look.value is None)


class _Orders(_Control):
    def __init__(self, visit: Visit, fleet: str) -> None:
        super().__init__(visit, fleet)
        self._order = Field(_ORDER, self._choose, visit.refuse)
        self._values: dict[str, Field] = {}
        self._ages = Field(_AGES, self._set_ages, visit.refuse)
        self.view = box(self._order, self._ages)

    def _choose(self, control: str) -> None:
        scenario = self.visit.scenario
        self.give(None if control == "follows" else starting_order(scenario, self.fleet, control))

    def _set(self, control: str, value: Any) -> None:
        order = order_of(self.visit.scenario, self.fleet)
        if value is not None and order and isinstance(order.value, MeanF):
            value = order.value._replace(f=value)
        self.give(None if value is None else Order(control, value))

    def _set_ages(self, ages: tuple[int, int] | None) -> None:
        order = order_of(self.visit.scenario, self.fleet)
        if order and isinstance(order.value, MeanF):
            self.give(Order("f", order.value._replace(ages=ages)))

    def show(self, scenario: Scenario) -> None:
        by_age, order = scenario.stock.by_age, order_of(scenario, self.fleet)
        control = order.control if order else "follows"
        lands = split(by_age.biology).lands[by_age.fleet_names.index(self.fleet)]
        self._order.show(Look(control, self.fleet, lacking={} if lands else {"landings": "none"}))
        if order:
            self._show_value(order, scenario.stock.units.biomass)
        for name, field in self._values.items():
            field.view.visible = name == control
        self._ages.view.visible = control == "f"

    def _show_value(self, order: Order, tonnes: str) -> None:
        control, value = order
        declared = SETTINGS[f"fleets.{control}"]
        if control not in self._values:
            by_year = " For changes by year, type such as 2030: 0.5, 2032: rule." * (control != "f")
            doc = "Of all the TAC." if control == "share" else declared.doc
            kind = Number if control == "f" else _Amount
            setting = kind(
                None,
                "Its order",
                doc + by_year,
                bounds=declared.bounds,
                unit=declared.unit,
                empty="it follows the rule",
            )
            self._values[control] = Field(setting, partial(self._set, control), self.visit.refuse)
            self.view.insert(1, self._values[control].view)
        unit = tonnes * bool(declared.unit)
        if isinstance(value, MeanF):
            self._ages.show(Look(value.ages, _AGES.label))
            value = value.f
        label = _VALUE_LABELS[control] + f" ({unit})" * bool(unit)
        self._values[control].show(Look(value, label, unit=unit, as_percent=control == "share"))


class _InterimCatch(_Control):
    _PATH = "fleets.interim_catch"

    def __init__(self, visit: Visit, fleet: str) -> None:
        super().__init__(visit, fleet)
        setting = Number(None, "Interim catch", SETTINGS[self._PATH].doc, unit="biomass")
        self._field = Field(setting, self._set, visit.refuse)
        self.view = self._field.view

    def _set(self, catch: float | None) -> None:
        given = dict(self.visit.scenario[self._PATH] or ()) | {self.fleet: catch}
        self.visit.change({self._PATH: {name: v for name, v in given.items() if v is not None}})

    def show(self, scenario: Scenario) -> None:
        stock, catch = scenario.stock, dict(scenario[self._PATH] or ()).get(self.fleet)
        unit = stock.units.biomass
        label = f"Catch of {self.fleet} in {stock.start_year} ({unit})"
        self._field.show(Look(catch, label, unit=unit))
