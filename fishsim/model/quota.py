"""Giving one fleet an order or a share of the TAC, as changes that leave the others workable."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..common.rounding import significant
from .biology.fleets import split
from .biology.year import catch_per_fish
from .management.fleets import CONTROLS, Order
from .scenario import Scenario
from .stock.assessed import Stock


def order_of(scenario: Scenario, fleet: str) -> Order | None:
    """Its first control, whose value may be a table by year. None if it follows the rule."""
    given = ((control, dict(scenario[f"fleets.{control}"] or ())) for control in CONTROLS)
    return next((Order(control, own[fleet]) for control, own in given if fleet in own), None)


def with_order(scenario: Scenario, fleet: str, order: Order | None) -> dict[str, Any]:
    """The changes that put this in place of whatever orders the fleet has."""
    tables = {
        control: {name: v for name, v in scenario[f"fleets.{control}"] or () if name != fleet}
        for control in CONTROLS
    }
    if order:
        tables[order.control][fleet] = order.value
    return {f"fleets.{control}": table or None for control, table in tables.items()}


def with_share(scenario: Scenario, fleet: str, share: float) -> dict[str, Any]:
    """The fleets that follow the rule give or take the difference, and then those with shares.

    If none follows it, the largest of the others does from now on, so that no quota is left over.
    """
    changes = with_order(scenario, fleet, Order("share", share))
    shares = changes["fleets.share"]
    others = {name: v for name, v in shares.items() if name != fleet and isinstance(v, float)}
    if not others:
        return changes
    rest, total = 1 - share, sum(others.values())
    names = set(scenario.stock.by_age.fleet_names) - {fleet}
    if total > rest or (total and names == others.keys()):
        # Rounded down, so that they never add up to more than the whole.
        shares |= {name: int(v * rest / total * 1e4 + 1e-6) / 1e4 for name, v in others.items()}
    if all(order_of(scenario, name) for name in names):
        del shares[max(others, key=others.__getitem__)]
    return changes


def todays_catches(stock: Stock, counts: str) -> dict[str, float]:
    """Each fleet's "catch" at status quo F, or its "landings" where it has any."""
    biology = stock.by_age.biology
    parts, fish = split(biology), np.nan_to_num(stock.by_age.numbers) * stock.units.to_biomass
    landed = parts.lands * (counts == "landings")
    counted = np.where(landed[:, None, None], parts.landings, parts.catch)
    return {
        name: float(fish @ catch_per_fish(replace(biology, catch_weight=weight), 1.0))
        for name, weight in zip(
            stock.by_age.fleet_names, counted * biology.catch_weight, strict=False
        )
    }


def rough_shares(scenario: Scenario) -> dict[str, float]:
    """The given shares, and the rest as the other fleets fish today. For a slider to start from."""
    given = {name: v for name, v in scenario.fleets.share or () if isinstance(v, float)}
    today = todays_catches(scenario.stock, scenario.rule.tac_counts)
    others = {name: catch for name, catch in today.items() if name not in given}
    each = max(1 - sum(given.values()), 0) / (sum(others.values()) or 1)
    return given | {name: round(catch * each, 2) for name, catch in others.items()}


def starting_order(scenario: Scenario, fleet: str, control: str) -> Order:
    """An order of that kind under which the fleet fishes about as it does today."""
    if control in ("catch", "landings"):
        today = todays_catches(scenario.stock, control)
        return Order(control, significant(today[fleet], 2))
    f = significant(scenario.stock.by_age.status_quo_f, 2)
    return Order(control, {"effort": 1.0, "f": f, "share": rough_shares(scenario)[fleet]}[control])
