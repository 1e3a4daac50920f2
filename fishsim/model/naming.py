"""What a scenario and its settings are called, wherever they appear."""

from ..common.settings import STOCK_UNITS
from ..common.wording import chosen_percent, exact, signed_percent
from .parts import PROPOSAL
from .scenario import SETTINGS, Scenario, changed_settings, why_unused
from .stock.assessed import Stock
from .variants import first_rule_year

_NEXT_TAC = ("rule.next_tac", "rule.next_tac_change")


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


def plan_phrase(scenario: Scenario) -> str:
    """The whole proposal as the subject of a sentence, with the years for which it holds."""
    rule, year = scenario.rule, first_rule_year(scenario)
    phrase, first = rule_phrase(scenario), _next_tac(scenario)
    if rule.type != "schedule":  # which names its own years
        is_closed = rule.type == "fixed_f" and not rule.multiplier
        phrase += " in any year" if is_closed else " every year"
        phrase += f" from {year}" * (year > scenario.stock.start_year and not first)
    limited = ", within limits on the TAC" * rule.limits_catch
    if not first:
        return phrase + (limited and f"{limited},")
    opening = f"A TAC of {first}" if rule.next_tac is not None else f"A TAC change of {first}"
    return f"{opening} for {year}, then {phrase[0].lower()}{phrase[1:]}{limited},"


def _next_tac(scenario: Scenario) -> str:
    tonnes, share = (scenario[path] for path in _NEXT_TAC)
    if tonnes is not None:
        return f"{exact(tonnes)} {scenario.stock.units.biomass}"
    return "" if share is None else signed_percent(share)


def short_name(scenario: Scenario) -> str:
    if scenario.stock.age_structure is None:
        return "Scenario"
    name, first = scenario.harvest_rule.short_name(), _next_tac(scenario)
    shares = [(fleet, v) for fleet, v in scenario.fleets.share or () if isinstance(v, float)]
    name += "".join(f", {fleet} {chosen_percent(v)}" for fleet, v in shares if len(shares) < 3)
    return f"{first}, then {name}" if first else name


def value_text(scenario: Scenario, path: str) -> str:
    setting, value = SETTINGS[path], scenario[path]
    named = getattr(setting, "choices", {}) | getattr(setting, "words", {})
    return named.get(value) or setting.text(value)[:60] or setting.empty


def setting_text(scenario: Scenario, path: str) -> str:
    return f"{label_of(scenario.stock, path)}: {value_text(scenario, path)}"


def terms(scenario: Scenario) -> list[str]:
    """What the proposal sets beyond its `short_name`."""
    said = ("rule.type", "rule.q", f"rule.{scenario.rule.main_setting}", *_NEXT_TAC)
    return [
        setting_text(scenario, path)
        for path in changed_settings(scenario)
        if path in PROPOSAL and path not in said and not why_unused(scenario, path)
    ]
