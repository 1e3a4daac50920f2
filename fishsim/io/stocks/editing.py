"""A stock with some of its figures changed by hand."""

from collections.abc import Mapping
from dataclasses import replace

from ...model.stock.assessed import Stock
from ..assessments.record import WORDS, listed
from .contents import settings_of, stock_from, tables_of
from .saving import slug

_MARK = " (edited)"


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
    settings["notes"] = " ".join([stock.notes, *(one for one in said if one not in stock.notes)])
    settings["name"] = stock.name.removesuffix(_MARK) + _MARK
    new = stock_from(settings | {"reference": dict(reference)}, tables)
    return replace(new, id=slug(new.name))
