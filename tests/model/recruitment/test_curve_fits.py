import numpy as np
import pytest
from scipy.optimize import least_squares

from fishsim import InputError, load_stock
from fishsim.model.recruitment.bootstrap import resample_pairs
from fishsim.model.recruitment.fit import fit_curve
from fishsim.model.recruitment.pairs import year_classes
from fishsim.model.recruitment.resolved import resolve
from fishsim.model.recruitment.settings import Recruitment
from tests.recruit_series import stock_with

# As Stefansson (2016) writes them, each with a value for its second parameter.
FORMULAS = {
    "ricker": (lambda s, a, k: a * s * np.exp(-s / k), 300),
    "beverton_holt": (lambda s, a, k: a * s / (1 + s / k), 150),
    "hockey_stick": (lambda s, a, k: a * np.minimum(s, k), 230),
    "cushing": (lambda s, a, beta: a * s**beta, 0.4),
}
SSB = np.random.default_rng(1).uniform(30, 600, 40)


def fitted(stock, **settings):
    return resolve(stock, Recruitment(**settings), 1)


@pytest.mark.parametrize("scale", ["log", "raw"])
@pytest.mark.parametrize("model", FORMULAS)
@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_an_exact_curve_is_recovered_in_any_unit(model, scale, unit):
    formula, parameter = FORMULAS[model]
    parameter *= 1 if model == "cushing" else unit
    stock = stock_with(SSB * unit, formula(SSB * unit, 0.8, parameter))
    fit = fitted(stock, model=model, fit_scale=scale).fit
    assert (fit.alpha, fit.parameter) == pytest.approx((0.8, parameter), rel=1e-5)
    assert not fit.bound


@pytest.mark.parametrize("scale", ["log", "raw"])
@pytest.mark.parametrize("model", FORMULAS)
def test_no_start_of_a_general_optimiser_fits_the_herring_better(model, scale):
    pairs = year_classes(load_stock("north-sea-herring"), Recruitment())
    formula, on_scale = FORMULAS[model][0], np.log if scale == "log" else np.asarray

    def errors(logs):
        return on_scale(formula(pairs.ssb, *np.exp(logs))) - on_scale(pairs.recruits)

    starts = [(1000, 0.3)] if model == "cushing" else [(50, k) for k in (400, 1000, 3000)]
    best = min(2 * least_squares(errors, np.log(start)).cost for start in starts)
    fit = fit_curve(pairs, model, scale)
    assert (errors(np.log([fit.alpha, fit.parameter])) ** 2).sum() <= best * (1 + 1e-9)


def test_a_parameter_set_by_hand_stays_and_the_other_is_fitted():
    recruits = FORMULAS["ricker"][0](SSB, 0.8, 300)
    stock = stock_with(SSB, recruits)
    fit = fitted(stock, model="ricker", k=200).fit
    assert fit.parameter == 200
    assert fit.alpha == pytest.approx(np.exp((np.log(recruits / SSB) + SSB / 200).mean()))
    assert fitted(stock, model="ricker", alpha=0.8).fit.parameter == pytest.approx(300)


@pytest.mark.parametrize("model", FORMULAS)
def test_recruits_that_never_level_off_run_to_a_bound_and_say_so(model):
    found = fitted(stock_with(SSB, SSB**1.2), model=model)
    assert found.fit.bound == 1
    assert "no levelling off" in found.notes[0]


def test_a_hockey_stick_that_bends_at_the_lowest_ssb_is_at_its_bound():
    assert fitted(load_stock("northeast-atlantic-mackerel"), model="hockey_stick").fit.bound == -1


@pytest.mark.parametrize(
    ("ssb", "recruits", "cause"),
    [
        ([1, 2, 3], [4, 5, 7], "4 or more pairs of SSB and recruits, and the chosen years have 3"),
        ([1, 2, 3, 4], [4, 0, 7, 5], "zero recruits cannot be used: 1993"),
        ([1, 2, 3, 4], [5, 5, 5, 5], "flat: every recruitment is the same"),
        ([2, 2, 2, 2], [4, 5, 7, 5], "flat: every SSB is the same"),
    ],
)
def test_a_scatter_that_shows_no_curve_is_refused_with_an_alternative(ssb, recruits, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        fitted(stock_with(ssb, recruits), model="ricker")
    assert "resample" in str(refusal.value)


def test_unusable_years_are_dropped_with_their_reasons():
    stock = stock_with([1, 2, np.nan, 4, 5, 6, 7], [4, 0, 7, np.nan, 5, 6, 8])
    pairs = fitted(stock, model="cushing").fit.pairs
    assert pairs.dropped == {
        1990: "zero recruits",
        1991: "no SSB",
        1992: "no recruits given",
    }
    assert pairs.ssb.tolist() == [1, 5, 6, 7]


def test_a_raw_fit_without_the_bias_correction_is_warned_of():
    herring, raw = load_stock("north-sea-herring"), {"model": "ricker", "fit_scale": "raw"}
    assert "bias correction" in fitted(herring, **raw).notes[0]
    assert not fitted(herring, **raw, bias_correction=True).notes


def test_the_bootstrap_of_pairs_has_the_spread_that_theory_gives():
    pairs = year_classes(load_stock("southern-gulf-cod"), Recruitment())
    sets = resample_pairs(pairs, ["ricker"], "log", 1000, 1).sets
    # The sandwich estimate is what resampling pairs tends to, for a straight line in ln(R / S).
    x, y = np.c_[np.ones(len(pairs)), -pairs.ssb], np.log(pairs.recruits / pairs.ssb)
    inverse = np.linalg.pinv(x)
    errors = np.sqrt(inverse**2 @ (y - x @ inverse @ y) ** 2)
    spread = np.std([(np.log(one.alpha), 1 / one.parameter) for one in sets], axis=0)
    assert spread == pytest.approx(errors, rel=0.12)


def test_each_replicate_keeps_the_curve_that_fits_it_best():
    noise = np.exp(np.random.default_rng(2).normal(0, 0.02, len(SSB)))
    stock = stock_with(SSB, FORMULAS["hockey_stick"][0](SSB, 0.8, 230) * noise)
    sets = fitted(stock, model="ricker", parameters="bootstrap_best", replicates=50).sets
    assert {one.model for one in sets} == {"hockey_stick"}


def test_failed_replicates_are_counted():
    stock = stock_with([50, 100, 200, 400], [30, 55, 70, 60])
    found = fitted(stock, model="ricker", parameters="bootstrap", replicates=1000)
    failed = 1000 - len(found.sets)
    assert failed == pytest.approx(1000 * 88 / 256, abs=60)  # draws of one or two distinct pairs
    assert f"{failed} of 1,000 bootstrap fits failed" in found.notes[0]
