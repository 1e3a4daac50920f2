"""Scenarios as TOML files."""

import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from ...common.cautions import UnusedSetting
from ...common.errors import InputError, in_file
from ...common.numbers import LARGEST, whole
from ...model.plausibility import stock_cautions
from ...model.scenario import (
    SETTINGS,
    Scenario,
    defaults,
    flatten,
    selector_left_out,
    settings_in_use,
    why_unused,
    without_effect,
)
from ...model.stock.assessed import Stock
from ..exports import file_name
from ..stocks.folder import SETTINGS_FILE
from ..stocks.formats import in_format_1
from ..stocks.library import example_names, is_example, load_stock
from ..tabular.text import read_toml
from .parameter_table import read_parameter_table

FORMAT = 2  # the newest. What needs nothing newer is written as 1, which older installations open.
MAX_BYTES = 20_000_000
_TABLE = "recruitment.table"
_CAP = "rule.max_multiplier"


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Load a scenario file.

    Parameters
    ----------
    path : str or path
        A TOML file, as the page and `save` write it. Its ``stock`` is an example's name, or a path
        from the file's own folder.

    Returns
    -------
    Scenario
        A setting without effect, or a stock that has changed since, gives a warning.

    Examples
    --------
    >>> import fishsim, pathlib
    >>> _ = pathlib.Path("cod.toml").write_text('stock = "icelandic-cod" \\n years = 10')
    >>> fishsim.load_scenario("cod.toml").calendar
    range(2018, 2028)
    """
    folder, remarks = Path(path).parent, list[str]()

    def find_stock(name: str, fingerprint: Any) -> Stock:
        if name in example_names():
            example = load_stock(name)
            # An edited copy of an example must not be answered with the original's figures.
            if fingerprint == example.fingerprint or not (folder / name / SETTINGS_FILE).is_file():
                return example
            if (own := load_stock(folder / name)) != example:
                remarks.append("stock: the folder beside this file is used, not the example.")
            return own
        if not os.path.exists(folder / name):  # noqa: PTH110 - Path.exists can raise
            try:
                return load_stock(folder / name)
            except InputError as error:
                raise InputError(f"'{name}': {error.cause}", "stock") from None
        return load_stock(folder / name)

    scenario, notes = read_scenario(
        _read(Path(path)), str(path), find_stock, lambda name: _read(folder / name)
    )
    for note in notes:
        warnings.warn(f"{path}: {note}", UnusedSetting, stacklevel=2)
    for remark in remarks + stock_cautions(scenario.stock):
        warnings.warn(f"{path}: {remark}", stacklevel=2)
    return scenario


def is_scenario_file(path: Path) -> bool:
    try:
        return "stock" in read_toml(_read(path), str(path))
    except InputError:
        return False


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read ({cause}).", file=str(path)) from None


def read_scenario(
    data: bytes,
    file: str,
    find_stock: Callable[[str, Any], Stock],
    read_beside: Callable[[str], bytes] | None = None,
) -> tuple[Scenario, list[str]]:
    """The scenario, and notes on settings that it does not use. Only the callbacks touch disk."""
    with in_file(file):
        if len(data) > MAX_BYTES:
            raise InputError(f"a scenario file is at most {MAX_BYTES // 10**6} MB.")
        settings = read_toml(data, file)
        check_format(version := settings.pop("format", 1))
        name, fingerprint = settings.pop("stock", None), settings.pop("fingerprint", None)
        given = flatten(settings)
        if not isinstance(name, str) or not name.strip():
            raise InputError("must be given: an example's name, or a stock folder", "stock")
        if version == 1 and fingerprint is not None and given.get(_CAP) == SETTINGS[_CAP].default:
            del given[_CAP]  # format 1 was saved with this default spelt out, as if it were chosen
        if isinstance(table := given.get(_TABLE), str) and table:
            if read_beside is None:
                raise InputError("an uploaded scenario must hold the table itself", _TABLE)
            given[_TABLE] = read_parameter_table(read_beside(table), table)
        scenario = Scenario(find_stock(name, fingerprint), **given)
        notes = _unused(scenario, given)
        if fingerprint not in (None, scenario.stock.fingerprint):
            notes.append("stock: it has changed since this file was saved, so results may differ.")
        return scenario, notes


def check_format(version: Any) -> None:
    if whole(version, "format", (1, LARGEST)) > FORMAT:
        cause = f"{version} is newer than the {FORMAT} that this fishsim reads. Upgrade fishsim."
        raise InputError(cause, "format")


def _unused(scenario: Scenario, given: Mapping[str, Any]) -> list[str]:
    for path in given:
        reason = why_unused(scenario, path)
        # A TAC without its rule would be answered, with confidence, as status quo F.
        selector = reason and selector_left_out(scenario, path, given)
        if selector and scenario[path] != SETTINGS[path].default:
            raise InputError(f"would have no effect. {reason} Set {selector} too.", path)
    return [
        f"{path}: has no effect. {why}" for path, why in without_effect(scenario, given).items()
    ]


def format_of(scenario: Scenario) -> int:
    """The oldest format that holds the scenario."""
    chose_the_usual_cap = scenario.rule.sets_cap and scenario[_CAP] == SETTINGS[_CAP].default
    return 2 if chose_the_usual_cap or not in_format_1(_spelt_out(scenario)) else 1


def _spelt_out(scenario: Scenario) -> dict[str, Any]:
    """Every setting in use, but those of format 2 only where they say something."""
    usual = defaults(scenario.stock)
    # TOML has no null, so a setting that was emptied against the stock's default is "".
    emptied = {path: "" for path, value in usual.items() if value is not None is scenario[path]}
    return emptied | {
        path: SETTINGS[path].plain(value)
        for path, value in settings_in_use(scenario).items()
        if in_format_1({path: value}) or not value == usual[path] == SETTINGS[path].default
    }


def stock_reference(stock: Stock) -> str:
    """How a saved scenario names its stock: as an example, or as the zip to keep beside it."""
    return stock.id if is_example(stock) else file_name(stock.name, ".zip")


def scenario_text(scenario: Scenario, stock_file: str = "") -> str:
    """A file with every setting in use, so that it does not lean on defaults."""
    stock = scenario.stock
    document: dict[str, Any] = {
        "format": format_of(scenario),
        "stock": stock_file or stock_reference(stock),
        "fingerprint": stock.fingerprint,
    }
    for path, value in _spelt_out(scenario).items():
        section, _, name = path.rpartition(".")
        (document.setdefault(section, {}) if section else document)[name] = value
    return tomli_w.dumps(document)
