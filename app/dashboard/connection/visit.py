"""All that one visitor has chosen. Pages and controls watch it, and change it by its methods."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import param
from bokeh.document import Document

from fishsim.common.errors import InputError
from fishsim.common.wording import listed
from fishsim.io.scenarios.links import (
    MAX_NAME_LENGTH,
    MAX_PINS,
    Pin,
    read_link,
    unique_name,
    write_link,
)
from fishsim.model.naming import short_name
from fishsim.model.scenario import SETTINGS, Scenario
from fishsim.model.stock.assessed import Stock
from fishsim.model.variants import stand_ins

from ...jobs.worker import Worker
from ..bounds import check_size, within_bounds
from ..library import shared_stocks
from .bridge import Bridge
from .downloads import Downloads

MAX_UPLOADS = 10


class Notice(NamedTuple):
    lines: Sequence[str]
    is_fault: bool = False


def explained(error: InputError) -> str:
    """An error for the page, which knows a setting by its label and not by its key."""
    parts = str(error).split(": ")
    return ": ".join(SETTINGS[part].label if part in SETTINGS else part for part in parts)


class Visit(param.Parameterized):
    scenario = param.Parameter(doc="The one scenario that every page is about.")
    pins = param.Parameter((), doc="The scenarios kept for comparison, as a tuple of `Pin`.")
    page = param.String("outlook", doc='The page on screen, or its tab, as in "options/compare".')
    uploads = param.Parameter(doc="The visitor's own stocks, each with the name of its file.")
    notice = param.Parameter(doc="A `Notice` to show until the next change, or None.")

    def __init__(self, document: Document, query: str = "") -> None:
        self.library, self.library_faults = shared_stocks()
        super().__init__(scenario=Scenario(next(iter(self.library.values()))), uploads={})
        self.worker, self.bridge = Worker(document), Bridge(name="bridge")
        self.downloads = Downloads(self.worker, self.bridge, self.refuse)
        self._awaiting = ""  # a link that names an upload which is not here
        self._open(query)
        self.param.watch(self._changed, ["scenario", "pins", "page", "uploads"])
        self.bridge.on_change("ping", self._answer_ping)
        self.bridge.query = self._awaiting or self.query

    @property
    def stock(self) -> Stock:
        return self.scenario.stock

    @property
    def query(self) -> str:
        return write_link(self.scenario, list(self.pins), self.page, self.uploads)

    def watch(self, callback: Callable[[], None], *names: str) -> None:
        """Call back now, and whenever one of the named parameters changes."""
        self.param.watch(lambda *_: callback(), list(names))
        callback()

    def follow(self, value: Callable[[Scenario], Any], callback: Callable[[], None]) -> None:
        """Call back now, and whenever the `value` of the scenario changes."""
        last: Any = object()

        def check() -> None:
            nonlocal last
            if (now := value(self.scenario)) != last:
                last = now
                callback()

        self.watch(check, "scenario")

    def follow_stock(self, callback: Callable[[], None]) -> None:
        self.follow(lambda scenario: scenario.stock, callback)

    def tell(self, *lines: str) -> None:
        self.notice = Notice(lines) if lines else None

    def refuse(self, error: InputError) -> None:
        # A file is mended by its keys.
        self.notice = Notice([str(error) if error.file else explained(error)], is_fault=True)

    def change(self, changes: Mapping[str, Any]) -> bool:
        """Change settings by path. If they cannot stand, say why and keep the scenario."""
        try:
            filled = (
                stand_ins(self.scenario, changes["rule.type"]) if "rule.type" in changes else {}
            )
            scenario = self.scenario.replace({**filled, **changes})
            check_size(scenario)
        except InputError as error:
            self.refuse(error)
            return False
        names = listed([SETTINGS[path].label for path in filled])
        told = [f"The stock gives no {names}, so today's values stand in. Set your own."]
        self.param.update(scenario=scenario, notice=Notice(told) if filled else None)
        return True

    def adopt(self, scenario: Scenario, notes: Sequence[str] = ()) -> None:
        """Put another scenario on the table, of this stock or of another."""
        scenario, cut = within_bounds(scenario)
        lines = [*notes, *cut]
        page = self.page
        if scenario.stock.age_structure is None and scenario.stock != self.stock:
            page = "recruitment"
        self.param.update(scenario=scenario, page=page, notice=Notice(lines) if lines else None)

    def add_upload(self, stock: Stock, file: str) -> None:
        """Keep a stock for this visitor alone, and open it, or the link that waited for it."""
        in_use = {self.stock, *(pin.scenario.stock for pin in self.pins)}
        recent = [*self.uploads][1 - MAX_UPLOADS :]
        kept = {one: name for one, name in self.uploads.items() if one in in_use or one in recent}
        awaiting, uploads = self._awaiting, kept | {stock: file}
        missing = [len(read_link(awaiting, self.library, each).missing) for each in (kept, uploads)]
        with param.parameterized.batch_call_watchers(self):
            self.uploads = uploads
            if missing[1] < missing[0]:
                self._open(awaiting)
            else:
                self.adopt(Scenario(stock))

    def restore_uploads(self, uploads: Mapping[Stock, str]) -> None:
        """Take back the uploads that the browser's tab kept over a reload."""
        awaiting = self._awaiting
        with param.parameterized.batch_call_watchers(self):
            self.uploads = {**uploads, **self.uploads}
            if awaiting:
                self._open(awaiting)

    def pin(self) -> None:
        """Keep the scenario on screen for comparison."""
        for pin in self.pins:
            if pin.scenario == self.scenario:
                self.tell(f"This scenario is pinned already, as '{pin.name}'.")
                return
        if len(self.pins) >= MAX_PINS:
            self.refuse(
                InputError(f"At most {MAX_PINS} scenarios can be pinned. Remove one first.")
            )
            return
        name = unique_name(short_name(self.scenario), [pin.name for pin in self.pins])
        self.pins = (*self.pins, Pin(name, self.scenario))
        self.tell(f"Pinned as '{name}'. Compare it on the Options page.")

    def edit_pin(self, at: int, **changes: Any) -> None:
        pin, others = self.pins[at]._replace(**changes), self.pins[:at] + self.pins[at + 1 :]
        name = " ".join(pin.name.split())[:MAX_NAME_LENGTH] or self.pins[at].name
        pin = pin._replace(name=unique_name(name, [other.name for other in others]))
        self.pins = (*others[:at], pin, *others[at:])

    def remove_pin(self, at: int) -> None:
        self.pins = self.pins[:at] + self.pins[at + 1 :]

    def send(self, **values: Any) -> None:
        # Panel calls widgets' watchers without the document's lock, which Bokeh's models need.
        self.worker.soon(partial(self.bridge.update, **values))

    def _open(self, query: str) -> None:
        link = read_link(query, self.library, self.uploads)
        scenario, cut = within_bounds(link.scenario or self.scenario)
        pins = []
        for pin in link.pins:
            bounded, said = within_bounds(pin.scenario)
            pins.append(pin._replace(scenario=bounded))
            cut += [f"Pinned '{pin.name}': {line}" for line in said]
        faults = [*link.faults, *cut]
        self._awaiting = query if link.missing else ""
        self.param.update(
            scenario=scenario,
            pins=tuple(pins),
            page=link.page or self.page,
            notice=Notice(["Not all of this link could be used.", *faults], True)
            if faults
            else None,
        )
        self._waited_with = self.scenario, self.pins

    def _changed(self, *_: Any) -> None:
        # The address keeps a waiting link until the visitor moves on to something else.
        waiting = self._awaiting and self._waited_with == (self.scenario, self.pins)
        self.send(query=self._awaiting if waiting else self.query)
        self.worker.wake()

    def _answer_ping(self, attr: str, old: int, new: int) -> None:
        self.bridge.update(busy=self.worker.busy, pong=new)
