"""Skagen (1991): the choice of sigma, and his findings on today's herring."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from fishsim import Scenario, load_stock, project
from fishsim.analysis.outlook.cautions import outside_observed
from fishsim.analysis.outlook.indicators import cv_classes, within_run_cv
from fishsim.analysis.outlook.risk import risks
from fishsim.model.recruitment.resolved import kernel_validation, resolve
from tests.naive.chance import kernel_weights
from validation.skagen import SIGMAS, herring


def run(**rule):
    return project(herring(**rule).replace({"runs": 4000}))


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("north-sea-herring", "lognormal"),
        ("icelandic-cod", "lognormal"),
        ("northeast-atlantic-mackerel", "uniform"),
        ("north-sea-sandeel", "uniform"),
    ],
)
def test_pairs_and_the_proposed_kernel(name, shape):
    scenario = Scenario(load_stock(name), recruitment={"model": "kernel", "sigma": "cv"})
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    assert len(model.pairs) == SIGMAS[name][0]
    assert model.kernel.shape == shape
    assert bool(model.notes) == (shape == "uniform")


def test_the_mackerels_best_sigma_by_plain_minimising():
    scenario = Scenario(load_stock("northeast-atlantic-mackerel"), recruitment={"model": "kernel"})
    pairs = resolve(scenario.stock, scenario.recruitment, scenario.seed).pairs

    def squares(sigma):
        total = 0
        for i, (ssb, recruits) in enumerate(zip(pairs.ssb, pairs.recruits, strict=True)):
            weights = kernel_weights(ssb, np.delete(pairs.ssb, i), "lognormal", sigma)
            total += (recruits - np.average(np.delete(pairs.recruits, i), weights=weights)) ** 2
        return total

    best = minimize_scalar(squares, bounds=(0.3, 0.45)).x
    found = kernel_validation(scenario.stock, scenario.recruitment).sigma
    assert (best, found) == pytest.approx((0.3696, best), abs=2e-4)


def test_a_fixed_catch_turns_dangerous_abruptly():
    """He found that 500 kt works well, and that 750 kt is already quite dangerous."""
    safe, bold = (run(type="fixed_tac", tac=tac) for tac in (500, 750))
    assert risks(safe.ssb, 800).prob3 < 0.05
    assert risks(bold.ssb, 800).prob3 > 0.75
    assert (safe.shortfall[-1] > 0).mean() < 0.01
    assert (bold.shortfall[-1] > 0).mean() > 0.38  # his own figure for year 10


def test_a_fixed_f_takes_more_at_less_risk_than_a_bold_fixed_catch():
    fixed_f, fixed_catch = run(multiplier=2), run(type="fixed_tac", tac=600)
    assert fixed_f.catch.mean() > fixed_catch.catch.mean()
    assert risks(fixed_f.ssb, 800).prob3 < risks(fixed_catch.ssb, 800).prob3 / 2


def test_steadying_the_ssb_unsteadies_the_catch():
    """His Table 3d: with a target of 2,000 kt, more runs have a CV over 30% as q rises."""
    by_q = [run(type="target_ssb", target=2000, q=q) for q in (0, 0.5, 1, 1.5)]
    assert (np.diff([within_run_cv(runs.ssb).mean() for runs in by_q]) < 0).all()
    assert (np.diff([within_run_cv(runs.catch).mean() for runs in by_q]) > 0).all()
    assert (np.diff([cv_classes(runs.catch)[">30%"] for runs in by_q]) > 0).all()


def test_the_kernel_flatters_a_collapsing_stock_unless_tapered():
    crushed = herring(multiplier=30).replace({"runs": 500, "years": 30})
    plain, tapered = project(crushed), project(crushed.replace({"recruitment.taper": True}))
    assert outside_observed(plain.scenario.stock, plain.ssb)["below"] == 1
    assert plain.recruits[-1].min() >= crushed.stock.history["recruits"].min()
    assert tapered.recruits[-1].max() < 0.01 * plain.recruits[-1].min()
