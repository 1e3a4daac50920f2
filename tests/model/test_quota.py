from pathlib import Path

import pytest

import fishsim
from fishsim.model.management.fleets import Order
from fishsim.model.naming import short_name
from fishsim.model.quota import rough_shares, starting_order, with_order, with_share

FOUR = Path(__file__).parents[2] / "validation/advice/north-sea-herring-2021/scenario.toml"


def four_fleets(**fleets):
    cleared = dict.fromkeys(("catch", "landings", "effort", "f", "share"))
    return fishsim.load_scenario(FOUR).replace({"fleets": cleared | fleets})


@pytest.mark.parametrize(
    ("given", "share", "expected"),
    [
        ({"B": 0.2}, 0.5, {"A": 0.5, "B": 0.2}),  # C and D give way
        ({"B": 0.3, "C": 0.1}, 0.8, {"A": 0.8, "B": 0.15, "C": 0.05}),
        ({"B": 0.4, "C": 0.2, "D": 0.2}, 0.6, {"A": 0.6, "C": 0.1, "D": 0.1}),  # B takes the rest
        ({"B": 0.2, "C": 0.1, "D": 0.1}, 0.2, {"A": 0.2, "C": 0.2, "D": 0.2}),
    ],
)
def test_the_others_make_room_for_a_share(given, share, expected):
    scenario = four_fleets(share=given)
    assert dict(scenario.replace(with_share(scenario, "A", share)).fleets.share) == expected


def test_an_order_replaces_the_fleets_last():
    scenario = four_fleets(effort={"B": 1, "C": 2})
    fleets = scenario.replace(with_order(scenario, "B", Order("catch", 9))).fleets
    assert (fleets.effort, fleets.catch) == ((("C", 2),), (("B", 9),))


def test_orders_start_from_what_the_fleet_takes_today():
    bass = fishsim.Scenario(fishsim.load_stock("sea-bass-2022"), runs=1)
    runs = fishsim.project(bass)  # whose first year is fished at status quo
    taken = runs.fleets["recreational"]["catch"][0, 0]
    assert rough_shares(bass)["recreational"] == round(taken / runs.catch[0, 0], 2)
    assert starting_order(bass, "recreational", "catch").value == pytest.approx(taken, rel=0.02)
    shared = bass.replace(with_share(bass, "recreational", 0.4))
    assert short_name(shared) == f"{short_name(bass)}, recreational 40%"
