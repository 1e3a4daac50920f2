"""What the meeting has chosen, apart from any browser that shows it.

A `Meeting` never changes: each choice gives another, so an earlier one can be kept and returned to.
A choice that cannot stand raises an `InputError`. One that was altered comes with remarks to show.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pandas as pd

from fishsim.analysis.options.assumptions import ALTERNATIVES, Changes, alternatives
from fishsim.analysis.options.robustness import robustness
from fishsim.common.errors import InputError
from fishsim.common.wording import listed
from fishsim.io.scenarios.links import (
    MAX_CASES,
    MAX_NAME_LENGTH,
    MAX_PINS,
    Cases,
    Pin,
    read_link,
    unique_name,
    write_link,
)
from fishsim.model.management.rule import TAC_TERMS
from fishsim.model.naming import setting_text, short_name
from fishsim.model.parts import PROPOSAL, QUESTION, other_assumptions, part_of
from fishsim.model.presets import opening
from fishsim.model.scenario import SETTINGS, Scenario, why_unused
from fishsim.model.stock.assessed import Stock
from fishsim.model.variants import stand_ins

MAX_UPLOADS = 10
MAX_TITLE_LENGTH, MAX_NOTES_LENGTH = 200, 20_000
# How large a scenario the page takes. The command line takes far larger ones.
MAX_RUN_YEARS = 2_000_000
MAX_CELLS = 60_000_000  # runs x years x ages x seasons


@dataclass(frozen=True)
class Meeting:
    scenario: Scenario  # the one that every page is about
    pins: tuple[Pin, ...] = ()  # the proposals on the table
    uploads: Mapping[Stock, str] = field(default_factory=dict)  # each with the name of its file
    title: str = ""  # of the report
    notes: str = ""
    cases: Cases = field(default_factory=Cases)  # the columns of the table of proposals

    def with_settings(self, changes: Mapping[str, Any]) -> tuple["Meeting", list[str]]:
        """`changes` are by path, as `Scenario.replace` takes them."""
        filled = stand_ins(self.scenario, changes["rule.type"]) if "rule.type" in changes else {}
        scenario = self.scenario.replace({**filled, **changes})
        _check_size(scenario)
        unasked = {path: SETTINGS[path].label for path in filled if path not in changes}
        lapsed = [unasked.pop(f"rule.{name}") for name in TAC_TERMS if f"rule.{name}" in unasked]
        remarks = [f"‘{label}’ has no meaning under this rule, so it is off." for label in lapsed]
        if names := listed([*unasked.values()]):
            remarks.append(f"The stock gives no {names}, so today's values stand in. Set your own.")
        return self._about(scenario), remarks

    def with_scenario(self, scenario: Scenario) -> tuple["Meeting", list[str]]:
        """Another scenario on the table, of this stock or of another."""
        scenario, remarks = _within_bounds(scenario)
        return self._about(scenario), remarks

    def reset(self) -> "Meeting":
        """The proposal and the assumptions as the stock opens. The question and the pins stay."""
        fresh = opening(self.scenario.stock).replace(part_of(self.scenario, QUESTION))
        return self.with_scenario(fresh)[0]

    def _about(self, scenario: Scenario) -> "Meeting":
        """Pins follow the assumptions and the question, unless they came with others."""
        before = self.scenario
        if not self.pins or scenario.stock != before.stock:
            return replace(self, scenario=scenario)
        if all(scenario[path] == before[path] for path in SETTINGS.keys() - PROPOSAL):
            return replace(self, scenario=scenario)

        def following(pin: Pin) -> Pin:
            if pin.scenario.stock == before.stock and not other_assumptions(pin.scenario, before):
                with suppress(InputError):  # the table says why it cannot stand
                    return pin._replace(scenario=scenario.replace(part_of(pin.scenario, PROPOSAL)))
            return pin

        return replace(self, scenario=scenario, pins=tuple(map(following, self.pins)))

    def with_upload(self, stock: Stock, file: str) -> "Meeting":
        """The oldest uploads make room, unless they are in use."""
        in_use = {self.scenario.stock, *(pin.scenario.stock for pin in self.pins)}
        recent = [*self.uploads][1 - MAX_UPLOADS :]
        kept = {one: name for one, name in self.uploads.items() if one in in_use or one in recent}
        return replace(self, uploads=kept | {stock: file})

    def with_earlier_uploads(self, uploads: Mapping[Stock, str]) -> "Meeting":
        return replace(self, uploads={**uploads, **self.uploads})

    def with_minutes(self, title: str | None = None, notes: str | None = None) -> "Meeting":
        return replace(
            self,
            title=self.title if title is None else title[:MAX_TITLE_LENGTH],
            notes=self.notes if notes is None else notes[:MAX_NOTES_LENGTH],
        )

    def with_pin(self) -> tuple["Meeting", Pin]:
        """The proposal on screen pinned, unless it is already, and its pin."""
        if pinned := self._pin_on_screen():
            return self, pinned
        if len(self.pins) >= MAX_PINS:
            raise InputError(f"At most {MAX_PINS} proposals can be pinned. Remove one first.")
        name = unique_name(short_name(self.scenario), [pin.name for pin in self.pins])
        pin = Pin(name, self.scenario)
        return replace(self, pins=(*self.pins, pin)), pin

    def with_pin_edited(self, at: int, **changes: Any) -> "Meeting":
        pin, others = self.pins[at]._replace(**changes), self.without_pin(at).pins
        name = " ".join(pin.name.split())[:MAX_NAME_LENGTH] or self.pins[at].name
        pin = pin._replace(name=unique_name(name, [other.name for other in others]))
        return replace(self, pins=(*others[:at], pin, *others[at:]))

    def without_pin(self, at: int) -> "Meeting":
        return replace(self, pins=self.pins[:at] + self.pins[at + 1 :])

    def with_agreed(self, at: int | None) -> "Meeting":
        pins = (pin._replace(agreed=place == at) for place, pin in enumerate(self.pins))
        return replace(self, pins=tuple(pins))

    def with_usual_cases(self, keys: Iterable[str]) -> "Meeting":
        return replace(self, cases=self.cases._replace(usual=tuple(keys)))

    def with_case(self, name: str, path: str, value: Any) -> "Meeting":
        """One more assumption in the column of that name, which is new if there is none."""
        own, name = dict(self.cases.own), " ".join(name.split())
        changes = {**own.get(name, {}), path: value}
        changed = self.scenario.replace(changes)
        if why := why_unused(changed, path):
            raise InputError(f"would have no effect in this column. {why}", path)
        if name not in own and len(own) >= MAX_CASES:
            raise InputError(f"At most {MAX_CASES} columns can be added. Remove one first.")
        own[(name or setting_text(changed, path))[:MAX_NAME_LENGTH]] = changes
        return replace(self, cases=self.cases._replace(own=tuple(own.items())))

    def without_case(self, name: str) -> "Meeting":
        own = tuple(case for case in self.cases.own if case[0] != name)
        return replace(self, cases=self.cases._replace(own=own))

    @property
    def _own_pins(self) -> list[Pin]:
        return [pin for pin in self.pins if pin.scenario.stock == self.scenario.stock]

    def _pin_on_screen(self) -> Pin | None:
        judged = self._judged(self._own_pins)
        return next((pin for pin in self._own_pins if judged.get(pin.name) == self.scenario), None)

    def _judged(self, pins: Iterable[Pin]) -> dict[str, Scenario]:
        judged = {}
        for pin in pins:
            with suppress(InputError):  # the table says why
                judged[pin.name] = self.scenario.replace(part_of(pin.scenario, PROPOSAL))
        return judged

    @property
    def name(self) -> str:
        """Of the proposal on screen."""
        if pin := self._pin_on_screen():
            return pin.name
        name = short_name(self.scenario) + " (not pinned)" * bool(self._own_pins)
        return unique_name(name, [pin.name for pin in self.pins])

    @property
    def agreed(self) -> str:
        """The name of the agreed proposal, or ""."""
        return next((pin.name for pin in self._own_pins if pin.agreed), "")

    def proposals(self) -> dict[str, Changes]:
        """Those for this stock, in the order of pinning, and last the one on screen."""
        named = {pin.name: pin.scenario for pin in self._own_pins} | {self.name: self.scenario}
        return {name: part_of(one, PROPOSAL) for name, one in named.items()}

    def judged(self) -> dict[str, Scenario]:
        """The `proposals` that can stand under the assumptions and the question on screen."""
        return self._judged(self._own_pins) | {self.name: self.scenario}

    def ghosts(self) -> dict[str, Scenario]:
        return self._judged(pin for pin in self._own_pins if pin.ghost)

    def assumptions(self) -> dict[str, Changes]:
        """The columns of the table of proposals."""
        columns = alternatives(self.scenario, self.cases.usual)
        for name, changes in self.cases.own:
            columns[unique_name(name, list(columns))] = dict(changes)
        return columns

    def robustness(self) -> pd.DataFrame:
        return robustness(self.scenario, self.proposals(), self.assumptions())

    def reported(self) -> dict[str, Scenario]:
        """The report's scenarios, under the names and in the order that the room saw."""
        others = {pin.name: pin.scenario for pin in self.pins if pin not in self._own_pins}
        return self.judged() | others

    def link(self, page: str) -> str:
        """The query of an address that holds the scenario and the pins."""
        return write_link(self.scenario, list(self.pins), page, self.uploads, self.cases)

    def following(self, query: str, library: Mapping[str, Stock]) -> "Followed":
        """With all of a link's scenario and pins that can be used."""
        link = read_link(query, library, self.uploads)
        if link.is_bare:
            return Followed(self, link.page, link.faults, [])
        scenario, cut = _within_bounds(link.scenario or self.scenario)
        pins = []
        for pin in link.pins:
            bounded, remarks = _within_bounds(pin.scenario)
            pins.append(pin._replace(scenario=bounded))
            cut += [f"Pinned '{pin.name}': {remark}" for remark in remarks]
        cut += [
            f"There is no column '{k[:60]}'."
            for k in link.cases.usual or ()
            if k not in ALTERNATIVES
        ]
        meeting = replace(self, scenario=scenario, pins=tuple(pins), cases=link.cases)
        return Followed(meeting, link.page, [*link.faults, *cut], link.missing)


class Followed(NamedTuple):
    meeting: Meeting
    page: str
    faults: list[str]
    missing: list[str]  # the fingerprints of uploads that the link names and the meeting lacks


def _most_runs(scenario: Scenario) -> int:
    by_age = scenario.stock.age_structure
    cells = len(by_age.ages) * by_age.seasons if by_age else 1
    return min(MAX_RUN_YEARS, MAX_CELLS // cells) // scenario.years


def _check_size(scenario: Scenario) -> None:
    if scenario.runs > _most_runs(scenario):
        raise InputError(
            f"{_limit(scenario)}, not {scenario.runs:,}. `fishsim run` takes more.", "runs"
        )


def _within_bounds(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """The scenario with no more runs than the page takes, and a line that says so if it had."""
    most = _most_runs(scenario)
    if scenario.runs <= most:
        return scenario, []
    said = f"{_limit(scenario).capitalize()}, so the {scenario.runs:,} were cut to that."
    return scenario.replace({"runs": most}), [said]


def _limit(scenario: Scenario) -> str:
    return f"over {scenario.years} years the page takes at most {_most_runs(scenario):,} futures"
