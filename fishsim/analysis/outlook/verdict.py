"""A projection's answer in plain words."""

import numpy as np

from ...common.wording import chosen_percent, listed, percent, span
from ...model.naming import rule_phrase
from ...model.recruitment.resolved import Replayed, resolve
from ...model.recruitment.settings import MODELS
from ...model.scenario import SETTINGS, Scenario
from ...model.stock.assessed import Stock
from .risk import Z95, Risks, judged_years, limit_of


def is_accepted(scenario: Scenario, risks: Risks) -> bool:
    return risks.of(scenario.risk.measure) <= scenario.risk.accepted


def starts_below(scenario: Scenario, risks: Risks) -> bool:
    """Most futures are below the limit in the start year, and that year is judged."""
    return risks.by_year[0] > 0.5 and judged_years(scenario)[0] == scenario.stock.start_year


def sentence(scenario: Scenario, risks: Risks) -> str:
    if starts_below(scenario, risks):
        return _recovery(scenario, risks)
    measure, accepted = scenario.risk.measure, scenario.risk.accepted
    risk, years = risks.of(measure), judged_years(scenario)
    below = f"that the spawning stock is below {limit_of(scenario)}"
    share = percent(risk, accepted)
    claim = {
        "prob3": f"a yearly risk of {'up to ' if risk >= 0.001 else ''}{share} {below}",
        "prob1": f"an average yearly risk of {share} {below}",
        "prob2": f"a risk of {share} {below} at least once",
    }[measure]
    side = "within" if risk <= accepted else "above"
    close = abs(risk - accepted) < Z95 * risks.errors[measure]
    return (
        f"{rule_phrase(scenario)} gives {claim} in {span(years)}. That is {side} the "
        f"{chosen_percent(accepted)} accepted{', but too close to call' if close else ''}."
    )


def _recovery(scenario: Scenario, risks: Risks) -> str:
    years, accepted = scenario.calendar, scenario.risk.accepted

    def holds_from(good: np.ndarray) -> int | None:
        return years[int(np.flatnonzero(~good).max(initial=-1)) + 1] if good[-1] else None

    opening = f"The spawning stock starts below {limit_of(scenario)}. {rule_phrase(scenario)}"
    likely, safe = holds_from(risks.by_year < 0.5), holds_from(risks.by_year <= accepted)
    last = f"{percent(risks.by_year[-1], accepted)} in {years[-1]}"
    allowed = f"the {chosen_percent(accepted)} accepted"
    if likely is None:
        return f"{opening} is not likely to keep it above that: the risk is {last}."
    chance = percent(1 - risks.by_year[likely - years[0]])
    back = f"{opening} is likely to have it back above in {likely} ({chance} chance)."
    if safe is None:
        return f"{back} The yearly risk is still {last}, above {allowed}."
    return f"{back} The yearly risk is within {allowed} from {safe}."


def recruitment_used(scenario: Scenario) -> str:
    """The model, since its default and the kernel's width depend on the stock."""
    name = scenario.recruitment.model
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    said = f"Recruitment: {MODELS[name]}"
    if name != "kernel" or not isinstance(model, Replayed):
        return f"{said}."
    width = "uniform" if model.kernel.shape == "uniform" else f"sigma {model.kernel.sigma:.3g}"
    return " ".join([f"{said}, {width}.", *model.notes])


def provenance(stock: Stock) -> str:
    return f"From {stock.start_year}, on a past assessment: not current advice."


def uncertainties(scenario: Scenario, figures: str = "the fans") -> str:
    """What the fans hold, and what they leave out."""
    errors, recruitment = scenario.uncertainty, scenario.recruitment
    sources = {
        "recruitment": recruitment.used("noise") != "none",
        "starting numbers": bool(errors.start_replicates or errors.start_cv),
        "assessment error": bool(errors.assessment_sd),
        "advice error": bool(errors.advice_sd),
        "implementation error": bool(errors.implementation_sd),
        "varying biology": scenario.biology.varies,
    }
    held = [name for name, on in sources.items() if on]
    held += ["the curve's parameters"] if recruitment.used("parameters") != "fitted" else []
    left_out = [name for name, on in sources.items() if not on]
    biases = [
        f"{SETTINGS[f'uncertainty.{name}'].label.lower()} {getattr(errors, name):+.0%}"
        for name in ("assessment_bias", "advice_bias", "overshoot")
        if getattr(errors, name)
    ]
    return " ".join(
        filter(
            None,
            [
                f"Uncertainty in {figures}: {listed(held) or 'none'}.",
                f"They assume {listed(biases)}." if biases else "",
                f"Left out: {listed(left_out)}." if left_out else "",
            ],
        )
    )
