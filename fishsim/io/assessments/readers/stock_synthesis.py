"""Stock Synthesis (Methot and Wetzel 2013): Report.sso of versions 3.24 and 3.30."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError
from fishsim.common.wording import amount

from ...allowance import REPORT_LINES, STOCKS, VALUES, spend
from ..fishery import Fleet, add_fleets, as_maturity, fleet_of, mean_by
from ..pooling import pooled
from ..record import Assessment, check_size
from ..registry import TextFile, reader, whole_model

FORMAT = "Stock Synthesis"

_SAME = {"year": "yr", "gender": "sex"}  # 3.24's words, and 3.30's
_PREDATOR = "4"
_LIKE_A_WEIGHT = (0.2, 1.3)  # the greatest spawning output for each unit of body weight
_SIZE_SELECTION = 4  # the most by which it can change the weight at an age
_Keys = dict[str, str]
_Totals = dict[tuple[str, int, int], float]  # by the name of a column, the year and the season


def _is_ss3(source: TextFile) -> bool:
    """True for any of the model's files, of which only the report is of use."""
    return bool(re.match(r"\s*(#V3\.\d\d|SS-V3\.)", source.text))


def _is_report(source: TextFile) -> bool:
    return bool(re.search(r"\n *(DEFINITIONS|DERIVED_QUANTITIES)", source.text))


def _weigh(data: bytes, file: str) -> None:
    spend(REPORT_LINES, data.count(b"\n"), file)


@reader(TextFile, _is_ss3, lambda one: whole_model(one) if _is_report(one) else set(), _weigh)
def read_report(source: TextFile) -> list[Assessment]:
    file, text, others = source
    if not _is_report(source):
        if any(
            name.lower().endswith("/report.sso") or name == "Report.sso"
            for name in {*others} - {file}
        ):
            return [Assessment(FORMAT, file)]
        raise InputError("of the files of Stock Synthesis, only a complete Report.sso can be read.")
    spend(STOCKS, 1, file)
    part, report = Assessment(FORMAT, file, label=file, whole=True), _Report(text, file)
    part.stated = {"plus_group": True, "recruits_by": "entry year", "biomass_unit": "t"}
    totals = _add_time_series(report, part)
    _add_benchmarks(report, part)
    _add_ages(report, part, totals)
    part.notes.append(
        "SSB is the report's own, which with two sexes is that of the females. The catch includes "
        "dead discards. Fbar is the plain mean of F at age. The forecast years are left out."
    )
    return [part]


class _Record(NamedTuple):
    keys: _Keys
    by_age: Floats


class _Report:
    def __init__(self, text: str, file: str) -> None:
        self.text, self.file = text, file
        self.weights_from_file = "as read from wtatage" in text

    def find(self, start: str) -> str:
        """What follows on the first line that starts so."""
        found = re.search(rf"\n *{start}:? +(.*)", self.text)
        return found[1].strip() if found else ""

    def heading(self, section: str) -> re.Match[str] | None:
        """The list of contents is passed over."""
        after = r"(?: report:\d+.*| +BioSmry.*| +#.*| +Function.*| +as read.*| *)"
        return re.search(rf"\n *(?i:{re.escape(section)}){after}(?=\n)", self.text)

    def lines(self, section: str) -> Iterator[list[str]]:
        """The words of each line after a section's heading."""
        if not (found := self.heading(section)):
            raise InputError(
                f"this Stock Synthesis report has no {section}. It is cut short, or the model was "
                "run without detailed output (set it to 1 in starter.ss).",
                file=self.file,
            )
        for line in re.compile(r"\n(.*)").finditer(self.text, found.end()):
            yield line[1].split()

    def records(
        self, section: str, first: str, wanted: Callable[[_Keys], bool] = lambda _: True
    ) -> Iterator[_Record]:
        """The rows under the header that begins with `first`, up to the first of another kind."""
        lines = self.lines(section)
        header = next((words for words in lines if words and words[0].lower() == first), [])
        names = [_SAME.get(word.lower(), word.lower()) for word in header]
        count = names.index("0") if "0" in names else len(names)
        for words in lines:
            if len(words) < max(count, 2) or words[0].startswith("#") or "report:" in words[1]:
                return
            if len(words) < len(names):
                if words[0].isdecimal():
                    raise InputError("a row is cut short.", section, self.file)
            elif wanted(keys := dict(zip(names[:count], words, strict=False))):
                values = [
                    np.nan if one in ("_", "NA") else one for one in words[count : len(names)]
                ]
                yield _Record(keys, np.array(values, float))
        raise InputError("the report is cut short here.", section, self.file)


