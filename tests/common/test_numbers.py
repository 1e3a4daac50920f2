import numpy as np
import pytest

from fishsim import InputError
from fishsim.common.numbers import first_and_last, number, whole


@pytest.mark.parametrize(
    "given",
    ["1975-1979", " 1975 – 1979 ", "1975 to 1979", "1975:1979", (1975, 1979), ["1975", 1979.0]],
)
def test_a_range_as_people_write_it(given):
    assert first_and_last(given) == (1975, 1979)


@pytest.mark.parametrize("given", [2003, 2003.0, np.int64(2003), "2003.0", [2003]])
def test_one_year_is_a_range(given):
    assert first_and_last(given) == (2003, 2003)


@pytest.mark.parametrize(
    "given", ["", "1979-1975", "1975-79", "1975-", "-5", 2003.5, "1-2-3", [], [1, 2, 3], True, None]
)
def test_what_is_no_range(given):
    with pytest.raises(InputError):
        first_and_last(given)


@pytest.mark.parametrize(
    ("value", "ends", "cause"),
    [
        (-1, {}, "at least 0, not -1"),
        (np.inf, {}, "at most 1, not inf"),
        (np.float64(1.5), {}, "at most 1, not 1.5"),
        (10**400, {}, "at most 1, not 1" + "0" * 59),
        (0, {"open_low": True}, "above 0, not 0"),
        (1.0, {"open_high": True}, "below 1, not 1"),
        (np.nan, {}, "a number, not nan"),
        (True, {}, "a number, not true"),
        ("1", {}, "a number, not '1'"),
    ],
)
def test_a_refusal_names_the_place_and_the_bound(value, ends, cause):
    with pytest.raises(InputError) as refusal:
        number(value, "risk", (0, 1), **ends)
    assert str(refusal.value) == f"risk: must be {cause}"


def test_closed_ends_and_large_whole_numbers_are_kept():
    assert [number(end, bounds=(0, 1)) for end in (0, 1)] == [0, 1]
    assert whole(2**59 + 1) == 2**59 + 1
    with pytest.raises(InputError, match="whole"):
        whole(2.5)
