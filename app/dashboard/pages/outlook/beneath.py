"""The parts of the Outlook that lie beneath the first screen, for the stocks and rules with one."""

from collections.abc import Callable
from typing import Any

from fishsim.analysis.outlook.catch_parts import catch_parts
from fishsim.analysis.outlook.plans import is_plan
from fishsim.model.scenario import Scenario

from ...connection.visit import Visit
from ...controls.fold import Fold
from ..page import Tab
from . import parts, plan


class _Beneath:
    """A fold that opens when it comes to apply. Its blocks are computed only while it is open.

    A scenario for which `title` is "" is not offered it. `Visit.reveal` takes its `name`.
    """

    def __init__(
        self,
        visit: Visit,
        tab: Tab,
        name: str,
        build: Callable[[Visit], Tab],
        title: Callable[[Scenario], str],
        applies: Callable[[Scenario], bool],
    ) -> None:
        self._visit, self._tab, self._own = visit, tab, Tab()

        def built() -> Any:
            self._own = build(visit)
            return self._own.view

        def follow() -> None:
            fold.title = title(visit.scenario)
            fold.count(0)
            fold.view.visible = bool(fold.title)
            # It stays open over a change of rule, which one of its own buttons may have made.
            self._show(bool(fold.title) and (fold.is_open or applies(visit.scenario)))

        def reveal() -> None:
            if visit.revealed[0] == name:
                self._show(True)

        self.fold = fold = Fold("", built, self._toggled, f"section {name}")
        visit.follow(lambda now: (title(now), applies(now)), follow)
        visit.on_change(reveal, "revealed")

    def _show(self, opened: bool) -> None:
        self.fold.show(opened)
        self._toggled()

    def _toggled(self) -> None:
        own, blocks = self._own.blocks, self._tab.blocks
        # First, so that the plan outranks the first screen while one of its points is held.
        blocks[:] = own * self.fold.is_open + [block for block in blocks if block not in own]
        for block in own:
            block.earlier = [one for one in blocks if one not in own]
        self._visit.worker.wake()


def beneath(visit: Visit, tab: Tab) -> list[Fold]:
    both = (
        _Beneath(visit, tab, "plan", plan.tab, _plan_title, is_plan),
        _Beneath(visit, tab, "parts", parts.tab, _parts_title, lambda _: True),
    )
    return [one.fold for one in both]


def _plan_title(scenario: Scenario) -> str:
    return "The management plan" * bool(scenario.stock.age_structure)


def _parts_title(scenario: Scenario) -> str:
    names = catch_parts(scenario.stock)
    if "landings" not in names:
        return "The fleets" * bool(names)
    return "Landings, discards and fleets" if len(names) > 2 else "Landings and discards"
