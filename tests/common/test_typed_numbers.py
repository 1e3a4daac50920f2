import pytest

from fishsim import InputError
from fishsim.common.settings import Number, Numbers
from fishsim.model.scenario import SETTINGS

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


@pytest.mark.parametrize(
    ("text", "kilotonnes"),
    [
        *((text, 480) for text in ("480 kt", "480kt", "480 KT", "480 000 t", "480,000 tonnes")),
        *((text, 480) for text in ("480\u202f000 t", "480'000 t", "0.48 million t", "4.8e2")),
        *((text, 1480.5) for text in ("1480,5", "1,480.5", "1.480,5", "1 480,5 kt")),
        ("0,125", 0.125),
        ("1,250", 1250),
        ("1.250", 1.25),
    ],
)
def test_an_amount_is_read_as_people_type_it(text, kilotonnes):
    assert SETTINGS["rule.tac"].parse(text, "kt") == kilotonnes


@pytest.mark.parametrize(
    ("path", "text", "unit", "value"),
    [
        ("rule.tac", "1,5 kt", "t", 1500),
        ("rule.multiplier", "1,250", "", 1.25),
        ("runs", "10,000", "", 10_000),
        ("risk.accepted", "5%", "", 0.05),
        ("risk.accepted", "2,5 %", "", 0.025),
        ("risk.limit", "Blim", "kt", "blim"),
        ("rule.next_tac_change", "-20%", "", -0.2),
        ("rule.next_tac_change", "\N{MINUS SIGN} 20 %", "", -0.2),
        ("rule.next_tac_change", "20% less", "", -0.2),
        ("recruitment.median", "2 billion", "millions", 2000),
        ("rule.interim_catch", "2017: 480,5, 2018: 400 000 t", "kt", ((2017, 480.5), (2018, 400))),
    ],
)
def test_other_boxes_take_the_like(path, text, unit, value):
    assert SETTINGS[path].parse(text, unit) == value


@pytest.mark.parametrize(
    "text", ["480 kg", "480 millions", "48 0", "4,8,0", "5%", "480.000 t", "kt", "1e999 t", "nan"]
)
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(InputError):
        SETTINGS["rule.tac"].parse(text, "kt")
