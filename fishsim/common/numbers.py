"""The one way to check a number, and to read a range of years or ages."""

import math
import re
from numbers import Real
from typing import Any

from .errors import InputError

LARGEST = 1e18
YEAR_BOUNDS = (0, 9999)
Bounds = tuple[float, float]

_SPAN = re.compile(r"(\d{1,4})(?:\.0+)?(?:\s*(?:[-\u2013\u2014\u2212:]|to)\s*(\d{1,4})(?:\.0+)?)?")


def number(
    value: Any,
    place: str = "",
    bounds: Bounds = (0, LARGEST),
    *,
    open_low: bool = False,
    open_high: bool = False,
) -> float:
    """`value` if it is a number within `bounds`. An open end leaves out the bound itself."""
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"must be a number, not {quoted(value)}", place)
    low, high = bounds
    if value < low or (open_low and value == low):
        wanted = f"{'above' if open_low else 'at least'} {as_typed(low)}"
    elif not value <= high or (open_high and value == high):
        wanted = f"{'below' if open_high else 'at most'} {as_typed(high)}"
    else:
        return float(value)
    raise InputError(f"must be {wanted}, not {quoted(value)}", place)


def whole(value: Any, place: str = "", bounds: Bounds = (0, LARGEST)) -> int:
    if not number(value, place, bounds).is_integer():
        raise InputError(f"must be a whole number, not {quoted(value)}", place)
    return int(value)


def typed_number(text: Any) -> Any:
    """The number that `text` spells, or else `text`, for `number` to refuse."""
    for kind in (int, float) if isinstance(text, str) else ():
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def first_and_last(value: Any, example: str = "1975-1979") -> tuple[int, int]:
    """The ends of a range, from 2003, "1975-1979", "2 to 6" or a pair."""
    if isinstance(value, list | tuple):
        ends = [*value] if len(value) <= 2 else []
    else:
        matched = _SPAN.fullmatch(str(value).strip())
        ends = [end for end in matched.groups() if end] if matched else []
    if not ends:
        raise InputError(f"must be a first and a last, such as {example}, not {quoted(value)}")
    first, last = (whole(typed_number(end), bounds=YEAR_BOUNDS) for end in (ends[0], ends[-1]))
    if first > last:
        raise InputError(f"must be in rising order, but {first} is after {last}")
    return first, last


def as_typed(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and math.isfinite(value):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def quoted(value: Any) -> str:
    """A value for a message, cut short."""
    return (repr(value) if isinstance(value, str) else as_typed(value))[:60]
