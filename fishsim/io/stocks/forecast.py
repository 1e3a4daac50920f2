"""forecast.csv: the biology and selection of coming years. Each value holds until the next."""

from collections import defaultdict

import numpy as np

from ...common import limits
from ...common.arrays import Floats
from ...common.errors import InputError
from ...model.stock.assessed import AgeStructure, Biology, Period
from ...model.stock.revision import LANDINGS, OF_A_FLEET, catch_values, changed
from ..allowance import VALUES, spend
from ..tabular.cells import is_missing, listed, quoted
from ..tabular.rows import MAX_LINES
from ..tabular.tables import Table
from .by_age import AT_SPAWNING, BY_SEASON, AgeRows, AgeTable
from .checks import biology_fault, find_columns
from .fleets import LONGEST_NAME, fleet_name

_WHOLE = ""  # in place of a fleet's name


def read_forecast(
    table: Table, base: AgeTable, today: AgeStructure, start_year: int
) -> tuple[Period, ...]:
    quantities = (*BY_SEASON, *AT_SPAWNING, *LANDINGS)
    if "numbers" in table.names:
        cause = "cannot be given by year. Recruits by year are a setting, forecast.recruits."
        raise InputError(cause, "column 'numbers'", table.file)
    columns = find_columns(table, ("year", "age"), ("season", "fleet", *quantities))
    rows = AgeRows(table, columns, base)
    groups = _rows_by_year_and_fleet(table, columns, today.fleet_names, start_year)
    size = len(groups) * today.biology.f.size * (len(today.fleet_names) + 1)
    if size > MAX_LINES:
        cause = f"too large: years x seasons x ages x (fleets + 1) can be at most {MAX_LINES:,}."
        raise InputError(cause, file=table.file)
    spend(VALUES, size * len(quantities), table.file)
    periods, biology = [], today.biology
    for year in sorted(groups):
        said = {name: _said(rows, own, name, biology) for name, own in groups[year].items()}
        whole = said.pop(_WHOLE, {})
        for name, values in said.items():
            _move_to_whole(values, whole, rows, groups[year][name])
        biology = changed(biology, whole, said)
        if fault := biology_fault(today, biology):
            raise InputError(fault.cause, f"year {year}, {fault.place}", table.file)
        periods.append(Period(year, year, biology))
    return tuple(periods)


def _rows_by_year_and_fleet(
    table: Table, columns: dict[str, int], fleets: list[str], start_year: int
) -> dict[int, dict[str, list[int]]]:
    years = table.whole_numbers(columns["year"])
    last_year = start_year + limits.MAX_YEARS - 1
    for row in np.flatnonzero((years < start_year) | (years > last_year)):
        cause = f"{years[row]:g} is outside the years of a projection, {start_year}-{last_year}."
        past = " Past years belong in biology.csv." * bool(years[row] < start_year)
        raise table.error(cause + past, row, columns["year"])
    texts = table.texts(columns["fleet"]) if "fleet" in columns else [_WHOLE] * len(years)
    known = {name.casefold(): name for name in fleets}
    groups: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, text in enumerate(texts):
        name = fleet_name(text[: 10 * LONGEST_NAME])
        if not is_missing(name) and name.casefold() not in known:
            offer = f"Its fleets are {listed(fleets, 12)}." if fleets else "It has no fleets.csv."
            cause = f"the stock has no fleet {quoted(name)}. {offer}"
            raise table.error(cause, at, columns["fleet"])
        groups[int(years[at])][known.get(name.casefold(), _WHOLE)].append(at)
    return groups


def _said(rows: AgeRows, own: list[int], fleet: str, biology: Biology) -> dict[str, Floats]:
    """What some rows say, in the shapes of a `Biology`."""
    parts = [one for one in biology.fleets if one.name == fleet] if fleet else biology.parts
    parted = {name for part in parts for name in catch_values(part)}
    said = {}
    for name, grid in rows.grids(own).items():
        if name in LANDINGS and name not in parted:
            for row in np.array(own)[~np.isnan(rows.values[name][own])]:
                where = f"'{fleet}' has none in fleets.csv" if fleet else "ages.csv has none"
                cause = f"landings and discards need status quo values too, and {where}."
                raise rows.table.error(cause, row, rows.columns[name])
            continue
        if name.endswith("_weight"):
            grid[grid == 0] = np.nan  # none were weighed
        if name in ("f", "m"):
            grid[: rows.base.enter, 0] = np.nan  # before the recruits are there
        said[name] = rows.base.used(name, grid)
    return said


def _move_to_whole(
    values: dict[str, Floats], whole: dict[str, Floats], rows: AgeRows, own: list[int]
) -> None:
    """One long table repeats the fish's own biology on each fleet's rows."""
    for name in [name for name in values if name not in OF_A_FLEET]:
        new = values.pop(name)
        old = whole.get(name, new)
        for *season, age in np.argwhere(np.abs(new - old) > 1e-9 * old):
            places = rows.places(own)
            row = places[season[0], age] if season else places[:, age].max()
            cause = "is the same for all fleets, but another row of this year and age differs."
            raise rows.table.error(cause, row, rows.columns[name])
        whole[name] = np.where(np.isnan(old), new, old)
