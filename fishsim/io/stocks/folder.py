"""Our own format: stock.toml and a few tables."""

import csv
from pathlib import PurePosixPath

import pandas as pd
import tomli_w

from ...common.errors import InputError
from ...model.stock.assessed import Stock
from ..files import Files
from ..tabular.rows import count_cells
from ..tabular.tables import parse_table
from ..tabular.text import decode, read_toml
from .build import TABLES, build_stock
from .contents import settings_of, tables_of

SETTINGS_FILE = "stock.toml"
FILES = (SETTINGS_FILE, *(f"{table}.csv" for table in TABLES))


def settings_files(files: Files) -> list[str]:
    return [name for name in files if PurePosixPath(name).name.lower() == SETTINGS_FILE]


def folder_files(files: Files, settings_file: str) -> dict[str, str]:
    """The full names of the stock's files that lie beside a stock.toml, by their short names."""
    folder = PurePosixPath(settings_file).parent
    beside = {path.name.lower(): n for n in files if (path := PurePosixPath(n)).parent == folder}
    return {short: name for short, name in beside.items() if short in FILES}


def read_stock_folder(files: Files, id: str = "") -> Stock:
    """The stock in `files`, which are keyed by the names that messages are to use."""
    found = settings_files(files)
    if not found:
        raise InputError(f"there is no {SETTINGS_FILE}. `fishsim import` reads other formats.")
    if len(found) > 1:
        raise InputError(f"a stock has one {SETTINGS_FILE}, but there are {len(found)}.")
    beside = folder_files(files, found[0])
    for file in beside.values():
        count_cells(files[file], file)
    tables = {
        table: parse_table(decode(files[name], name), name)
        for table in TABLES
        if (name := beside.get(f"{table}.csv"))
    }
    return build_stock(read_toml(files[found[0]], found[0]), tables, found[0], id)


def folder_bytes(stock: Stock) -> dict[str, bytes]:
    """The files of the stock's folder, by name."""
    texts = {SETTINGS_FILE: tomli_w.dumps(settings_of(stock), multiline_strings=True)}
    for name, frame in tables_of(stock).items():
        texts[f"{name}.csv"] = _csv(frame)
    return {name: text.encode() for name, text in texts.items()}


def _csv(frame: pd.DataFrame) -> str:
    if "fleet" not in frame:
        return frame.to_csv(index=False, lineterminator="\n")
    # Quoted, a name holds no separator. After an apostrophe, it is no formula and no comment.
    names = frame["fleet"].str.replace(r"^(?=[=+\-@#])", "'", regex=True)
    marked = frame.assign(fleet=names)
    return marked.to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
