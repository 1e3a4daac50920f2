"""The `[fleets]` table of a scenario: the fleets that do not simply follow the rule."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...common.errors import InputError, check_projected, suggestion
from ...common.settings import ByName, ByYear, Integer, Number, Section
from ...common.wording import chosen_percent
from ..biology.fleets import split
from ..stock.assessed import Stock

FOLLOWS = "rule"  # in a table by year: from then on the fleet has no order of its own


class OrdersByYear(ByYear):
    __slots__ = ()

    def _value(self, value: Any) -> Any:
        return FOLLOWS if isinstance(value, str) and value == FOLLOWS else super()._value(value)


class ByFleet(ByName):
    """A number for each fleet, or a table of them by year, where each holds until the next."""

    __slots__ = ()
    example = "trawl: 350, nets: 8"

    def _value(self, value: Any) -> Any:
        if isinstance(value, Mapping | list | tuple):
            return OrdersByYear("", "", bounds=self.bounds).clean(value) or ()
        return super()._value(value)

    def _parse(self, text: str) -> Any:
        try:
            return json.loads(text) if text.startswith("{") else super()._parse(text)
        except (ValueError, RecursionError):
            return text

    def text(self, value: Any) -> str:
        simple = all(isinstance(v, float) and not set(n) & set(":=,;{") for n, v in value or ())
        return super().text(value) if simple else json.dumps(self.plain(value), ensure_ascii=False)

    def plain(self, value: Any) -> Any:
        return {
            name: {str(year): v for year, v in own} if isinstance(own, tuple) else own
            for name, own in value
        }


class MeanF(NamedTuple):
    f: float
    ages: tuple[int, int] | None  # the Fbar ages, if none are given


class FByFleet(ByFleet):
    __slots__ = ()
    example = '{"bycatch": {"f": 0.05, "ages": [0, 1]}}'

    def _value(self, value: Any) -> MeanF:
        given = value._asdict() if isinstance(value, MeanF) else value
        given = given if isinstance(given, Mapping) else {"f": given}
        ages = given.get("ages")
        if given.keys() - {"ages"} != {"f"} or not (
            ages is None or (isinstance(ages, list | tuple) and len(ages) == 2)
        ):
            raise InputError("must give each fleet an F, as in { f = 0.05, ages = [0, 1] }")
        if ages is not None:
            ages = tuple(map(Integer(0, "", "", bounds=(0, 1000)).clean, ages))
        return MeanF(Number(0, "", "", bounds=self.bounds).clean(given["f"]), ages)

    def plain(self, value: Any) -> Any:
        return {name: {"f": f, "ages": list(ages)} if ages else f for name, (f, ages) in value}


class Order(NamedTuple):
    control: str  # the setting that gave it
    value: Any


CONTROLS = ("effort", "catch", "landings", "share", "f")


class Fleets(Section):
    prefix = "fleets"

    share = ByFleet(
        "Shares of the TAC",
        "As fractions. The fleets that are not named keep their balance and take the rest. "
        'In a table by year, the word "rule" ends any order of a fleet.',
        bounds=(0, 1),
        empty="today's balance",
    )
    catch = ByFleet("Catches of their own", "Taken whatever the rule says.", unit="biomass")
    landings = ByFleet("Landings of their own", "Their discards come on top.", unit="biomass")
    effort = ByFleet(
        "Efforts of their own",
        "As a multiple of the fleet's F today, whatever the rule says.",
        bounds=(0, 1e6),
    )
    f = FByFleet(
        "F of their own",
        "The fleet fishes until the mean F of all fleets at the given ages is this.",
        bounds=(0, 100),
    )
    interim_catch = ByFleet(
        "Interim catches",
        "Of the start year, which they make an interim year. The other fleets then meet the "
        "interim F or catch, or else fish as today.",
        unit="biomass",
    )

    @property
    def has_controls(self) -> bool:
        return any(getattr(self, name) for name in CONTROLS)

    def orders(self, fleet: str, first_year: int) -> dict[int, Order]:
        """A fleet's own controls, by the year in which each begins. `first_year` is the rule's."""
        orders: dict[int, Order] = {}
        for control in CONTROLS:
            own = dict(getattr(self, control) or ()).get(fleet, ())
            for year, value in own if type(own) is tuple else [(first_year, own)]:
                if year in orders:
                    cause = f"'{fleet}' is also named in {self.path(orders[year].control)}"
                    raise InputError(
                        f"{cause}. A fleet has one control at a time.", self.path(control)
                    )
                orders[year] = Order(control, value)
        return dict(sorted(orders.items()))

    def in_year(self, stock: Stock, year: int, first_year: int) -> dict[str, Order]:
        """The fleets that have a control of their own in that year."""
        if year < first_year:
            named = self.interim_catch if year == stock.start_year else None
            return {name: Order("interim_catch", value) for name, value in named or ()}
        begun = {
            name: [order for since, order in self.orders(name, first_year).items() if since <= year]
            for name in stock.by_age.fleet_names
        }
        return {name: own[-1] for name, own in begun.items() if own and own[-1].value != FOLLOWS}

    def check(self, stock: Stock, years: range, tac_counts: str) -> None:
        """Refuse what contradicts the stock, or the `years` that the rule decides."""
        by_age, known = stock.by_age, stock.by_age.fleet_names
        landing = {
            name for name, lands in zip(known, split(by_age.biology).lands, strict=False) if lands
        }
        for control, given in self.key:
            for name, value in given or ():
                place = self.path(control)
                if name not in known:
                    hint = suggestion(name, known) if known else "It has no fleets.csv."
                    raise InputError(f"{stock.name} has no fleet '{name[:60]}'. {hint}", place)
                fleet = by_age.biology.fleets[known.index(name)]
                if control == "landings" and name not in landing:
                    raise InputError(f"'{name}' has no landed fraction", place)
                if control == "interim_catch" and isinstance(value, tuple):
                    raise InputError("is for the start year alone, and takes no years", place)
                if control == "f" and (ages := value.ages):
                    if not by_age.ages[0] <= ages[0] <= ages[1] <= by_age.ages[-1]:
                        cause = f"the ages must rise, within {by_age.ages[0]}-{by_age.ages[-1]}"
                        raise InputError(cause, place)
                    if not fleet.f[:, (by_age.ages >= ages[0]) & (by_age.ages <= ages[1])].any():
                        raise InputError(f"'{name}' catches no fish of those ages", place)
        changes = {y: o for name in known for y, o in self.orders(name, years[0]).items()}
        for year, order in changes.items():
            check_projected(year, years, self.path(order.control))
            named = self.in_year(stock, year, years[0])
            orders, following = named.values(), set(known) - set(named)
            if tac_counts == "landings" and following and not following & landing:
                cause = (
                    f"is landings, and '{min(following)}' has none. Give it a catch or an effort."
                )
                raise InputError(cause, "rule.tac_counts")
            if (total := sum(one.value for one in orders if one.control == "share")) > 1 + 1e-9:
                cause = f"the shares add up to {chosen_percent(total)}, which is over 100%"
                raise InputError(cause, "fleets.share")
