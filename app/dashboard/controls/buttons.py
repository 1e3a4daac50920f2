"""Buttons, and those whose work runs off the event loop."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd
import panel as pn

from fishsim.common.table import layout
from fishsim.io.exports import csv_pieces, file_name, workbook_pieces

from ...jobs.job import Outcome
from ...jobs.worker import Action
from ..connection.downloads import File, Pieces
from ..connection.visit import Visit
from .text import Text, box, show_progress

Work = Callable[[], Any]


def button(label: str, click: Callable[[], Any], classes: str = "") -> pn.widgets.Button:
    """`classes` may be "primary" or "small"."""
    return pn.widgets.Button(
        label=label, on_click=lambda _: click(), css_classes=classes.split(), margin=0
    )


def act(
    visit: Visit,
    view: pn.viewable.Viewable,
    work: Work,
    done: Callable[[Any], object],
    is_wanted: Callable[[], bool] = lambda: True,
) -> None:
    """Do `work` off the event loop while `view` shows progress. A fault becomes a notice."""

    def finish(outcome: Outcome) -> None:
        if outcome.fault:
            visit.refuse(outcome.fault)
        else:
            done(outcome.result)

    visit.worker.act(Action(work, finish, partial(show_progress, view), is_wanted))


def work_button(
    visit: Visit,
    label: str,
    prepare: Callable[[], Work],
    done: Callable[[Any], object],
    classes: str = "",
    superseded: bool = False,
) -> pn.widgets.Button:
    """A click calls `prepare`, which reads the settings and returns the work to do with them.

    If `superseded`, a change of scenario stops the work.
    """

    def click() -> None:
        if "working" not in view.css_classes:
            asked = visit.scenario
            act(visit, view, prepare(), done, lambda: not superseded or visit.scenario == asked)

    view = button(label, click, classes)
    return view


def download_button(
    visit: Visit,
    label: str,
    prepare: Callable[[], Callable[[], File]],
    classes: str = "small",
) -> pn.widgets.Button:
    def send(file: File) -> None:
        visit.downloads.add(file, partial(show_progress, view))

    view = work_button(visit, label, prepare, send, classes)
    return view


def table_downloads(visit: Visit, tables: Callable[[], Sequence[pd.DataFrame]]) -> pn.Column:
    """Buttons that save whatever `tables` gives at the click, as CSV or as a workbook."""

    def prepare(suffix: str, write: Callable[[Sequence[pd.DataFrame]], Pieces]) -> Work:
        frames = tables()
        titles = [layout(frame).title for frame in frames]
        name = file_name(" ".join([visit.stock.name, *titles[:1]]), suffix)
        return lambda: (name, write(frames))

    return box(
        Text("Save the figures:", "lead"),
        download_button(visit, "CSV", partial(prepare, ".csv", csv_pieces)),
        download_button(visit, "Workbook", partial(prepare, ".xlsx", workbook_pieces)),
        classes="row",
    )


class JudgeLater:
    """A button that is in sight only while `offer` has given it a year to judge risk from."""

    def __init__(self, visit: Visit) -> None:
        self._year: int | None = None
        self.view = button(
            "", lambda: visit.change({"risk.first_year": self._year}, announce=True), "small"
        )
        self.view.visible = False

    def offer(self, year: int | None) -> None:
        self._year = year
        self.view.param.update(label=f"Judge risk from {year}", visible=year is not None)

    def __panel__(self) -> pn.widgets.Button:
        return self.view
