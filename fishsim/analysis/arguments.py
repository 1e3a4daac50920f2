"""The public functions' arguments, checked as settings are."""

from collections.abc import Mapping
from typing import Any

from ..common.errors import InputError
from ..common.settings import Integer, Number, Numbers, Setting
from ..model.scenario import Scenario


def check_scenario(given: object, place: str = "scenario") -> None:
    if not isinstance(given, Scenario):
        makers = "such as Scenario(stock) or load_scenario(path) gives"
        raise InputError(f"must be a Scenario, {makers}, not {type(given).__name__}", place)
    if given.stock.was_altered:
        cause = "its stock has been written to since it was made. Make the Scenario again."
        raise InputError(cause, place)


def check_named(scenarios: object, place: str) -> None:
    if not isinstance(scenarios, Mapping):
        raise InputError('must give each scenario a name, as in {"Proposed": scenario}', place)
    for name, one in scenarios.items():
        check_scenario(one, str(name))


def number(given: object, place: str) -> float:
    """One that is not below 0."""
    return _cleaned(Number(0, "", ""), given, place)


def whole(given: object, place: str, bounds: tuple[int, int]) -> int:
    return _cleaned(Integer(0, "", "", bounds), given, place)


def numbers(given: object, place: str) -> tuple[float, ...]:
    """From a list, an array, one number or None."""
    return _cleaned(Numbers("", ""), given, place) or ()


def _cleaned(kind: Setting, given: object, place: str) -> Any:
    try:
        return kind.clean(given)
    except InputError as error:
        raise InputError(error.cause, place) from None
