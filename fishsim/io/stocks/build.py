"""The one step that builds and validates a stock, whatever it was read from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...common import limits
from ...common.errors import InputError, in_file
from ...model.stock.assessed import HISTORY_COLUMNS, AgeStructure, Stock
from ..tabular.headings import heading
from ..tabular.tables import Table
from .by_age import AT_SPAWNING, AgeTable, read_periods, read_replicates
from .checks import biology_fault, check_range, column_numbers, find_columns
from .fleets import with_fleets
from .forecast import read_forecast
from .settings import LAST_YEAR, checked_settings

TABLES = ("ages", "history", "biology", "replicates", "fleets", "forecast")


def build_stock(
    settings: Mapping[str, Any], tables: Mapping[str, Table], file: str, id: str = ""
) -> Stock:
    """A stock from the keys of stock.toml (which `file` names) and any of TABLES."""
    if settings.get("format", 1) == 1:
        tables = {name: table for name, table in tables.items() if not _is_stray(name, table)}
    if "ages" not in tables:
        for name in tables.keys() - {"history"}:
            raise InputError("needs the table of ages beside it.", file=tables[name].file)
        if "history" not in tables:
            raise InputError("has neither ages.csv nor history.csv beside it.", file=file)
    with in_file(file):
        if "ages" not in tables and "fbar_ages" in settings:
            raise InputError("gives fbar_ages, but ages.csv is missing.")
        checked = checked_settings(settings, by_age="ages" in tables)
        history = _history(tables.get("history"))
        structure = _age_structure(checked, tables) if "ages" in tables else None
        if structure is None:
            if history["recruits"].isna().all():
                raise InputError("has no recruits, and there is no table of ages.")
            checked.setdefault("start_year", min(int(history.index[-1]) + 1, LAST_YEAR))
        else:
            checked.setdefault("recruitment_lag", int(structure.ages[0]))
            _check_timing(structure, checked["recruitment_lag"])
        for year in checked["assumed_recruitment_years"]:
            if np.isnan(history["recruits"].get(year, np.nan)):
                cause = f"the history has no recruits in {year}."
                raise InputError(cause, "key 'assumed_recruitment_years'")
    passed_on = "name start_year recruitment_lag units source notes reference defaults cautions"
    return Stock(
        **{key: checked[key] for key in passed_on.split()},
        assumed_recruitment_years=checked["assumed_recruitment_years"],
        history=history,
        age_structure=structure,
        id=id,
    )


def _is_stray(name: str, table: Table) -> bool:
    """A folder of format 1 may keep its owner's own results under a name that format 2 uses."""
    by_age = {"age", "catch_weight", "m", *AT_SPAWNING, "landed_fraction"}
    meant = {*table.names, *(heading(header).quantity for header in table.headers)}
    return name in ("fleets", "forecast") and not meant & by_age


def _age_structure(settings: Mapping[str, Any], tables: Mapping[str, Table]) -> AgeStructure:
    timing = {key: settings.get(key, 1) for key in ("recruitment_season", "spawning_season")}
    table = AgeTable(tables["ages"], **timing)
    first, last = table.ages[[0, -1]]
    low, high = settings["fbar_ages"]
    if low < first or high > last:
        raise InputError(f"{low}-{high} is not within the ages {first}-{last}.", "key 'fbar_ages'")
    if table.marks_plus_group and not settings["plus_group"]:
        raise InputError(f"is false, but the last age is written {last}+.", "key 'plus_group'")
    numbers, biology = table.numbers(), table.status_quo()
    structure = AgeStructure(
        ages=table.ages,
        numbers=numbers,
        biology=with_fleets(biology, tables["fleets"], table) if "fleets" in tables else biology,
        fbar_weighting=settings["fbar_weighting"],
        fbar_ages=(low, high),
        plus_group=settings["plus_group"],
        periods=read_periods(tables["biology"], table) if "biology" in tables else (),
        replicates=read_replicates(tables["replicates"], table) if "replicates" in tables else None,
        **timing,
    )
    if fault := biology_fault(structure, structure.biology):
        raise InputError(fault.cause, fault.place, table.file)
    if "forecast" not in tables:
        return structure
    coming = read_forecast(tables["forecast"], table, structure, settings["start_year"])
    return replace(structure, forecast=coming)


def _check_timing(structure: AgeStructure, lag: int) -> None:
    enter, spawn = structure.recruitment_season, structure.spawning_season
    if lag == 0 and enter < spawn:
        raise InputError(
            f"with a lag of 0, recruits cannot enter in season {enter}, before they are spawned "
            f"in season {spawn}.",
            "key 'recruitment_lag'",
        )


def _history(table: Table | None) -> pd.DataFrame:
    if table is None:
        empty = pd.Index([], dtype=np.int64, name="year")
        return pd.DataFrame(index=empty, columns=list(HISTORY_COLUMNS), dtype=float)
    if len(table.rows) > limits.MAX_HISTORY_YEARS:
        raise InputError(f"has more than {limits.MAX_HISTORY_YEARS:,} years.", file=table.file)
    columns = find_columns(table, needed=["year"])
    years = table.whole_numbers(columns["year"])
    check_range(table, columns.pop("year"), years, LAST_YEAR)
    index = pd.Index(years.astype(np.int64), name="year")
    for row in np.flatnonzero(index.duplicated()):
        raise table.error(f"{index[row]} is there twice.", row, table.names.index("year"))
    values = {name: np.full(len(years), np.nan) for name in HISTORY_COLUMNS}
    for name, column in columns.items():
        if name in HISTORY_COLUMNS:
            values[name] = column_numbers(table, column)
            continue
        # "Rec" or "SSB (t)" must not pass for a covariate and leave the real column empty.
        quantity = heading(table.headers[column]).quantity
        meant = {"f": "fbar", "landings": "catch"}.get(quantity or "", quantity)
        if meant in HISTORY_COLUMNS and meant not in columns:
            cause = f"must be headed '{meant}', and be in the units that the stock declares."
            raise InputError(cause, f"column '{table.headers[column]}'", table.file)
        if not table.is_text(column):
            values[name] = table.numbers(column)
    order = [*HISTORY_COLUMNS, *sorted(values.keys() - set(HISTORY_COLUMNS))]
    return pd.DataFrame(values, index=index)[order].sort_index()
