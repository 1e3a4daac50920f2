from dataclasses import replace

import numpy as np
import pytest

from fishsim import InputError, Scenario, load_stock
from fishsim.io.stocks.contents import edited
from fishsim.io.stocks.description import ages_table, whole_year_by_age
from tests.io import samples

SANDEEL = load_stock("north-sea-sandeel")


def test_only_what_was_typed_changes():
    stock = edited(SANDEEL, {"blim": 120}, {(6, "f"): " 0,25 "})
    expected = SANDEEL.by_age.biology.f.copy()
    expected[1, 1] = 0.25
    assert np.array_equal(stock.by_age.biology.f, expected)
    assert (stock.name, stock.reference) == ("North Sea sandeel (edited)", {"blim": 120})
    assert stock.notes.endswith("Edited by hand: F at age and reference points.")
    assert stock.id != SANDEEL.id


def test_no_change_makes_no_copy():
    assert edited(SANDEEL, SANDEEL.reference, {}) is SANDEEL


def test_a_typing_error_is_refused():
    with pytest.raises(InputError, match=r"column 'm': 'o\.2' is not a number"):
        edited(SANDEEL, {}, {(1, "m"): "o.2"})


def test_edited_numbers_are_not_overruled_by_replicates():
    stock = edited(
        samples.imported(samples.agepro(samples.Truth())).stock, {}, {(1, "numbers"): "5"}
    )
    assert (stock.by_age.numbers[1], stock.by_age.replicates) == (5, None)
    assert not Scenario(stock).uncertainty.start_replicates


def test_seasons_add_up_to_the_year():
    one = whole_year_by_age(SANDEEL).iloc[1]
    assert (one["f"], one["m"]) == pytest.approx((0.312 + 0.036, 0.514 + 0.516))
    assert one["catch_weight"] == pytest.approx((0.312 * 0.005077 + 0.036 * 0.005519) / 0.348)


def test_only_a_plus_group_is_marked():
    assert ages_table(SANDEEL)["age"].iloc[-1] == "4+"
    without = replace(SANDEEL, age_structure=replace(SANDEEL.by_age, plus_group=False))
    assert ages_table(without)["age"].iloc[-1] == "4"
