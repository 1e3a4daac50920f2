"""NOAA's AGEPRO: an input file of [KEYWORD] blocks, and a bootstrap file of starting numbers."""

import math
import re
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from fishsim.common import limits
from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError

from ...allowance import CELLS, STOCKS, spend
from ...files import base_name
from ...tabular.cells import quoted
from ..record import Assessment, check_size
from ..registry import TextFile, reader, whole_model

FORMAT = "AGEPRO"

# A negative flag borrows the weights of one of these: -1 the first, and so on.
_WEIGHTS = ("STOCK_WEIGHT", "SSB_WEIGHT", "MEAN_WEIGHT", "CATCH_WEIGHT")
_F, _LANDINGS = 0, 1  # and 2 for all removals
# Lines of parameters by recruitment model, where their number is fixed.
_MODEL_LINES = {2: 3, 3: 2, 4: 6, 5: 1, 6: 1, 7: 1, 8: 1, 10: 2, 11: 2, 12: 2, 13: 2, 14: 2, 15: 4}
_MODEL_LINES |= {20: 2, 21: 3}


def _is_agepro(source: TextFile) -> bool:
    marked = re.match(r"(?i)\s*AGEPRO VERSION", source.text)
    return bool(marked) or source.file.lower().endswith(".bsn")


def _is_input(source: TextFile) -> bool:
    return "[GENERAL]" in source.text.upper()


class _Block:
    """The lines under one keyword, read in turn."""

    def __init__(self, name: str, lines: list[tuple[int, str]], file: str) -> None:
        self.name, self.lines, self.file, self.read = name, lines, file, 0

    def text(self) -> str:
        if self.read >= len(self.lines):
            raise InputError("ends too soon. Is the file cut short?", self.name, self.file)
        self.read += 1
        return self.lines[self.read - 1][1].strip()

    def numbers(self, count: int | None = None) -> Floats:
        words = self.text().split()
        place = f"line {self.lines[self.read - 1][0]}"
        if count is not None and len(words) < count:
            raise InputError(f"has {len(words)} values, and needs {count}.", place, self.file)
        for word in words[:count]:
            if not re.fullmatch(
                r"[+-]?(\d{1,15}\.?\d*|\.\d+)([eE][+-]?\d\d?|[eE][+-]0\d\d)?", word
            ):
                raise InputError(f"{quoted(word)} is not a number.", place, self.file)
        return np.array(words[:count], dtype=float)


class _Input:
    def __init__(self, text: str, file: str) -> None:
        self.file, self.varying = file, False
        self.blocks: dict[str, list[tuple[int, str]]] = {}
        lines: list[tuple[int, str]] = []
        for number, line in enumerate(text.split("\n"), 1):
            if keyword := re.fullmatch(r"\s*\[(\w+)\]\s*", line):
                lines = self.blocks[keyword[1].upper()] = []
            elif line.strip():
                lines.append((number, line))
        general = [int(number) for number in self.block("GENERAL").numbers(8)]
        self.start, end, first, last, _, self.fleets, self.models, self.discards = general
        self.years, self.ages = end - self.start + 1, range(first, last + 1)
        if min(self.years, len(self.ages), self.fleets, self.models) < 1 or self.fleets > 1000:
            raise InputError("gives no years, ages, fleets or models.", "[GENERAL]", file)
        check_size(file, self.years, 1, len(self.ages))

    def block(self, name: str) -> _Block:
        if name not in self.blocks:
            raise InputError("is missing. Is the file cut short?", f"[{name}]", self.file)
        return _Block(f"[{name}]", self.blocks[name], self.file)

    def by_age(self, name: str, fleets: int = 1) -> Floats:
        """The first year's means, by fleet and age."""
        block = self.block(name)
        flag, by_year = block.numbers(2)
        earlier = _WEIGHTS[: _WEIGHTS.index(name)] if name in _WEIGHTS else _WEIGHTS
        if flag < 0 and "WEIGHT" in name and -flag <= len(earlier):
            borrowed = earlier[int(-flag) - 1]
            values = self.by_age(borrowed, fleets if borrowed == "CATCH_WEIGHT" else 1)
            return np.broadcast_to(values, (fleets, len(self.ages)))
        if flag != 0:
            cause = "takes its values from another file. Enter their means in AGEPRO itself."
            raise InputError(cause, block.name, self.file)
        years = self.years if by_year else 1
        values = np.array([block.numbers(len(self.ages)) for _ in range(fleets * years)])
        values = values.reshape(fleets, years, -1)
        self.varying |= bool((values != values[:, :1]).any())
        return values[:, 0]


