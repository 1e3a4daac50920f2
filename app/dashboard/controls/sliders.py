"""The sliders of the sidebar, with ranges that fit the stock."""

from functools import partial
from typing import Any

from fishsim.common.errors import InputError
from fishsim.common.rounding import round_up
from fishsim.common.wording import amount
from fishsim.model import ranges
from fishsim.model.availability import why_unavailable
from fishsim.model.management.rules import RULE_TYPES
from fishsim.model.recruitment.resolved import kernel_validation
from fishsim.model.scenario import SETTINGS, Scenario, why_unused

from ..connection.visit import Visit
from .fields import Slider, Span
from .forms import look_of

# Skagen's are always in sight, and dragging one turns to its rule. The others come with theirs.
ALWAYS_SHOWN = ("rule.multiplier", "rule.tac", "rule.target", "rule.q")
_MAIN = [f"rule.{kind.main_setting()}" for kind in RULE_TYPES.values()]
WITH_THEIR_RULE = tuple(path for path in _MAIN if path not in ALWAYS_SHOWN)
SIGMA, PREDATORS = "recruitment.sigma", "predation.level"
_STEPS = 400
_SIGMA_SPAN = (0.02, 2.0, 0.01)


def rule_slider(visit: Visit, path: str) -> Slider:
    rules = SETTINGS[path].when["type"]

    def choose(value: Any) -> None:
        turning = {} if visit.scenario.rule.type in rules else {"rule.type": rules[0]}
        visit.change({path: value, **turning}, announce=bool(turning))

    slider = Slider(SETTINGS[path], choose, visit.refuse)

    def show() -> None:
        scenario = visit.scenario
        resting, lacking = bool(why_unused(scenario, path)), why_unavailable(scenario.stock, path)
        slider.view.visible = path in ALWAYS_SHOWN or not resting
        if slider.view.visible:
            span = Span(0, 1, 0.01, 0) if lacking else _rule_span(scenario, path)
            slider.place(look_of(scenario, path)._replace(reason=lacking), span, resting)

    visit.follow(lambda now: (now.stock, now[path], now.rule.type in rules), show)
    return slider


def _rule_span(scenario: Scenario, path: str) -> Span:
    value = ranges.value_of(scenario, path)
    end = ranges.top(scenario, path, value)
    step = round_up(end / _STEPS)
    return Span(step if SETTINGS[path].bounds[0] > 0 else 0, end, step, value)


def sigma_slider(visit: Visit) -> Slider:
    slider = Slider(SETTINGS[SIGMA], partial(_set, visit, SIGMA), visit.refuse)

    def show() -> None:
        scenario = visit.scenario
        look, (start, end, step) = look_of(scenario, SIGMA), _SIGMA_SPAN
        position = look.value
        if position == "cv":
            position = None if look.reason else _validated_sigma(scenario)
            look = look._replace(text=f"cv {amount(position, 2)}" if position else "")
        slider.place(look, Span(start, end, step, position or end))

    visit.follow(lambda now: (now.stock, now.recruitment.values()), show)
    return slider


def predator_slider(visit: Visit) -> Slider:
    slider = Slider(SETTINGS[PREDATORS], partial(_set, visit, PREDATORS), visit.refuse)

    def show() -> None:
        predation, look = visit.scenario.predation, look_of(visit.scenario, PREDATORS)
        if predation.alpha is None and look.value is None:
            look = look._replace(reason=look.reason or "Needs the predation mortality by age.")
        level = predation.today if look.value is None else look.value
        end = round_up(max(3 * predation.today, level))
        slider.place(look, Span(0, end, round_up(end / _STEPS), level))

    visit.watch(show, "scenario")
    return slider


def _set(visit: Visit, path: str, value: Any) -> None:
    visit.change({path: value})


def _validated_sigma(scenario: Scenario) -> float | None:
    try:
        validation = kernel_validation(scenario.stock, scenario.recruitment)
    except InputError:  # the page that is on screen says why
        return None
    return None if validation.why_uniform else validation.sigma
