"""A row of catch options as a scenario: what it asks for, and the F that gives that."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...common.errors import InputError, suggestion
from ...common.wording import amount
from ...engine.plan import OptionRow
from ...model.management.fleets import CONTROLS
from ...model.management.forecast import Basis
from ...model.scenario import SETTINGS, Scenario
from ...model.stock.assessed import KG_PER_BIOMASS_UNIT, REFERENCE_POINTS
from ...model.stock.levels import published
from ...model.variants import deterministic, under_rule, unfished, with_years
from ..outlook.first_tac import tac_before
from ..outlook.projection import Projection, project_once

HIGHEST_F = 20.0  # stands in for a cap that the user has not set
PLACE = "forecast.options"


class Unreachable(Exception):
    """Its text says why an option has no figures of its own."""

    def __init__(self, why: str, unfished_instead: bool = False) -> None:
        super().__init__(why)
        self.unfished_instead = unfished_instead


class Option(NamedTuple):
    scenario: Scenario
    row: OptionRow


@dataclass(frozen=True)
class AdviceYear:
    """A scenario cut to the year after its advice, and what its rows are measured from."""

    whole: Scenario

    @cached_property
    def scenario(self) -> Scenario:
        return with_years(self.whole, self.at + 2)

    @property
    def at(self) -> int:
        return self.whole.interim_years

    @property
    def year(self) -> int:
        return self.whole.stock.start_year + self.at

    @property
    def is_deterministic(self) -> bool:
        return self.whole.forecast.is_deterministic

    def kind_of(self, unit: str) -> str:
        """How a table shows that unit. An advice sheet is printed to the tonne."""
        to_the_tonne = {"t": "tonnes", "kt": "kilotonnes"} if self.is_deterministic else {}
        return to_the_tonne.get(unit, "amount")

    def shown(self, option: Option) -> Projection:
        """The futures whose medians the table prints."""
        scenario = deterministic(option.scenario) if self.is_deterministic else option.scenario
        return project_once(scenario, option.row)

    @cached_property
    def own(self) -> Projection:
        return self.shown(self.option(self.scenario))

    def option(self, scenario: Scenario, counts: str = "") -> Option:
        then = scenario["forecast.then"]
        if then not in ("same_basis", "same_f"):
            f = self.point(then) if isinstance(then, str) else then
            then = f / scenario.stock.by_age.status_quo_f
        return Option(scenario, OptionRow(counts, None if then == "same_basis" else then))

    def point(self, name: str) -> float:
        if (value := published(self.whole.stock, name)) is None:
            raise Unreachable(f"No {REFERENCE_POINTS[name]} is published.")
        return value

    def before(self, what: str) -> float | None:
        """Last year's "tac", "advice" or "catch"."""
        if what == "advice":
            return self.whole.forecast.previous_advice
        if what == "tac":
            return tac_before(self.own)
        if self.at:
            return float(np.median(self.own.catch[self.at - 1]))
        return self.whole.stock.observed("catch").get(self.year - 1)

    def of_year(self, quantity: str, year: int) -> float:
        """The F or SSB of a year that the row cannot change."""
        stock = self.whole.stock
        last = self.year - (quantity == "f" or self.fished_before_spawning)
        if stock.start_year <= year <= last:
            return float(np.median(getattr(self.own, quantity)[year - stock.start_year]))
        known = stock.observed("fbar" if quantity == "f" else "ssb")
        if year >= stock.start_year or year not in known:
            why = "is not in the history" if year < stock.start_year else "is not decided yet"
            raise InputError(f"the {quantity.upper()} of {year} {why}", PLACE)
        return known[year]

    @property
    def fished_before_spawning(self) -> bool:
        by_age = self.whole.stock.by_age
        biologies = by_age.biology, *(period.biology for period in by_age.forecast)
        return by_age.spawning_season > 1 or any(one.f_before_spawning.any() for one in biologies)

    def at_f(self, f: float) -> Option:
        return self.at_multiplier(f / self.whole.stock.by_age.status_quo_f)

    def at_multiplier(self, multiplier: float) -> Option:
        if multiplier > SETTINGS["rule.multiplier"].bounds[1]:
            raise Unreachable("Cannot be reached: that F is too high to work with.")
        return self.option(self._at_fixed_f.replace({"rule.multiplier": multiplier}))

    @cached_property
    def _at_fixed_f(self) -> Scenario:
        return under_rule(self.scenario, "fixed_f")

    def unfished(self) -> Option:
        return self.option(unfished(self.scenario))

    def at_catch(self, catch: float, counts: str = "") -> Option:
        if not catch:
            return self.unfished()
        return self.option(under_rule(self.scenario, "fixed_tac", tac=catch), counts)

    def msy_approach(self, fmsy: float | str = "fmsy") -> Option:
        for name in ("fmsy", "btrigger")[not isinstance(fmsy, str) :]:
            self.point(name)
        return self.option(
            under_rule(self.scenario, "ices", ftarget=fmsy, btrigger="btrigger", close_below=None)
        )

    def option_for(self, basis: Basis) -> Option:
        stock = self.whole.stock
        if basis.kind == "rule":
            return self.option(self.scenario)
        if basis.kind == "msy":
            return self.msy_approach()
        value = basis.times * self._base(basis)
        if basis.kind == "f":
            return self.at_f(value) if value else self.unfished()
        if basis.kind == "ssb":
            return self.leaving(value, basis.year or self.year + 1)
        if basis.kind == "landings" and not stock.by_age.has_landings:
            raise InputError(f"{stock.name} has no landed fraction, so no landings", PLACE)
        if basis.fleet:
            return self._of_a_fleet(basis, value)
        return self.at_catch(
            value, "" if basis.kind == "tac" or basis.of == "advice" else basis.kind
        )

    def _base(self, basis: Basis) -> float:
        units = self.whole.stock.units
        if isinstance(basis.of, int):
            return self.of_year(basis.kind, basis.of)
        if basis.of == "today":
            return self.whole.stock.by_age.status_quo_f
        if basis.of in REFERENCE_POINTS:
            return self.point(basis.of)
        if basis.of:
            if not (before := self.before(basis.of)):
                name = "TAC" if basis.of == "tac" else basis.of
                raise Unreachable(f"Last year's {name} is not known, or was 0.")
            return before
        if basis.unit and basis.kind == "ssb" and units.ssb != units.biomass:
            raise InputError(f"the SSB of this stock is in {units.ssb}, not {basis.unit}", PLACE)
        return KG_PER_BIOMASS_UNIT[basis.unit or units.biomass] / KG_PER_BIOMASS_UNIT[units.biomass]

    def leaving(self, level: float, year: int) -> Option:
        """The fixed F that leaves the median SSB of a year at a level."""
        if year not in range(self.year + (not self.fished_before_spawning), self.year + 2):
            years = f"{self.year} or " * self.fished_before_spawning + str(self.year + 1)
            raise InputError(f"a row can aim at the SSB of {years}, not {year}", PLACE)
        unit, at = self.whole.stock.units.ssb, year - self.whole.stock.start_year

        def left(option: Option) -> float:
            return float(np.median(self.shown(option).ssb[at]))

        if (most := left(self.at_multiplier(0))) < level:
            closed = left(self.unfished())
            others = f"the fleets with orders of their own leave {amount(most)} {unit}, and " * (
                closed > most
            )
            raise Unreachable(
                f"Cannot be reached: {others}no fishing leaves {amount(closed)} {unit}.", True
            )
        # A hair above the level, so that a future without spread is not counted as below it.
        aim = min(level * (1 + (1e-10 if self.is_deterministic else 1e-7)), most)

        def excess(option: Option) -> float:  # in logarithms, where it is nearly a straight line
            return float(np.log(max(aim, 1e-300) / max(left(option), 1e-300)))

        return self._searched(excess, f"leaves {{}} {unit}", left)

    def _of_a_fleet(self, basis: Basis, value: float) -> Option:
        """A fleet that follows the rule takes the other followers with it."""
        stock = self.whole.stock
        names = {name.lower(): name for name in stock.by_age.fleet_names}
        fleet = basis.fleet if basis.fleet in names.values() else names.get(basis.fleet.lower())
        if fleet is None:
            hint = suggestion(basis.fleet, names.values()) if names else "It has no fleets."
            raise InputError(f"{stock.name} has no fleet '{basis.fleet}'. {hint}", PLACE)
        order = self.scenario.fleets.in_year(stock, self.year, self.year).get(fleet)
        if order and order.control != "share":
            own = {
                name: {k: v for k, v in getattr(self.scenario.fleets, name) or () if k != fleet}
                for name in CONTROLS
            }
            own[basis.kind][fleet] = value
            return self.option(self.scenario.replace({"fleets": own}))

        def taken(option: Option) -> float:
            return float(np.median(self.shown(option).fleets[fleet][basis.kind][self.at]))

        return self._searched(
            lambda option: taken(option) - value, f"gives it {{}} {stock.units.biomass}", taken
        )

    def _searched(
        self, excess: Callable[[Option], float], outcome: str, figure: Callable[[Option], float]
    ) -> Option:
        """The F at which `excess`, which rises with it, is 0."""
        rule, stock = self.whole.rule, self.whole.stock
        low, high = 0.0, rule.cap(stock)
        excess_at = cache(lambda multiplier: excess(self.at_multiplier(multiplier)))
        if not rule.sets_cap and excess_at(high) < 0:
            low, high = high, max(high, self.highest)
        if excess_at(high) < 0:
            capped = rule.cap_phrase(stock) if rule.sets_cap else f"even an F of {HIGHEST_F:g}"
            most = amount(figure(self.at_multiplier(high)))
            raise Unreachable(f"Cannot be reached: {capped} {outcome.format(most)}.")
        close = 1e-13 if self.is_deterministic else 1e-9
        return self.at_multiplier(brentq(excess_at, low, high, xtol=close))

    @property
    def highest(self) -> float:
        return min(
            HIGHEST_F / self.whole.stock.by_age.status_quo_f, SETTINGS["rule.multiplier"].bounds[1]
        )
