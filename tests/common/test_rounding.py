import pytest

from fishsim.common.rounding import round_up, significant


def test_significant_digits():
    assert [significant(value, 2) for value in (0, 0.03456, 987, 996)] == [0, 0.035, 990, 1000]


@pytest.mark.parametrize(
    ("value", "rounded"), [(0, 1), (0.1 + 0.1, 0.2), (0.021, 0.05), (1000, 1000), (5001, 10_000)]
)
def test_rounding_up_to_one_two_or_five(value, rounded):
    assert round_up(value) == rounded