@reader(TextFile, _is_agepro, lambda source: whole_model(source) if _is_input(source) else set())
def read_agepro(source: TextFile) -> list[Assessment]:
    """The stock in thousands, kg and tonnes."""
    file, text, texts = source
    if not _is_input(source):
        cause = "AGEPRO is read from a complete input file (.INP) with its bootstrap file (.BSN)."
        raise InputError(cause, file=file)
    spend(STOCKS, 1, file)
    given = _Input(text, file)
    part = Assessment(FORMAT, file, label=base_name(file), whole=True, projection=True)
    bootstrap, part.replicates = _bootstrap(given, texts)
    if "RETROADJUST" in given.blocks:
        part.replicates = part.replicates * given.block("RETROADJUST").numbers(len(given.ages))
        part.notes.append("The retrospective adjustment is applied to the starting numbers.")
    numbers, m = part.replicates.mean(axis=0), given.by_age("NATMORT")[0]
    f, catch_weight = _fishery(given, numbers, m, part)
    timing = given.block("BIOLOGICAL")
    timing.text()
    arrays = {
        "numbers": numbers,
        "m": m,
        "f": f,
        "catch_weight": catch_weight,
        "stock_weight": given.by_age("SSB_WEIGHT")[0],
        "maturity": given.by_age("MATURITY")[0],
        "f_before_spawning": np.full_like(m, timing.numbers(1)[0]),
        "m_before_spawning": np.full_like(m, timing.numbers(1)[0]),
    }
    for name, values in arrays.items():
        part.add_grid(name, values[None, None].copy(), [given.start], given.ages)
    part.defaults = {"uncertainty": {"start_replicates": True}}
    part.stated = {"plus_group": True, "recruitment_lag": min(given.ages[0], 1)}
    part.stated |= {"numbers_unit": "thousands", "weight_unit": "kg", "biomass_unit": "t"}
    if given.blocks.get("CASEID"):
        part.stated["name"] = given.block("CASEID").text()
    _add_recruitment(given, part)
    part.notes.append(
        f"The futures start from the {len(part.replicates):,} bootstrap rows. Left out: the CVs "
        "of weights, maturity, M and selection, the harvest of later years, and any thresholds."
    )
    if given.varying:
        part.warnings.append(f"The biology or selection changes by year; {given.start}'s is used.")
    report = _beside(texts, file, ".out")
    if report:
        _add_reported_ssb(part, texts[report], given.start)
    part.companions = [bootstrap, *filter(None, [report])]
    return [part]


def _beside(texts: Mapping[str, str], file: str, suffix: str) -> str | None:
    wanted = str(PurePosixPath(file).with_suffix(suffix)).lower()
    return next((name for name in texts if name.lower() == wanted), None)


def _bootstrap(given: _Input, texts: Mapping[str, str]) -> tuple[str, Floats]:
    block = given.block("BOOTSTRAP")
    count, factor = block.numbers(2)
    # Only a name among the uploaded files: the path that the file gives is never opened.
    wanted = base_name(block.text())
    named = [name for name in texts if base_name(name).lower() == wanted.lower()]
    named.sort(key=lambda name: PurePosixPath(name).parent != PurePosixPath(given.file).parent)
    found = named or [name for name in texts if name.lower().endswith(".bsn")]
    if not found or (not named and len(found) > 1):
        cause = f"this AGEPRO input needs its bootstrap file, {wanted:.80}. Add it."
        raise InputError(cause, file=given.file)
    lines = [(n, line) for n, line in enumerate(texts[found[0]].split("\n"), 1) if line.strip()]
    if not 1 <= count <= min(len(lines), limits.MAX_REPLICATES):
        cause = f"has {len(lines):,} rows, but the input asks for {count:,.0f}. Is it cut short?"
        raise InputError(cause, file=found[0])
    # Many inputs may share one bootstrap file, which is then read for each.
    spend(CELLS, count * len(given.ages) / 2, found[0])
    rows = _Block("", lines, found[0])
    if len(lines[0][1].split()) != len(given.ages):
        raise InputError(
            f"does not have a column for each of {len(given.ages)} ages.", file=found[0]
        )
    try:
        wanted_lines = (line for _, line in lines[: int(count)])
        numbers = np.loadtxt(wanted_lines, usecols=range(len(given.ages)), ndmin=2, comments=None)
    except ValueError:
        numbers = np.array(np.nan)
    if not (np.abs(numbers) < 1e100).all():  # slowly, to name the place
        numbers = np.array([rows.numbers(len(given.ages)) for _ in range(int(count))])
    return found[0], numbers * factor / 1000


