"""NOAA's AGEPRO: an input file of [KEYWORD] blocks, and a bootstrap file of starting numbers."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

import numpy as np

from fishsim.common import limits
from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError
from fishsim.model.stock.assessed import Biology

from ....allowance import CELLS, STOCKS, spend
from ....files import base_name
from ....tabular.text import decode
from ...record import Assessment
from ...registry import TextFile, reader, whole_model
from .biology import Tables
from .blocks import Block, Input
from .harvest import read_plan
from .recruitment import add_recruitment

FORMAT = "AGEPRO"


def _is_agepro(source: TextFile) -> bool:
    marked = re.match(r"(?i)\s*AGEPRO VERSION", source.text)
    return bool(marked) or source.file.lower().endswith(".bsn")


def _is_input(source: TextFile) -> bool:
    return "[GENERAL]" in source.text.upper()


def bootstrap_beside(path: Path, data: bytes) -> Path | None:
    """For an input file on disk: its bootstrap file, which is looked for only in its folder."""
    with suppress(InputError, OSError):
        if b"AGEPRO VERSION" not in data[:200].replace(b"\0", b"").upper():
            return None
        named = re.search(r"(?i)\[BOOTSTRAP\]\s+\S.*\s+(\S.*)", decode(data, path.name))
        wanted = base_name(named[1].strip()) if named else ""
        beside = {one.name.lower(): one for one in path.parent.iterdir() if one.is_file()}
        return beside.get(wanted.lower()) or beside.get(f"{path.stem}.bsn".lower())
    return None


@reader(TextFile, _is_agepro, lambda source: whole_model(source) if _is_input(source) else set())
def read_agepro(source: TextFile) -> list[Assessment]:
    """The stock in thousands, kg and tonnes."""
    file, text, texts = source
    if not _is_input(source):
        cause = "AGEPRO is read from a complete input file (.INP) with its bootstrap file (.BSN)."
        raise InputError(cause, file=file)
    spend(STOCKS, 1, file)
    given = Input(text, file)
    part = Assessment(FORMAT, file, label=base_name(file), whole=True, projection=True)
    bootstrap, part.replicates = _bootstrap(given, texts)
    if "RETROADJUST" in given.blocks:
        part.replicates *= given.block("RETROADJUST").numbers(len(given.ages), least=0)
        part.notes.append("The retrospective adjustment is applied to the starting numbers.")
    numbers, tables, lag = part.replicates.mean(axis=0), Tables(given), min(given.ages[0], 1)
    part.stated = {"plus_group": True, "recruitment_lag": lag}
    part.stated |= {"numbers_unit": "thousands", "weight_unit": "kg", "biomass_unit": "t"}
    if given.blocks.get("CASEID"):
        title = unicodedata.normalize("NFC", given.block("CASEID").text())
        part.stated["name"] = " ".join(title.split())
    part.plan = read_plan(given, tables, numbers, part)
    first = {n: v for n, v in vars(part.plan.biology[0]).items() if isinstance(v, np.ndarray)}
    for name, values in {"numbers": numbers, **first}.items():
        part.add_grid(name, values.reshape(1, 1, -1), [given.start], given.ages)
    reason = "They are the most fished, so that F here is AGEPRO's where there is one fleet."
    part.proposed["fbar_ages"] = _most_fished(part.plan.biology, given.ages), reason
    part.defaults = {"uncertainty": {"start_replicates": True}}
    if cvs := tables.cvs():
        part.defaults["biology"] = {"cv": cvs}
    add_recruitment(given, part, lag)
    tables.add_cautions(part)
    if lag == 0:
        part.caution(
            "age_0",
            "Recruits of age 0 come from the same year's SSB, and grow up. In AGEPRO 4.2 they "
            "never reach age 1, so its results differ.",
        )
    part.notes.append(
        f"The futures start from the {len(part.replicates):,} bootstrap rows. The input's harvest, "
        "recruitment and CVs are the stock's default settings."
    )
    report = _beside(texts, file, ".out")
    if report:
        _add_reported_ssb(part, texts[report], given.start)
    part.companions = [bootstrap, *filter(None, [report])]
    return [part]


def _most_fished(biologies: list[Biology], ages: range) -> tuple[int, int]:
    """The first run of ages that are nearest to full selection in all years."""
    relative = np.array([one.f[0] / (one.f.max() or 1) for one in biologies])
    fished = relative.min(axis=0) + 1e-3 * relative.mean(axis=0)
    is_top = np.append(fished >= fished.max() - 1e-9, False)
    low = int(is_top.argmax())
    return ages[low], ages[low + int(is_top[low:].argmin()) - 1]


def _beside(texts: Mapping[str, str], file: str, suffix: str) -> str | None:
    wanted = str(PurePosixPath(file).with_suffix(suffix)).lower()
    return next((name for name in texts if name.lower() == wanted), None)


def _bootstrap(given: Input, texts: Mapping[str, str]) -> tuple[str, Floats]:
    block = given.block("BOOTSTRAP")
    count, factor = block.numbers(2, least=0)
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
    rows = Block("", lines, found[0])
    if len(lines[0][1].split()) != len(given.ages):
        raise InputError(
            f"does not have a column for each of {len(given.ages)} ages.", file=found[0]
        )
    try:
        wanted_lines = (line for _, line in lines[: int(count)])
        numbers = np.loadtxt(wanted_lines, usecols=range(len(given.ages)), ndmin=2, comments=None)
    except ValueError:
        numbers = np.array(np.nan)
    if not ((numbers >= 0) & (numbers <= 1e18)).all():  # slowly, to name the place
        numbers = np.array([rows.numbers(len(given.ages), 0, 1e18) for _ in range(int(count))])
    return found[0], numbers * factor / 1000


def _add_reported_ssb(part: Assessment, report: str, year: int) -> None:
    found = re.search(
        rf"Spawning Stock Biomass\s+x\s+(\d{{1,9}}) MT\s+Year.*\s+{year}\s+(\d{{1,12}}\.\d+)",
        report,
    )
    if found and "ssb" not in part.series:
        part.add_series("ssb", {year: int(found[1]) * float(found[2])})
