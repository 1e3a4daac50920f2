"""From an assessment's files to a stock, with an account of what was understood."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from ...common.errors import InputError, in_file
from ...model.plausibility import stock_cautions
from ...model.recruitment.resolved import other_models, resolve
from ...model.scenario import Scenario
from ...model.stock.assessed import Stock
from ..files import Files, base_name, files_at
from ..stocks.contents import revised, slug, stock_from
from ..stocks.description import extent, outline, start_warning
from ..stocks.settings import printable
from ..tabular.cells import listed
from ..tabular.headings import WORDS
from .assembly.assemble import assemble
from .assembly.reference import reference_points, with_tac
from .check import Gap, comparison_table, gaps, summary_table
from .merging import chosen, file_names, merged
from .plan import Overfishing, Rebuild
from .questions import TOPICS, Interview, Question
from .readers.agepro import bootstrap_beside
from .record import BY_YEAR, CAUGHT, DISCARDING, FOLDER_RANKS, Assessment, lacking
from .upload import Upload, read_upload

_NO_NAME = {"", "stk", "stock", "sheet1", "summary", "sam", "initial", "pasted", *FOLDER_RANKS}
_NO_NAME |= {"fit", "model", "run", "report", "report.sso", "asap3", "bam", "results"}


@dataclass(frozen=True, eq=False)
class ImportResult:
    """The outcome of an import. Where it failed, its questions may hold the way out."""

    stock: Stock | None = None
    fault: InputError | None = None
    format: str = ""
    questions: tuple[Question, ...] = ()
    notes: tuple[str, ...] = ()  # what was merged or left out
    warnings: tuple[str, ...] = ()  # what may make the numbers wrong
    comparison: pd.DataFrame = field(default_factory=comparison_table)  # by year
    check: pd.DataFrame | None = None  # the same in brief
    search: Rebuild | Overfishing | None = None  # for `analysis.importing.with_search_done`

    def usable(self) -> Stock:
        if self.stock is None:
            raise self.fault or InputError("nothing was read.")
        return self.stock

    def outline(self) -> dict[str, str]:
        return outline(self.stock) if self.stock else {}

    def record(self) -> dict[str, Any]:
        """All of it as plain data."""
        return {
            "format": self.format,
            "outline": self.outline(),
            "extent": extent(self.stock) if self.stock else {},
            "answers": {q.key: {"value": q.value, "origin": q.origin} for q in self.questions},
            "notes": self.notes,
            "warnings": self.warnings,
            "comparison": self.comparison.to_dict("records"),
            "check": [] if self.check is None else self.check.to_dict("records"),
        }


def import_paths(paths: Iterable[Path], answers: Mapping[str, Any]) -> ImportResult:
    paths = list(paths)
    files = files_at(paths)
    if not any(name.lower().endswith(".bsn") for name in files):
        beside = (bootstrap_beside(p, files[p.as_posix()]) for p in paths if p.as_posix() in files)
        files |= files_at(filter(None, beside))
    imported = import_files(files, answers)
    if (fault := imported.fault) and not fault.file and len(paths) == 1:
        return replace(imported, fault=InputError(fault.cause, fault.place, str(paths[0])))
    return imported


def import_files(files: Files, answers: Mapping[str, Any] | None = None) -> ImportResult:
    try:
        return import_upload(read_upload(files), answers or {})
    except InputError as fault:
        return ImportResult(fault=fault)


def import_upload(upload: Upload, answers: Mapping[str, Any]) -> ImportResult:
    """The upload is not changed, so it can be understood again under other answers."""
    interview = Interview(answers)
    try:
        imported = _import_upload(upload, interview)
    except InputError as fault:
        imported = ImportResult(fault=fault)
    questions = tuple(interview.asked[key] for key in TOPICS if key in interview.asked)
    imported = replace(imported, questions=questions)
    if interview.faults:
        return replace(imported, stock=None, fault=interview.faults[0])
    if imported.stock is None:
        return imported
    warned = [*imported.warnings, *stock_cautions(imported.stock), _limit_warning(imported.stock)]
    if not any(about.startswith("first_") for about, _ in imported.stock.cautions):
        warned.append(start_warning(imported.stock))
    spare = interview.answers.keys() - interview.asked.keys() - {"accept_gaps"}
    if unasked := [topic.label for key, topic in TOPICS.items() if key in spare]:
        warned.append(f"These files leave no room for an answer on: {listed(unasked)}.")
    return replace(imported, warnings=tuple(dict.fromkeys(filter(None, warned))))


def _import_upload(upload: Upload, interview: Interview) -> ImportResult:
    if not upload.stocks and all(part.is_empty for part in upload.parts):
        raise _nothing_found(upload)
    choice = chosen(upload, interview)
    if isinstance(choice, Stock):
        others = [part.file for part in upload.parts if "stock" not in interview.asked]
        spare = (f"Not used: {file_names(others)}.",) if others else ()
        return ImportResult(_answered(choice, interview), format="fishsim stock", notes=spare)
    assessment, used = merged(choice)
    _check_unread(upload, choice, assessment)
    interview.stated, interview.proposed = assessment.stated, assessment.proposed
    try:
        settings, tables, figures, _, search = assemble(assessment, interview)
    except InputError as error:
        unread = "".join(f" Not read: {fault.error}" for fault in upload.faults[:1])
        raise InputError(error.cause + unread, error.place, error.file) from None
    name = interview.ask("name", _name(assessment, used), "It is taken from the files' names.")
    unused = [*upload.unused, *(part.file for part in choice if part.file not in used)]
    if unused:
        assessment.notes.append(f"Not used: {file_names(unused, apart_from=used)}.")
    settings["name"] = name[:120]
    settings["source"] = f"Imported from {assessment.format}: {file_names(used)}"
    with in_file(assessment.file):
        stock = stock_from(settings, tables, slug(name))
        if assessment.plan:
            _check_defaults(stock)
    mismatches = gaps(figures, stock, interview)
    for gap in mismatches:
        assessment.caution(gap.about, gap.words)
    notes, warned = (*dict.fromkeys(assessment.notes),), (*dict.fromkeys(assessment.warnings),)
    passing = [one for one in warned if one not in assessment.cautions.values()]
    said = " ".join(filter(None, [assumed(interview.asked.values()), *passing, *notes]))
    cautions = tuple(sorted(assessment.cautions.items()))
    stock = replace(stock, notes=printable(said)[:10_000].strip(), cautions=cautions)
    checked = comparison_table(figures, stock), summary_table(figures, stock)
    fault = _misreading(mismatches, interview)
    return ImportResult(
        None if fault else stock, fault, assessment.format, (), notes, warned, *checked, search
    )


def _check_defaults(stock: Stock) -> None:
    try:
        usual = Scenario(stock)
        resolve(stock, usual.recruitment, usual.seed)
        other_models(stock, usual.recruitment)
    except InputError as error:
        raise InputError(
            f"gives a setting that cannot be used ({error.place}: {error.cause})"
        ) from None


def _misreading(mismatches: list[Gap], interview: Interview) -> InputError | None:
    words = next((gap.words for gap in mismatches if gap.is_misreading), None)
    if not words or interview.ask("accept_gaps", False, "The gap is too wide to be a rounding."):
        return None
    way_out = (
        f"To use it all the same, answer yes to '{TOPICS['accept_gaps'].label}' (--accept-gaps)."
    )
    return InputError(f"the files were misread, or do not belong together. {words} {way_out}")


def _limit_warning(stock: Stock) -> str:
    """Not kept in the stock's notes, since it ends as soon as a limit is given."""
    if stock.age_structure is None or "blim" in stock.reference or len(stock.observed("ssb")) > 1:
        return ""
    if "limit" in stock.defaults.get("risk", {}):
        return ""
    return (
        "The files have no Blim and no past SSB, so risk is judged against 20% of the unfished SSB "
        "until you give a limit."
    )


