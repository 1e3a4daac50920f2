"""Bring your own stock: files in, what was understood, the questions, and then the sliders."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import panel as pn
from markupsafe import Markup

from fishsim.analysis.importing import with_search_done
from fishsim.common.errors import InputError
from fishsim.io.assessments.importing import ImportResult, import_upload
from fishsim.io.assessments.merging import file_names
from fishsim.io.assessments.upload import Upload, read_upload
from fishsim.io.exports import file_name
from fishsim.io.stocks.description import first_year_words
from fishsim.io.stocks.saving import zip_bytes
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import REFERENCE_POINTS

from ....charts.stock import comparison_charts
from ....markup import caution, finding, heading, joined, note
from ...connection.reloading import keep_typing
from ...connection.visit import Visit
from ...controls.buttons import button
from ...controls.fold import Fold
from ...controls.text import Text, box
from ...controls.uploads import file_picker
from ..page import Block, Drawn, Tab
from .inputs import facts
from .questions import QuestionForm

_FORMATS = (
    "Choose the files that your assessment left, or a zip of their folder: a SAM or WHAM fit or an "
    "FLStock saved from R, Report.sso of Stock Synthesis, the .rdat of ASAP or BAM, AGEPRO input "
    "with its bootstrap, Lowestoft (VPA) files, an ICES TAF folder or Stock Assessment Graphs "
    "export, tables in CSV or a spreadsheet, or a stock saved from here. Only you will see them."
)
_EXAMPLE = "Year  SSB  Recruits\n2019  48000  39000\n\nor\n\nAge  N  F  M  Mat  West  Weca"
_NOT_IN_THE_CHECK = ("name", "tac", "accept_gaps", *REFERENCE_POINTS)


class _Files:
    """Read once, however often the answers change."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = files

    @cached_property
    def upload(self) -> Upload:
        return read_upload(self.files)


class _Request(NamedTuple):
    files: _Files | None = None
    answers: Mapping[str, str] = {}

    def imported(self) -> ImportResult | None:
        if self.files is None:
            return None
        try:
            imported = with_search_done(import_upload(self.files.upload, self.answers))
            if imported.stock:
                Scenario(imported.stock)  # its own default settings may be at fault
        except InputError as fault:
            return ImportResult(fault=fault)
        return imported


class Reading(Block):
    """What the files were taken for. The stock on screen stays until this one is accepted."""

    def __init__(self, visit: Visit) -> None:
        self.request, self._imported = _Request(), ImportResult()
        self._verdict, self._notes = Text(), Text()
        self._form = QuestionForm(self._answer)
        self._use = button("Use this stock", self._accept, "primary")
        self._accepted: _Request | None = None
        super().__init__(
            visit, self._verdict, self._form, box(self._use, classes="row"), self._notes
        )

    def start(self, files: Mapping[str, bytes]) -> None:
        self._ask(_Request(_Files(files)))

    def add(self, files: Mapping[str, bytes]) -> None:
        """Add to the files in hand, or else to a stock on screen that lacks its ages."""
        stock, earlier = self.visit.stock, self.request.files
        held = earlier.files if earlier else {file_name(stock.name, ".zip"): zip_bytes(stock)}
        kept = {k: v for k, v in self.request.answers.items() if k in ("name", "recruitment_lag")}
        self._ask(_Request(_Files({**held, **files}), kept))

    @property
    def can_add(self) -> bool:
        return self.request.files is not None or self.visit.stock.age_structure is None

    def inputs(self) -> _Request:
        return self.request

    def compute(self, inputs: _Request) -> tuple[_Request, ImportResult | None]:
        return inputs, inputs.imported()

    def paint(self, result: tuple[_Request, ImportResult | None]) -> None:
        request, imported = result
        self._imported = imported = imported or ImportResult()
        said = []
        if imported.fault:
            why = str(imported.fault) if imported.fault.file else _sentence(str(imported.fault))
            said = [finding("This cannot be used yet.", "bad"), caution(why)]
        elif stock := imported.stock:
            said = [finding(f"{stock.name}, read as {imported.format}. {first_year_words(stock)}")]
            said += [facts(imported.outline()), *map(caution, imported.warnings)]
        self._verdict.show(joined(said))
        self._form.show(imported.questions, request.answers)
        self._use.visible = imported.stock is not None
        notes = joined(Markup("<li>{}</li>").format(one) for one in imported.notes)
        listed = heading("Merged, filled in or left out") + Markup("<ul>{}</ul>").format(notes)
        self._notes.show(listed if notes else "")
        # Leaving a box for the button sends the answer and the click together.
        if self._accepted is request:
            self._open()

    def _ask(self, request: _Request) -> None:
        self.request = request
        self.visit.tell()
        self.visit.worker.wake()

    def _answer(self, key: str, text: str) -> None:
        # The other answers were about another stock.
        answers = {} if key == "stock" else dict(self.request.answers)
        self._ask(self.request._replace(answers=answers | {key: text}))

    def _accept(self) -> None:
        self._accepted = self.request
        if self.shown is self.request:
            self._open()

    def _open(self) -> None:
        self._accepted = None
        if (stock := self._imported.stock) and self.request.files:
            self.visit.add_upload(stock, file_names(self.request.files.files))
            if stock.age_structure:
                self.visit.page = "outlook"


