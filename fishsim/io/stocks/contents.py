"""A stock taken apart into the settings and tables that would build it again, and so edited."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from ...model.stock.assessed import AgeStructure, Biology, EggUnits, Period, Stock
from ..tabular.cells import listed
from ..tabular.headings import WORDS
from ..tabular.rows import Row
from ..tabular.tables import Table
from .build import build_stock
from .by_age import AT_SPAWNING, BY_SEASON, NEEDED, OPTIONAL
from .settings import FORMAT

_EDITED = " (edited)"


def settings_of(stock: Stock) -> dict[str, Any]:
    """The keys of stock.toml, without the empty ones."""
    settings: dict[str, Any] = {"format": FORMAT if _has_additions(stock) else 1}
    for key in ("name", "source", "notes", "start_year", "recruitment_lag"):
        settings[key] = getattr(stock, key)
    if by_age := stock.age_structure:
        settings |= {"fbar_ages": list(by_age.fbar_ages), "plus_group": by_age.plus_group}
        if by_age.seasons > 1:
            settings["recruitment_season"] = by_age.recruitment_season
            settings["spawning_season"] = by_age.spawning_season
    settings["assumed_recruitment_years"] = list(stock.assumed_recruitment_years)
    settings["units"] = asdict(stock.units)
    settings["reference"], settings["defaults"] = dict(stock.reference), dict(stock.defaults)
    settings["cautions"] = dict(stock.cautions)
    return {key: value for key, value in settings.items() if value not in ("", [], {})}


def _has_additions(stock: Stock) -> bool:
    """Whether it has anything that format 1 cannot hold."""
    return bool(stock.cautions) or isinstance(stock.units, EggUnits)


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
    order = [name for name in ("age", "season", *NEEDED, *OPTIONAL) if name in columns]
    tables = {"ages": pd.DataFrame(columns)[order]}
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
    changed = list(dict.fromkeys(name for _, name in cells))
    if cells:
        tables["ages"] = tables["ages"].astype(object)
    for (row, name), text in cells.items():
        tables["ages"].loc[row, name] = text.strip()
    words = [WORDS[name] for name in changed] + ["reference points"] * (
        reference != stock.reference
    )
    if not words:
        return stock
    said = [f"Edited by hand: {listed(words)}."]
    # The futures would go on starting from the replicates, and the edit would do nothing.
    if "numbers" in changed and tables.pop("replicates", None) is not None:
        errors = {**stock.defaults.get("uncertainty", {}), "start_replicates": False}
        settings["defaults"] = {**stock.defaults, "uncertainty": errors}
        said.append("The replicates of the old numbers are left out.")
    # A caution about a stand-in ends when the real values are given.
    settings["cautions"] = {about: text for about, text in stock.cautions if about not in changed}
    settings["notes"] = " ".join([stock.notes, *(one for one in said if one not in stock.notes)])
    settings["name"] = stock.name.removesuffix(_EDITED) + _EDITED
    new = stock_from(settings | {"reference": dict(reference)}, tables)
    return replace(new, id=slug(new.name))


def slug(name: str) -> str:
    """A stock's name as the name of a file."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower())[:60].strip("-") or "stock"


def _columns(by_age: AgeStructure, biology: Biology) -> dict[str, np.ndarray]:
    columns: dict[str, np.ndarray] = {"age": np.tile(by_age.ages, by_age.seasons)}
    if by_age.seasons > 1:
        columns["season"] = np.repeat(np.arange(1, by_age.seasons + 1), len(by_age.ages))
    for name in AT_SPAWNING:
        values = np.full_like(biology.f, np.nan)
        values[by_age.spawning_season - 1] = getattr(biology, name)
        columns[name] = values.ravel()
    return columns | {name: getattr(biology, name).ravel() for name in BY_SEASON}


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
