"""The one figure that a meeting must decide: the first TAC, in tonnes or as a change."""

from typing import Any

from fishsim.common.errors import InputError
from fishsim.common.rounding import round_up
from fishsim.common.settings import Number
from fishsim.common.wording import amount, exact, signed_percent
from fishsim.model import ranges
from fishsim.model.availability import why_unavailable
from fishsim.model.scenario import SETTINGS, Scenario
from fishsim.model.variants import first_rule_year

from ..connection.visit import Visit
from .fields import Look, Slider, Span

NEXT_TAC = _TONNES, _CHANGE = "rule.next_tac", "rule.next_tac_change"
_SETTING = Number(
    None,
    "Next year's TAC",
    "The first TAC to be decided, which any rule then follows. Drag it, or type an amount such as "
    "480 kt or a change such as -20%.",
    bounds=(-1, 1e18),
    empty="by rule",
)


class NextTac(Slider):
    """It slides as a change, or in tonnes where there is no earlier TAC to change."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(_SETTING, self._set, visit.refuse)
        self._visit = visit
        paths = (*NEXT_TAC, "rule.previous_tac", "rule.interim_catch", "rule.tac_counts")
        visit.follow(
            lambda now: (now.stock, first_rule_year(now), [now[p] for p in paths]), self._show
        )

    def read(self, text: str) -> Any:
        if "%" in text or "cent" in text:
            return {_CHANGE: SETTINGS[_CHANGE].parse(text)}
        if text.strip().startswith(("+", "-", "\N{MINUS SIGN}")):
            raise InputError("must be an amount such as 480, or a change such as -20%")
        return {_TONNES: SETTINGS[_TONNES].parse(text, self._visit.stock.units.biomass)}

    def _set(self, value: dict[str, Any] | float) -> None:
        if not isinstance(value, dict):
            value = {_CHANGE if _can_change(self._visit.scenario) else _TONNES: value}
        self._visit.change(dict.fromkeys(NEXT_TAC) | value)

    def _show(self) -> None:
        scenario = self._visit.scenario
        if lacking := why_unavailable(scenario.stock, _TONNES):
            self.place(Look(None, _SETTING.label, lacking), Span(0, 1, 0.01, 0))
            return
        tonnes, change, before = scenario[_TONNES], scenario[_CHANGE], _last_tac(scenario)
        unit, year = scenario.stock.units.biomass, first_rule_year(scenario)
        text = "" if change is None else signed_percent(change)
        text = text if tonnes is None else f"{exact(tonnes)} {unit}"
        more = f"It is that of {year}." + (
            f" {year - 1} had {amount(before)} {unit}." if before else ""
        )
        if _can_change(scenario):
            at = tonnes / before - 1 if tonnes is not None and before else change or 0
            span = (
                Span(-0.5, 0.5, 0.01, at)
                if abs(at) <= 0.5
                else Span(-1, max(1, round_up(abs(at))), 0.01, at)
            )
        else:
            end = ranges.top(scenario, "rule.tac", tonnes or 0)
            span = Span(0, end, round_up(end / 400), tonnes or 0)
        self.place(Look(None, _SETTING.label, text=text, more=more), span, resting=not text)


def _last_tac(scenario: Scenario) -> float | None:
    rule = scenario.rule
    if not scenario.interim_years or rule.previous_tac is not None:
        return rule.last_tac(scenario.stock)
    return dict(rule.interim_catch or ()).get(first_rule_year(scenario) - 1)


def _can_change(scenario: Scenario) -> bool:
    before = _last_tac(scenario)
    return bool(scenario.interim_years if before is None else before)
