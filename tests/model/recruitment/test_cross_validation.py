import math

import pytest

from fishsim import load_stock
from fishsim.model.recruitment.cross_validation import CrossValidation
from fishsim.model.recruitment.pairs import year_classes
from fishsim.model.recruitment.resolved import kernel_validation, resolve
from fishsim.model.recruitment.settings import Recruitment
from tests.recruit_series import stock_with


# From an independent calculation on the published series.
@pytest.mark.parametrize(
    ("name", "pairs", "sigma", "digits", "error", "shape"),
    [
        ("north-sea-herring", 69, 0.254, 3, 0.700, "lognormal"),
        ("icelandic-cod", 60, 0.159, 3, 0.963, "lognormal"),
        ("northeast-atlantic-mackerel", 37, 0.369, 3, 0.996, "uniform"),
        ("north-sea-sandeel", 36, 2.2, 1, 0.998, "uniform"),
    ],
)
def test_the_best_sigma_of_the_example_stocks(name, pairs, sigma, digits, error, shape):
    stock = load_stock(name)
    found = kernel_validation(stock, Recruitment())
    assert len(year_classes(stock, Recruitment())) == pairs
    assert found.sigma == pytest.approx(sigma, abs=10**-digits)
    assert found.error == pytest.approx(error, abs=0.0005)
    assert resolve(stock, Recruitment(), 1).kernel.shape == shape


def test_the_curve_is_skagens_sum_of_squares():
    ssb, recruits = [100, 150, 220, 400, 500], [10, 30, 25, 60, 45]
    found = kernel_validation(stock_with(ssb, recruits), Recruitment())

    def squares(weight):
        total = 0
        for own in range(5):
            others = [(weight(ssb[own], ssb[i]), recruits[i]) for i in range(5) if i != own]
            expected = sum(w * r for w, r in others) / sum(w for w, _ in others)
            total += (recruits[own] - expected) ** 2
        return total

    sigma = found.sigmas[50]
    own = squares(
        lambda s, past: math.exp(-((math.log(s / past) - sigma**2 / 2) ** 2) / 2 / sigma**2)
    )
    assert found.errors[50] == pytest.approx(own / squares(lambda s, past: 1))
    assert found.error <= found.errors.min()


@pytest.mark.parametrize(
    ("sigma", "error", "why"),
    [(0.3, 0.99, "only 1.0% better"), (0.3, 1.0, "no better"), (0.04, 0.5, "nearest past year")],
)
def test_uniform_is_proposed_with_its_reason(sigma, error, why):
    assert why in CrossValidation([], [], sigma, error).why_uniform


def test_chosen_years_reach_the_kernel():
    settings = Recruitment(first_year=1980, last_year=2000, exclude=[1986])
    pairs = resolve(load_stock("north-sea-herring"), settings, 1).pairs
    assert pairs.years.tolist() == [year for year in range(1980, 2001) if year != 1986]
    assert pairs.dropped == {1986: "left out"}