def _assessed(keys: _Keys) -> bool:
    return keys["era"] == "TIME"


def _predators(report: _Report) -> set[str]:
    types = report.find("Fleet_type").split()
    return {str(fleet) for fleet, kind in enumerate(types, 1) if kind == _PREDATOR}


def _add_time_series(report: _Report, part: Assessment) -> _Totals:
    """Also returns each fleet's totals."""
    series: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    totals: _Totals = defaultdict(float)
    predators = _predators(report)
    for keys, _ in report.records("TIME_SERIES", "area", _assessed):
        year, season = int(keys["yr"]), int(keys["seas"])
        if keys["spawnbio"] != "_":
            series["ssb"][year] += float(keys["spawnbio"])
            part.stated["spawning_season"] = season
        series["recruits"][year] += 0 if keys["recruit_0"] == "_" else float(keys["recruit_0"])
        for name, value in keys.items():
            if name.startswith(("dead(", "retain(")) and name.rpartition("_")[2] not in predators:
                totals[name, year, season] += float(value)
                series["catch"][year] += float(value) * name.startswith("dead(b)")
    for name, values in series.items():
        part.add_series(name, values)
    # Outside the main period, recruits are mostly the model's own curve.
    main = set()
    for words in report.lines("SPAWN_RECRUIT"):
        if words and re.match(r"SPAWN_RECR_CURVE|INDEX_\d|NUMBERS_AT", words[0]):
            break
        if "Main" in words and words[0].isdecimal():
            main.add(int(words[0]))
    if main and (others := series["recruits"].keys() - main):
        part.assumed_recruits = others
        part.notes.append(
            f"{len(others)} year(s) outside the main recruitment period are not used."
        )
    return totals


def _add_benchmarks(report: _Report, part: Assessment) -> None:
    points = {"bmsy": "SSB_MSY", "b0": "SSB_[uU]nfished"}
    basis = report.find("F_(?:report|std)_basis")
    if ages := re.search(r"for_ages_(unweighted_)?(\d{1,3})_(\d{1,3})", basis):
        part.stated["fbar_ages"] = int(ages[2]), int(ages[3])
        if ages[1]:  # any other F of the report is on another scale than Fbar
            points["fmsy"] = "(?:annF|Fstd)_MSY"
    for name, label in points.items():
        value = re.match(r"\d{1,16}(\.\d+)?(e[-+]\d{1,3})? ", report.find(label))
        if value and 0 < float(value[0]) < 1e18:
            part.reference[name] = float(value[0])


class _Layout:
    """The axes of the report's arrays: group (area and morph), year, season and age."""

    def __init__(self, rows: list[_Record], file: str) -> None:
        self.groups = sorted({(row.keys["area"], row.keys["morph"]) for row in rows})
        self._index = {group: index for index, group in enumerate(self.groups)}
        years = [int(row.keys["yr"]) for row in rows]
        self.years, self.ages = range(min(years), max(years) + 1), range(len(rows[0].by_age))
        self.seasons = max(int(row.keys["seas"]) for row in rows)
        self.females = {row.keys["morph"] for row in rows if row.keys["sex"] == "1"}
        check_size(file, len(self.years), self.seasons, len(self.ages))
        self.shape = (len(self.groups), len(self.years), self.seasons, len(self.ages))
        spend(VALUES, np.prod(self.shape, dtype=float) * 4, file)

    def cell(self, keys: _Keys) -> tuple[int, int, int]:
        group = self._index[keys["area"], keys["morph"]]
        return group, self.years.index(int(keys["yr"])), int(keys["seas"]) - 1

    def carried(self, records: list[_Record], *names: str) -> dict[tuple[str, ...], Floats]:
        """Values by year and age for each key. They are reported only in years when they change."""
        reported: dict[tuple[str, ...], dict[int, Floats]] = defaultdict(dict)
        others: dict[tuple[str, ...], dict[int, Floats]] = {}
        for keys, values in records:
            key, year = tuple(keys[name] for name in names), int(keys["yr"])
            if values.any():
                (reported[key] if year in self.years else others.setdefault(key, {}))[year] = values
        by_year = {}
        for key, known in (others | reported).items():
            spend(VALUES, len(self.years) * len(self.ages) / 10, "")
            dates = sorted(known)
            latest = np.maximum(np.searchsorted(dates, self.years, side="right") - 1, 0)
            by_year[key] = np.array([known[date] for date in dates])[latest]
        return by_year


