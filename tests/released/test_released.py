import json
from fnmatch import fnmatchcase
from functools import cache

import pytest

import fishsim
from fishsim.io.scenarios.links import read_link
from tests.released.corrections import CORRECTIONS
from tests.released.programs import DEFAULTS, HERE, PROGRAMS, scenario
from tests.released.snapshots import PROSE, differences, snapshot

pytestmark = [pytest.mark.smoke, pytest.mark.filterwarnings("ignore::UserWarning")]
RECORDED = sorted(path.stem for path in (HERE / "results").iterdir())
LINKS = json.loads((HERE / "links.json").read_text())
EXAMPLES = {name: fishsim.load_stock(name) for name in DEFAULTS["stocks"]}


@cache
def changes(name):
    then = json.loads((HERE / "results" / f"{name}.json").read_text())
    return list(differences(then, snapshot(PROGRAMS[name](), then), name))


@pytest.mark.parametrize("name", sorted({*RECORDED, *PROGRAMS}))
def test_a_program_gives_what_it_gave(name):
    excused = [pattern for correction in CORRECTIONS for pattern in correction.places]
    faults = [
        f"{place}: was {then!r}, is {now!r}"
        for place, then, now in changes(name)
        if not any(fnmatchcase(place, pattern) for pattern in excused) or now == "<missing>"
    ]
    assert not faults, f"{len(faults)} differences:\n" + "\n".join(faults[:25])


def test_every_correction_is_needed():
    for pattern in (pattern for correction in CORRECTIONS for pattern in correction.places):
        names = [name for name in RECORDED if fnmatchcase(name, pattern.partition("/")[0])]
        places = [place for name in names for place, _, _ in changes(name)]
        assert any(fnmatchcase(place, pattern) for place in places), pattern


@pytest.mark.parametrize("saved", LINKS, ids=lambda saved: saved["scenario"])
def test_a_link_opens_whole(saved):
    link = read_link(saved["query"], EXAMPLES, {})
    assert (link.scenario, link.page) == (scenario(saved["scenario"]), saved["page"])
    assert link.faults == []
    assert [(pin.name, pin.scenario, pin.ghost) for pin in link.pins] == [
        (pin["name"], scenario(pin["scenario"]), pin["ghost"]) for pin in saved["pins"]
    ]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_defaults_that_links_lean_on_stay(name):
    then = DEFAULTS["settings"] | DEFAULTS["stocks"][name]
    now = {path: fishsim.Scenario(EXAMPLES[name])[path] for path in then}
    assert now == then


def test_additions_pass_and_changes_do_not():
    then = {"ssb": [1.0, 2.0], "unit": "kt", "cautions": [], "sentence": PROSE}
    more = then | {"landings": [1.0], "cautions": [PROSE], "ssb": [1.0, 2.000001]}
    assert list(differences(then, more, "")) == []
    changed = {"ssb": [1.0, 2.001], "unit": "t", "cautions": []}
    places = [place for place, _, _ in differences(then, changed, "")]
    assert places == ["/ssb/1", "/unit", "/sentence"]
