"""AGEPRO's recruitment models, against the equations in the source of its version 4.2.

It divides the SSB in tonnes by the second scale factor, and multiplies the model's recruits by the
first to have fish.
"""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishsim import Scenario, project
from tests.io import samples
from tests.io.samples import Truth, imported, text

TRUTH = Truth()
RUNS = 20_000
FACTORS = [(1000, 1), (1_000_000, 1000), (1, 1000)]


def second_year(stock):
    """The first year's SSB, and the thousands of recruits that it gives."""
    runs = project(
        Scenario(
            stock, years=2, runs=RUNS, uncertainty={"start_replicates": False}, biology={"cv": None}
        )
    )
    return runs.ssb[0].mean(), runs.recruits[1]


def curve(model, factors):
    """A model's parameters in the file's units, and its thousands of recruits by tonnes of SSB."""
    fish, tonnes = factors
    if model in (5, 10):
        return [40e6 / fish, 20_000 / tonnes], lambda ssb: 40_000 * ssb / (20_000 + ssb)
    if model in (6, 11):
        return [3000 * tonnes / fish, tonnes / 25_000], lambda ssb: 3 * ssb * np.exp(-ssb / 25_000)
    return [math.log(30e6 / fish)], lambda ssb: 30_000


@pytest.mark.parametrize("factors", FACTORS)
@pytest.mark.parametrize("model", [5, 6, 8])
def test_a_curve_gives_agepros_recruits(model, factors):
    parameters, expected = curve(model, factors)
    files = samples.agepro(TRUTH, recruitment=(model, [*parameters, 0]), factors=factors)
    ssb, recruits = second_year(imported(files).stock)
    assert_allclose(recruits, expected(ssb), rtol=1e-5)


@pytest.mark.parametrize(
    ("model", "given", "mean", "sd"),
    [(5, [0.25], 0, 0.5), (6, [0.25], 0, 0.5), (8, [0.5], 0, 0.5)]
    + [(model, [0.25, [0.6, -1.5]], 0.6 * -1.5, 0.5 * 0.8) for model in (10, 11, 13)],
)
def test_the_noise_is_agepros_and_continues_from_its_last_residual(model, given, mean, sd):
    parameters, expected = curve(model, FACTORS[0])
    files = samples.agepro(TRUTH, recruitment=(model, [*parameters, given[0]], *given[1:]))
    ssb, recruits = second_year(imported(files).stock)
    deviations = np.log(recruits / expected(ssb))
    assert deviations.mean() == pytest.approx(mean, abs=4.5 * sd / math.sqrt(RUNS))
    assert deviations.std() == pytest.approx(sd, abs=4.5 * sd / math.sqrt(2 * RUNS))


@pytest.mark.parametrize("factors", FACTORS)
@pytest.mark.parametrize("model", [2, 4])
def test_pairs_of_ssb_and_recruits_are_in_tonnes_and_thousands(model, factors):
    recruits, ssb = TRUTH.recruits * 1000 / factors[0], TRUTH.ssb / factors[1]
    lines = [[12], recruits, ssb]
    if model == 4:
        lines = [[5, 7], recruits[:5], ssb[:5], recruits[5:], ssb[5:], [ssb.mean()]]
    stock = imported(samples.agepro(TRUTH, recruitment=(model, *lines), factors=factors)).stock
    assert vars(stock.units) == {"numbers": "thousands", "weight": "kg", "biomass": "t"}
    assert_allclose(stock.history["ssb"].dropna(), TRUTH.ssb, rtol=1e-6)
    assert_allclose(stock.history["recruits"].dropna(), TRUTH.recruits, rtol=1e-6)


@pytest.mark.parametrize("model", [5, 6, 8])
@pytest.mark.parametrize("by_history", [True, False])
def test_a_curve_follows_the_stock_into_thousands_of_tonnes(model, by_history):
    parameters, expected = curve(model, FACTORS[0])
    files = samples.agepro(TRUTH, recruitment=(model, [*parameters, 0]))
    rows = zip(TRUTH.years, TRUTH.ssb / 1000, TRUTH.recruits, strict=True)
    history = {"summary.csv": text([["Year", "SSB (kt)", "Recruits"], *rows])}
    found = imported(files | history) if by_history else imported(files, biomass_unit="kt")
    assert found.stock.units.biomass == "kt"
    ssb, recruits = second_year(found.stock)
    assert_allclose(recruits, expected(1000 * ssb), rtol=1e-5)