def _add_ages(report: _Report, part: Assessment, totals: _Totals) -> None:
    rows = list(report.records("NUMBERS_AT_AGE", "area", _assessed))
    layout = _Layout(rows, part.file)
    numbers, middle = np.full((2, *layout.shape), np.nan)
    for keys, values in rows:
        (numbers if keys["beg/mid"] == "B" else middle)[layout.cell(keys)] = values
    factors = ("Fecund", "bodywt")
    by_fleet = list(report.records("AGE_SELEX", "factor", lambda keys: keys["factor"] in factors))
    weight, eggs = _weights_and_eggs(report, layout, by_fleet)
    caught, catch, fleets = _catches(report, layout, by_fleet, weight, totals)
    pope = "Pope" in report.find("TIME_SERIES(?=.*BioSmry)")
    f, m = _mortality(numbers, middle, caught, pope)
    before = np.full(layout.shape, _spawning_time(report, part.stated.get("spawning_season", 1)))
    spawners = numbers * np.exp(-(f + m) * before)
    spawners[:, :, np.arange(layout.seasons) + 1 != part.stated.get("spawning_season", 1)] = 0
    weight, maturity = _maturity(report, part, layout, spawners, weight, eggs)
    _hold_late_settlers(numbers, part)

    arrays = {"numbers": numbers, "f": f, "m": m, "stock_weight": weight, "maturity": maturity}
    arrays["catch_weight"] = np.where(caught > 0, catch / caught, weight)
    whole = pooled(arrays | {"f_before_spawning": before, "m_before_spawning": before})
    _state_units(part, whole["stock_weight"])
    # Where recruits settle at age 1 or later, the younger ages are empty.
    first = int(np.nan_to_num(whole["numbers"]).any(axis=(0, 1)).argmax())
    for name, values in whole.items():
        part.add_grid(name, values[..., first:], layout.years, layout.ages[first:])
    if parted := _parted(report, layout, fleets, whole, totals):
        kept = {n: {q: v[..., first:] for q, v in fleet.items()} for n, fleet in parted.items()}
        add_fleets(part, kept, layout.years, layout.ages[first:])
    if len(layout.groups) > 1:
        part.notes.append(f"{len(layout.groups)} sexes, areas or growth types are pooled.")


def _state_units(part: Assessment, weight: Floats) -> None:
    """The model's are thousands and kg, but nothing keeps its user from millions and grams."""
    if np.nanmax(weight) < 1000:  # no assessed fish averages a tonne
        part.stated |= {"numbers_unit": "thousands", "weight_unit": "kg"}


def _weights_and_eggs(
    report: _Report, layout: _Layout, by_fleet: list[_Record]
) -> tuple[Floats, Floats]:
    fecundity = layout.carried([row for row in by_fleet if row.keys["factor"] == "Fecund"], "morph")
    body = layout.carried([*report.records("MEAN_BODY_WT(begin)", "morph")], "morph", "seas")
    weight, eggs = np.zeros((2, *layout.shape))
    for index, (_, morph) in enumerate(layout.groups):
        for season in range(layout.seasons):
            weight[index, :, season] = body[morph, str(season + 1)]
        if morph in layout.females:
            # Fecundity may be reported once for a growth pattern, under its first morph.
            own = max(int(key) for (key,) in fecundity if int(key) <= int(morph))
            eggs[index] = fecundity[str(own),][:, None]
    return weight, eggs


