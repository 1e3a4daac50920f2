"""The only figures that may differ from the release's: those that it had wrong.

A failing test prints the places that differ, such as `scenario-rule-ices/json/ssb/mean/3`. A
correction names them by patterns (`*` stands for anything), says what was wrong, and names the
test that holds the right value. One that excuses nothing fails too.
"""

from typing import NamedTuple


class Correction(NamedTuple):
    places: list[str]
    why: str


CORRECTIONS = [
    Correction(
        ["import-agepro/age_structure/fbar_ages/*"],
        "The Fbar ages were guessed from the catch, so an F typed here was not the F that AGEPRO "
        "means, which is that of the most selected age. See test_every_figure.",
    ),
    Correction(
        ["command-csv/table catch-options/note/8"],
        "A row that leaves the stock exactly at Blim had a risk of 0 and no word of it. See "
        "test_a_risk_with_no_uncertainty_behind_it_is_not_a_percentage.",
    ),
    Correction(
        [
            f"python-reference-points/reference_points/table/{name}"
            for name in ("index", "point", "value", "meaning", "reason")
        ],
        "No figure differs: five further points follow the eleven, whose `values` are held here.",
    ),
    Correction(
        [f"scenario-biology-{source}/*" for source in ("mean", "random", "kernel")],
        "Past biology was put on the start year, whose SSB is the assessment's: the cod began at "
        "241 kt and not at its 100. See test_the_start_year_keeps_its_assessed_biology.",
    ),
]
