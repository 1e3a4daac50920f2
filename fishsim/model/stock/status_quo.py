"""Status quo F is often a mean of past years, and then need not be today's."""

from .assessed import Stock

_FAR = 2  # times


def last_f_if_far(stock: Stock) -> float | None:
    """Last year's F, where it is under half or over twice the status quo."""
    last, usual = stock.observed("fbar").get(stock.start_year - 1), stock.by_age.status_quo_f
    return None if last is None or usual / _FAR <= last <= usual * _FAR else last
