"""The stocks that every visitor may choose from."""

import logging
import os
from functools import cache
from pathlib import Path

from fishsim.common.errors import InputError
from fishsim.io.stocks.library import stock_library
from fishsim.model.stock.assessed import Stock

FOLDER_VARIABLE = "FISHSIM_STOCKS"


@cache
def shared_stocks() -> tuple[dict[str, Stock], list[InputError]]:
    """The examples and the lab's folder, read once, and the faults of those that were left out."""
    folder = os.environ.get(FOLDER_VARIABLE)
    stocks, faults = stock_library(Path(folder) if folder else None)
    for fault in faults:
        logging.getLogger("fishsim").warning("left out: %s", fault)
    # Visitors are told which stock is broken, and not where the server keeps it.
    return stocks, [_within(folder or "", fault) for fault in faults]


def _within(folder: str, fault: InputError) -> InputError:
    file = fault.file
    for prefix in (str(Path(folder).resolve()), str(Path(folder))):
        file = file.removeprefix(prefix + os.sep)
    return InputError(fault.cause, fault.place, file)
