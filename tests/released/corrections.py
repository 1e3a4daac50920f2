"""The only figures that may differ from the release's: those that it had wrong.

A failing test prints the places that differ, such as `scenario-rule-ices/json/ssb/mean/3`. A
correction names them by patterns (`*` stands for anything), says what was wrong, and names the
test that holds the right value. One that excuses nothing fails too.
"""

from typing import NamedTuple


class Correction(NamedTuple):
    places: list[str]
    why: str


CORRECTIONS: list[Correction] = []
