"""A scenario file and a link in format 2, as they were saved. The samples are never edited."""

from pathlib import Path

import pytest

from fishsim import Scenario, load_scenario, load_stock
from fishsim.io.scenarios.links import Cases, Pin, read_link

pytestmark = pytest.mark.filterwarnings("error")
SAMPLES = Path(__file__).parent / "format-2"
# Links rest on them.
FINGERPRINTS = {
    "north-sea-saithe-2025": "96d4f1388cc4be69",
    "norwegian-spring-herring-2024": "f500ceaef5701ee6",
    "sea-bass-2022": "e502b4d50b6f6624",
}
BASS = load_stock("sea-bass-2022")
PLAN = Scenario(
    BASS,
    recruitment={"model": "beverton_holt", "steepness": 0.8, "r0": 20_000},
    rule={
        **{"type": "breakpoints", "points": [["blim", 0.05], [15_000, "fmsy"]], "advice_lag": 1},
        **{"average_years": 3, "min_f": 0.02, "tac_years": 2, "banking": 0.1, "next_tac": 2_000},
    },
    fleets={"catch": {"recreational": {2023: 450, 2025: 500}}},
    forecast={
        **{"retro": 0.1, "then": "same_f", "recruits": {2022: 9_000}},
        "options": [
            "F = Fmsy",
            {"name": "Low; é", "basis": "rule", "changes": {"rule.scale": 0.5}},
        ],
    },
)
PSTAR = PLAN.replace(
    {
        "rule": {"type": "pstar", "ramp": [0.1, 0.4], "average_years": 1, "sigma_growth": 0.075},
        "fleets": {"catch": None, "share": {"recreational": 0.2}},
    }
)
PINS = [Pin("40-10", PSTAR, ghost=True, agreed=True)]
CASES = Cases((), (("Poor years", {"recruitment.productivity": 0.6}),))


def test_a_scenario_file_opens_whole():
    assert load_scenario(SAMPLES / "plan.toml") == PLAN


def test_a_link_opens_whole():
    link = read_link((SAMPLES / "link.txt").read_text().strip(), {BASS.id: BASS}, {})
    assert (link.scenario, link.pins, link.cases, link.faults) == (PLAN, PINS, CASES, [])


@pytest.mark.parametrize("name", FINGERPRINTS)
def test_the_examples_of_format_2_keep_their_fingerprints(name):
    assert load_stock(name).fingerprint == FINGERPRINTS[name]
