"""How well each sigma predicts the past, and which year classes the kernel then replays."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.rounding import round_up
from ...common.wording import amount, exact, percent
from ...model.recruitment.cross_validation import CrossValidation
from ...model.recruitment.pairs import require_pairs, year_classes
from ...model.recruitment.resolved import Replayed, kernel_validation, resolve
from ...model.recruitment.settings import Recruitment
from ...model.scenario import Scenario, status_quo
from ...model.stock.assessed import Stock
from .year_classes import kernel_expectation

_BULK = 0.9


@dataclass(frozen=True, eq=False)
class KernelChoice:
    validation: CrossValidation
    sigma: float | None  # in use; None where all years count alike
    chances: pd.DataFrame  # year, ssb, recruits, probability
    expectation: pd.DataFrame  # ssb, recruits
    finding: str
    on_sigma: str


def scenario_kernel(scenario: Scenario) -> Replayed:
    """The kernel that the scenario's settings give, even while another model is chosen."""
    settings = Recruitment(**(scenario.recruitment.values() | {"model": "kernel"}))
    model = resolve(scenario.stock, settings, scenario.seed)
    assert isinstance(model, Replayed)
    return model


def latest_ssb(stock: Stock) -> float:
    """Of the start year, or for a stock with no ages the last on record."""
    if stock.age_structure:
        return status_quo(stock)[1]
    return next(reversed([*stock.observed("ssb").values()]), 0.0)


def ssb_grid(stock: Stock) -> Floats:
    """From near 0 to a round SSB beyond today's and every past spawning stock."""
    greatest = max([latest_ssb(stock), *year_classes(stock, Recruitment()).ssb])
    top = round_up(1.05 * greatest, (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8))
    return np.linspace(top / 1000, top, 120)


def kernel_choice(scenario: Scenario, ssb: float) -> KernelChoice:
    """The kernel at a spawning stock of `ssb`, before any change of productivity."""
    require_pairs(scenario.stock, "kernel")
    model, units, grid = scenario_kernel(scenario), scenario.stock.units, ssb_grid(scenario.stock)
    validation = kernel_validation(scenario.stock, scenario.recruitment)
    pairs, chance = model.pairs, model.kernel.weights(ssb, model.pairs.ssb)
    sigma = None if model.kernel.shape == "uniform" else model.kernel.sigma
    if sigma is None:
        likely = f"all {len(pairs)} past year classes are equally likely"
    else:
        bulk = int(np.searchsorted(np.sort(chance)[::-1].cumsum(), _BULK)) + 1
        likely = f"{bulk} of {len(pairs)} past year classes give 9 in 10 of the draws"
    mean = float(kernel_expectation(model, np.array([ssb]))[0])
    on_sigma = (
        f"Cross-validation proposes equal weights: {validation.why_uniform}."
        if validation.why_uniform
        else f"Cross-validation proposes sigma {amount(validation.sigma)}, whose squared error in "
        f"predicting past recruits is {percent(1 - validation.error)} less than with equal weights."
    )
    columns = {"year": pairs.years, "ssb": pairs.ssb, "recruits": pairs.recruits}
    return KernelChoice(
        validation=validation,
        sigma=sigma,
        chances=pd.DataFrame(columns | {"probability": chance}),
        expectation=pd.DataFrame({"ssb": grid, "recruits": kernel_expectation(model, grid)}),
        finding=f"At a spawning stock of {exact(ssb)} {units.ssb}, {likely}, and recruits "
        f"average {amount(mean)} {units.numbers}.",
        on_sigma=on_sigma,
    )
