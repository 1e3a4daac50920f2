"""An import, with any search that the files leave to a projection."""

import os
import warnings
from pathlib import Path
from typing import Any

from ..io.assessments.importing import ImportResult, assumed, import_paths
from ..model.stock.assessed import Stock


class ImportCaution(UserWarning):
    """Something that an import assumed or doubts."""


def import_stock(*paths: str | os.PathLike[str], **answers: Any) -> Stock:
    """Make a stock from an assessment's files, in any format that fishsim reads.

    Parameters
    ----------
    *paths : str or path
        Files, folders or archives. The format is told from the content: see ``docs/stocks.md``.
    **answers
        What the files do not say, named as the flags of ``fishsim import``: ``name``,
        ``fbar_ages=(2, 6)``, ``plus_group``, ``start_year``, ``numbers_unit``, ``blim``,
        ``tac`` and so on. Where what was read is far from the file's own SSB or catch, an
        `InputError` names the likely cause, unless ``accept_gaps=True``.

    Returns
    -------
    Stock
        Whatever was assumed or is doubtful gives a warning, and stays in the stock's ``notes``.

    Examples
    --------
    >>> import fishsim, pandas as pd
    >>> years = {"Year": range(2019, 2024), "SSB (t)": [480, 550, 510, 580, 600]}
    >>> pd.DataFrame(years).assign(Recruits=[39, 61, 44, 35, 47]).to_csv("summary.csv", index=False)
    >>> cod = fishsim.import_stock("summary.csv", name="Cod", recruitment_lag=1)
    >>> cod.units.biomass, cod.observed("ssb")[2023]
    ('t', 600.0)
    """
    found = with_search_done(import_paths(map(Path, paths), answers))
    stock = found.usable()
    for caution in filter(None, [assumed(found.questions), *found.warnings]):
        warnings.warn(caution, ImportCaution, stacklevel=2)
    return stock


def with_search_done(imported: ImportResult) -> ImportResult:
    """Put what a rebuilding or a P-star search finds into the stock's default schedule."""
    if imported.stock is None or imported.search is None:
        return imported
    from .options.imported_searches import searched  # the engine would slow every other import

    return searched(imported)
