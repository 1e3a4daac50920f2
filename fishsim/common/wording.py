"""Numbers and lists in words, written the same way wherever they appear."""

import math

Z95 = 1.96


def amount(value: float, digits: int = 3) -> str:
    """With thousands separators, all whole digits and at least `digits` significant ones."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    if not 1e-6 <= abs(value) < 1e15:
        return f"{value:.{digits - 1}e}"
    size = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{value:,.{max(digits - 1 - size, 0)}f}"


def exact(value: float) -> str:
    """A number that someone chose, without rounding it."""
    return f"{value:,.10g}"


def f_text(value: float) -> str:
    """As ICES rounds F: to two significant figures, or three if the first is 1."""
    return amount(value, 3 if f"{value:.1e}".startswith("1") else 2)


def percent(share: float, apart_from: float | None = None) -> str:
    """A share that never rounds to 0%, to 100% or onto `apart_from` unless it is just that."""
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    decimals = 1 if 0 < share < 0.0995 or 0.99 < share < 1 else 0
    if apart_from is not None and share != apart_from:
        while decimals < 6 and f"{share:.{decimals}%}" == f"{apart_from:.{decimals}%}":
            decimals += 1
    return f"{share:,.{decimals}%}"


def chance(share: float, futures: int, apart_from: float | None = None) -> str:
    """A share of simulated futures. None of them is not 0%, and one future gives no percentage."""
    if futures == 1:
        return "yes" if share else "no"
    if 0 < share < 1:
        return percent(share, apart_from)
    unseen = min(math.ceil(3000 / futures), 999) / 10  # the rule of three, in percent
    return f">{100 - unseen:g}%" if share else f"<{unseen:g}%"


def margin(standard_error: float) -> str:
    """The 95% Monte Carlo error of a share."""
    return f"± {max(Z95 * standard_error * 100, 0.1):.1f} points" if standard_error else ""


def chosen_percent(share: float) -> str:
    return f"{share * 100:.6g}%"


def signed_percent(share: float) -> str:
    """A change that someone chose."""
    return f"{share * 100:+.6g}%".replace("-", "−") if share else "0%"


def change(share: float) -> str:
    return f"{share:+,.0%}".replace("-", "−") if round(share, 2) else "0%"


def ices_change(share: float) -> str:
    """ICES rounds a percentage as it does F."""
    if abs(share) < 5e-7:
        return "0%"
    return f"{'−' if share < 0 else '+'}{f_text(abs(share) * 100)}%"


def span(years: range) -> str:
    return f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
