import inspect

import numpy as np
import pytest

import fishsim

HERRING = fishsim.load_stock("north-sea-herring")
SCENARIO = fishsim.Scenario(HERRING, runs=10)
FUNCTIONS = [getattr(fishsim, name) for name in fishsim.__all__ if name.islower()]
OF_A_SCENARIO = [one for one in FUNCTIONS if "scenario" in inspect.signature(one).parameters]


@pytest.mark.parametrize("function", OF_A_SCENARIO)
@pytest.mark.parametrize(("given", "kind"), [(HERRING, "Stock"), ("tac.toml", "str")])
def test_a_stock_or_a_path_is_not_taken_for_a_scenario(function, given, kind):
    needed = [p for p in inspect.signature(function).parameters.values() if p.default is p.empty]
    with pytest.raises(fishsim.InputError, match=f"^scenario: must be a Scenario.* not {kind}$"):
        function(given, *[1] * (len(needed) - 1))


@pytest.mark.parametrize("function", [fishsim.compare, lambda x: fishsim.kobe_matrix(SCENARIO, x)])
def test_options_need_names_and_scenarios(function):
    with pytest.raises(fishsim.InputError, match="must give each scenario a name"):
        function([SCENARIO])
    with pytest.raises(fishsim.InputError, match=r"^Mine: must be a Scenario"):
        function({"Mine": HERRING})


@pytest.mark.parametrize(
    ("function", "lists"),
    [
        (fishsim.nielsen_tables, {"levels": [800, 1000], "years": [2019, 2020]}),
        (fishsim.skagen_tables, {"values": [1, 2], "ssb_levels": [8, 9], "catch_levels": [3, 4]}),
    ],
)
def test_an_array_does_for_a_list(function, lists):
    arrays = {name: np.array(values) for name, values in lists.items()}
    for found, expected in zip(
        function(SCENARIO, **arrays), function(SCENARIO, **lists), strict=True
    ):
        assert found.equals(expected)


@pytest.mark.parametrize(
    ("function", "given", "message"),
    [
        (fishsim.risk_curve, [1], "points: must be at least 2"),
        (fishsim.risk_curve, [10**9], "points: must be at most 1000"),
        (fishsim.rebuild, [2000, "2025", 0.5], "year: must be a number"),
        (fishsim.rebuild, [2000, 2025, "75%"], "probability: must be a number"),
        (fishsim.reference_points, ["30"], "spr_percent: must be a number"),
        (fishsim.stochastic_fmsy, [20, "bpa"], "btrigger: must be a number"),
        (fishsim.nielsen_tables, [[-1]], "levels: must be at least 0"),
        (fishsim.skagen_tables, [None, None, [np.nan]], "ssb_levels: must be a number"),
        (fishsim.sweep, [["seed"]], "vary: must name"),
    ],
)
def test_a_bad_argument_is_named(function, given, message):
    with pytest.raises(fishsim.InputError, match=f"^{message}"):
        function(SCENARIO, *given)