def _answered(stock: Stock, interview: Interview) -> Stock:
    """A stock in our own format says everything, but an answer still outranks it."""
    stated: dict[str, Any] = {"name": stock.name, "recruitment_lag": stock.recruitment_lag}
    if by_age := stock.age_structure:
        stated |= {"fbar_ages": by_age.fbar_ages, "plus_group": by_age.plus_group}
    interview.stated = stated
    settings = {key: interview.ask(key, None, "") for key in stated}
    stated |= {"reference": stock.reference, "defaults": stock.defaults}
    settings |= {
        "reference": reference_points(stock.reference, stock.units, interview),
        "defaults": stock.defaults,
    }
    if by_age:
        settings["defaults"] = with_tac(stock.defaults, stock.start_year, stock.units, interview)
    changed = stock if settings == stated else revised(stock, settings)
    return replace(changed, id=slug(changed.name))


def _check_unread(upload: Upload, parts: list[Assessment], assessment: Assessment) -> None:
    """A damaged file must not quietly give way to a worse one, or to a proposal."""
    for error, quantities, rank in upload.faults:
        spare = {"discards", *CAUGHT[1:], *DISCARDING}
        if not lacking(assessment.grids) and assessment.grids["numbers"].dated:
            spare |= {*BY_YEAR, *CAUGHT}  # they follow from the figures by age
        for name in quantities - spare:
            has = [part for part in parts if name in part.grids or name in part.series]
            if all(part.rank > rank for part in has):
                raise error
        assessment.warnings.append(
            f"Not read: {InputError(error.cause, error.place, base_name(error.file))}"
        )


def _nothing_found(upload: Upload) -> InputError:
    if upload.faults:
        return max(upload.faults, key=lambda fault: len(fault.quantities)).error
    if not upload.unused:
        return InputError("there are no files with data here.")
    hints = [note for part in upload.parts for note in part.notes][:1] or [
        "A table needs columns such as Year, SSB and Recruits, or Age, "
        f"{listed(['N', 'F', 'M', 'Mat', 'West', 'Weca'])}."
    ]
    cause = f"nothing here is known as {WORDS['ssb']}, recruits or a quantity by age. {hints[0]}"
    return InputError(cause, file=upload.unused[0] if len(upload.unused) == 1 else "")


def assumed(questions: Iterable[Question]) -> str:
    proposed = [q for q in questions if q.origin == "proposed" and q.key != "name"]
    said = "; ".join(f"{question.label}: {question.text}" for question in proposed)
    return f"Assumed at import: {said}." if said else ""


def _name(assessment: Assessment, used: list[str]) -> str:
    """The name of the one file, or else of the folder, or else what the files' names share."""
    path = PurePosixPath(assessment.file)
    shared = os.path.commonprefix([*map(base_name, used)]).rstrip("_- .")  # noqa: RUF071 - no paths
    places = (
        path.parts[::-1] if len(used) == 1 else [*path.parts[-2::-1], shared * (len(shared) > 2)]
    )
    stems = [
        re.sub(r"\.[A-Za-z]\w{1,4}$", "", place).replace("_", " ").strip("./ ") for place in places
    ]
    return next((stem for stem in stems if stem.lower() not in _NO_NAME), "My stock")
