import numpy as np
import pytest

import fishsim
from fishsim.analysis.outlook.plan_curve import moved, plan_curve, with_another_point

AXES = (5e6, 0.3)


def plan(**rule):
    """F rises from 0.05 at Blim (2,500,000 t) to 0.14 at the trigger (3,184,000 t)."""
    stock = fishsim.load_stock("norwegian-spring-herring-2024")
    return fishsim.Scenario(stock, runs=20, rule=rule)


def f_at(scenario, *ssb):
    curve = plan_curve(scenario)
    return np.interp(ssb, np.minimum(curve.ssb, 1e12), curve.f)


def test_the_curve_has_the_scale_and_the_closure():
    found = f_at(plan(scale=2, close_below=1e6), 0.99e6, 1e6, 2.842e6, 9e6)
    assert found == pytest.approx([0, 0.1, 0.19, 0.28])
    assert f_at(plan(type="ices"), 0, 1.592e6, 9e6) == pytest.approx([0, 0.0785, 0.157])


@pytest.mark.parametrize(
    ("to", "expected"),
    [
        ((1_234_567, 0.0912), (1_200_000, 0.091)),
        ((2_530_000, 0.159), ("blim", "fmsy")),
        ((4e6, -1), ("btrigger", 0)),  # it stops at its neighbour
        ((-5, 9), (0, 0.3)),
    ],
)
def test_a_moved_point_is_round_and_keeps_its_order(to, expected):
    assert moved(plan(), 0, to, AXES) == {"rule.points": [expected, ("btrigger", 0.14)]}


def test_a_scaled_point_lands_where_it_is_dropped():
    scenario = plan(scale=2)
    assert f_at(scenario.replace(moved(scenario, 1, (4e6, 0.2), AXES)), 4e6) == pytest.approx(0.2)


@pytest.mark.parametrize("points", [[[0, 0.1]], [[1e6, 0], [1e6, 0.1]], [[0, 0], [3e6, "fmsy"]]])
def test_another_point_changes_no_f(points):
    scenario, ssb = plan(points=points, scale=1.5), np.linspace(1, 6e6, 50)
    more = scenario.replace(with_another_point(scenario))
    assert len(more.rule.points) == len(points) + 1
    assert f_at(more, *ssb) == pytest.approx(f_at(scenario, *ssb))
