"""SAM, WHAM, ASAP and BAM, on fits written from an assessment that is worked out by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.io import fits, samples
from tests.io.samples import Truth, imported, refusal

TRUTH = Truth()


def saved(fit):
    return {"fit.rds": samples.rds(fits.as_r(fit))}


MODELS = {
    "SAM": (saved(fits.sam(TRUTH)), TRUTH.ssb),
    "SAM with fleets": (saved(fits.sam(TRUTH, (0.7, 0.3))), TRUTH.ssb),
    "WHAM, old": (saved(fits.wham(TRUTH)), fits.ssb_at(TRUTH, 0.25)),
    "WHAM, new": (saved(fits.wham(TRUTH, 1)), fits.ssb_at(TRUTH, 0.25)),
    "WHAM, regions": (saved(fits.wham(TRUTH, 2)), fits.ssb_at(TRUTH, 0.25)),
    "ASAP as text": ({"a.RDAT": fits.rdat(fits.asap(TRUTH))}, fits.ssb_at(TRUTH, 0.25)),
    "ASAP from R": (saved({"run": fits.asap(TRUTH)}), fits.ssb_at(TRUTH, 0.25)),
    "BAM as text": (
        {"b.rdat": fits.rdat(fits.bam(TRUTH))},
        fits.ssb_at(TRUTH, 0.25, TRUTH.maturity[-1] * TRUTH.stock_weight[-1]),
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_stock_is_the_assessments(name):
    files, ssb = MODELS[name]
    found = imported(files, fbar_ages="2-4")
    stock = found.stock
    assert name.startswith(found.format)
    assert (stock.start_year, stock.units.numbers, stock.units.biomass) == (2013, "thousands", "t")
    assert_allclose(found.comparison["ssb"].dropna(), ssb, rtol=1e-6)
    assert_allclose(found.comparison["catch"].dropna(), TRUTH.catch, rtol=1e-6)
    assert_allclose(stock.history[["fbar", "recruits"]].T, [TRUTH.fbar, TRUTH.recruits], rtol=1e-6)
    assert_allclose(stock.by_age.numbers[1:], TRUTH.survivors[1:], rtol=1e-5)
    assert_allclose(stock.by_age.biology.f[0], TRUTH.f[-3:].mean(axis=0), rtol=1e-6)
    assert not found.warnings


def test_sams_covariance_becomes_replicates_of_the_survivors():
    stock = imported(MODELS["SAM"][0]).stock
    logs = np.log(stock.by_age.replicates[:, 1:])
    assert_allclose(logs.std(axis=0), [0, 0.2, 0, 0], atol=0.015)
    assert_allclose(np.exp(np.median(logs, axis=0)), TRUTH.survivors[1:], rtol=1e-5)
    assert stock.defaults["uncertainty"] == {"start_replicates": True}


def test_replicates_of_another_year_are_never_used():
    found = imported(MODELS["SAM"][0], start_year=2010)
    assert (found.stock.by_age.replicates, found.stock.defaults) == (None, {})
    assert "no uncertainty for the numbers of 2010" in found.warnings[0]


def test_a_year_past_sams_last_catch_is_the_start_and_keeps_its_biology():
    fit = fits.sam(TRUTH)
    for name in ("aux", "logobs"):
        fit["data"][name] = fit["data"][name][: -len(TRUTH.ages)]
    stock = imported(saved(fit)).stock
    assert_allclose(stock.by_age.numbers, TRUTH.numbers[-1])
    assert_allclose(np.log(stock.by_age.replicates).std(axis=0), [0, 0.2, 0, 0, 0], atol=0.015)
    own, after = (period.biology.stock_weight for period in stock.by_age.forecast)
    assert_allclose([own, after], [TRUTH.stock_weight[-1], TRUTH.stock_weight[-4:-1].mean(axis=0)])


def test_sams_modelled_biology_outranks_its_data():
    fit = fits.sam(TRUTH)
    fit["pl"]["logSW"] = np.log(np.vstack([TRUTH.stock_weight, np.ones((10, 5))]))
    fit["data"]["stockMeanWeight"] = TRUTH.stock_weight * 1.2
    assert_allclose(imported(saved(fit)).comparison["ssb"].dropna(), TRUTH.ssb)


def test_sams_fleets_and_discards_are_kept():
    landed = [0.2, 0.6, 1, 1, 1]
    biology = imported(saved(fits.sam(TRUTH, (0.7, 0.3), landed))).stock.by_age.biology
    assert_allclose([fleet.f / biology.f for fleet in biology.fleets], [[[0.7] * 5], [[0.3] * 5]])
    assert_allclose(biology.fleets[1].landings.landed_fraction[0], landed)


def test_a_fit_that_did_not_converge_says_so_with_every_result():
    stock = imported(saved(fits.sam(TRUTH) | {"opt": {"convergence": 1}})).stock
    assert "did not converge" in dict(stock.cautions)["fit"]


def test_the_fit_is_proposed_before_its_retrospective_runs():
    workspace = {"retro": {"1": fits.sam(Truth(years=8))}, "fit": fits.sam(TRUTH)}
    assert imported(saved(workspace)).stock.start_year == 2013


def test_asaps_fleets_keep_their_own_discards():
    first, second = imported(MODELS["ASAP as text"][0]).stock.by_age.biology.fleets
    assert_allclose(first.f, 1.5 * second.f)
    assert_allclose([one.landings.landed_fraction[0, 0] for one in (first, second)], [1, 0.75])


def test_bams_points_are_put_on_the_scale_of_fbar():
    stock = imported(MODELS["BAM as text"][0], fbar_ages="1-2").stock
    f = TRUTH.f[-3:].mean(axis=0)
    expected = {"blim": 30_000, "bmsy": 40_000, "fmsy": 0.3 * f[:2].mean() / f.max()}
    assert stock.reference == pytest.approx(expected, rel=1e-3)
    assert_allclose(stock.by_age.biology.landings.landed_fraction, 0.9)


def test_bams_discards_count_even_where_it_does_not_weigh_them():
    fit = fits.bam(TRUTH)
    del fit["CLD.est.mats"]["Dw.lines"]
    assert_allclose(imported(saved(fit)).stock.by_age.biology.landings.landed_fraction, 0.9)


def test_eggs_keep_the_assessments_figures_up_to_a_power_of_ten():
    eggs = np.array([0, 0.5, 2, 3, 4])  # millions for each fish, so up to 1.6 million a kg
    found = imported({"b.rdat": fits.rdat(fits.bam(TRUTH, eggs))})
    stock = found.stock
    assert (stock.units.ssb, stock.units.biomass) == ("×10¹⁰ eggs", "t")
    assert_allclose(stock.history["ssb"] * 1e10, fits.ssb_at(TRUTH, 0.25, eggs * 1e9), rtol=1e-6)
    assert_allclose(found.comparison[["ssb_difference", "catch_difference"]], 0, atol=1e-6)
    assert (stock.reference["blim"], stock.by_age.biology.stock_weight[-1]) == pytest.approx(
        (3, TRUTH.stock_weight[-1, -1])
    )


def test_a_fit_that_lacks_a_part_names_it():
    fit = fits.asap(TRUTH)
    del fit["M.age"]
    assert "it has no 'M.age'" in refusal(saved(fit))
