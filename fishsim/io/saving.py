"""Saving a stock or a scenario from Python, so that it loads again."""

import os
from contextlib import suppress
from pathlib import Path

from ..common.errors import InputError
from ..model.scenario import Scenario
from ..model.stock.assessed import Stock
from .exports import check_target, unwritable, write_whole
from .scenarios.scenario_file import is_scenario_file, scenario_text
from .stocks.folder import folder_bytes, read_stock_folder
from .stocks.library import is_example, load_stock
from .stocks.saving import save_stock, slug


def save(
    stock_or_scenario: Stock | Scenario, path: str | os.PathLike[str], *, overwrite: bool = False
) -> None:
    """Save a stock or a scenario, so that `load_stock` or `load_scenario` gives it back.

    Parameters
    ----------
    stock_or_scenario : Stock or Scenario
        Unless a scenario's stock is an example, it is saved too, as a zip beside the file. Keep the
        two together.
    path : str or path
        For a stock a ``.zip``, an ``.xlsx`` or a folder, and for a scenario a ``.toml``.
    overwrite : bool, default False
        Whether to replace a different stock, or a file that is no scenario. An earlier scenario
        file is always replaced.

    Raises
    ------
    InputError
        If it cannot be written. Whatever was there stays whole.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> fishsim.save(scenario, "tac.toml")
    >>> fishsim.load_scenario("tac.toml") == scenario
    True
    >>> fishsim.save(herring, "herring.xlsx")
    """
    if isinstance(stock_or_scenario, Stock):
        _save_stock(stock_or_scenario.copy(), Path(path), overwrite)
    elif isinstance(stock_or_scenario, Scenario):
        _save_scenario(stock_or_scenario, Path(path), overwrite)
    else:
        cause = f"must be a Stock or a Scenario, not {type(stock_or_scenario).__name__}"
        raise InputError(cause, "stock_or_scenario")


def _save_stock(stock: Stock, path: Path, overwrite: bool) -> None:
    if path.suffix.lower() in (".toml", ".csv", ".xls"):
        raise InputError("a stock is saved as a folder, a .zip or an .xlsx.", file=str(path))
    # One that was changed with dataclasses.replace has met no check yet.
    read_stock_folder(folder_bytes(stock))
    with suppress(InputError):
        if load_stock(path) == stock:
            return
    save_stock(stock, path, overwrite)


def _save_scenario(scenario: Scenario, path: Path, overwrite: bool) -> None:
    stock, stock_file = scenario.stock, ""
    if stock.was_altered:
        raise InputError("its stock has been written to. Make the Scenario again.", "scenario")
    try:
        if path.suffix.lower() == ".toml":
            path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None
    check_target(path, (".toml",))
    if path.exists() and not overwrite and not is_scenario_file(path):
        raise InputError("holds something other than a scenario.", file=str(path))
    if not is_example(stock):
        # Named for its content, so that it never replaces the stock of another scenario.
        stock_file = f"{slug(stock.name)}-{stock.fingerprint[:8]}.zip"
        _save_stock(stock, path.with_name(stock_file), overwrite=True)
    write_whole(path, scenario_text(scenario, stock_file).encode())
