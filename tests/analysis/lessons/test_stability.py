import math

import numpy as np
import pytest

from fishsim import Scenario, load_stock, reference_points
from fishsim.analysis.lessons.stability import PRESETS, Stability, bifurcations, dynamics
from tests.recruit_series import stock_with

COD = Scenario(load_stock("southern-gulf-cod"))


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_behaves_as_it_is_called(name):
    found = dynamics(COD, Stability(feedback=PRESETS[name]))
    assert found.finding.startswith(f"{name}: ")


def test_the_path_steps_between_the_curve_and_the_replacement_line():
    found = dynamics(COD, Stability(feedback=1.5, start=0.3))
    second = 0.3 * math.exp(1.5 - 0.3)
    np.testing.assert_allclose(found.cobweb[:3], [[0.3, 0.3], [0.3, second], [second, second]])
    assert found.equilibrium == pytest.approx(1.5)


# May (1976): the logistic map's r + 1 doubles its period at 3, 3.449 and 3.544, up to 3.570.
@pytest.mark.parametrize(
    ("r", "harvest", "label", "period"),
    [
        (0.9, 0, "Convergence", None),
        (1.9, 0, "Damped oscillation", None),
        (2.2, 0, "Cycles", 2),
        (2.5, 0, "Cycles", 4),
        (2.7, 0, "Chaos", None),
        (2.835, 0, "Cycles", 3),
        (2.2, 0.12, "Damped oscillation", None),  # the slope is 1 - sqrt(r^2 - 4 r Y)
        (1, 0.251, "Collapse", None),
    ],
)
def test_the_logistic_model(r, harvest, label, period):
    found = dynamics(COD, Stability(source="logistic", r=r, harvest=harvest))
    assert (found.label, found.period) == (label, period)


def test_a_harvest_that_could_last_still_wipes_out_a_stock_that_starts_too_small():
    assert (
        dynamics(COD, Stability(source="logistic", r=1, harvest=0.2, start=0.27)).label
        == "Collapse"
    )
    assert (
        dynamics(COD, Stability(source="logistic", r=1, harvest=0.2, start=0.28)).label
        != "Collapse"
    )


def test_ages_smooth_the_swings_around_the_same_equilibrium():
    found = dynamics(COD, Stability(feedback=2.3))
    assert found.aged_swing < 0.1 * found.swing
    assert found.aged[-20:].mean() == pytest.approx(2.3, rel=0.05)


def test_the_stocks_own_curve_collapses_at_its_fcrash():
    points = reference_points(COD.replace({"recruitment.model": "ricker"})).values
    at_fmsy = dynamics(COD, Stability(source="stock", f=points["fmsy"]))
    assert (at_fmsy.equilibrium, at_fmsy.aged[-1]) == pytest.approx((points["bmsy"],) * 2, rel=1e-3)
    diagram = bifurcations(COD, Stability(source="stock"))
    first = diagram["value"][diagram["label"] == "Collapse"].min()
    assert first == pytest.approx(points["fcrash"], abs=0.008)


def test_a_stock_without_ages_still_gets_the_map():
    found = dynamics(Scenario(stock_with([1, 2, 3, 4], [3, 4, 6, 5], ages=False)), Stability())
    assert (found.label, found.aged) == ("Cycles", None)
    assert "no figures by age" in found.note
