"""The scientist's choice of the assumptions under which proposals are tried."""

from collections import Counter
from functools import partial
from typing import Any

import panel as pn

from fishsim.analysis.options.assumptions import ALTERNATIVES, is_possible, usual_keys
from fishsim.common.errors import InputError
from fishsim.io.scenarios.links import MAX_NAME_LENGTH
from fishsim.model.availability import why_unavailable
from fishsim.model.naming import unit_of
from fishsim.model.parts import ASSUMPTIONS
from fishsim.model.scenario import SETTINGS, Scenario

from ....markup import note
from ...connection.visit import Visit
from ...controls.buttons import button
from ...controls.muting import Mute
from ...controls.text import Text, box

# These would change the futures or the catch options, and not what is assumed.
_NO_COLUMN = ("runs", "seed", "recruitment.table", "recruitment.replicates")
_HOW = (
    "A column of your own changes one assumption from those in the sidebar. To change several, add "
    "each under the same name. The columns are kept in the address."
)


def column_editor(visit: Visit) -> pn.Column:
    return box(_usual(visit), _own(visit), _adder(visit), Text(note(_HOW)))


def _usual(visit: Visit) -> pn.widgets.CheckBoxGroup:
    ticks, showing = pn.widgets.CheckBoxGroup(inline=True, margin=0), Mute()

    def show() -> None:
        scenario, chosen = visit.scenario, visit.meeting.cases.usual
        options = {one.name: key for key, one in ALTERNATIVES.items() if is_possible(scenario, key)}
        chosen = usual_keys(scenario) if chosen is None else chosen
        with showing():
            ticks.param.update(options=options, value=[k for k in options.values() if k in chosen])

    def ticked(event: Any) -> None:
        if not showing:
            visit.choose(lambda meeting: meeting.with_usual_cases(event.new))

    visit.follow(lambda now: (now.stock, now.recruitment.model), show)
    visit.on_change(show, "cases")
    ticks.param.watch(ticked, "value")
    return ticks


def _own(visit: Visit) -> pn.Column:
    def remove(name: str) -> None:
        visit.choose(lambda meeting: meeting.without_case(name))

    def show() -> None:
        names = [name for name, _ in visit.meeting.cases.own]
        row.objects = [button(f"Remove ‘{n}’", partial(remove, n), "small") for n in names]

    row = box(classes="row")
    visit.watch(show, "cases")
    return row


def _adder(visit: Visit) -> pn.Column:
    wide = {"margin": 0, "sizing_mode": "stretch_width"}
    setting = pn.widgets.Select(label="Assumption to change", **wide)
    typed = pn.widgets.TextInput(label="Its value", **wide)
    chosen = pn.widgets.Select(label="Its value", **wide)
    name = pn.widgets.TextInput(
        label="Name of the column", placeholder="optional", max_length=MAX_NAME_LENGTH, **wide
    )

    def offer() -> None:
        setting.param.update(options=_settings(visit.scenario), value="recruitment.productivity")

    def show(*_: Any) -> None:
        declared = SETTINGS[setting.value]
        choices = {label: word for word, label in getattr(declared, "choices", {}).items()}
        choices = {"Yes": "true", "No": "false"} if declared.default is False else choices
        chosen.param.update(options=choices, visible=bool(choices))
        now = declared.text(visit.scenario[setting.value]) or declared.empty
        typed.param.update(value="", placeholder=f"now {now}", visible=not choices)

    def add() -> None:
        path, text = setting.value, chosen.value if chosen.visible else typed.value
        try:
            value = SETTINGS[path].parse(text, unit_of(visit.stock, path))
        except InputError as error:
            visit.refuse(InputError(error.cause, path))
        else:
            visit.choose(lambda meeting: meeting.with_case(name.value, path, value))

    visit.follow_stock(offer)
    setting.param.watch(show, "value")
    show()
    return box(setting, typed, chosen, name, button("Add the column", add), classes="form ends")


def _settings(scenario: Scenario) -> dict[str, str]:
    """By label. One that several share, as the autocorrelations do, gets its key beside it."""
    paths = [
        path
        for path in ASSUMPTIONS
        if path not in _NO_COLUMN
        and (
            not path.startswith("forecast.")
            or path.partition(".")[2] in scenario.forecast.simulated
        )
        and not why_unavailable(scenario.stock, path)
    ]
    count = Counter(SETTINGS[path].label for path in paths)
    labels = (SETTINGS[path].label for path in paths)
    return {
        label if count[label] == 1 else f"{label} ({path.partition('.')[2]})": path
        for label, path in zip(labels, paths, strict=True)
    }
