"""What was read, recomputed and set beside the file's own figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...common.table import Column, table
from ..tabular.headings import WORDS
from .record import Series


def comparison_table(
    recomputed: Mapping[str, Series] | None = None,
    own: Mapping[str, Series] | None = None,
    unit: str = "",
) -> pd.DataFrame:
    """SSB and catch by year from the arrays, beside the file's own where it has them."""
    recomputed, own = recomputed or {}, own or {}
    years = np.array(sorted({year for one in recomputed.values() for year in one.values}), int)
    data: dict[str, np.ndarray] = {"year": years}
    columns = {"year": Column("Year", "text")}
    for name, series in recomputed.items():
        group = f"{WORDS[name][0].upper()}{WORDS[name][1:]} ({unit})"
        data[name], columns[name] = series.in_years(years), Column("Recomputed", group=group)
        if name in own and np.isfinite(theirs := own[name].in_years(years)).any():
            data[f"{name}_in_file"] = theirs
            data[f"{name}_difference"] = data[name] / np.where(theirs > 0, theirs, np.nan) - 1
            columns[f"{name}_in_file"] = Column("In the file", group=group)
            columns[f"{name}_difference"] = Column("Difference", "change", group)
    return table("Recomputed from the figures by age", data, columns)
