"""A projection's answer in plain words, never surer than the futures behind it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...common.rounding import significant
from ...common.wording import (
    Z95,
    amount,
    chance,
    chosen_percent,
    exact,
    f_text,
    listed,
    percent,
    span,
)
from ...model.naming import plan_phrase, setting_text
from ...model.parts import ASSUMPTIONS
from ...model.presets import error_level
from ...model.recruitment.resolved import Replayed, resolve
from ...model.recruitment.settings import MODELS
from ...model.scenario import SETTINGS, Scenario, changed_settings, why_unused
from ...model.stock.assessed import Stock
from ...model.variants import first_rule_year
from .cautions import WORTH_A_WARNING, observed_range
from .risk import Risks, judged_years, rows_of

if TYPE_CHECKING:
    from .answer import Outlook

# Assumptions that have words of their own, or that bear on no projection.
_NOT_BY_LABEL = (
    *("uncertainty.", "recruitment.model", "rule.interim_", "forecast.recruits", "runs", "seed"),
    *("forecast.options", "forecast.basis", "forecast.then", "forecast.previous_advice"),
)


def is_accepted(scenario: Scenario, risks: Risks) -> bool:
    return risks.of(scenario.risk.measure) <= scenario.risk.accepted


def starts_below(scenario: Scenario, risks: Risks) -> bool:
    """Most futures are below the limit in the start year, and that year is judged."""
    return risks.by_year[0] > 0.5 and judged_years(scenario)[0] == scenario.stock.start_year


def futures_behind(outlook: Outlook) -> int:
    """How many futures its risk rests on: 1 where they are all the same in the judged years."""
    fan, judged = outlook.fans["ssb"], rows_of(outlook.scenario, judged_years(outlook.scenario))
    return outlook.scenario.runs if (fan["p01"] < fan["p99"])[judged].any() else 1


def risk_text(outlook: Outlook) -> str:
    risk, accepted = outlook.indicators["risk"], outlook.scenario.risk.accepted
    return chance(risk, futures_behind(outlook), accepted)


def tone(outlook: Outlook) -> str:
    """One of "good", "bad", and "wary" for a risk that is accepted but does not settle it."""
    return "bad" if not outlook.accepted else "wary" if reservations(outlook) else "good"


def reservations(outlook: Outlook, of_closeness: bool = True) -> list[str]:
    """Why a low risk would be no all-clear, as clauses."""
    scenario, indicators = outlook.scenario, outlook.indicators
    stock, ssb = scenario.stock, outlook.fans["ssb"]
    # What happens before the judged years leads up to them, so it counts too.
    ahead = slice(
        first_rule_year(scenario) - stock.start_year, rows_of(scenario, judged_years(scenario)).stop
    )
    said = []
    highest_f = outlook.fans["f"]["p50"][ahead].max(initial=0)
    if (flim := stock.reference.get("flim")) and highest_f > flim * (1 + 1e-9):
        said.append(f"F goes above Flim ({f_text(highest_f)} against {exact(flim)})")
    missed = max(indicators["shortfall_risk"], outlook.shortfall_risk[ahead].max(initial=0))
    if missed >= WORTH_A_WARNING:
        said.append(f"the catch is not taken in {percent(missed)} of futures")
    if seen := observed_range(stock):
        later, unit = slice(ahead.start + 1, ahead.stop), stock.units.ssb
        if (ssb["p05"][later] < seen[0]).any():
            said.append(f"the stock may fall below any on record ({amount(seen[0])} {unit})")
        if (ssb["p50"][later] > seen[1]).any():
            said.append(f"it counts on a stock above any on record ({amount(seen[1])} {unit})")
    if futures_behind(outlook) == 1:
        said.append("nothing in these years is uncertain")
    elif of_closeness and _too_close(outlook):
        said.append("it is too close to call")
    return said


def _too_close(outlook: Outlook) -> bool:
    risk, scenario = outlook.indicators["risk"], outlook.scenario
    margin = Z95 * outlook.indicators["risk_error"] or 3 / scenario.runs * (risk == 0)
    return abs(risk - scenario.risk.accepted) < margin


def sentence(outlook: Outlook) -> str:
    return f"{claim(outlook)} {judgement(outlook)}"


def claim(outlook: Outlook) -> str:
    """What the proposal leads to."""
    scenario, plan = outlook.scenario, plan_phrase(outlook.scenario)
    years, futures = span(judged_years(scenario)), futures_behind(outlook)
    if starts_below(scenario, outlook.risks):
        return _recovery(outlook)
    below, risk = f"below {outlook.limit}", outlook.indicators["risk"]
    if futures == 1:
        return (
            f"{plan} {'takes' if risk else 'does not take'} the spawning stock {below} in {years}."
        )
    share = risk_text(outlook).replace("<", "under ").replace(">", "over ")
    that = f"that the spawning stock is {below}"
    if len(judged_years(scenario)) == 1:
        return f"{plan} gives a risk of {share} {that} in {years}."
    said = {
        "prob3": f"a yearly risk of {'up to ' * share[0].isdigit()}{share} {that}",
        "prob1": f"an average yearly risk of {share} {that}",
        "prob2": f"a risk of {share} {that} at least once",
    }[scenario.risk.measure]
    return f"{plan} gives {said} in {years}."


def judgement(outlook: Outlook) -> str:
    """How that stands with the agreed question."""
    scenario, risks, futures = outlook.scenario, outlook.risks, futures_behind(outlook)
    accepted = scenario.risk.accepted
    allowed = f"the {chosen_percent(accepted)} accepted"
    if futures == 1:
        others = [f"Also, {listed(said)}." for said in [reservations(outlook)[:-1]] if said]
        return " ".join(["Nothing in these years is uncertain, so no risk can be given.", *others])
    if starts_below(scenario, risks):
        if safe := _holds_from(scenario, risks.by_year <= accepted):
            return f"The yearly risk is within {allowed} from {safe}."
        last = chance(risks.by_year[-1], futures, accepted)
        return f"The yearly risk is still {last} in {scenario.calendar[-1]}, above {allowed}."
    if outlook.accepted:
        but = listed(reservations(outlook))
        return f"That is within {allowed}{f', but {but}' if but else ''}."
    first = risks.by_year[0]
    if judged_years(scenario)[0] == scenario.stock.start_year and first > accepted:
        year = scenario.stock.start_year
        return f"That is above {allowed}, as it is already in {year} ({chance(first, futures)})."
    return f"That is above {allowed}{', but too close to call' * _too_close(outlook)}."


def _recovery(outlook: Outlook) -> str:
    scenario, by_year, futures = outlook.scenario, outlook.risks.by_year, futures_behind(outlook)
    surely = "" if by_year[0] > 0.95 else "probably "
    opening = f"The spawning stock {surely}starts below {outlook.limit}. {plan_phrase(scenario)}"
    likely = _holds_from(scenario, by_year < 0.5)
    if likely is None:
        return f"{opening} is not likely to rebuild it by {scenario.calendar[-1]}."
    if futures == 1:
        return f"{opening} has it back above in {likely}."
    share = chance(1 - by_year[likely - scenario.stock.start_year], futures)
    return f"{opening} is likely to have it back above in {likely} ({share} chance)."


def _holds_from(scenario: Scenario, good: np.ndarray) -> int | None:
    after = int(np.flatnonzero(~good).max(initial=-1)) + 1
    return scenario.calendar[after] if good[-1] else None


def recruitment_used(scenario: Scenario) -> str:
    """The model, since its default and the kernel's width depend on the stock."""
    name = scenario.recruitment.model
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    settings, label = scenario.recruitment, MODELS[name]
    if settings.used("shepherd") not in (None, 1):
        label = "Shepherd curve"
    elif settings.used("listed"):
        label = "Given values, at random"
    options = {"interpolate": "interpolated", "per_spawner": "per spawner", "hinge": "with a hinge"}
    options |= {"states": "by state of the stock", "mixture": "mixed with other models"}
    said = ", ".join(
        [f"Recruitment: {label}", *(w for n, w in options.items() if settings.used(n))]
    )
    if name != "kernel" or not isinstance(model, Replayed):
        return f"{said}."
    width = "uniform" if model.kernel.shape == "uniform" else f"sigma {model.kernel.sigma:.3g}"
    return " ".join([f"{said}, {width}.", *model.notes])


