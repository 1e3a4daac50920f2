"""Who takes the catch, what is discarded, and what moving quota among the fleets does."""

from typing import Any

import pandas as pd

from ...common.table import Column, table
from ...common.wording import amount, listed, span
from ...model.biology.fleets import split
from ...model.scenario import Scenario
from ...model.stock.assessed import Stock
from ...model.variants import ALL_FLEETS_FOLLOW, first_rule_year
from .answer import Outlook, outlook
from .risk import judged_years
from .verdict import risk_text

_MOST_NAMED = 4


def catch_parts(stock: Stock) -> dict[str, str]:
    """The quantities into which its catch is parted, each with a short name."""
    if stock.age_structure is None:
        return {}
    by_age = stock.by_age
    names = {"landings": "Landings", "discards": "Discards"} if by_age.has_landings else {}
    return names | {f"fleets.{fleet}.catch": fleet for fleet in by_age.fleet_names}


def unparted_note(stock: Stock) -> list[str]:
    by_age = stock.by_age
    lands = zip(by_age.fleet_names, split(by_age.biology).lands, strict=False)
    names = [name for name, parted in lands if by_age.has_landings and not parted]
    return [f"Landings and discards leave out: {', '.join(names)}."] if names else []


def without_orders(scenario: Scenario) -> Outlook | None:
    """What the fleets' shares are measured against, or else their other orders. None if none."""
    if not scenario.fleets.has_controls:
        return None
    lifted = {"fleets.share": None} if scenario.fleets.share else ALL_FLEETS_FOLLOW
    return outlook(scenario.replace(lifted))


def parts_table(projected: Outlook, before: Outlook | None = None) -> pd.DataFrame:
    """`before` is that of `without_orders`."""
    scenario, stock = projected.scenario, projected.scenario.stock
    year, years, unit = first_rule_year(scenario), span(judged_years(scenario)), stock.units.biomass
    rows, whole = [], projected.indicators["catch_mean"]
    for name, label in {"catch": "Whole catch", **catch_parts(stock)}.items():
        mean, was = projected.indicators[f"{name}_mean"], (before or projected).indicators
        row: dict[str, Any] = {
            "part": label,
            "first": projected.fans[name]["p50"][year - stock.start_year],
            "mean": mean,
            "share": mean / whole if whole else None,
            "before": was[f"{name}_mean"],
            "change": mean / was[f"{name}_mean"] - 1 if was[f"{name}_mean"] else None,
        }
        rows.append(row)
    columns = {
        "part": Column("Part", "text"),
        "first": Column(f"Median {year} ({unit})"),
        "mean": Column(f"Mean {years} ({unit})"),
        "share": Column("Of the catch", "share"),
    }
    if before:
        columns["before"] = Column(f"Mean {_without(scenario)} ({unit})")
        columns["change"] = Column("Change", "ices_change")
    return table("The parts of the catch", rows, columns, unparted_note(stock))


def effect_of_orders(projected: Outlook, before: Outlook) -> str:
    """On the stock and on each fleet, in the same futures."""
    scenario, now, was = projected.scenario, projected.indicators, before.indicators
    stock, years = scenario.stock, judged_years(scenario)

    def both(name: str, unit: str) -> str:
        by = f" ({now[name] / was[name] - 1:+z.1%})".replace("-", "−") if was[name] else ""
        return f"{amount(now[name])} {unit}{by}"

    fleets = stock.by_age.fleet_names
    moved = sorted(fleets, key=lambda name: -abs(now[_mean(name)] - was[_mean(name)]))
    named = [
        f"‘{name}’ takes {both(_mean(name), stock.units.biomass)}"
        for name in fleets
        if name in moved[:_MOST_NAMED]
    ]
    risks = risk_text(projected), risk_text(before)
    risk = f"stays {risks[0]}" if risks[0] == risks[1] else f"goes from {risks[1]} to {risks[0]}"
    return (
        f"Against the same rule {_without(scenario)}: in an average year {listed(named)}. The "
        f"spawning stock in {years[-1]} is {both('ssb_final', stock.units.ssb)}, and the risk "
        f"{risk}."
    )


def _mean(fleet: str) -> str:
    return f"fleets.{fleet}.catch_mean"


def _without(scenario: Scenario) -> str:
    return "without these shares" if scenario.fleets.share else "without the fleets' orders"
