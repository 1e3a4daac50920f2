"""Levels of spawning stock and of F that settings may give by name."""

from ...common.errors import InputError
from .assessed import REFERENCE_POINTS, Stock

SSB_LEVELS = {name: REFERENCE_POINTS[name] for name in ("blim", "bpa", "btrigger", "bmsy", "bloss")}
F_LEVELS = {
    name: REFERENCE_POINTS[name] for name in ("fmsy", "fpa", "flim", "fmsy_lower", "fmsy_upper")
}
_LEAST_RECORD = 5  # years


def ssb_on_record(stock: Stock) -> list[float]:
    """None at all where they are too few to show what the stock has lived through."""
    seen = [ssb for ssb in stock.observed("ssb").values() if ssb > 0]
    return seen if len(seen) >= _LEAST_RECORD else []


def published(stock: Stock, name: str) -> float | None:
    """A reference point that came with the stock. Its lowest observed SSB counts as one."""
    if name == "bloss" and name not in stock.reference:
        return min(ssb_on_record(stock), default=None)
    return stock.reference.get(name)


def level(stock: Stock, value: float | str, setting: str) -> float:
    """The number that a setting stands for."""
    if not isinstance(value, str):
        return value
    number = published(stock, value)
    if number is None:
        raise InputError(
            f"{stock.name} has no published {REFERENCE_POINTS[value]}. Give a number.", setting
        )
    return number