def _catches(
    report: _Report, layout: _Layout, by_fleet: list[_Record], weight: Floats, totals: _Totals
) -> tuple[Floats, Floats, dict[str, Floats]]:
    """The dead in numbers and in weight: by group, and then by fleet over all groups."""
    names, predators = ("fleet", "morph", "seas"), _predators(report)
    selected = layout.carried([row for row in by_fleet if row.keys["factor"] == "bodywt"], *names)
    rows: dict[tuple[str, int, int], list[tuple[int, Floats, Floats]]] = defaultdict(list)
    for keys, values in report.records("CATCH_AT_AGE", "area", _assessed):
        if keys.get("type", "dead") == "dead" and keys["fleet"] not in predators and values.any():
            at, weights = layout.cell(keys), selected.get(tuple(keys[name] for name in names))
            mass = values * (weight[at] if weights is None else weights[at[1]])
            rows[keys["fleet"], at[1], at[2]].append((at[0], values, mass))
    numbers = {fleet for fleet, _, _ in rows}
    spend(VALUES, weight[0].size * len(numbers) * 2, report.file)
    fleets = {fleet: np.zeros((2, *layout.shape[1:])) for fleet in numbers}
    caught, catch = np.zeros((2, *layout.shape))
    for (fleet, year, season), own in rows.items():
        # Gear that selects by size takes other fish than an age's mean. Its total tells how much.
        total = totals.get((f"dead(b):_{fleet}", layout.years[year], season + 1), np.nan)
        factor = total / sum(mass.sum() for _, _, mass in own)
        factor = factor if 1 / _SIZE_SELECTION < factor < _SIZE_SELECTION else 1
        for group, values, mass in own:
            caught[group, year, season] += values
            catch[group, year, season] += mass * factor
            fleets[fleet][:, year, season] += values, mass * factor
    return caught, catch, fleets


def _mortality(
    numbers: Floats, middle: Floats, caught: Floats, pope: bool
) -> tuple[Floats, Floats]:
    """F and M per season. Every version reports these three by area, morph and season alike."""
    z = np.where(numbers > 0, 2 * np.log(numbers / middle), 0)
    if pope:  # the catch is taken all at once, after the numbers at mid-season
        return np.where(middle > 0, -np.log1p(-caught / middle), 0), np.maximum(z, 0)
    f = np.where(z > 0, caught / numbers * z / -np.expm1(-z), 0)
    return f, np.maximum(z - f, 0)


def _hold_late_settlers(numbers: Floats, part: Assessment) -> None:
    """A stock's recruits enter all at once. Those that settle later wait, unharmed, until then."""
    recruits = numbers[..., 0]
    entry = int(np.nan_to_num(recruits).any(axis=(0, 1)).argmax())
    first = np.nansum(recruits[:, :, entry])
    for season in range(recruits.shape[2] - 2, entry - 1, -1):
        waiting = ~(recruits[:, :, season] > 0)
        recruits[:, :, season][waiting] = recruits[:, :, season + 1][waiting]
    if np.nansum(recruits[:, :, entry]) > first:
        part.notes.append(
            f"Recruits settle in several seasons. All are counted in season {entry + 1}, and their "
            "first year's mortality is lowered to leave the same catch and survivors."
        )


def _maturity(
    report: _Report,
    part: Assessment,
    layout: _Layout,
    spawners: Floats,
    weight: Floats,
    eggs: Floats,
) -> tuple[Floats, Floats]:
    """The stock weights and maturities whose product is the report's spawning output."""
    own = part.series["ssb"].in_years(np.array(layout.years))
    ours = np.nansum(spawners * eggs, axis=(0, 2, 3))
    biomass = np.nansum(spawners * weight, axis=(0, 2, 3))
    # A fish that changes sex counts as a male too, by a share that the report does not give.
    males = np.array([morph not in layout.females for _, morph in layout.groups])
    shares = (own - ours) / np.nansum((spawners * weight)[males], axis=(0, 2, 3))
    if 0.01 < (share := np.median(shares)) < 1.01 and np.ptp(shares) < 0.02 * share:
        eggs[males] = weight[males] * min(share, 1)
        part.notes.append(f"SSB counts {share:.0%} of the males' biomass too.")
    elif report.weights_from_file and own[-1] > 2 * max(ours[-1], biomass[-1]):
        # Some versions then print a fecundity that they do not use.
        low, high = (amount(ratio, 2) for ratio in np.quantile(own / ours, [0, 1]))
        part.caution(
            "maturity",
            f"The report's SSB is {low} to {high} times its own numbers × fecundity. The fecundity "
            "is scaled up to match. Do not rely on SSB or risk until that is explained.",
        )
        part.reference.clear()
        eggs = eggs * (own / ours)[:, None, None]
        part.ssb_unit = "units of spawning output"
    if part.ssb_unit or _is_weight(report, eggs[..., -1].max() / weight.max()):
        weight = np.maximum(weight, eggs)
        return weight, np.where(weight > 0, eggs / weight, 0)
    # A fecundity in the thousands counts single eggs. A small one may count millions of them.
    unit = ("eggs", 3) if eggs.max() > 1000 * weight.max() else ("units of egg output", 0)
    return weight, as_maturity(part, eggs, weight, *unit)


