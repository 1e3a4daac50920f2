"""Numbers and settings in words, written the same way wherever they appear."""

import math

from .levels import F_LEVELS, SSB_LEVELS
from .scenario import SETTINGS, Scenario, changed_settings, why_unused
from .stock import Stock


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


def chosen_percent(share: float) -> str:
    return f"{share * 100:.6g}%"


def change(share: float) -> str:
    return f"{share:+,.0%}".replace("-", "−") if round(share, 2) else "0%"


def span(years: range) -> str:
    return f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def unit_name(stock: Stock, unit: str) -> str:
    return {"biomass": stock.units.biomass, "numbers": stock.units.numbers}.get(unit, unit)


def unit_of(stock: Stock, path: str) -> str:
    return unit_name(stock, SETTINGS[path].unit)


def label_of(stock: Stock, path: str) -> str:
    """A setting's label with its unit."""
    unit = unit_of(stock, path)
    return f"{SETTINGS[path].label} ({unit})" if unit else SETTINGS[path].label


def rule_phrase(scenario: Scenario) -> str:
    """The rule as the subject of a sentence, such as "A TAC of 600 kt"."""
    rule, stock = scenario.rule, scenario.stock

    def said(name: str, unit: str = f" {stock.units.biomass}") -> str:
        word = {**SSB_LEVELS, **F_LEVELS}.get(getattr(rule, name))
        return exact(rule.number(name, stock)) + unit + (f" ({word})" if word else "")

    match rule.type:
        case "fixed_f" if rule.multiplier == 0:
            return "No fishing"
        case "fixed_f":
            times = "today's" if rule.multiplier == 1 else f"{exact(rule.multiplier)} × today's"
            f = f_text(rule.multiplier * stock.by_age.status_quo_f)
            return f"Fishing at {times} pressure (F {f})"
        case "fixed_tac":
            return f"A TAC of {said('tac')}"
        case "target_ssb":
            return f"A target stock of {said('target')} (q {exact(rule.q)})"
        case "ices":
            return f"The ICES rule at F {said('ftarget', '')}"
        case "biomass_share":
            return f"Taking {chosen_percent(rule.share)} of the biomass"
        case "escapement":
            return f"An escapement of {said('escapement')}"
    return "The schedule" if rule.scale == 1 else f"The schedule × {exact(rule.scale)}"


def short_name(scenario: Scenario) -> str:
    """A few words by which to tell a scenario from others, such as "TAC 600 kt"."""
    rule, stock = scenario.rule, scenario.stock
    if stock.age_structure is None:
        return "Scenario"
    value, unit = exact(rule.number(rule.main_setting, stock)), stock.units.biomass
    return {
        "fixed_f": f"F × {value}",
        "fixed_tac": f"TAC {value} {unit}",
        "target_ssb": f"Target {value} {unit}, q {exact(rule.q)}",
        "ices": f"ICES rule, F {value}",
        "biomass_share": f"Share {chosen_percent(rule.share)}",
        "escapement": f"Escapement {value} {unit}",
    }.get(rule.type, f"{rule.type.capitalize()} × {value}")


def differences(scenario: Scenario) -> list[str]:
    """The rule, and whatever else in use differs from the stock's defaults."""
    parts = [short_name(scenario)]
    said = ("rule.type", "rule.q", f"rule.{scenario.rule.main_setting}")
    for path, value in changed_settings(scenario).items():
        if path not in said and not why_unused(scenario, path):
            setting = SETTINGS[path]
            text = getattr(setting, "choices", {}).get(value) or setting.text(value)[:60]
            parts.append(f"{label_of(scenario.stock, path)}: {text or setting.empty}")
    return parts
