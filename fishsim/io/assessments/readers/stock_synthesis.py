"""Stock Synthesis: Report.sso of versions 3.24 and 3.30."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError

from ...allowance import REPORT_LINES, STOCKS, VALUES, spend
from ..pooling import pooled
from ..record import Assessment, check_size
from ..registry import TextFile, reader, whole_model

FORMAT = "Stock Synthesis"

_SAME = {"year": "yr", "gender": "sex"}  # 3.24's words, and 3.30's


def _is_ss3(source: TextFile) -> bool:
    """True for any of the model's files, of which only the report is of use."""
    return bool(re.match(r"\s*(#V3\.\d\d|SS-V3\.)", source.text))


def _is_report(source: TextFile) -> bool:
    return bool(re.search(r"(?m)^(DEFINITIONS|DERIVED_QUANTITIES)", source.text))


def _weigh(data: bytes, file: str) -> None:
    spend(REPORT_LINES, data.count(b"\n"), file)


class _Record(NamedTuple):
    keys: dict[str, str]
    by_age: Floats


class _Report:
    def __init__(self, text: str, file: str) -> None:
        self.text, self.file = text, file

    def find(self, pattern: str) -> str | None:
        found = re.search(pattern, self.text, re.MULTILINE)
        return found[1] if found else None

    def lines(self, section: str) -> Iterator[list[str]]:
        """The words of each line after a section's heading. The list of contents is passed over."""
        name = re.escape(section)
        found = re.search(
            rf"(?mi)^{name}(?: report:\d+.*| +BioSmry.*| #.*| Function.*| *)$", self.text
        )
        if not found:
            raise InputError(
                f"this Stock Synthesis report has no {section}. It is cut short, or the model was "
                "run without detailed output (set it to 1 in starter.ss).",
                file=self.file,
            )
        for line in re.compile(r"\n(.*)").finditer(self.text, found.end()):
            yield line[1].split()

    def records(self, section: str, first: str) -> Iterator[_Record]:
        """The rows under the header that begins with `first`, up to the first of another kind."""
        lines = self.lines(section)
        header = next((words for words in lines if words and words[0].lower() == first), [])
        names = [_SAME.get(word.lower(), word.lower()) for word in header]
        keys = names.index("0") if "0" in names else len(names)
        for words in lines:
            if len(words) < max(keys, 2) or words[0].startswith("#") or "report:" in words[1]:
                return
            if len(words) < len(names):
                if words[0].isdecimal():
                    raise InputError("a row is cut short.", section, self.file)
                continue
            values = [np.nan if word in ("_", "NA") else word for word in words[keys : len(names)]]
            yield _Record(dict(zip(names[:keys], words, strict=False)), np.array(values, float))
        raise InputError("the report is cut short here.", section, self.file)


@reader(TextFile, _is_ss3, lambda one: whole_model(one) if _is_report(one) else set(), _weigh)
def read_report(source: TextFile) -> list[Assessment]:
    file, text, _ = source
    if not _is_report(source):
        raise InputError("of the files of Stock Synthesis, only a complete Report.sso can be read.")
    spend(STOCKS, 1, file)
    part = Assessment(FORMAT, file, label=file, whole=True)
    part.stated = {"numbers_unit": "thousands", "weight_unit": "kg", "biomass_unit": "t"}
    part.stated |= {"plus_group": True, "recruits_by": "entry year"}
    report = _Report(text, file)
    with np.errstate(all="ignore"):
        _add_time_series(report, part)
        _add_ages(report, part)
    if bmsy := report.find(r"^ ?SSB_MSY ([1-9][\d]{0,15}(?:\.\d+)?(?:e\+\d{1,3})?) "):
        part.reference["bmsy"] = float(bmsy)
    part.notes.append(
        "SSB is that of the females, so the maturity is their share of all the fish. Fleets are "
        "pooled, and the catch includes dead discards. Fbar is the mean of F at age, and not the "
        "report's own F. The forecast years are left out."
    )
    return [part]


def _add_time_series(report: _Report, part: Assessment) -> None:
    totals: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for keys, _ in report.records("TIME_SERIES", "area"):
        if keys["era"] != "TIME":
            continue
        year = int(keys["yr"])
        if keys["spawnbio"] != "_":
            totals["ssb"][year] += float(keys["spawnbio"])
            part.stated["spawning_season"] = int(keys["seas"])
        totals["recruits"][year] += 0 if keys["recruit_0"] == "_" else float(keys["recruit_0"])
        totals["catch"][year] += sum(float(v) for k, v in keys.items() if k.startswith("dead(b)"))
    for name, values in totals.items():
        part.add_series(name, values)
    # Outside the main period, recruits are mostly the model's own curve.
    main = set()
    for words in report.lines("SPAWN_RECRUIT"):
        if words and re.match(r"SPAWN_RECR_CURVE|INDEX_\d|NUMBERS_AT", words[0]):
            break
        if "Main" in words and words[0].isdecimal():
            main.add(int(words[0]))
    if main and (others := totals["recruits"].keys() - main):
        part.assumed_recruits = others
        part.notes.append(
            f"{len(others)} year(s) outside the main recruitment period are not used."
        )


