"""From all that an upload holds to the one assessment that is meant."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from ...model.stock.assessed import HISTORY_COLUMNS, Stock
from ..files import base_name
from ..tabular.cells import listed
from ..tabular.headings import WORDS
from .questions import Interview
from .record import FOLDER_RANKS, Assessment, Series, lacking
from .upload import Upload

_SAME = 0.01  # copies in a report are rounded


def chosen(upload: Upload, interview: Interview) -> Stock | list[Assessment]:
    """One of the upload's stocks: in our own format, or as the parts that describe it."""
    parts = [part for part in upload.parts if not part.is_empty]
    options: dict[str, Stock | list[Assessment]] = {}
    for file, stock in upload.stocks.items():
        if stock.age_structure is None and any(part.grids for part in parts):
            parts.insert(0, _history_of(stock, file))
        else:
            options[file] = stock
    groups = _groups(parts)
    # Stray tables beside a whole stock are no second stock.
    options |= {k: g for k, g in groups.items() if not options or any(map(_can_lead, g))}
    if len(options) == 1:
        return next(iter(options.values()))
    labels = dict(zip(_short(list(options)), options.values(), strict=True))
    reason = f"The files hold {len(labels)} stocks: {listed(labels, 20)}."
    proposal = min(labels, key=lambda label: _unfitness(labels[label]))
    return labels[interview.ask("stock", proposal, reason, list(labels))]


def _unfitness(option: Stock | list[Assessment]) -> tuple[bool, int]:
    """The first that can be projected is proposed, and a model before its earlier runs."""
    if isinstance(option, Stock):
        return option.age_structure is None, 0
    return bool(lacking(name for part in option for name in part.grids)), option[0].depth


def merged(parts: Sequence[Assessment]) -> tuple[Assessment, list[str]]:
    """Each quantity from the best part that has it, and the files that were used."""
    if fault := next((part.fault for part in parts if part.fault), None):
        raise fault
    # A year's table of inputs to a forecast gives way to the assessment that it was made from.
    parts = sorted(parts, key=lambda part: (part.rank, _is_one_year(part), -len(part.series)))
    if any(map(_is_dated_history, parts)):
        parts = [part if _is_dated_history(part) else _without_undated(part) for part in parts]
    lead = next((part for part in parts if "numbers" in part.grids), None)
    lead = lead or next((part for part in parts if "recruits" in part.series), parts[0])
    whole = Assessment(lead.format, lead.file, lead.label, lead.whole, projection=lead.projection)
    whole.replicates, whole.replicates_year = lead.replicates, lead.replicates_year
    whole.plan, whole.history_is_listed = lead.plan, lead.history_is_listed
    ranks: dict[str, int] = {}
    used = []
    for part in parts:
        new_grids, new_series = part.grids.keys() - ranks, part.series.keys() - ranks
        for name in sorted(part.grids.keys() - new_grids):
            kept, other = whole.grids[name], part.grids[name]
            rivals = ranks[name] == part.rank and kept.dated == other.dated
            if rivals and not np.array_equal(kept.values, other.values, True):
                whole.warnings.append(_conflict(name, kept.file, other.file))
        for name in sorted(part.series.keys() - new_series):
            if _is_copy(whole.series[name], part.series[name]):
                _learn_from_copy(whole, part, name)
            elif ranks[name] == part.rank and name in HISTORY_COLUMNS:
                # Observed and fitted catches always differ, and neither feeds the projection.
                said = whole.notes if name == "catch" else whole.warnings
                said.append(_conflict(name, whole.series[name].file, part.file))
        if new_grids or new_series:
            ranks |= dict.fromkeys(new_grids | new_series, part.rank)
            _take(whole, part)
            used.append(part.file)
    return whole, used


def _take(whole: Assessment, part: Assessment) -> None:
    stated = dict(part.stated)
    for quantity, keys in (
        ("recruits", ("recruits_by", "recruit_age")),
        ("f", ("relative_f", "f_is")),
    ):
        if quantity in whole.series or quantity in whole.grids:
            stated = {key: value for key, value in stated.items() if key not in keys}
    if "recruits" not in whole.series:
        whole.assumed_recruits = set(part.assumed_recruits)
    if "f" in part.grids and "f" not in whole.grids:
        whole.fleets, whole.proposed = part.fleets, dict(part.proposed)
    if "stock_weight" not in whole.grids:
        whole.ssb_unit = part.ssb_unit
    if "catch" not in whole.series:
        whole.fitted_catch, whole.catch_may_be_stale = part.fitted_catch, part.catch_may_be_stale
    whole.reference_f_is_apical |= part.reference_f_is_apical
    whole.stated = stated | whole.stated
    for name in ("grids", "series", "covariates", "reference", "defaults", "cautions"):
        setattr(whole, name, getattr(part, name) | getattr(whole, name))
    whole.notes += part.notes
    whole.warnings += part.warnings


