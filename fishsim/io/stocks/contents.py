"""A stock taken apart into the settings and tables that would build it again, and so edited."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from ...model.stock.assessed import AgeStructure, Biology, Fleet, Period, Stock
from ...model.stock.revision import LANDINGS, OF_A_FLEET, catch_values, changed
from ..tabular.cells import listed
from ..tabular.headings import WORDS
from ..tabular.rows import Row
from ..tabular.tables import Table
from .build import build_stock
from .by_age import AT_SPAWNING, BY_SEASON, NEEDED, OPTIONAL
from .formats import format_of

_EDITED = " (edited)"


def settings_of(stock: Stock) -> dict[str, Any]:
    """The keys of stock.toml, without the empty ones."""
    settings: dict[str, Any] = {"format": format_of(stock)}
    for key in ("name", "source", "notes", "start_year", "recruitment_lag"):
        settings[key] = getattr(stock, key)
    if by_age := stock.age_structure:
        settings |= {"fbar_ages": list(by_age.fbar_ages), "plus_group": by_age.plus_group}
        if by_age.fbar_weighting != "none":
            settings["fbar_weighting"] = by_age.fbar_weighting
        if by_age.seasons > 1:
            settings["recruitment_season"] = by_age.recruitment_season
            settings["spawning_season"] = by_age.spawning_season
    settings["assumed_recruitment_years"] = list(stock.assumed_recruitment_years)
    settings["units"] = asdict(stock.units)
    settings["reference"], settings["defaults"] = dict(stock.reference), dict(stock.defaults)
    settings["cautions"] = dict(stock.cautions)
    return {key: value for key, value in settings.items() if value not in ("", [], {})}


def tables_of(stock: Stock) -> dict[str, pd.DataFrame]:
    tables = age_tables(stock.age_structure) if stock.age_structure else {}
    if len(stock.history):
        tables["history"] = stock.history.reset_index()
    return tables


def age_tables(by_age: AgeStructure) -> dict[str, pd.DataFrame]:
    numbers = np.full_like(by_age.biology.f, np.nan)
    numbers[0, 1:] = by_age.numbers[1:]
    numbers[by_age.recruitment_season - 1, 0] = by_age.numbers[0]
    columns = {"numbers": numbers.ravel(), **_columns(by_age, by_age.biology)}
    tables = {"ages": _in_order(pd.DataFrame(columns))}
    if fleets := by_age.biology.fleets:
        rows = [{"fleet": fleet.name, **_columns(by_age, fleet)} for fleet in fleets]
        tables["fleets"] = _stacked(rows)
    if by_age.forecast:
        tables["forecast"] = _forecast(by_age)
    if by_age.periods:
        tables["biology"] = _periods(by_age, by_age.periods)
    if by_age.replicates is not None:
        tables["replicates"] = pd.DataFrame(by_age.replicates, columns=list(map(str, by_age.ages)))
    return tables


def stock_from(
    settings: Mapping[str, Any], frames: Mapping[str, pd.DataFrame], id: str = ""
) -> Stock:
    """A validated stock from what `settings_of` and `tables_of` give."""
    tables = {name: _table(f"the table of {name}", frame) for name, frame in frames.items()}
    return build_stock(settings, tables, "", id)


def revised(
    stock: Stock, settings: Mapping[str, Any] | None = None, **tables: pd.DataFrame
) -> Stock:
    """The stock with some settings or tables replaced, and validated again."""
    return stock_from(
        settings_of(stock) | dict(settings or {}), tables_of(stock) | tables, stock.id
    )


def edited(
    stock: Stock, reference: Mapping[str, float], cells: Mapping[tuple[int, str], str]
) -> Stock:
    """`cells` holds what was typed into the table of ages, by row and column."""
    settings, tables = settings_of(stock), tables_of(stock)
    columns = list(dict.fromkeys(name for _, name in cells))
    if cells:
        tables["ages"] = tables["ages"].astype(object)
    for (row, name), text in cells.items():
        tables["ages"].loc[row, name] = text.strip()
    words = [WORDS.get(name, name.replace("_", " ")) for name in columns] + ["reference points"] * (
        reference != stock.reference
    )
    if not words:
        return stock
    if set(columns) & set(OF_A_FLEET):
        tables |= _in_step(stock, tables["ages"], cells)
    said = [f"Edited by hand: {listed(words)}."]
    # The futures would go on starting from the replicates, and the edit would do nothing.
    if "numbers" in columns and tables.pop("replicates", None) is not None:
        errors = {**stock.defaults.get("uncertainty", {}), "start_replicates": False}
        settings["defaults"] = {**stock.defaults, "uncertainty": errors}
        said.append("The replicates of the old numbers are left out.")
    # A caution about a stand-in ends when the real values are given.
    settings["cautions"] = {about: text for about, text in stock.cautions if about not in columns}
    settings["notes"] = " ".join([stock.notes, *(one for one in said if one not in stock.notes)])
    settings["name"] = stock.name.removesuffix(_EDITED) + _EDITED
    new = stock_from(settings | {"reference": dict(reference)}, tables)
    return replace(new, id=slug(new.name))


def slug(name: str) -> str:
    """A stock's name as the name of a file."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower())[:60].strip("-") or "stock"