def assumed(scenario: Scenario) -> list[str]:
    """The assumptions in a few words each: the model, the errors, and all that was changed."""
    stock = scenario.stock
    errors = {
        "none": "no other errors, which understates the risk",
        "customary": "customary errors",
        "own": "own errors",
    }
    name = scenario.recruitment.model
    models = {"kernel": "kernel", "resample": "resampled", "lognormal": "lognormal"}
    said = [f"{models.get(name, MODELS[name])} recruitment", errors[error_level(scenario)]]
    catches, fs = scenario.rule.interim_catch or (), scenario.rule.interim_f or ()
    said += [f"{year} catch {exact(catch)} {stock.units.biomass}" for year, catch in catches]
    said += [f"{year} F {exact(significant(f, 3))}" for year, f in fs]
    given = [year for year, _ in scenario.forecast.recruits or ()]
    said += [f"given recruits until {given[-1]}"] if given else []
    changed = [
        p for p in changed_settings(scenario) if p in ASSUMPTIONS and not why_unused(scenario, p)
    ]
    return said + [setting_text(scenario, p) for p in changed if not p.startswith(_NOT_BY_LABEL)]


def provenance(stock: Stock) -> str:
    return f"From {stock.start_year}, on a past assessment: not current advice."


def _draws_recruits(scenario: Scenario) -> bool:
    """Not where every year class is assessed or given."""
    by_age, given = scenario.stock.age_structure, dict(scenario.forecast.recruits or ())
    is_assessed = by_age is not None and by_age.recruits_are_assessed
    return any(year not in given for year in scenario.calendar[int(is_assessed) :])


def _sources(scenario: Scenario) -> dict[str, bool]:
    errors, recruitment = scenario.uncertainty, scenario.recruitment
    is_noisy = recruitment.used("noise") != "none" and recruitment.used("log_sd") != 0
    return {
        "recruitment": is_noisy and _draws_recruits(scenario),
        "starting numbers": errors.has_start_error,
        "assessment error": bool(errors.assessment_sd),
        "advice error": bool(errors.advice_sd),
        "implementation error": bool(errors.implementation_sd),
        "varying biology": scenario.biology.varies,
    }


def distinct_futures(scenario: Scenario) -> int:
    """`futures_behind`, as far as the settings alone can tell."""
    refitted = scenario.recruitment.used("parameters") != "fitted"
    return scenario.runs if refitted or any(_sources(scenario).values()) else 1


def uncertainties(scenario: Scenario, figures: str = "the fans") -> str:
    """What the fans hold, and what they leave out."""
    errors, recruitment, sources = scenario.uncertainty, scenario.recruitment, _sources(scenario)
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