def _groups(parts: list[Assessment]) -> dict[str, list[Assessment]]:
    """The parts of each stock, under a label."""
    folders = defaultdict(list)
    for part in parts:
        folders[_stock_folder(part.file)].append(part)
    leading = [folder for folder, held in folders.items() if any(map(_can_lead, held))]
    with_ages = [f for f in leading if any("numbers" in part.grids for part in folders[f])]
    apart = dict.fromkeys(with_ages or leading)
    if len(apart) < 2:
        return _within_folder("", parts) if parts else {}
    groups: dict[str, list[Assessment]] = {}
    for folder in apart:
        beneath = [f for f in folders if f not in apart and f.startswith(f"{folder}/")]
        groups |= _within_folder(folder, [part for f in (folder, *beneath) for part in folders[f]])
    return groups


def _within_folder(folder: str, parts: list[Assessment]) -> dict[str, list[Assessment]]:
    rivals = [part for part in parts if part.whole]
    if not rivals:
        rivals = [part for part in parts if part.label and "recruits" in part.series]
    if not rivals and not any(part.grids for part in parts):
        best = min(part.rank for part in parts)
        rivals = [part for part in parts if _is_history(part) and part.rank <= best + 1]
    if len(rivals) < 2:
        # A model's own output outranks any table beside it.
        return {folder: [replace(p, rank=-100) if p.whole else p for p in parts]}
    # Nothing says to which of the rivals a table belongs, unless they are only histories.
    shared = [part for part in parts if part.grids and not any(one.grids for one in rivals)]
    labels = [part.label or part.file for part in rivals]
    if len(set(labels)) < len(labels) or folder:
        labels = [f"{part.file} {part.label}".strip() for part in rivals]
    if len(set(labels)) < len(labels):
        labels = [f"{label} ({number})" for number, label in enumerate(labels, 1)]
    return {label: [part, *shared] for label, part in zip(labels, rivals, strict=True)}


def _stock_folder(file: str) -> str:
    """The folder of a file, or the one above the subfolders of a TAF repository."""
    folders = PurePosixPath(file).parts[:-1]
    inner = range(max(len(folders) - 3, 0), len(folders))
    boot = [at for at in inner if folders[at].lower() in ("boot", "bootstrap")]
    last = [at for at in inner[-1:] if folders[at].lower() in FOLDER_RANKS]
    return str(PurePosixPath(*folders[: [*boot, *last, len(folders)][0]]))


def _short(labels: list[str]) -> list[str]:
    """Labels without the folders that they all share."""
    shared = posixpath.commonprefix(labels).rpartition("/")[0]
    short = [label.removeprefix(shared).lstrip("/") for label in labels]
    return [re.sub(r"(?i)/stock\.toml$", "", label) or "." for label in short]


def _is_one_year(part: Assessment) -> bool:
    return "numbers" in part.grids and not part.grids["numbers"].dated


def _is_history(part: Assessment) -> bool:
    return {"ssb", "recruits"} <= part.series.keys()


def _is_dated_history(part: Assessment) -> bool:
    return _is_history(part) and part.series["recruits"].dated


def _without_undated(part: Assessment) -> Assessment:
    """A projection's input lists recruits without years, so a real history takes their place."""
    if all(series.dated for series in part.series.values()) and not part.projection:
        return part
    stated = {key: value for key, value in part.stated.items() if key != "recruits_by"}
    return replace(part, series={}, stated=stated, history_is_listed=False)


def _can_lead(part: Assessment) -> bool:
    return "numbers" in part.grids or _is_history(part) or bool(part.fault)


def _is_copy(kept: Series, other: Series) -> bool:
    years = kept.values.keys() & other.values.keys()
    pairs = np.array([(kept.values[year], other.values[year]) for year in years]).reshape(-1, 2)
    return bool(years) and np.allclose(pairs[:, 0], pairs[:, 1], rtol=_SAME, atol=1e-3)


def _learn_from_copy(whole: Assessment, copy: Assessment, name: str) -> None:
    """A report's copy of a table often has the units and ages that the original lacks."""
    kept = whole.series[name]
    whole.series[name] = replace(kept, unit=kept.unit or copy.series[name].unit)
    if name == "fbar" and "fbar_ages" in copy.stated:
        whole.stated.setdefault("fbar_ages", copy.stated["fbar_ages"])


def _conflict(name: str, kept: str, other: str) -> str:
    return f"{base_name(kept)} and {base_name(other)} differ in {WORDS[name]}. The first is used."


def _history_of(stock: Stock, file: str) -> Assessment:
    """A stock that has no ages yet, as a part that other files can complete."""
    part = Assessment("fishsim stock", file, rank=-200, reference=dict(stock.reference))
    part.assumed_recruits = set(stock.assumed_recruitment_years)
    part.stated = {"name": stock.name, "recruitment_lag": stock.recruitment_lag}
    units = {"ssb": stock.units.biomass, "catch": stock.units.biomass}
    for name in stock.history:
        unit = stock.units.numbers if name == "recruits" else units.get(name)
        part.add_series(name, stock.observed(name), unit)
    return part


def file_names(files: Iterable[str], apart_from: Iterable[str] = ()) -> str:
    """Without their folders, unless that would confuse one with any of `apart_from`."""
    taken = set(map(base_name, apart_from))
    names = ("/".join(f.split("/")[-2:]) if base_name(f) in taken else base_name(f) for f in files)
    return listed(dict.fromkeys(names))
