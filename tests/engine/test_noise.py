"""The noise has the distribution that its settings name."""

import math

import numpy as np
import pytest
from scipy import stats

from fishsim.analysis.outlook.projection import project_once
from fishsim.engine import draws
from tests.engine.small_stock import LN2, small_scenario

RUNS = 40_000
ERROR = 4 / math.sqrt(RUNS)  # four standard errors of a correlation, or of a mean in sds


def futures(**settings):
    return project_once(small_scenario(years=4, runs=RUNS, **settings))


def assert_ar1(logs, marginal_sd, rho):
    assert logs.mean(axis=1) == pytest.approx(0, abs=ERROR * marginal_sd)
    assert logs.std(axis=1) == pytest.approx(marginal_sd, rel=ERROR)
    assert np.diag(np.corrcoef(logs), 1) == pytest.approx(rho, abs=ERROR)


def test_streams_batches_seeds_and_years_are_uniform_and_unrelated():
    rows = [draws.uniform(1, stream, 0, 30).ravel() for stream in draws.STREAMS]
    rows += [draws.uniform(seed, "advice", batch, 30).ravel() for seed, batch in ((1, 1), (2, 0))]
    rows += [np.roll(rows[0], 1), np.roll(rows[0], draws.BATCH)]
    assert min(stats.kstest(row, "uniform").pvalue for row in rows) > 1e-4
    assert abs(np.corrcoef(rows) - np.eye(len(rows))).max() < 4 / math.sqrt(len(rows[0]))


def test_normals_are_the_quantiles_of_the_same_uniforms():
    expected = stats.norm.ppf(draws.uniform(1, "advice", 2, 3))
    np.testing.assert_allclose(draws.normal(1, "advice", 2, 3), expected, rtol=2e-9)


def test_the_log_sd_of_recruits_is_marginal():
    noise = {"model": "lognormal", "median": 400, "log_sd": 0.6, "rho": 0.7}
    assert_ar1(np.log(futures(recruitment=noise).recruits[1:] / 400), 0.6, 0.7)


@pytest.mark.parametrize("clip", [None, 0.5, 3])
def test_the_bias_correction_makes_the_curve_the_mean(clip):
    noise = {"model": "lognormal", "median": 400, "log_sd": 0.8, "clip": clip}
    recruits = futures(recruitment=noise | {"bias_correction": True}).recruits[1]
    assert recruits.mean() == pytest.approx(400, abs=ERROR * recruits.std())


def test_the_sd_of_advice_error_is_that_of_the_innovation():
    f = futures(uncertainty={"advice_sd": 0.212, "advice_rho": 0.423}).f
    assert_ar1(np.log(f / LN2), 0.212 / math.sqrt(1 - 0.423**2), 0.423)


def test_assessment_error_scales_the_tac():
    runs = futures(uncertainty={"assessment_sd": 0.1, "assessment_rho": 0.6})
    assert_ar1(np.log(runs.catch / (runs.ssb * 3 / 8)), 0.125, 0.6)


def test_implementation_error_is_new_each_year():
    runs = futures(rule={"type": "fixed_tac", "tac": 50}, uncertainty={"implementation_sd": 0.2})
    assert_ar1(np.log(runs.catch / 50), 0.2, 0)


@pytest.mark.parametrize(("correlation", "ssb_cv"), [(1, 0.3), (0, 0.3 / math.sqrt(2))])
def test_the_cv_of_starting_numbers(correlation, ssb_cv):
    runs = futures(uncertainty={"start_cv": 0.3, "start_correlation": correlation})
    assert np.median(runs.recruits[0]) == pytest.approx(400, rel=ERROR)
    assert stats.variation(runs.recruits[0]) == pytest.approx(0.3, rel=ERROR)
    assert stats.variation(runs.ssb[0]) == pytest.approx(ssb_cv, rel=ERROR)  # two equal ages
