"""Finding stocks: the examples, a lab's own folder, or one path."""

import os
from functools import cache
from importlib import resources
from pathlib import Path

from ..model.errors import InputError, in_file, suggestion
from ..model.stock import Stock
from .stock_folder import FILES, read_stock_folder

DEFAULT_STOCK = "north-sea-herring"


def example_names() -> list[str]:
    folders = resources.files("fishsim_data").iterdir()
    names = [folder.name for folder in folders if folder.joinpath("stock.toml").is_file()]
    return sorted(names, key=lambda name: (name != DEFAULT_STOCK, name))


def load_stock(name_or_path: str | os.PathLike[str]) -> Stock:
    """An example by its name, or a stock folder, zip or workbook by its path."""
    if isinstance(name_or_path, str) and name_or_path in example_names():
        return _example(name_or_path)
    path = Path(name_or_path)
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on an overlong name
        hint = suggestion(path.name, example_names())
        raise InputError(f"there is no such example, folder or file. {hint}", file=str(path))
    with in_file(path):
        files = {p.as_posix(): p.read_bytes() for p in path.iterdir() if p.name.lower() in FILES}
        return read_stock_folder(files, path.resolve().name)


def stock_library(directory: Path | None = None) -> tuple[dict[str, Stock], list[InputError]]:
    """The examples and the stocks in `directory` by id, and the faults of any broken ones."""
    stocks = {name: _example(name) for name in example_names()}
    faults = []
    for path in sorted(directory.iterdir()) if directory else []:
        try:
            stock = load_stock(path)
            stocks[stock.id] = stock
        except InputError as error:
            faults.append(error)
    return stocks, faults


@cache
def _example(name: str) -> Stock:
    folder = resources.files("fishsim_data").joinpath(name)
    files = {f"{name}/{file.name}": file.read_bytes() for file in folder.iterdir()}
    return read_stock_folder(files, name)
