import numpy as np
import pytest

from fishsim import Scenario, load_stock, project
from fishsim.engine import cache


@pytest.fixture(autouse=True)
def two_megabytes():
    cache.resize(2)
    yield
    cache.resize()


def test_it_stays_within_its_bytes_and_drops_the_least_recently_used():
    scenario = Scenario(load_stock("north-sea-herring"), runs=1000, rule={"type": "fixed_tac"})
    first, second = (project(scenario.replace({"rule.tac": tac})) for tac in (1, 2))
    for tac in range(3, 9):
        assert project(first.scenario).ssb is first.ssb
        project(scenario.replace({"rule.tac": tac}))
        assert 2 * 4 * first.ssb.nbytes < cache.used_bytes() <= 2 * 2**20
    assert project(second.scenario).ssb is not second.ssb


def test_a_value_larger_than_the_cache_is_returned_and_evicts_nothing():
    small = cache.remembered("small", lambda: np.zeros(10))
    assert len(cache.remembered("large", lambda: np.zeros(2**20))) == 2**20
    assert cache.remembered("small", lambda: None) is small
    assert cache.used_bytes() < 2**20


def test_values_that_are_not_arrays_are_weighed_too():
    cache.remembered("text", lambda: ["x" * 2**20])
    assert cache.used_bytes() > 2**20