def _in_step(
    stock: Stock, ages: pd.DataFrame, cells: Mapping[tuple[int, str], str]
) -> dict[str, pd.DataFrame]:
    """The tables of ages and fleets, once the parts of the catch have followed an edit."""
    typed, old = stock_from(settings_of(stock), {"ages": ages}).by_age, stock.by_age.biology
    said: dict[str, np.ndarray] = {}
    for name, values in catch_values(typed.biology).items():
        rows = [row for row, column in cells if column == name]
        said[name] = np.full_like(values, np.nan)
        said[name].flat[rows] = values.flat[rows]
    new = changed(old, said, {})
    parts = {name: getattr(new, name) for name in ("f", "catch_weight", "landings", "fleets")}
    return age_tables(replace(typed, biology=replace(typed.biology, **parts)))


def _columns(by_age: AgeStructure, part: Biology | Fleet) -> dict[str, np.ndarray]:
    columns: dict[str, np.ndarray] = {"age": np.tile(by_age.ages, by_age.seasons)}
    if by_age.seasons > 1:
        columns["season"] = np.repeat(np.arange(1, by_age.seasons + 1), len(by_age.ages))
    if isinstance(part, Biology):
        for name in AT_SPAWNING:
            values = np.full_like(part.f, np.nan)
            values[by_age.spawning_season - 1] = getattr(part, name)
            columns[name] = values.ravel()
        columns |= {name: getattr(part, name).ravel() for name in BY_SEASON}
    return columns | {name: values.ravel() for name, values in catch_values(part).items()}


def _in_order(frame: pd.DataFrame) -> pd.DataFrame:
    order = ("year", "fleet", "age", "season", *NEEDED, *OPTIONAL, *LANDINGS)
    return frame[[name for name in order if name in frame]]


def _stacked(parts: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    return _in_order(pd.concat(map(pd.DataFrame, parts), ignore_index=True))


def _forecast(by_age: AgeStructure) -> pd.DataFrame:
    """Only what changes in each year, so that an edit of status quo reaches all the rest."""
    keys = ["year", "fleet", "age", "season"]
    fleets = np.repeat([None, *by_age.fleet_names], by_age.biology.f.size)  # type: ignore[arg-type]

    def whole(biology: Biology) -> pd.DataFrame:
        columns = [_columns(by_age, part) for part in biology.parts]
        if biology.fleets:  # whose totals these are
            del columns[0]["f"], columns[0]["catch_weight"]
        return _stacked(columns)

    years, before = [], whole(by_age.biology)
    for period in by_age.forecast:
        now = whole(period.biology)
        moved = now.notna() & (now != before)
        # A weight that is left out follows the rest of its row, and the row for all fleets.
        weights = [name for name in OF_A_FLEET if name != "f" and name in now]
        weighed = moved[weights].any(axis=1).to_numpy().reshape(-1, by_age.biology.f.size)
        moved.loc[(weighed | weighed[0]).ravel(), weights] = True
        said = now.where(moved)
        rows = said.notna().any(axis=1)
        rows[0] |= not rows.any()
        labels = now.filter(keys).assign(year=period.first_year, fleet=fleets)
        years.append(said.assign(**labels)[rows])
        before = now
    return _in_order(pd.concat(years, ignore_index=True).dropna(axis=1, how="all"))


def _periods(by_age: AgeStructure, periods: Sequence[Period]) -> pd.DataFrame:
    parts = [_columns(by_age, period.biology) for period in periods]
    years = np.repeat([period.label for period in periods], by_age.biology.f.size)
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return pd.DataFrame({"years": years, **columns})


def _table(name: str, frame: pd.DataFrame) -> Table:
    rows: list[Row] = [
        (
            line,
            [cell if isinstance(cell, str) else np.nan if cell is None else cell for cell in row],
        )
        for line, row in enumerate(frame.to_numpy(dtype=object).tolist(), 1)
    ]
    return Table(name, [str(header) for header in frame.columns], rows, separator=",")