class Check(Drawn):
    """SSB, catch, F and recruits from the figures by age, beside the file's own."""

    def __init__(self, visit: Visit, reading: Reading) -> None:
        self._reading = reading
        super().__init__(visit)

    def inputs(self) -> _Request:
        files, answers = self._reading.request
        return _Request(files, {k: v for k, v in answers.items() if k not in _NOT_IN_THE_CHECK})

    def compute(self, inputs: _Request) -> ImportResult | None:
        return inputs.imported()

    def draw(self, result: ImportResult | None) -> list[Any]:
        if result is None or result.check is None or result.check.empty:
            return []
        return [result.check, *comparison_charts(result.comparison)]

    def saved_tables(self, result: Any, drawn: Any) -> list[Any]:
        return []


class _Sources:
    """The two ways in, each of which can start afresh or add to what is there."""

    def __init__(self, visit: Visit, reading: Reading) -> None:
        self._reading, self._in_hand = reading, Text()
        first = file_picker(
            "Assessment files", "Several can be chosen at once, up to 100 MB.", self._start, True
        )
        self._more = file_picker(
            "Add more files", "Such as the ages for a history of SSB and recruits.", self._add, True
        )
        self._box = pn.widgets.TextAreaInput(
            label="A table, with its headers",
            placeholder=_EXAMPLE,
            rows=8,
            max_length=1_000_000,
            margin=0,
            sizing_mode="stretch_width",
        )
        self._add_pasted = button("Add this table", lambda: self._add(self._pasted(True)))
        read = button("Read this table", lambda: self._start(self._pasted(False)))

        def pasting() -> pn.Column:
            keep_typing(self._box, "pasted")
            self._box.value = visit.bridge.kept_texts.get("pasted", "")
            return box(self._box, box(read, self._add_pasted, classes="row"))

        paste = Fold("Or paste a table", pasting)
        self.view = box(box(first, self._more, classes="form"), self._in_hand, paste)
        visit.watch(self._show, "scenario")

    def _pasted(self, adding: bool) -> dict[str, bytes]:
        files = self._reading.request.files
        number = f" {len(files.files) + 1}" if adding and files else ""
        return {
            f"pasted{number}": (self._box.value or self._box.value_input).encode(errors="replace")
        }

    def _start(self, files: Mapping[str, bytes]) -> None:
        self._reading.start(files)
        self._show()

    def _add(self, files: Mapping[str, bytes]) -> None:
        self._reading.add(files)
        self._show()

    def _show(self) -> None:
        self._more.visible = self._add_pasted.visible = self._reading.can_add
        files = self._reading.request.files
        self._in_hand.show(note(f"In hand: {file_names(files.files)}." if files else ""))

    def __panel__(self) -> pn.Column:
        return self.view


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def tab(visit: Visit) -> Tab:
    reading = Reading(visit)
    return Tab(note(_FORMATS), _Sources(visit, reading), reading, Check(visit, reading))