def _fishery(given: _Input, numbers: Floats, m: Floats, part: Assessment) -> tuple[Floats, Floats]:
    """F and catch weight by age over all fleets, under the first year's harvest."""
    selection = given.by_age("FISHERY", given.fleets)
    selection = selection / np.maximum(selection.max(axis=1, keepdims=True), 1e-300)
    landed = weight = given.by_age("CATCH_WEIGHT", given.fleets)
    if given.discards:
        discarded = given.by_age("DISCARD", given.fleets)
        landed = landed * (1 - discarded)
        weight = landed + discarded * given.by_age("DISC_WEIGHT", given.fleets)
        part.notes.append("The catch includes discards.")
    harvest = given.block("HARVEST")
    kind = harvest.numbers(given.years)[0]
    wanted = np.array([harvest.numbers(given.years)[0] for _ in range(given.fleets)])
    levels = wanted
    if kind != _F:
        counted = selection * (landed if kind == _LANDINGS else weight) * numbers
        levels = np.zeros_like(wanted)
        with np.errstate(all="ignore"):
            for _ in range(500):  # from below, this rises to the F that takes each fleet's quota
                z = np.maximum(m + levels @ selection, 1e-12)
                levels, before = wanted / (counted @ (-np.expm1(-z) / z)), levels
        if not np.allclose(levels, before, rtol=1e-6):
            cause = f"the catch of {given.start} is more than the stock can give."
            raise InputError(cause, "[HARVEST]", given.file)
    if not levels.any():
        levels, part.stated["relative_f"] = np.ones_like(levels), True
    how = "F" if kind == _F else f"catch of {wanted.sum():,.0f} t"
    part.notes.append(f"Status quo F comes from the {how} that the input sets for {given.start}.")
    if given.fleets > 1:
        part.notes.append(f"The {given.fleets} fleets are pooled in that year's proportions.")
    f = levels[:, None] * selection
    total = f.sum(axis=0)
    return total, np.divide((f * weight).sum(axis=0), total, weight.mean(axis=0), where=total > 0)


def _add_recruitment(given: _Input, part: Assessment) -> None:
    block = given.block("RECRUIT")
    # AGEPRO's own factors give fish and tonnes.
    recruits_factor, ssb_factor = block.numbers(2) / (1000, 1)
    models = [int(model) for model in block.numbers(given.models)]
    chances = np.array([block.numbers(given.models) for _ in range(given.years)])
    chosen = int(chances.sum(axis=0).argmax())
    for model in models[: chosen + 1]:
        if model not in _MODEL_LINES:
            part.warnings.append(_no_recruitment(model))
            return
        lines = [block.numbers() for _ in range(_MODEL_LINES[model])]
    if len(models) > 1:
        part.warnings.append(f"Of its recruitment models only the likeliest, {model}, is used.")
    if min(recruits_factor, ssb_factor) <= 0:
        raise InputError("has a scale factor that is not above 0.", block.name, given.file)
    try:
        settings = _recruitment(model, lines, recruits_factor, ssb_factor, part)
    except (IndexError, OverflowError, ValueError, ZeroDivisionError):
        cause = f"the parameters of model {model} are incomplete or out of range."
        raise InputError(cause, block.name, given.file) from None
    if settings:
        part.defaults["recruitment"] = settings
    else:
        part.warnings.append(_no_recruitment(model))


def _recruitment(
    model: int, lines: list[Floats], to_recruits: float, to_ssb: float, part: Assessment
) -> dict[str, Any]:
    """The default recruitment that comes nearest to one of AGEPRO's models."""
    first = lines[0].tolist()
    to_recruits, to_ssb = float(to_recruits), float(to_ssb)
    noise = {"rho": 0.0}
    if model in (10, 11, 13):
        noise = {"rho": float(lines[1][0]), "last_residual": float(lines[1][1])}
    if model in (8, 13):
        log_sd = first[1] if model == 8 else math.sqrt(first[1])
        median = math.exp(first[0]) * to_recruits
        return {"model": "lognormal", "median": median, "log_sd": log_sd, **noise}
    if model in (5, 6, 10, 11):
        alpha, beta, variance = first[:3]
        slope, k = (alpha, 1 / beta) if model in (6, 11) else (alpha / beta, beta)
        curve = {"alpha": slope * to_recruits / to_ssb, "k": k * to_ssb}
        name = "ricker" if model in (6, 11) else "beverton_holt"
        return {"model": name, **curve, "log_sd": math.sqrt(variance), **noise}
    if model in (7, 12):
        return {}
    rows = {2: ([1], [2]), 4: ([1, 3], [2, 4]), 15: ([1, 2], [])}.get(model, ([1], []))
    for name, numbers, factor in zip(("recruits", "ssb"), rows, (to_recruits, to_ssb), strict=True):
        values = []
        for row, count in zip(numbers, first, strict=False):
            values += [lines[row][index] * factor for index in range(int(count))]
        part.add_series(name, dict(enumerate(values, 1)), dated=False)
    part.stated["recruits_by"] = "year class"
    if model in (2, 4):
        part.warnings.append(
            f"The pairs of recruitment model {model} feed Skagen's kernel instead."
        )
        return {"model": "kernel"}
    if model in (15, 20, 21):
        part.warnings.append(
            f"The recruits of model {model} are drawn at random, whatever the year and the SSB."
        )
    elif model == 14:
        part.notes.append("Recruits are drawn from those listed; AGEPRO interpolates between them.")
    return {"model": "resample"}


def _no_recruitment(model: int) -> str:
    return (
        f"fishsim has nothing like recruitment model {model}. Add a table of past SSB and "
        "recruits, or set a curve by hand."
    )


def _add_reported_ssb(part: Assessment, report: str, year: int) -> None:
    found = re.search(
        rf"Spawning Stock Biomass\s+x\s+(\d{{1,9}}) MT\s+Year.*\s+{year}\s+(\d{{1,12}}\.\d+)",
        report,
    )
    if found and "ssb" not in part.series:
        part.add_series("ssb", {year: int(found[1]) * float(found[2])})
