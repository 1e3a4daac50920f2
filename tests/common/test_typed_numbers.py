import pytest

from fishsim import InputError
from fishsim.common.settings import Number, Numbers

LEVELS = Numbers("Levels", "", unit="biomass")


def test_one_amount_may_be_typed_as_the_page_writes_it():
    assert Number(0, "TAC", "", unit="biomass").parse("12,500") == 12_500


@pytest.mark.parametrize("text", ["1,500", "800, 1,500", "1,500, 2,000", "800; 1,500"])
def test_a_list_of_amounts_does_not_guess_what_a_comma_means(text):
    with pytest.raises(
        InputError, match="'1,500' could be one number or more: write 1500 or 1 500"
    ):
        LEVELS.parse(text)


@pytest.mark.parametrize("text", ["800 1500", "800, 1500", "800,1500", "800;1500"])
def test_a_list_takes_any_separator(text):
    assert LEVELS.parse(text) == (800, 1500)
