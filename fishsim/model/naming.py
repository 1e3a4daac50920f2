"""What a scenario and its settings are called, wherever they appear."""

from ..common.settings import STOCK_UNITS
from .scenario import SETTINGS, Scenario, changed_settings, why_unused
from .stock.assessed import Stock


def unit_name(stock: Stock, unit: str) -> str:
    return getattr(stock.units, unit) if unit in STOCK_UNITS else unit


def unit_of(stock: Stock, path: str) -> str:
    return unit_name(stock, SETTINGS[path].unit)


def label_of(stock: Stock, path: str) -> str:
    """A setting's label with its unit."""
    unit = unit_of(stock, path)
    return f"{SETTINGS[path].label} ({unit})" if unit else SETTINGS[path].label


def rule_phrase(scenario: Scenario) -> str:
    return scenario.rule.on(scenario.stock).phrase()


def short_name(scenario: Scenario) -> str:
    if scenario.stock.age_structure is None:
        return "Scenario"
    return scenario.rule.on(scenario.stock).short_name()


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
