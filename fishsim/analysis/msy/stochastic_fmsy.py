"""Fmsy under noise, its range and Fp05, from long projections at many F, as eqsim finds them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import pandas as pd

from ...common import notebook
from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.limits import MAX_RUN_YEARS, MAX_YEARS
from ...common.numbers import number
from ...common.progress import checkpoint
from ...common.table import Column, table
from ...common.wording import amount, f_text, percent
from ...engine.cache import remembered
from ...engine.steps.recruit import MOST
from ...model.recruitment.resolved import resolve
from ...model.scenario import SETTINGS, Scenario, simulation_key
from ...model.stock.levels import published
from ...model.variants import (
    ALL_FLEETS_FOLLOW,
    NO_INTERIM,
    NO_TERMS,
    on_stock,
    under_rule,
    with_years,
)
from ..arguments import check_scenario
from ..outlook.cautions import cautioning, observed_range
from ..outlook.projection import fan, project_once
from ..outlook.risk import Limit, limit_of, risks
from .reference_points import PointOrReason, reference_points, yield_notes

RUNS, YEARS, KEPT_YEARS = 1_000, 200, 50
RANGE_SHARE, RISK = 0.95, 0.05
HIGHEST_F = 5.0
_LADDER_STEP = 1.25
_MOST_MULTIPLIER = SETTINGS["rule.multiplier"].bounds[1]
_USUAL_STEPS = 40  # of one scan, for the progress shown
_LIFESPANS = 5  # of burn-in, for a long-lived stock
_FORGOTTEN = 0.005  # how far the long-run SSB may still depend on where the stock began
_OTHER_START, _TRIAL_RUNS = 0.25, 96
_MOST_YEARS = 3_200
_CLIFF = 0.5  # a rise in risk between two F that is too steep to draw a line through
_SETTLED = 0.8  # the least ratio of the median SSB in the kept years and in those before
_RUNAWAY = math.sqrt(MOST)  # only the engine's ceiling on recruits holds such a stock

HEADINGS = {"without_rule": "Constant F", "with_rule": "With the advice rule"}
POINTS = {
    "fmsy": "Fmsy",
    "fmsy_lower": "Lowest F with 95% of MSY",
    "fmsy_upper": "Highest F with 95% of MSY",
    "fp05": "Fp05: 5% long-term risk",
    "msy": "Median catch at Fmsy",
    "bmsy": "Median SSB at Fmsy",
}


@dataclass(frozen=True, eq=False)
class Scan:
    """The long run by target F, and the points that follow. None has its reason."""

    by_f: pd.DataFrame  # f, risk, and the mean and percentiles of catch and ssb
    values: dict[str, float | None]
    reasons: dict[str, str]
    years: int = YEARS
    settled: bool = True

    def at(self, f: float, column: str) -> float:
        return float(np.interp(f, self.by_f["f"], self.by_f[column]))


@dataclass(frozen=True, eq=False, repr=False)
class StochasticFmsy:
    without_rule: Scan
    with_rule: Scan | None  # None where the stock has no trigger
    btrigger: float | None
    limit: Limit
    cautions: tuple[str, ...]  # against taking Fmsy as a target
    notes: tuple[str, ...]
    scenario: Scenario

    @property
    def scans(self) -> dict[str, Scan]:
        both = {"without_rule": self.without_rule, "with_rule": self.with_rule}
        return {name: scan for name, scan in both.items() if scan}

    @property
    def finding(self) -> str:
        values, limit = self.without_rule.values, f"{amount(self.limit.value)} {self.limit.unit}"
        if (fmsy := values["fmsy"]) is None:
            said = self.without_rule.reasons["fmsy"]
        else:
            said = f"With good and poor years, the stochastic Fmsy is {f_text(fmsy)}."
        if (fp05 := values["fp05"]) is None:
            return f"{said} {self.without_rule.reasons['fp05']}"
        ruled = self.with_rule and self.with_rule.values["fp05"]
        also = f", or {f_text(ruled)} with the advice rule" if ruled else ""
        return f"{said} The risk of a stock below {limit} reaches 5% at F {f_text(fp05)}{also}."

    def table(self, cautions: bool = True) -> pd.DataFrame:
        units = {"msy": self.scenario.stock.units.biomass, "bmsy": self.limit.unit}
        rows = [
            {"point": label + (f" ({units[name]})" if name in units else "")}
            | {key: scan.values[name] for key, scan in self.scans.items()}
            for name, label in POINTS.items()
        ]
        columns = {"point": Column("", "text")} | {key: Column(HEADINGS[key]) for key in self.scans}
        reasons = dict.fromkeys(
            f"{HEADINGS[key]}: {why}"
            for key, scan in self.scans.items()
            for why in scan.reasons.values()
        )
        kinds = dict.fromkeys(range(4), "f")
        return table(
            "Stochastic Fmsy",
            rows,
            columns,
            [*self.cautions * cautions, *reasons, *self.notes],
            kinds,
        )

    def __repr__(self) -> str:
        return f"<StochasticFmsy: {self.finding}>"

    def _repr_html_(self) -> str:
        return notebook.html(self.table(), [self.finding])


@cautioning
def stochastic_fmsy(
    scenario: Scenario, runs: int = RUNS, btrigger: float | None = None
) -> StochasticFmsy:
    """Fmsy, its range and Fp05 under all of a scenario's uncertainty.

    A constant F and the ICES advice rule are each scanned over many F, for at least 200 years of
    which the last 50 count.

    Parameters
    ----------
    scenario : Scenario
        Its recruitment, biology, errors and limit count.
    runs : int, default 1000
        The futures at each F.
    btrigger : float, optional
        The advice rule's trigger, in the stock's unit of biomass. By default that of the scenario's
        ICES rule, or else the published one.

    Returns
    -------
    StochasticFmsy
        The scans ``without_rule`` and ``with_rule``, which is None without a trigger. Each has the
        table ``by_f``, and ``values``: ``fmsy``, ``fmsy_lower``, ``fmsy_upper`` and ``fp05`` as
        mean F, and the median ``msy`` and ``bmsy``. One that does not exist is None, and
        ``reasons`` says why. Also ``cautions`` and ``table()``.

    References
    ----------
    The method is that of eqsim, in ICES's R package msy.

    Examples
    --------
    >>> import fishsim
    >>> cod = fishsim.load_stock("southern-gulf-cod")
    >>> scans = fishsim.stochastic_fmsy(fishsim.Scenario(cod, recruitment={"model": "ricker"}))
    >>> round(scans.without_rule.values["fmsy"], 1)
    0.2
    """
    check_scenario(scenario)
    if btrigger is not None:
        number(btrigger, "btrigger", open_low=True)
    if btrigger is None and scenario.rule.type == "ices":
        btrigger = scenario.rule.number("btrigger", scenario.stock)
    btrigger = btrigger or published(scenario.stock, "btrigger")
    parts = 2 if btrigger else 1
    constant = scan_f(scenario, runs=runs, progress=lambda share: checkpoint(share, parts))
    ruled = None
    if btrigger:
        ruled = scan_f(scenario, btrigger, runs=runs, progress=lambda s: checkpoint(1 + s, parts))
    limit = limit_of(scenario)
    notes = _notes(
        scenario, runs, limit, btrigger, {scan.years for scan in (constant, ruled) if scan}
    )
    cautions = _cautions(scenario, constant, ruled)
    return StochasticFmsy(constant, ruled, btrigger, limit, cautions, notes, scenario)


def long_years(scenario: Scenario) -> int:
    burn_in = max(scenario.years, _LIFESPANS * len(scenario.stock.by_age.ages))
    return min(max(YEARS, burn_in + KEPT_YEARS), MAX_YEARS)


def long_scenario(
    scenario: Scenario, btrigger: float, runs: int, f: float, years: int = 0
) -> Scenario:
    """The scenario's uncertainty under a target F for good, with the advice rule if triggered."""
    bare = NO_INTERIM | ALL_FLEETS_FOLLOW | {"rule": {"type": "fixed_f"} | NO_TERMS}
    closing, scenario = scenario.rule.used("close_below"), scenario.replace(bare)
    if btrigger:
        fished = under_rule(scenario, "ices", ftarget=f, btrigger=btrigger, close_below=closing)
    else:
        multiplier = min(f / scenario.stock.by_age.status_quo_f, _MOST_MULTIPLIER)
        fished = under_rule(scenario, "fixed_f", multiplier=multiplier)
    long = with_years(fished.replace({"runs": runs}), long_years(scenario))
    return long._prolonged(years) if years > long.years else long


