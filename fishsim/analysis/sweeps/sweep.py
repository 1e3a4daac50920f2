"""A tidy row of indicators for every option of a grid."""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from ...common.errors import InputError
from ...common.progress import checkpoint
from ...common.settings import Number, Numbers
from ...common.table import Column, table
from ...engine.threads import in_parallel, thread_count
from ...io.exports import check_target, write_tables
from ...model.naming import label_of
from ...model.scenario import SETTINGS, Scenario
from ..arguments import check_scenario
from ..outlook.cautions import cautioning, of_assumptions, with_cautions
from .cluster import on_cluster
from .grid import STOCK, Grid
from .journal import Journal
from .rows import Row, columns, digest, failed_row, row_of

_OPTIONS_PER_THREAD = 2
_MOST_CAUTIONS = 5


@cautioning
def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any] | str],
    *,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run every combination of some settings, and give a row of indicators for each.

    Parameters
    ----------
    scenario : Scenario
        What all the options share.
    vary : mapping
        By a setting's path, ``"seed"`` or ``"stock"``: a list of values, or a text such as
        ``"300:700:50"`` (start, end, step). Amounts are in each stock's own units.
    out : str or path, optional
        A ``.csv`` or ``.xlsx`` to write. With it, an interrupted sweep resumes.
    scheduler : str, optional
        The address of a Dask scheduler, on whose cluster to run.
    progress : bool, default True
        Whether to show a progress bar.

    Returns
    -------
    pandas.DataFrame
        The varied settings, and over the judged years the ``risk`` (a fraction), ``catch_mean``,
        ``ssb_final`` and more. An option that cannot run has NaN and a ``note``.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> rows = fishsim.sweep(scenario, {"rule.tac": "300:400:100", "seed": [1, 2]}, progress=False)
    >>> rows["catch_mean"].round().tolist()
    [300.0, 300.0, 400.0, 400.0]
    """
    check_scenario(scenario)
    grid, target = Grid(scenario, vary), None if out is None else Path(out)
    if target:
        check_target(target)
    journal, keys = Journal(target), list[str]()
    faults: dict[str, Row] = {}
    assumed: dict[str, None] = {}

    def unfinished() -> Iterator[tuple[str, Scenario]]:
        started = set()
        for values in grid:
            try:
                option = grid.option(values)
                assumed.update(
                    dict.fromkeys(of_assumptions(option)) if len(assumed) < _MOST_CAUTIONS else {}
                )
                keys.append(key := digest(option))
            except InputError as error:
                keys.append(key := str(error))
                faults[key] = failed_row(error)
            if key in faults or key in journal.rows or key in started:
                bar.update()
            else:
                started.add(key)
                yield key, option

    with tqdm(total=len(grid), unit=" options", disable=not progress, delay=0.5) as bar:
        for key, row in (
            on_cluster(unfinished(), scheduler) if scheduler else _on_threads(unfinished())
        ):
            journal.add(key, row)
            bar.update()
            checkpoint(len(keys), len(grid))
    rows = [journal.rows.get(key) or faults[key] for key in keys]
    if all(row["note"] for row in rows):
        journal.remove()
        cause, *where = rows[0].get("fault", [rows[0]["note"]])  # an older journal has only notes
        raise InputError(
            f"{cause.rstrip('.')}. That stops the first, and no option can run.", *where
        )
    frame = with_cautions(_table(grid, rows), assumed)
    if target:
        write_tables([frame], target)
    journal.remove()
    return frame


def _on_threads(options: Iterator[tuple[str, Scenario]]) -> Iterator[tuple[str, Row]]:
    while some := dict(islice(options, _OPTIONS_PER_THREAD * thread_count())):
        yield from zip(some, in_parallel(row_of, list(some.values())), strict=True)


def _table(grid: Grid, rows: list[Row]) -> pd.DataFrame:
    stock, named = grid.scenario.stock, dict[str, Column]()
    several = STOCK in grid.axes
    for path, values in grid.axes.items():
        if path == STOCK:
            named |= {STOCK: Column("Stock", "text"), "unit": Column("Unit", "text")}
            continue
        label = SETTINGS[path].label if several else label_of(stock, path)
        named[path] = Column(
            label, "exact" if all(isinstance(v, float) for v in values) else "text"
        )

    def cells(values: Mapping[str, Any]) -> Row:
        shown = {path: _cell(path, value) for path, value in values.items() if path != STOCK}
        if several:
            one = values[STOCK]
            units = dict.fromkeys((one.units.biomass, one.units.ssb))
            shown |= {STOCK: one.id or one.name, "unit": ", SSB ".join(units)}
        return shown

    data = [cells(values) | row for values, row in zip(grid, rows, strict=True)]
    units = ("its unit", "its unit") if several else (stock.units.biomass, stock.units.ssb)
    return table("Sweep", data, named | columns(*units))


def _cell(path: str, value: Any) -> Any:
    setting = SETTINGS[path]
    plain = isinstance(value, bool) or (
        isinstance(setting, Number) and not isinstance(setting, Numbers)
    )
    return value if plain else setting.text(value)
