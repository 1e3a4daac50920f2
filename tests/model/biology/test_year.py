"""What a year does to one fish, against the plain reference."""

from types import SimpleNamespace

import numpy as np
import pytest

from fishsim.model.biology.choice import BiologyChoice, biologies
from fishsim.model.biology.year import catch_per_fish, ssb_per_fish, survival
from tests.engine.random_cases import Dice, random_stock
from tests.naive.year import live


@pytest.mark.parametrize("seed", range(20))
def test_catch_spawners_and_survivors_at_several_multipliers(seed):
    stock, multipliers = random_stock(Dice(seed)), [0, 0.7, 9]
    biology, numbers = biologies(stock, BiologyChoice()).mean, np.nan_to_num(stock.by_age.numbers)
    before = {"f_before": biology.f_before_spawning, "m_before": biology.m_before_spawning}
    own = stock.by_age.biology
    weights = dict.fromkeys(("catch", "landings", "discards"), own.catch_weight)
    fleets = [SimpleNamespace(f=own.f, weights=weights)]
    life = SimpleNamespace(**vars(own) | {"fleets": fleets}, **before)
    years = [live(stock, life, numbers, multiplier) for multiplier in multipliers]

    fish = numbers * stock.units.to_biomass
    spawners = ssb_per_fish(biology, multipliers, stock.by_age.spawning_season)
    assert catch_per_fish(biology, multipliers) @ fish == pytest.approx([y.total() for y in years])
    assert spawners @ fish == pytest.approx([y.ssb for y in years])
    assert survival(biology, multipliers)[:, :-2] * numbers[:-2] == pytest.approx(
        np.array([y.next_numbers[1:-1] for y in years])
    )