def scan_f(
    scenario: Scenario,
    btrigger: float = 0.0,
    f: Sequence[float] | None = None,
    runs: int = RUNS,
    progress: Callable[[float], None] = lambda share: checkpoint(share, 1),
) -> Scan:
    """The long run at each of `f`, or else at the F that it takes to settle every point."""
    if f is not None and (len(set(f)) < 3 or min(f) != 0):
        raise InputError("must be at least three values, from 0", "f")
    stock, limit = scenario.stock, limit_of(scenario).value
    base = long_scenario(scenario, btrigger, runs, 0.0)
    years, steps = long_years(base), count()  # the kept years come after eqsim's 200
    most_years = min(_MOST_YEARS, MAX_RUN_YEARS // runs)
    lowest_seen = (observed_range(stock) or (0, 0))[0]
    rows: dict[float, dict[str, float]] = {}

    def visit(target: float) -> dict[str, float]:
        progress(min(next(steps) / (_USUAL_STEPS if f is None else len(f)), 0.99))
        futures = project_once(long_scenario(scenario, btrigger, runs, target, years))
        ssb, catch = (kept[-KEPT_YEARS:].reshape(1, -1) for kept in (futures.ssb, futures.counted))
        earlier = futures.ssb[-2 * KEPT_YEARS : -KEPT_YEARS].reshape(1, -1)
        rows[target] = {
            "f": target,
            "risk": risks(ssb, limit).prob1,
            "below_observed": risks(ssb, lowest_seen).prob1,
            "earlier_ssb": float(fan(earlier, [50])["p50"][0]),
            "shortfall": np.count_nonzero(futures.shortfall[-KEPT_YEARS:]) / ssb.size,
            **{f"catch_{name}": float(value[0]) for name, value in fan(catch).items()},
            **{f"ssb_{name}": float(value[0]) for name, value in fan(ssb).items()},
        }
        return rows[target]

    def so_far() -> Scan:
        return _points(pd.DataFrame([rows[target] for target in sorted(rows)]))

    def compute() -> Scan:
        nonlocal years
        while True:
            scan = scanned()
            deciding = (
                long_scenario(scenario, btrigger, _TRIAL_RUNS, at) for at in _deciding(scan)
            )
            settled = all(_has_settled(one, years, limit) for one in deciding)
            if settled or years >= most_years:
                return replace(scan, years=years, settled=settled)
            years = min(2 * years, most_years)

    def scanned() -> Scan:
        rows.clear()
        if f is not None:
            for target in f:
                visit(float(target))
            return so_far()
        best = 0.0
        for target in _ladder(scenario):
            row = visit(target)
            best = max(best, row["catch_p50"])
            if row["risk"] > 0.5 and row["catch_p50"] < 0.7 * best:
                break
        for target in _between_rungs(so_far()):
            visit(target)
        while middle := _within_cliff(so_far()):
            visit(middle)
        return so_far()

    grid = None if f is None else tuple(f)
    return remembered(("scan of F", simulation_key(base), limit, grid), compute)


def _deciding(scan: Scan) -> set[float]:
    """The scanned F at the peak of the catch, and the last before the risk is too high."""
    f, risky = scan.by_f["f"], np.flatnonzero(scan.by_f["risk"] >= RISK)
    return {f[scan.by_f["catch_p50"].idxmax()], f[max(risky[0] - 1, 0) if len(risky) else 0]}


def _has_settled(long: Scenario, years: int, limit: float) -> bool:
    """Whether the same futures end alike from a far smaller stock, or die out or run away."""
    by_age = long.stock.by_age
    replicates = None if by_age.replicates is None else by_age.replicates * _OTHER_START
    fewer = replace(by_age, numbers=by_age.numbers * _OTHER_START, replicates=replicates)
    other = on_stock(long, replace(long.stock, age_structure=fewer))
    own, smaller = (project_once(one._prolonged(years)).ssb[-KEPT_YEARS:] for one in (long, other))
    if not _FORGOTTEN * limit < np.median(own) < _RUNAWAY:
        return True
    # Under the kernel single futures never come together, so only a gap beyond chance counts.
    gap = (own - smaller).mean(axis=0)
    return bool(abs(gap.mean()) < _FORGOTTEN * own.mean() + 4 * gap.std() / math.sqrt(len(gap)))


def _within_cliff(scan: Scan) -> float | None:
    """An F to try where the risk leaps past 5%, as it does with little noise."""
    f, risk = (scan.by_f[name].to_numpy() for name in ("f", "risk"))
    at = int((risk >= RISK).argmax())
    is_cliff = at > 0 and risk[at] - risk[at - 1] > _CLIFF and f[at] > 1.001 * f[at - 1] > 0
    return float(f[at - 1] + f[at]) / 2 if is_cliff else None


def _ladder(scenario: Scenario) -> list[float]:
    """F in equal ratios, which serve a slow and a fast stock alike."""
    today = scenario.stock.by_age.status_quo_f
    highest = min(HIGHEST_F, _MOST_MULTIPLIER * today)
    lowest = min(reference_points(scenario).values["f01"] or today, highest) / 8
    rungs = int(np.log(highest / lowest) / np.log(_LADDER_STEP)) + 2
    return [0.0, *np.geomspace(lowest, highest, rungs).tolist()]


def _between_rungs(coarse: Scan) -> list[float]:
    """More F around the peak and wherever the ladder crossed a threshold."""
    f, values = coarse.by_f["f"].to_numpy(), coarse.values
    crossings = [value for name in ("fmsy_lower", "fmsy_upper", "fp05") if (value := values[name])]
    gaps = set(np.searchsorted(f, crossings).tolist())
    if values["fmsy"]:
        peak = int(coarse.by_f["catch_p50"].to_numpy().argmax())
        gaps |= {peak, peak + 1}
    return [x for gap in sorted(gaps) for x in np.linspace(f[gap - 1], f[gap], 5)[1:-1].tolist()]


def _crossing(f: Floats, values: Floats, level: float, after: int) -> float:
    """Where `values` meets `level`, between the entry `after` and the next."""
    share = (level - values[after]) / (values[after + 1] - values[after])
    return float(f[after] + share * (f[after + 1] - f[after]))


def _points(by_f: pd.DataFrame) -> Scan:
    f, catch, risk = (by_f[name].to_numpy() for name in ("f", "catch_p50", "risk"))
    peak, scanned = int(catch.argmax()), f"F up to {f_text(f[-1])}"
    points: dict[str, PointOrReason]
    # A stock that is dying out still leaves a trace after any number of years.
    now, earlier = by_f["ssb_p50"][peak], by_f["earlier_ssb"][peak]
    if now <= _SETTLED * earlier or catch[peak] <= 0:
        points = dict.fromkeys(POINTS, "Most futures die out at any F, so there is no Fmsy.")
    elif earlier < _SETTLED * now or now > _RUNAWAY:
        points = dict.fromkeys(
            POINTS, "The stock is still growing at the end, so there is no Fmsy."
        )
    elif peak == len(f) - 1:
        points = dict.fromkeys(POINTS, f"The median catch has no maximum at any {scanned}.")
    else:
        # The top of the parabola through the best three, so that Fmsy need not lie on the grid.
        a, b, _ = np.polyfit(f[peak - 1 : peak + 2], catch[peak - 1 : peak + 2] / catch[peak], 2)
        fmsy, enough = -b / (2 * a), RANGE_SHARE * catch[peak]
        if catch[peak + 1] < enough:  # a cliff is no parabola
            fmsy = f[peak]
        first, last = np.flatnonzero(catch >= enough)[[0, -1]]
        points = {
            "fmsy": fmsy,
            "fmsy_lower": _crossing(f, catch, enough, first - 1),
            "fmsy_upper": f"The median catch stays above 95% of MSY at every {scanned}.",
            "msy": catch[peak],
            "bmsy": np.interp(fmsy, f, by_f["ssb_p50"]),
        }
        if last < len(f) - 1:
            points["fmsy_upper"] = _crossing(f, catch, enough, last)
    risky = np.flatnonzero(risk >= RISK)
    if not len(risky):
        points["fp05"] = f"The risk stays under 5% at every {scanned}, so there is no Fp05."
    elif risky[0] == 0:
        points["fp05"] = f"The risk is {percent(risk[0])} even unfished, so there is no Fp05."
    else:
        points["fp05"] = _crossing(f, risk, RISK, risky[0] - 1)
    values = {name: None if isinstance(v := points[name], str) else float(v) for name in POINTS}
    return Scan(by_f, values, {n: why for n in POINTS if isinstance(why := points[n], str)})


def _cautions(scenario: Scenario, constant: Scan, ruled: Scan | None) -> tuple[str, ...]:
    notes = [
        f"After {scan.years:,} years the stock has not settled, so these points still depend on "
        "where it starts."
        for scan in (constant, ruled)
        if scan and not scan.settled
    ][:1]
    fmsy = constant.values["fmsy"]
    if fmsy and (risk := constant.at(fmsy, "risk")) > RISK:
        said = f"A constant Fmsy is not precautionary: its long-term risk is {percent(risk, RISK)}"
        if ruled:
            risk = ruled.at(fmsy, "risk")
            said += f", and {percent(risk, RISK)} with the advice rule"
        notes.append(f"{said}. ICES then advises Fp05." if risk > RISK else f"{said}.")
    if fmsy and (low := constant.at(fmsy, "below_observed")) > RISK:
        notes.append(
            f"At Fmsy, {percent(low)} of years are below the lowest observed SSB, where "
            "recruitment is an assumption."
        )
    catch = constant.by_f["catch_p50"].to_numpy()
    either_side = np.minimum(np.maximum.accumulate(catch), np.maximum.accumulate(catch[::-1])[::-1])
    if fmsy and (catch < RANGE_SHARE * either_side).any():
        notes.append("The catch has several peaks, so Fmsy rests on wiggles in past recruitment.")
    if fmsy and (short := constant.at(fmsy, "shortfall")) > RISK:
        notes.append(
            f"At Fmsy the greatest F multiplier keeps {percent(short)} of TACs from being taken, "
            "which hides some of the harm that errors do."
        )
    if scenario.recruitment.never_fails:
        notes.append(
            "This recruitment model gives recruits however small the stock is, which flatters a "
            "high F."
        )
    return tuple(notes)


def _notes(
    scenario: Scenario, runs: int, limit: Limit, btrigger: float | None, years: set[int]
) -> tuple[str, ...]:
    notes = [*resolve(scenario.stock, scenario.recruitment, scenario.seed).notes]
    notes += yield_notes(scenario)
    if not scenario.uncertainty.has_advice_error:
        notes.append(
            "No advice error is included. ICES customarily takes 0.212, with autocorrelation 0.423."
        )
    notes.append(
        f"The advice rule lowers F below {amount(btrigger)} {limit.unit}."
        if btrigger
        else "The stock has no MSY Btrigger. Give one to scan with the advice rule too."
    )
    return (
        *notes,
        f"From the last {KEPT_YEARS} of {' or '.join(map(str, sorted(years)))} years in {runs:,} "
        f"futures. The risk is that of an SSB below {limit}.",
    )