def _add_ages(report: _Report, part: Assessment) -> None:
    rows = [row for row in report.records("NUMBERS_AT_AGE", "area") if row.keys["era"] == "TIME"]
    groups = sorted({(row.keys["area"], row.keys["morph"]) for row in rows})
    group_of = {group: index for index, group in enumerate(groups)}
    years = range(min(int(r.keys["yr"]) for r in rows), max(int(r.keys["yr"]) for r in rows) + 1)
    seasons, ages = max(int(row.keys["seas"]) for row in rows), len(rows[0].by_age)
    check_size(part.file, len(years), seasons, ages)
    shape = (len(groups), len(years), seasons, ages)
    spend(VALUES, np.prod(shape, dtype=float) * 4, part.file)

    def cell(keys: dict[str, str]) -> tuple[int, int, int]:
        group = group_of[keys["area"], keys["morph"]]
        return group, years.index(int(keys["yr"])), int(keys["seas"]) - 1

    numbers, middle = np.full((2, *shape), np.nan)
    for keys, values in rows:
        (numbers if keys["beg/mid"] == "B" else middle)[cell(keys)] = values
    by_fleet = [r for r in report.records("AGE_SELEX", "factor") if r.keys["factor"] in _FACTORS]
    fecundity = _Carried([r for r in by_fleet if r.keys["factor"] == "Fecund"], years, "morph")
    landed = _Carried([r for r in by_fleet if r.keys["factor"] == "bodywt"], years, *_BY_FLEET)
    body = _Carried([*report.records("MEAN_BODY_WT(begin)", "morph")], years, "morph", "seas")
    weight, eggs, caught, catch = np.zeros((4, *shape))
    females = {row.keys["morph"] for row in rows if row.keys["sex"] == "1"}
    for index, (_, morph) in enumerate(groups):
        for season in range(seasons):
            weight[index, :, season] = body.by_year[morph, str(season + 1)]
        if morph in females:
            # Fecundity is reported once for a growth pattern, under its first morph.
            own = max((k for k in fecundity.by_year if int(k[0]) <= int(morph)), key=_number)
            eggs[index] = fecundity.by_year[own][:, None]
    for keys, values in report.records("CATCH_AT_AGE", "area"):
        if keys["era"] == "TIME" and keys.get("type", "dead") == "dead":
            at = cell(keys)
            weights = landed.by_year.get(tuple(keys[name] for name in _BY_FLEET))
            caught[at] += values
            catch[at] += values * (weight[at] if weights is None else weights[at[1]])

    f, m = _mortality(numbers, middle, caught, pope="Pope" in (report.find(_F_METHOD) or ""))
    weight = np.maximum(weight, eggs)
    before = np.full(shape, _spawning_time(report, part.stated.get("spawning_season", 1)))
    arrays = {"numbers": numbers, "f": f, "m": m, "stock_weight": weight}
    arrays["maturity"] = np.where(weight > 0, eggs / weight, 0)
    arrays["catch_weight"] = np.where(caught > 0, catch / caught, weight)
    arrays |= {"f_before_spawning": before, "m_before_spawning": before}
    for name, values in pooled(arrays).items():
        part.add_grid(name, values, years, range(ages))
    if len(groups) > 1:
        part.notes.append(f"{len(groups)} sexes, areas or growth types are pooled.")
    oldest = eggs[..., -1].max() / max(values.max() for values in body.by_year.values())
    if report.find(r"^Fecundity: ([2-5])") or not 0.4 < oldest < 1.3:
        part.warnings.append("The spawning output seems to be in eggs, so 'SSB' is not in tonnes.")


_FACTORS = ("Fecund", "bodywt")
_BY_FLEET = ("fleet", "morph", "seas")
_F_METHOD = r"^(TIME_SERIES.*BioSmry.*)$"


class _Carried:
    """Values by year and age for each key. They are reported only in years when they change."""

    def __init__(self, records: list[_Record], years: range, *names: str) -> None:
        reported: dict[tuple[str, ...], dict[int, Floats]] = defaultdict(dict)
        for keys, values in records:
            if int(keys["yr"]) in years and values.any():
                reported[tuple(keys[name] for name in names)][int(keys["yr"])] = values
        self.by_year = {}
        for key, known in reported.items():
            dates = sorted(known)
            latest = np.maximum(np.searchsorted(dates, years, side="right") - 1, 0)
            self.by_year[key] = np.array([known[date] for date in dates])[latest]


def _number(key: tuple[str, ...]) -> int:
    return int(key[0])


def _mortality(
    numbers: Floats, middle: Floats, caught: Floats, pope: bool
) -> tuple[Floats, Floats]:
    """F and M per season. Every version reports these three by area, morph and season alike."""
    z = np.where(numbers > 0, 2 * np.log(numbers / middle), 0)
    if pope:  # the catch is taken all at once, after the numbers at mid-season
        return np.where(middle > 0, -np.log1p(-caught / middle), 0), np.maximum(z, 0)
    f = np.where(z > 0, caught / numbers * z / -np.expm1(-z), 0)
    return f, np.maximum(z - f, 0)


def _spawning_time(report: _Report, season: int) -> float:
    """The share of the spawning season that has passed when the fish spawn."""
    if share := report.find(r"^Spawn_timing_in_season: +(\S+)"):
        return float(share)
    month = report.find(r"^Spawn_month: +(\S+)")
    if month is None:  # 3.24 spawns at the start of the season
        return 0.0
    lengths = [float(word) for word in (report.find(r"^Season_Durations: +(.+)") or "1").split()]
    into = (float(month) - 1) / 12 - sum(lengths[: season - 1])
    return float(np.clip(into / np.float64(lengths[season - 1]), 0, 1))
