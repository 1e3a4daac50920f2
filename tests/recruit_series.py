"""Stocks with a made-up history of spawners and recruits, for tests of fitting."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fishsim import load_stock
from fishsim.model.stock.assessed import HISTORY_COLUMNS


def stock_with(ssb, recruits, ages=True, **covariates):
    """The southern Gulf cod with these pairs. Covariates stand in the spawning year."""
    cod = load_stock("southern-gulf-cod")
    spawned = np.arange(-len(ssb), 0) + cod.start_year - 3
    history = pd.DataFrame(
        index=pd.RangeIndex(spawned[0], cod.start_year, name="year"),
        columns=[*HISTORY_COLUMNS, *covariates],
        dtype=float,
    )
    history["ssb"] = float(ssb[-1])
    for name, values in {"ssb": ssb, **covariates}.items():
        history.loc[spawned, name] = np.asarray(values, float)
    history.loc[spawned + 3, "recruits"] = np.asarray(recruits, float)
    return replace(cod, name="Made-up", history=history, age_structure=cod.by_age if ages else None)
