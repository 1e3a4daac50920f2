"""`biology.cv`: lognormal scatter of the weights, maturity, M and selection of each future."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...common.errors import InputError, suggestion
from ...common.numbers import LARGEST, number, quoted
from ...common.settings import Nested, Numbers

QUANTITIES = ("stock_weight", "maturity", "m", "selection", "catch_weight")
OF_A_FLEET = QUANTITIES[3:]
GREATEST_CV = 3
_KEYS = ("cv", "yearly", "most")


class Spread(NamedTuple):
    cv: tuple[tuple[str, tuple[float, ...]], ...]  # by fleet, or under "" for one draw for all
    yearly: bool  # or else a future keeps its first draw
    most: float  # draws above it are left out


def _usual_most(quantity: str) -> float:
    return 1.0 if quantity in ("maturity", "selection") else math.inf


def _spread(quantity: str, given: Any) -> Spread | str:
    if isinstance(given, Spread) or (quantity == "catch_weight" and given == "stock_weight"):
        return given
    given = given if isinstance(given, Mapping) else {"cv": given}
    for key in given.keys() - _KEYS:
        raise InputError(f"has an unknown key {quoted(key)}. {suggestion(str(key), _KEYS)}")
    cv, yearly, most = given.get("cv"), given.get("yearly", False), _usual_most(quantity)
    by_fleet = cv if isinstance(cv, Mapping) and quantity in OF_A_FLEET else {"": cv}
    by_age = Numbers("", "", bounds=(0, GREATEST_CV))
    cleaned = {str(fleet): by_age.clean(own) for fleet, own in by_fleet.items()}
    if not cleaned or not all(cleaned.values()) or ("" in cleaned and len(cleaned) > 1):
        raise InputError("needs a cv: one number, or one for each age")
    if not isinstance(yearly, bool):
        raise InputError(f"takes true or false for 'yearly', not {quoted(yearly)}")
    if "most" in given:
        most = number(given["most"], bounds=(1e-9, 1 if quantity == "maturity" else LARGEST))
    return Spread(tuple(sorted(cleaned.items())), yearly, most)


class Spreads(Nested):
    """By quantity."""

    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        if isinstance(value, tuple) and all(isinstance(v, tuple) and len(v) == 2 for v in value):
            value = dict(value)
        if not isinstance(value, Mapping):
            raise InputError('must be a table, such as {"m": 0.1}')
        cleaned = {}
        for quantity, given in value.items():
            if quantity not in QUANTITIES:
                hint = suggestion(str(quantity), QUANTITIES)
                raise InputError(f"{quoted(quantity)} is not known. {hint}")
            try:
                cleaned[quantity] = _spread(quantity, given)
            except InputError as error:
                raise InputError(f"{quantity}: {error.cause}") from None
        if cleaned.get("catch_weight") == "stock_weight" and "stock_weight" not in cleaned:
            raise InputError("catch_weight follows stock_weight, which has no cv")
        return tuple(sorted(cleaned.items())) or None

    def plain(self, value: Any) -> Any:
        def one(quantity: str, own: Spread) -> dict[str, Any]:
            cv = {fleet: list(by_age) if by_age[1:] else by_age[0] for fleet, by_age in own.cv}
            most = {} if own.most == _usual_most(quantity) else {"most": own.most}
            return {"cv": cv.get("", cv), "yearly": own.yearly, **most}

        return {name: own if isinstance(own, str) else one(name, own) for name, own in value}
