import json

import pytest

from tests.shared import shared_path
from validation import eqsim, flbrp, sinclair, sissenwine, stefansson
from validation.comparison import surprises


def assert_agree(rows):
    assert rows
    assert surprises(rows) == []


@pytest.mark.parametrize(
    "source", [sinclair, sissenwine, stefansson, flbrp], ids=lambda m: m.__name__
)
def test_papers_and_flbrp(source):
    assert_agree(source.compare())


@pytest.mark.parametrize("case", eqsim.COD_CASES)
def test_eqsim_on_one_curve(case):
    assert_agree(eqsim.compare_cod(case))


@pytest.mark.parametrize("case", eqsim.FILED_CASES)
def test_eqsim_on_its_own_parameter_sets(case):
    assert_agree(eqsim.compare_file(shared_path(f"reference/peers/{case}.json")))


def test_the_figures_carried_over_are_the_peers_own():
    def outputs(case):
        return json.loads(shared_path(f"reference/peers/{case}.json").read_text())["outputs"]

    for case, (_, figures) in eqsim.COD_CASES.items():
        assert figures == tuple(
            outputs(case)["reference_points"][n] for n in eqsim.THEIR_NAMES.values()
        )
    for case, points in flbrp.CASES.items():
        assert set(points.values()) == {tuple(point.values()) for point in outputs(case).values()}