def _is_weight(report: _Report, output_per_weight: float) -> bool:
    found = re.findall(r"\n\d+ (Eggs\S*) (\S+) ", report.text)[:2]
    values = [float(value) for _, value in found]
    by_weight = len(found) == 2 and re.search(r"(?i)wt", found[1][0])
    plain = by_weight and values in ([1, 0] if "/kg" in found[0][0] else [1, 1], [0, 1])
    low, high = _LIKE_A_WEIGHT
    return bool(low < output_per_weight < high and (report.weights_from_file or plain or not found))


def _spawning_time(report: _Report, season: int) -> float:
    """The share of the spawning season that has passed when the fish spawn."""
    if share := report.find("Spawn_timing_in_season"):
        return float(share.split()[0])
    if not (month := report.find("Spawn_month")):  # 3.24 spawns at the start of the season
        return 0.0
    lengths = [float(word) for word in (report.find("Season_Durations") or "1").split()]
    into = (float(month.split()[0]) - 1) / 12 - sum(lengths[: season - 1])
    return float(np.clip(into / np.float64(lengths[season - 1]), 0, 1))


def _parted(
    report: _Report,
    layout: _Layout,
    fleets: dict[str, Floats],
    whole: dict[str, Floats],
    totals: _Totals,
) -> dict[str, Fleet]:
    """Each fleet has the share of F that it has of the dead fish, and its own landings."""

    def total(name: str, fleet: str) -> Floats:
        column, seasons = f"{name}:_{fleet}", range(1, layout.seasons + 1)
        values = [[totals.get((column, y, s), np.nan) for s in seasons] for y in layout.years]
        return np.array(values)[..., None]

    discarding = [
        one for one in fleets if (total("retain(b)", one) < 0.999 * total("dead(b)", one)).any()
    ]
    kept = {one: np.zeros(layout.shape[1:]) for one in discarding}
    by_age = bool(discarding and report.heading("DISCARD_AT_AGE"))
    for keys, values in report.records("DISCARD_AT_AGE", "area", _is_retained) if by_age else ():
        if keys["fleet"] in kept:
            kept[keys["fleet"]][layout.cell(keys)[1:]] += values
    labels = report.find("(?:Fleet_name|fleet_names)").split()
    labels = labels if len({*labels}) == len(labels) else []
    all_dead = sum(dead for dead, _ in fleets.values())
    parted = {}
    for number, (dead, mass) in sorted(fleets.items(), key=lambda item: int(item[0])):
        f = whole["f"] * np.where(all_dead > 0, dead / all_dead, 0)
        weight = np.where(dead > 0, mass / dead, mean_by(mass / dead, dead))
        weight = np.where(weight > 0, weight, whole["catch_weight"])
        landed = np.ones_like(f)
        weights = [weight, weight]
        if number in kept:
            flat = total("retain(n)", number) / total("dead(n)", number)
            landed = np.clip(
                np.nan_to_num(kept[number] / dead if by_age else flat * landed, nan=1), 0, 1
            )
            # The larger fish of an age are kept. The fleet's totals tell by how much.
            factor = total("retain(b)", number) / (mass * landed).sum(axis=2, keepdims=True)
            factor = np.minimum(
                np.where(np.isfinite(factor), factor, 1), 1 / np.maximum(landed, 1e-9)
            )
            rest = np.where(landed < 0.999, (1 - landed * factor) / (1 - landed), 1)
            weights = [weight * np.where(landed < 0.999, factor, 1), weight * np.maximum(rest, 0)]
        label = labels[int(number) - 1] if int(number) <= len(labels) else f"fleet {number}"
        parted[label] = fleet_of(f * landed, f * (1 - landed), *weights)
    return parted


def _is_retained(keys: _Keys) -> bool:
    return keys["type"] == "ret" and _assessed(keys)
