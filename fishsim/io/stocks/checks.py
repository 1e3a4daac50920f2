"""Checks that all the tables of a stock share."""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, suggestion
from ...model.stock.assessed import AgeStructure, Biology
from ...model.stock.revision import LANDINGS
from ..tabular.rows import MAX_LINES
from ..tabular.tables import Table
from .settings import LARGEST_VALUE

FRACTIONS = ("maturity", "f_before_spawning", "m_before_spawning", "landed_fraction")
_HIGHEST = {**dict.fromkeys(FRACTIONS, 1.0), "f": 50.0, "m": 50.0, "fbar": 50.0}


def highest(quantity: str) -> float:
    return _HIGHEST.get(quantity, LARGEST_VALUE)


def check_extent(file: str, years: int, seasons: int, ages: int) -> None:
    """The past biology has a line for each year, season and age, and must fit into one table."""
    if years * seasons * ages > MAX_LINES:
        cause = f"too large: years x seasons x ages can be at most {MAX_LINES:,}."
        raise InputError(cause, file=file)


def find_columns(
    table: Table, needed: Sequence[str], optional: Sequence[str] | None = None
) -> dict[str, int]:
    """Where each column is. Any further ones are allowed unless `optional` lists them."""
    columns: dict[str, int] = {}
    for column, name in enumerate(table.names):
        place = f"column '{table.headers[column]:.40}'"
        if not name:
            if column > 0:  # R and pandas number the rows in a first column with no header
                raise InputError("has values but no header.", f"column {column + 1}", table.file)
        elif name in columns:
            raise InputError("there are two of this name.", place, table.file)
        elif optional is None or name in needed or name in optional:
            columns[name] = column
        elif not table.is_text(column):  # a column of remarks does no harm
            cause = f"is not known. {suggestion(name, [*needed, *optional])}"
            raise InputError(cause, place, table.file)
    for name in needed:
        if name not in columns:
            raise InputError("is missing.", f"column '{name}'", table.file)
    return columns


def check_weight_columns(table: Table, columns: dict[str, int]) -> None:
    """The catch has a weight, or its parts have theirs. A landed fraction may stand alone."""
    needed: Sequence[str] = LANDINGS if columns.keys() & LANDINGS[1:] else ["catch_weight"]
    for name in needed:
        if name not in columns:
            together = f" {', '.join(LANDINGS)} go together." * (name in LANDINGS)
            raise InputError(f"is missing.{together}", f"column '{name}'", table.file)


def biology_fault(structure: AgeStructure, biology: Biology) -> InputError | None:
    """Why a stock cannot be projected with this biology, today's or a coming year's."""
    (low, high), (first, last) = structure.fbar_ages, structure.ages[[0, -1]]
    enter, spawn = structure.recruitment_season, structure.spawning_season
    today = biology is structure.biology
    spawners = biology.maturity * biology.stock_weight
    if not (structure.fbar(biology.f) if today else biology.f[:, structure.in_fbar].sum()) > 0:
        scaled = "status quo" if today else "pattern"
        cause = f"is 0 at all the Fbar ages ({low}-{high}), so there is no {scaled} to scale."
        return InputError(cause, "column 'f'")
    if not spawners.any():
        return InputError("no age is both mature and of any weight.", "column 'maturity'")
    if structure.plus_group and not biology.m[:, -1].any():
        return InputError("is 0, so the plus group would never die.", f"age {last}, column 'm'")
    if enter > spawn and spawners[0] > 0:
        return InputError(
            f"must be 0, since recruits enter in season {enter}, after spawning in season {spawn}.",
            f"age {first}, column 'maturity'",
        )
    return None


def column_numbers(table: Table, column: int) -> Floats:
    """A column of amounts, rates or fractions, each within its range."""
    values = table.numbers(column)
    check_range(table, column, values, highest(table.names[column]))
    return values


def check_range(table: Table, column: int, values: Floats, highest: float, lowest: int = 0) -> None:
    for row in np.flatnonzero((values < lowest) | (values > highest)):
        value = values[row]
        fault = "negative" if value < 0 else f"below {lowest}" if value < lowest else None
        raise table.error(f"{value:g} is {fault or f'above {highest:g}'}.", row, column)
