"""The public functions' arguments, checked as settings are."""

from collections.abc import Mapping

from ..common.errors import InputError
from ..common.settings import Numbers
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


def numbers(given: object, place: str) -> tuple[float, ...]:
    """From a list, an array, one number or None."""
    try:
        return Numbers("", "").clean(given) or ()
    except InputError as error:
        raise InputError(error.cause, place) from None
