"""fleets.csv: how the status quo F and the catch are shared among fleets."""

import unicodedata
from collections import defaultdict
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import combinations

import numpy as np

from ...common import limits
from ...common.arrays import Floats
from ...common.errors import InputError
from ...model.stock.assessed import Biology, Fleet, Landings
from ...model.stock.revision import LANDINGS, catch_values, pooled
from ..tabular.cells import is_missing, quoted
from ..tabular.rows import tidy
from ..tabular.tables import SUMMARY_ROW, Table
from .by_age import AgeRows, AgeTable, completed_catch
from .checks import check_weight_columns, find_columns
from .settings import printable

LONGEST_NAME = 40
_ALIKE = 0.8  # as "trawl" is to "trwal"
_UNITS_APART = 100  # grams and kilograms differ by 1,000, and two fleets' fish by far less


def with_fleets(biology: Biology, table: Table, base: AgeTable) -> Biology:
    """The status quo biology of `base`, shared among the fleets of the table."""
    if len(table.rows) > limits.MAX_FLEETS * limits.MAX_AGES * limits.MAX_SEASONS:
        raise InputError("has more rows than there can be fleets and ages.", file=table.file)
    columns = find_columns(table, ("fleet", "age", "f"), ("season", "catch_weight", *LANDINGS))
    check_weight_columns(table, columns)
    names = table.texts(columns["fleet"])
    if names and SUMMARY_ROW.fullmatch(names[-1][:LONGEST_NAME]) and names.count(names[-1]) == 1:
        table = replace(table, rows=table.rows[:-1])
    rows = AgeRows(table, columns, base)
    own_rows = _rows_by_fleet(table, columns["fleet"])
    _check_spelling(own_rows, rows)
    given = {name: rows.grids(own) for name, own in own_rows.items()}
    # A weight of 0 says that none were weighed, so it takes that of all fleets together.
    usual = catch_values(biology)
    weighed = [grids.get("catch_weight", 0 * biology.f) for grids in given.values()]
    heaviest = np.nan_to_num(weighed).max(axis=0)
    usual["catch_weight"] = np.where(biology.catch_weight > 0, biology.catch_weight, heaviest)
    fleets = [_fleet(name, given[name], rows, own, usual) for name, own in own_rows.items()]
    shared = pooled(biology, fleets)
    _check_sum(shared, biology, rows)
    caught = [(one.f * one.catch_weight).sum() for one in (shared, biology)]
    if min(caught) > 0 and max(caught) > _UNITS_APART * min(caught):
        cause = f"the weights are {caught[0] / caught[1]:.3g} times those in the table of ages."
        raise InputError(f"{cause} Check their unit.", "column 'catch_weight'", table.file)
    return shared


def fleet_name(cell: str) -> str:
    """A cell as a name that every format of table gives back unchanged."""
    name = " ".join(unicodedata.normalize("NFC", printable(cell)).split())
    while name != (name := tidy(name)):
        pass
    return name


def _rows_by_fleet(table: Table, column: int) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = defaultdict(list)
    spelt: dict[str, str] = {}
    for row, text in enumerate(table.texts(column)):
        if len(text) > 10 * LONGEST_NAME or len(name := fleet_name(text)) > LONGEST_NAME:
            cause = f"{quoted(text)} is too long. A name has at most {LONGEST_NAME} characters."
            raise table.error(cause, row, column)
        if is_missing(name):
            fault = f"'{name}' reads as empty" if name else "is empty"
            raise table.error(f"{fault}. Give each row its fleet's name.", row, column)
        if (first := spelt.setdefault(name.casefold(), name)) != name:
            cause = (
                f"'{name}' and '{first}' differ only in their capitals. Spell one fleet one way."
            )
            raise table.error(cause, row, column)
        rows[name].append(row)
        if len(rows) > limits.MAX_FLEETS:
            cause = f"'{name}' is one fleet too many: a stock has at most {limits.MAX_FLEETS}."
            raise table.error(cause, row, column)
    if not rows:
        raise InputError("has headers but no rows.", file=table.file)
    return rows


def _check_spelling(own_rows: dict[str, list[int]], rows: AgeRows) -> None:
    """A slip in one row's name would make a fleet of it, and the F would still add up."""
    for one, other in combinations(own_rows, 2):
        first, second = (unicodedata.normalize("NFKC", name).casefold() for name in (one, other))
        shared = (rows.places(own_rows[one]) >= 0) & (rows.places(own_rows[other]) >= 0)
        if not shared.any() and SequenceMatcher(None, first, second).ratio() >= _ALIKE:
            odd, usual = sorted((one, other), key=lambda name: len(own_rows[name]))
            cause = (
                f"'{odd}' looks like a slip for '{usual}'. If they are two fleets, give each a row "
                "for every age, with an F of 0 where it does not fish."
            )
            raise rows.table.error(cause, own_rows[odd][0], rows.columns["fleet"])


def _fleet(
    name: str, grids: dict[str, Floats], rows: AgeRows, own: list[int], usual: dict[str, Floats]
) -> Fleet:
    """A fleet does not fish the ages for which it has no row."""
    places = rows.places(own)

    def lacking(column: str, season: int, age: int) -> InputError:
        cause = "needs a number, but is empty or NaN."
        return rows.table.error(cause, places[season, age], rows.columns[column])

    f = np.where(places < 0, 0.0, grids["f"])
    f[: rows.base.enter, 0] = 0
    for season, age in np.argwhere(np.isnan(f)):
        raise lacking("f", season, age)
    for column in grids.keys() & usual.keys() - {"f", "landed_fraction"}:
        grids[column] = np.where(grids[column] == 0, usual[column], grids[column])
    weight, landings = completed_catch(grids, f > 0, lacking)
    weight = np.where(weight > 0, weight, usual["catch_weight"])
    if landings:  # which a coming year may need at an age that is not fished today
        parts = (landings.landings_weight, landings.discards_weight)
        filled = (np.where((f == 0) & (part == 0), weight, part) for part in parts)
        landings = Landings(landings.landed_fraction, *filled)
    return Fleet(name, f, weight, landings)


def _check_sum(shared: Biology, whole: Biology, rows: AgeRows) -> None:
    """Each F may be rounded, to the last place that any is written to, or else the third."""
    written = np.array([whole.f, *(fleet.f for fleet in shared.fleets)])
    places = next((n for n in range(3, 6) if np.allclose(written, written.round(n), 0, 1e-12)), 6)
    rounding = len(written) * 0.5 * 10.0**-places + 1e-3 * whole.f
    for season, age in np.argwhere(np.abs(shared.f - whole.f) > rounding):
        when = f" in season {season + 1}" if rows.base.seasons > 1 else ""
        cause = (
            f"the fleets' F at age {rows.base.ages[age]}{when} adds up to "
            f"{shared.f[season, age]:.6g}, but the table of ages has {whole.f[season, age]:.6g}."
        )
        there = np.flatnonzero((rows.seasons == season + 1) & (rows.ages == rows.base.ages[age]))
        if len(there):
            raise rows.table.error(cause, there[0], rows.columns["f"])
        raise InputError(cause, "column 'f'", rows.table.file)
