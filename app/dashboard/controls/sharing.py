"""Taking the result away: the report, the figures and the scenario file."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from fishsim.analysis.outlook.answer import outlook
from fishsim.analysis.outlook.projection import project
from fishsim.analysis.outlook.record import result_tables, single_run_table
from fishsim.common.errors import InputError
from fishsim.common.settings import Flag
from fishsim.io.exports import csv_pieces, file_name, workbook_pieces
from fishsim.io.scenarios.scenario_file import read_scenario, scenario_text, stock_reference
from fishsim.io.stocks.saving import zip_bytes
from fishsim.model.naming import short_name
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock

from ...markup import note
from ...report.minutes import report
from ..connection.downloads import File
from ..connection.reloading import keep_typing
from ..connection.visit import Visit
from ..meeting import MAX_NOTES_LENGTH, MAX_TITLE_LENGTH, Meeting
from .buttons import act, download_button
from .forms import PageForm
from .text import Text, box
from .uploads import file_picker

_SINGLE_RUNS = Flag(
    False, "With every single future", "A row for each future and year: a large file."
)
_LOAD_HELP = "A .toml file, saved here or written by hand. Its stock must be in the list of stocks."


def sharing(visit: Visit) -> pn.Column:
    wide = {"margin": 0, "sizing_mode": "stretch_width"}
    title = pn.widgets.TextInput(label="Title of the report", max_length=MAX_TITLE_LENGTH, **wide)
    notes = pn.widgets.TextAreaInput(
        label="Notes", max_length=MAX_NOTES_LENGTH, rows=3, height=90, **wide
    )
    _follow_minutes(visit, title, "title")
    _follow_minutes(visit, notes, "notes")
    form = PageForm(visit, {"single_runs": _SINGLE_RUNS}, classes="stack")

    def prepare(write: Callable[..., File]) -> Callable[[], File]:
        return partial(write, visit.scenario, form["single_runs"])

    return box(
        title,
        notes,
        report_button(visit),
        box(
            Text("Figures:", "lead"),
            download_button(visit, "As CSV", partial(prepare, _csv)),
            download_button(visit, "As workbook", partial(prepare, _workbook)),
            classes="row",
        ),
        form,
        _scenario_files(visit),
        Text(note("To share, copy the address: it holds the page, the scenario and the pins.")),
    )


def report_button(visit: Visit) -> pn.widgets.Button:
    return download_button(
        visit, "Save the report", lambda: partial(minutes, visit.meeting), "primary"
    )


def minutes(meeting: Meeting) -> File:
    name = file_name(meeting.title or f"{meeting.scenario.stock.name} report", ".html")
    scenarios = meeting.reported()
    agreed = meeting.agreed in scenarios
    chosen = meeting.agreed if agreed else meeting.name
    return name, report(
        scenarios, meeting.title, meeting.notes, chosen, agreed, meeting.robustness()
    )


def _follow_minutes(visit: Visit, widget: Any, part: str) -> None:
    keep_typing(widget, part)
    visit.watch(lambda: widget.param.update(value=getattr(visit.meeting, part)), part)
    widget.param.watch(lambda event: visit.write_minutes(**{part: event.new}), "value")


def _name(scenario: Scenario, suffix: str) -> str:
    return file_name(f"{scenario.stock.name} {short_name(scenario)}", suffix)


def _csv(scenario: Scenario, single_runs: bool) -> File:
    figures = single_run_table(project(scenario)) if single_runs else outlook(scenario).by_year()
    return _name(scenario, ".csv"), csv_pieces([figures])


def _workbook(scenario: Scenario, single_runs: bool) -> File:
    tables = result_tables(outlook(scenario), project(scenario) if single_runs else None)
    return _name(scenario, ".xlsx"), workbook_pieces(tables)


def _scenario_files(visit: Visit) -> pn.Column:
    def scenario_file(scenario: Scenario) -> File:
        return _name(scenario, ".toml"), scenario_text(scenario).encode()

    def stock_file(stock: Stock) -> File:
        return stock_reference(stock), zip_bytes(stock)

    def load(files: dict[str, bytes]) -> None:
        ((name, data),) = files.items()
        stocks = [visit.stock, *visit.uploads, *visit.library.values()]
        work = partial(read_scenario, data, name, partial(_among, stocks))
        act(visit, picker, work, lambda read: visit.adopt(read[0], [f"Loaded {name}.", *read[1]]))

    def show() -> None:
        own.visible = stock_reference(visit.stock) != visit.stock.id

    picker = file_picker("Load a scenario file", _LOAD_HELP, load)
    own: Any = box(
        download_button(visit, "Save its stock", lambda: partial(stock_file, visit.stock)),
        Text(note("To run the scenario file elsewhere, keep its stock in the same folder.")),
    )
    visit.watch(show, "scenario")
    save = download_button(
        visit, "Save the scenario file", lambda: partial(scenario_file, visit.scenario)
    )
    return box(save, own, picker)


def _among(stocks: list[Stock], name: str, fingerprint: Any) -> Stock:
    """A file from a browser names a stock in the list, and never a path on the server."""
    last = name.replace("\\", "/").rstrip("/").rpartition("/")[2]
    same = [stock for stock in stocks if stock.fingerprint == fingerprint]
    named = [stock for stock in stocks if last in (stock.id, stock_reference(stock))]
    if not (same or named):
        cause = f"'{name[:80]}' is not in the list of stocks. Upload it on the Stock page first."
        raise InputError(cause, "stock")
    return ([stock for stock in same if stock in named] or named or same)[0]
