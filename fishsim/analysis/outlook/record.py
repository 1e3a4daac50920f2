"""A projection for the minutes: its results, and all that is needed to repeat it."""

import pandas as pd

from ... import __version__
from ...common.table import Column, Layout, table
from ...model.naming import unit_of
from ...model.scenario import SETTINGS, Scenario, settings_in_use
from .answer import Outlook, quantity_labels
from .catch_parts import catch_parts, parts_table
from .plans import is_plan, plan_table
from .projection import Projection, by_run
from .verdict import uncertainties


def result_tables(outlook: Outlook, runs: Projection | None = None) -> list[pd.DataFrame]:
    """The sheets of a workbook. With `runs`, every single run is among them."""
    rows = [
        ("Answer", outlook.sentence),
        *((one.label, f"{one.value} ({one.detail})") for one in outlook.figures()),
        *(("Caution", caution) for caution in outlook.cautions),
        ("Uncertainty", uncertainties(outlook.scenario)),
    ]
    answer = table("Answer", rows, {"item": Column("Item", "text"), "text": Column("", "text")})
    tables = [outlook.by_year(), answer, settings_table(outlook.scenario)]
    if catch_parts(outlook.scenario.stock):
        tables.append(parts_table(outlook))
    if is_plan(outlook.scenario):
        tables.append(plan_table(outlook))
    return [*tables, single_run_table(runs)] if runs else tables


def settings_table(scenario: Scenario) -> pd.DataFrame:
    stock = scenario.stock
    rows = [
        ("Stock", "stock", stock.name, ""),
        ("Its source", "", stock.source, ""),
        ("Its fingerprint", "fingerprint", stock.fingerprint, ""),
        ("fishsim version", "", __version__, ""),
    ]
    for path, value in settings_in_use(scenario).items():
        text = SETTINGS[path].text(value)
        text = f"{len(value):,} entries: see the scenario file" if len(text) > 2000 else text
        rows.append((SETTINGS[path].label, path, text, unit_of(stock, path)))
    labels = {"setting": "Setting", "key": "Key", "value": "Value", "unit": "Unit"}
    return table("Settings", rows, {name: Column(label, "text") for name, label in labels.items()})


def single_run_table(runs: Projection) -> pd.DataFrame:
    labels = quantity_labels(runs.scenario)
    data = by_run(runs.years, runs.quantities)
    columns = {"run": Column("Run", "text"), "year": Column("Year", "text")}
    columns |= {
        name: Column(label, "f" if name == "f" else "amount") for name, label in labels.items()
    }
    frame = pd.DataFrame(data, copy=False)  # `table` would copy it twice, and it can be 100 MB
    frame.attrs["layout"] = Layout("Single runs", columns)
    return frame
