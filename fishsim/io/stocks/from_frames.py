"""A stock from DataFrames, checked exactly as its files would be."""

from collections.abc import Mapping
from dataclasses import asdict
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...common.cautions import warn
from ...common.errors import InputError
from ...model.plausibility import stock_cautions
from ...model.scenario import defaults
from ...model.stock.assessed import Stock, Units
from .build import TABLES
from .contents import stock_from
from .description import start_warning


def make_stock(
    ages: pd.DataFrame | None, history: pd.DataFrame | None = None, **settings: Any
) -> Stock:
    """Make a stock from DataFrames, with the checks that a stock's files get.

    Parameters
    ----------
    ages : pandas.DataFrame or None
        As ``ages.csv``: ``age``, ``numbers`` on 1 January of the start year, ``stock_weight``,
        ``catch_weight``, ``maturity`` (0 to 1), and ``m`` and status quo ``f`` (per year). NaN in
        the first age's numbers has those recruits drawn. Without ages, a stock cannot be projected.
    history : pandas.DataFrame, optional
        As ``history.csv``: ``year``, and any of ``ssb``, ``recruits`` (in the year in which they
        enter), ``fbar`` and ``catch``. In either table, a named index counts as a column.
    **settings
        The keys of ``stock.toml``. A stock with ages needs ``name``, ``start_year``, ``fbar_ages``,
        ``plus_group`` and ``units``, which holds ``numbers`` ("individuals", "thousands",
        "millions" or "billions"), ``weight`` ("g" or "kg") and ``biomass`` ("t" or "kt"). A stock's
        further tables, ``fleets``, ``forecast``, ``biology`` and ``replicates``, are DataFrames
        under those names. ``docs/stocks.md`` lists every key and column.

    Returns
    -------
    Stock
        Figures that look wrong together, as after a slip in the units, give a warning.

    Examples
    --------
    >>> import fishsim, pandas as pd
    >>> ages = pd.DataFrame({"age": [1, 2, 3], "numbers": [90, 50, 40], "maturity": [0, 0.5, 1]})
    >>> ages = ages.assign(stock_weight=[0.2, 1, 2], catch_weight=[0.3, 1, 2], m=0.2, f=0.3)
    >>> history = pd.DataFrame({"year": [2022, 2023], "ssb": [98, 110], "recruits": [70, 85]})
    >>> units = {"numbers": "millions", "weight": "kg", "biomass": "kt"}
    >>> about = {"name": "Cod", "start_year": 2024, "fbar_ages": (2, 3), "plus_group": True}
    >>> fishsim.make_stock(ages, history, units=units, **about)
    <Stock 'Cod' from 2024>
    """
    given = {"ages": ages, "history": history} | settings
    given = {key: value for key, value in given.items() if value is not None}
    frames = {name: _as_in_a_file(given.pop(name), name) for name in TABLES if name in given}
    if not frames:
        raise InputError("a stock needs a table of ages, a history, or both.")
    stock = stock_from(_plain(given), frames)
    defaults(stock)  # so that a fault in them shows now
    warn(filter(None, [start_warning(stock), *stock_cautions(stock)]))
    return stock


def _as_in_a_file(frame: Any, name: str) -> pd.DataFrame:
    """With a named index as columns, and every cell a float or a text."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"must be a pandas DataFrame, not {type(frame).__name__}", name)
    if frame.empty:
        raise InputError("is empty", name)
    keys = [key for key in frame.index.names if key is not None and key not in frame.columns]
    return (frame.reset_index(keys) if keys else frame).astype(object).map(_cell)


def _cell(value: Any) -> float | str:
    if isinstance(value, Real | np.bool_):
        return float(value)
    return np.nan if pd.isna(value) is True else str(value).strip()


def _plain(value: Any) -> Any:
    """As TOML would give it, so that the stock can be saved."""
    if isinstance(value, Units):
        return asdict(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range | np.ndarray | pd.Series | pd.Index):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
