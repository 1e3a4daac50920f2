"""What the meeting has chosen, apart from any browser that shows it.

A `Meeting` never changes: each choice gives another, so an earlier one can be kept and returned to.
A choice that cannot stand raises an `InputError`. One that was altered comes with remarks to show.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fishsim.common.errors import InputError
from fishsim.common.wording import listed
from fishsim.io.scenarios.links import (
    MAX_NAME_LENGTH,
    MAX_PINS,
    Pin,
    on_the_table,
    read_link,
    unique_name,
    write_link,
)
from fishsim.model.naming import short_name
from fishsim.model.scenario import SETTINGS, Scenario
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
    pins: tuple[Pin, ...] = ()  # those kept for comparison
    uploads: Mapping[Stock, str] = field(default_factory=dict)  # each with the name of its file
    title: str = ""  # of the report
    notes: str = ""

    def with_settings(self, changes: Mapping[str, Any]) -> tuple["Meeting", list[str]]:
        """`changes` are by path, as `Scenario.replace` takes them."""
        filled = stand_ins(self.scenario, changes["rule.type"]) if "rule.type" in changes else {}
        scenario = self.scenario.replace({**filled, **changes})
        _check_size(scenario)
        names = listed([SETTINGS[path].label for path in filled])
        remark = f"The stock gives no {names}, so today's values stand in. Set your own."
        return replace(self, scenario=scenario), [remark] if filled else []

    def with_scenario(self, scenario: Scenario) -> tuple["Meeting", list[str]]:
        """Another scenario on the table, of this stock or of another."""
        scenario, remarks = _within_bounds(scenario)
        return replace(self, scenario=scenario), remarks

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
        """The scenario pinned, unless it is already, and its pin."""
        for pin in self.pins:
            if pin.scenario == self.scenario:
                return self, pin
        if len(self.pins) >= MAX_PINS:
            raise InputError(f"At most {MAX_PINS} scenarios can be pinned. Remove one first.")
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

    def reported(self) -> dict[str, Scenario]:
        """The report's scenarios by name, with the one on the table first."""
        named = on_the_table(self.scenario, self.pins)
        first = next(name for name, one in named.items() if one == self.scenario)
        return {first: self.scenario} | named

    def link(self, page: str) -> str:
        """The query of an address that holds the scenario and the pins."""
        return write_link(self.scenario, list(self.pins), page, self.uploads)

    def following(self, query: str, library: Mapping[str, Stock]) -> "Followed":
        """With all of a link's scenario and pins that can be used."""
        link = read_link(query, library, self.uploads)
        scenario, cut = _within_bounds(link.scenario or self.scenario)
        pins = []
        for pin in link.pins:
            bounded, remarks = _within_bounds(pin.scenario)
            pins.append(pin._replace(scenario=bounded))
            cut += [f"Pinned '{pin.name}': {remark}" for remark in remarks]
        meeting = replace(self, scenario=scenario, pins=tuple(pins))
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
