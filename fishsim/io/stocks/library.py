"""Finding stocks: the examples, a lab's own folder, or one path."""

import os
from functools import cache
from importlib import resources
from pathlib import Path

from ...common.errors import InputError, in_file, suggestion
from ...model.stock.assessed import Stock
from ..allowance import one_upload
from ..files import files_at, is_workbook, unpacked
from ..tabular.sheets import read_sheets, weigh_workbook
from .folder import FILES, read_stock_folder
from .workbook import is_stock_workbook, read_stock_workbook

DEFAULT_STOCK = "north-sea-herring"


def example_names() -> list[str]:
    folders = resources.files("fishsim_data").iterdir()
    names = [folder.name for folder in folders if folder.joinpath("stock.toml").is_file()]
    return sorted(names, key=lambda name: (name != DEFAULT_STOCK, name))


def is_example(stock: Stock) -> bool:
    return stock.id in example_names() and _example(stock.id) == stock


def load_stock(name_or_path: str | os.PathLike[str]) -> Stock:
    """Load an example stock, or one in fishsim's own format.

    Parameters
    ----------
    name_or_path : str or path
        An example's name, as ``fishsim stocks`` lists them, or a stock's folder, zip or workbook.

    Returns
    -------
    Stock

    See Also
    --------
    import_stock : For the files of other programs.

    Examples
    --------
    >>> import fishsim
    >>> fishsim.load_stock("icelandic-cod")
    <Stock 'Icelandic cod' from 2018>
    """
    if isinstance(name_or_path, str) and name_or_path in example_names():
        return _example(name_or_path).copy()
    path = Path(name_or_path)
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on an overlong name
        hint = suggestion(path.name, example_names())
        raise InputError(f"there is no such example, folder or file. {hint}", file=str(path))
    if path.name.lower() == FILES[0]:
        path = path.parent
    with in_file(path), one_upload():
        if path.is_dir():
            files = files_at(file for file in _entries(path) if file.name.lower() in FILES)
            return read_stock_folder(files, path.resolve().name)
        files = unpacked(files_at([path]))
        for name, data in files.items():
            if len(files) == 1 and is_workbook(data):
                weigh_workbook(data, name)
                if not is_stock_workbook(sheets := read_sheets(data, name)):
                    raise InputError("has no sheet 'stock'. `fishsim import` reads other formats.")
                return read_stock_workbook(sheets, name, path.stem)
        return read_stock_folder(files, path.stem)


def stock_library(directory: Path | None = None) -> tuple[dict[str, Stock], list[InputError]]:
    """The examples and the stocks in `directory` by id, and the faults of any broken ones."""
    stocks = {name: _example(name) for name in example_names()}
    faults = []
    for path in _entries(directory) if directory else []:
        is_stock = path.is_dir() or path.suffix.lower() in (".zip", ".xlsx")
        if not is_stock or path.name.startswith((".", "~$", "__")):
            continue
        try:
            stock = load_stock(path)
            # A scenario names its stock by id, so one id must never mean two stocks.
            if stocks.setdefault(stock.id, stock) != stock:
                cause = f"another stock is called '{stock.id}' already. Rename this one."
                raise InputError(cause, file=str(path))
        except InputError as error:
            faults.append(error)
    return stocks, faults


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", file=str(folder)) from None


@cache
def _example(name: str) -> Stock:
    folder = resources.files("fishsim_data").joinpath(name)
    files = {f"{name}/{file.name}": file.read_bytes() for file in folder.iterdir()}
    return read_stock_folder(files, name)
