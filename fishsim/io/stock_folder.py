"""Our own format: stock.toml and a few tables."""

from collections.abc import Mapping
from pathlib import PurePosixPath

from ..model.errors import InputError
from ..model.stock import Stock
from .build import TABLES, build_stock
from .tables import parse_table
from .text import decode, read_toml

SETTINGS_FILE = "stock.toml"
FILES = (SETTINGS_FILE, *(f"{table}.csv" for table in TABLES))


def read_stock_folder(files: Mapping[str, bytes], id: str = "") -> Stock:
    """The stock in `files`, which are keyed by the names that messages are to use."""
    found = [name for name in files if PurePosixPath(name).name.lower() == SETTINGS_FILE]
    if len(found) != 1:
        raise InputError(f"a stock has one {SETTINGS_FILE}, but there are {len(found)}.")
    folder = PurePosixPath(found[0]).parent
    beside = {path.name.lower(): n for n in files if (path := PurePosixPath(n)).parent == folder}
    tables = {
        table: parse_table(decode(files[name], name), name)
        for table in TABLES
        if (name := beside.get(f"{table}.csv"))
    }
    return build_stock(read_toml(files[found[0]], found[0]), tables, found[0], id)
