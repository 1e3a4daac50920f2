"""The [HARVEST] block and the searches, as a plan."""

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError

from ...plan import Control, Overfishing, Plan, Rebuild
from ...record import Assessment
from .biology import Tables
from .blocks import Block, Input

_CONTROLS: tuple[Control, ...] = ("f", "landings", "catch")
_MOST_F = 50
_MOST_CHANCES = 20


def read_plan(given: Input, tables: Tables, numbers: Floats, part: Assessment) -> Plan:
    block = given.block("HARVEST")
    controls = [_CONTROLS[int(code)] for code in block.numbers(given.years, 0, 2)]
    if not tables.has_discards:
        controls = ["f" if control == "f" else "catch" for control in controls]
    most = np.where(np.array(controls) == "f", _MOST_F, np.inf)
    amounts = np.empty((given.years, given.fleets))
    for fleet in range(given.fleets):
        amounts[:, fleet] = block.numbers(given.years, 0)
        for year in np.flatnonzero(amounts[:, fleet] > most).tolist():
            value = f"{amounts[year, fleet]:g} for {given.start + year}"
            raise block.fault(f"{value} is no F. A quota has the code 1 or 2.")
    fished = np.flatnonzero(amounts.any(axis=1))
    levels = np.ones_like(amounts)
    for year in fished.tolist():
        if controls[year] == "f":
            levels[year] = amounts[year]
        else:
            levels[year] = _taking(tables, year, controls[year], amounts[year], numbers)
    if len(fished):
        # A closed year has the balance of the last one with fishing, or else of the first.
        since = np.maximum(np.searchsorted(fished, range(given.years), "right") - 1, 0)
        levels, first = levels[fished[since]], fished[0]
        how = "F" if controls[first] == "f" else f"quota of {amounts[first].sum():,.0f} t"
        year = given.start + first
        part.notes.append(f"Status quo F comes from the {how} that the input sets for {year}.")
    else:
        part.stated["relative_f"] = True
    threshold = given.block("REFPOINT").numbers(1, 0)[0] if "REFPOINT" in given.blocks else 0
    return Plan(
        [tables.biology(year, levels[year]) for year in range(given.years)],
        controls,
        amounts,
        levels.sum(axis=1),
        _search(given, controls, amounts),
        float(threshold),
    )


def _taking(tables: Tables, year: int, control: Control, quotas: Floats, numbers: Floats) -> Floats:
    """Each fleet's F, if it took its quota from the starting numbers."""
    selection, m, given = tables.selection[:, year], tables.m.means[0, year], tables.given
    counted = selection * (tables.landings if control == "landings" else tables.catch)[:, year]
    for fleet in np.flatnonzero((quotas > 0) & ~(counted @ numbers > 0)):
        cause = f"fleet {fleet + 1} has a quota for {given.start + year}, but can take no fish."
        raise InputError(cause, "[HARVEST]", given.file)
    levels = np.zeros_like(quotas)
    # From below, this rises to the answer. A later year needs only the fleets' rough balance.
    for _ in range(5 if year else 5000):
        z = np.maximum(m + levels @ selection, 1e-12)
        per_f = np.maximum(counted @ (numbers * -np.expm1(-z) / z), 1e-100)
        levels, before = quotas / per_f, levels
        if levels.max() > _MOST_F or np.abs(levels - before).max() <= 1e-12 * levels.max():
            break
    if year:
        return levels / max(levels.sum(), 1)
    if levels.max() > _MOST_F:
        cause = f"the catch of {given.start} is more than the stock can give."
        raise InputError(cause, "[HARVEST]", given.file)
    return levels


def _search(given: Input, controls: list[Control], amounts: Floats) -> Rebuild | Overfishing | None:
    if {"REBUILD", "PSTAR"} <= given.blocks.keys():
        raise InputError("has both [REBUILD] and [PSTAR]. Keep one.", file=given.file)
    if "REBUILD" in given.blocks:
        block = given.block("REBUILD")
        year, level, kind, percent = block.numbers(4, 0).tolist()
        at = _place(given, block, year)
        free = {given.start + y: 1.0 for y in range(1, at + 1) if controls[y] == "f"}
        if not free:
            raise block.fault(f"no year after the first, up to {year:.0f}, is fished at an F.")
        if kind not in (0, 1, 2) or not 0 < percent <= 100 or not level:
            raise block.fault("needs a year, a target, its kind (0, 1 or 2) and a percentage.")
        biomass = None
        if kind:
            weights = given.by_age("STOCK_WEIGHT" if kind == 1 else "MEAN_WEIGHT").means[0, at]
            biomass = weights, (kind - 1) / 2
        return Rebuild(int(year), level, percent / 100, free, biomass)
    if "PSTAR" in given.blocks:
        block = given.block("PSTAR")
        chances = block.numbers(int(block.numbers(1, 1, _MOST_CHANCES)[0]), 1e-4, 1 - 1e-4)
        f, year = block.numbers(1, 1e-6, 5)[0], block.numbers(1)[0]
        at = _place(given, block, year)
        if controls[at] == "f" or not amounts[at].any():
            raise block.fault(f"{year:.0f} must have a quota in [HARVEST].")
        return Overfishing(int(year), float(f), tuple(chances.tolist()))
    return None


def _place(given: Input, block: Block, year: float) -> int:
    if not given.start <= year < given.start + given.years:
        raise block.fault(f"{year:g} is not a projected year.")
    return int(year) - given.start
