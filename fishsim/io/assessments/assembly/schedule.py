"""Another program's plan, as the stock's coming years and default settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fishsim.common.errors import InputError
from fishsim.common.limits import MAX_RUN_YEARS
from fishsim.common.rounding import significant
from fishsim.model.management.fleets import FOLLOWS
from fishsim.model.scenario import SETTINGS
from fishsim.model.stock.assessed import AgeStructure, Biology, Period, Units
from fishsim.model.stock.revision import catch_values

from ..plan import Overfishing, Plan, Rebuild

_GREATEST_F = 5  # at any age, as in AGEPRO
_DIGITS = 12
_TABLES = {"f": "f_by_year", "catch": "catch_by_year", "landings": "landings_by_year"}


def with_planned_years(by_age: AgeStructure, plan: Plan, start: int) -> AgeStructure:
    """Status quo is the first year's biology, and a later one is kept where it differs."""
    if len(plan.biology[0].maturity) != len(by_age.ages):
        raise InputError("has other ages than the tables beside it. Import it alone.")
    periods: list[Period] = []
    for year, biology in enumerate(plan.biology, start):
        if not by_age.fbar(biology.f) > 0:
            raise InputError(f"F is 0 at the Fbar ages in {year}. Choose other ages.")
        biology = _times(biology, by_age.status_quo_f / by_age.fbar(biology.f))
        if not periods or not np.allclose(
            _figures(biology), _figures(periods[-1].biology), 1e-9, 0
        ):
            periods.append(Period(year, year, biology))
    return replace(by_age, biology=periods[0].biology, forecast=tuple(periods[1:]))


def _times(biology: Biology, factor: float) -> Biology:
    fleets = tuple(replace(fleet, f=fleet.f * factor) for fleet in biology.fleets)
    return replace(biology, f=biology.f * factor, fleets=fleets)


def _figures(biology: Biology) -> np.ndarray:
    arrays = [value for value in vars(biology).values() if isinstance(value, np.ndarray)]
    arrays += [value for part in biology.parts for value in catch_values(part).values()]
    return np.concatenate([one.ravel() for one in arrays])


def planned_settings(plan: Plan, by_age: AgeStructure, start: int, units: Units) -> dict[str, Any]:
    """All goes through the rule's schedule, so that its slider and every other rule still work."""
    rule: dict[str, Any] = {"type": "schedule"}
    only_landings = set(plan.controls) - {"f"} == {"landings"}
    if only_landings:
        rule["tac_counts"] = "landings"
    shares: dict[str, dict[str, Any]] = {name: {} for name in by_age.fleet_names}
    for at, (control, amounts) in enumerate(zip(plan.controls, plan.amounts, strict=True)):
        year, total = str(start + at), amounts.sum()
        table = "catch_by_year" if only_landings and control != "f" else _TABLES[control]
        value = total * units.to_biomass
        if control == "f" or not total:
            table, value = "f_by_year", by_age.fbar(plan.biology[at].f) * bool(total)
        if table == "catch_by_year" and at == 0 and len(plan.controls) > 1 and not shares:
            table = "interim_catch"
        rule.setdefault(table, {})[year] = significant(float(value), _DIGITS)
        for own, amount in zip(shares.values(), amounts, strict=False):
            if table != "f_by_year":
                own[year] = significant(float(amount / total), _DIGITS)
            elif own and [*own.values()][-1] != FOLLOWS:
                own[year] = FOLLOWS
    settings: dict[str, Any] = {"years": len(plan.controls), "rule": rule}
    if set(plan.controls) != {"f"}:
        cap = significant(float(_GREATEST_F / by_age.biology.f.max()), 4)
        rule["max_multiplier"] = min(cap, SETTINGS["rule.max_multiplier"].bounds[1])
    if any(shares.values()):
        settings["fleets"] = {"share": shares}
    # Every replicate starts as many futures as the next.
    usual, replicates = SETTINGS["runs"].default, len(by_age.replicates)  # type: ignore[arg-type]
    if usual % replicates:
        settings["runs"] = min(usual + -usual % replicates, MAX_RUN_YEARS // settings["years"])
    return settings


def search_of(
    plan: Plan, by_age: AgeStructure, start: int, units: Units
) -> Rebuild | Overfishing | None:
    """In the stock's unit, and on its scale of F."""
    if not isinstance(search := plan.search, Rebuild):
        return search
    per_f = {
        year: float(by_age.fbar(plan.biology[year - start].f) / plan.total_f[year - start])
        for year in search.fbar_per_f
    }
    return replace(search, level=search.level * units.to_biomass, fbar_per_f=per_f)


def recruitment_in(settings: Mapping[str, Any], to_biomass: float) -> dict[str, Any]:
    """A reader gives levels of SSB in numbers x weight, which need not be the biomass unit."""

    def times(value: Any, factor: float) -> Any:
        return [times(one, factor) for one in value] if isinstance(value, list) else value * factor

    factors = dict.fromkeys(("k", "hinge", "states"), to_biomass) | {"alpha": 1 / to_biomass}
    if settings.get("per_spawner"):
        factors["listed"] = 1 / to_biomass
    scaled = {key: times(settings[key], by) for key, by in factors.items() if key in settings}
    if "mixture" in settings:
        scaled["mixture"] = [recruitment_in(one, to_biomass) for one in settings["mixture"]]
    return {**settings, **scaled}
