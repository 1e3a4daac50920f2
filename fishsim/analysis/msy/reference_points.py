"""Deterministic reference points. One that does not exist is None, with the reason."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ...common import notebook
from ...common.arrays import Floats, Ints
from ...common.numbers import number
from ...common.table import Column, table
from ...common.wording import amount
from ...engine.cache import remembered
from ...model.recruitment.pairs import MIN_PAIRS, typical_recruits, year_classes
from ...model.scenario import Scenario, status_quo
from ...model.stock.assessed import REFERENCE_POINTS, Stock
from ...model.stock.levels import F_LEVELS
from ..arguments import check_scenario
from ..equilibrium.long_run import LongRun, long_run

SPR_PERCENT = 30.0
HIGHEST_F = 10.0  # leaves 1 fish in 20,000 each year
SCANNED_F = np.r_[0, np.geomspace(1e-4, HIGHEST_F, 240)]
REPLACEMENT_PERCENTILES = {"flow": 10, "fmed": 50, "fhigh": 90}
BIOMASSES = ("bmsy", "msy", "b0", "unfished_ssb")

# Each point's label and meaning.
POINTS = {
    "fmsy": ("Fmsy", "The F that gives the largest lasting {catch}"),
    "bmsy": ("Bmsy", "The spawning stock at Fmsy"),
    "msy": ("MSY", "The largest lasting {catch}"),
    "fcrash": ("Fcrash", "The F above which the stock dies out"),
    "b0": ("B0", "The spawning stock with no fishing"),
    "f01": ("F0.1", "Where more fishing adds a tenth of what it first did per recruit"),
    "fmax": ("Fmax", "The F that gives the most {catch} per recruit"),
    "fspr": ("F{percent:g}%", "The F that leaves {percent:g}% of the unfished SSB per recruit"),
    "flow": ("Flow", "90% of past year classes would replace their parents at this F"),
    "fmed": ("Fmed", "Half of past year classes would replace their parents at this F"),
    "fhigh": ("Fhigh", "10% of past year classes would replace their parents at this F"),
    "f35": ("F35%", "The F that leaves 35% of the unfished SSB per recruit"),
    "f40": ("F40%", "The F that leaves 40% of the unfished SSB per recruit"),
    "unfished_ssb": (
        "Unfished SSB",
        "The published one, or else B0, or else that of geometric mean recruits",
    ),
    "depletion": ("Depletion", "Today's spawning stock as a share of the unfished SSB"),
    "steepness": ("Steepness", "The share of the unfished recruits that a fifth of B0 gives"),
}

PointOrReason = float | str


@dataclass(frozen=True)
class ReferencePoints:
    """F is the mean over the Fbar ages, and biomasses are in the stock's unit."""

    values: dict[str, float | None]
    reasons: dict[str, str]  # for each value that is None
    notes: tuple[str, ...]  # what the points rest on, and what they leave out
    spr_percent: float
    unit: str
    scenario: Scenario = field(compare=False, repr=False)

    def label(self, name: str) -> str:
        return POINTS[name][0].format(percent=self.spr_percent)

    def table(self, brief: bool = False) -> pd.DataFrame:
        """A row a point, with its meaning or why it is not defined. `brief` gives no reason twice,
        and no notes.
        """
        reasons = dict(self.reasons)
        counted = "landed catch" if self.scenario.rule.tac_counts == "landings" else "catch"
        units = dict.fromkeys(BIOMASSES, self.scenario.stock.units.ssb) | {"msy": self.unit}
        for name, why in self.reasons.items() if brief else ():
            first = next(other for other in reasons if reasons[other] == why)
            reasons[name] = why if first == name else f"As for {self.label(first)}."
        rows = [
            {
                "point": self.label(name) + (f" ({units[name]})" if name in BIOMASSES else ""),
                "value": value,
                "meaning": POINTS[name][1].format(percent=self.spr_percent, catch=counted),
                "reason": reasons.get(name, ""),
            }
            for name, value in self.values.items()
        ]
        columns = {
            "point": Column("Point", "text"),
            "value": Column("Value"),
            "meaning": Column("Meaning", "text"),
        }
        if reasons or not brief:
            columns["reason"] = Column("Why it is not defined", "text")
        kinds = {row: "f" for row, name in enumerate(self.values) if name not in BIOMASSES}
        return table("Computed reference points", rows, columns, () if brief else self.notes, kinds)

    def _repr_html_(self) -> str:
        return notebook.html(self.table(brief=True), self.notes)


def published_table(stock: Stock) -> pd.DataFrame:
    """The points that came with the stock. They rest on other methods than the computed ones."""
    names = [name for name in REFERENCE_POINTS if name in stock.reference]
    units = {name: "" if name in F_LEVELS else f" ({stock.units.ssb})" for name in names}
    rows = [(REFERENCE_POINTS[name] + units[name], stock.reference[name]) for name in names]
    columns = {"point": Column("Point", "text"), "value": Column("Value", "exact")}
    notes = [] if rows else ["None came with this stock."]
    return table("Published reference points", rows, columns, notes)


def reference_points(scenario: Scenario, spr_percent: float = SPR_PERCENT) -> ReferencePoints:
    """Equilibrium reference points, without noise.

    Parameters
    ----------
    scenario : Scenario
        Its recruitment, biology and predators count, and its rule does not. The MSY points need a
        stock-recruit curve.
    spr_percent : float, default 30
        The percentage of the unfished SSB per recruit that ``fspr`` leaves.

    Returns
    -------
    ReferencePoints
        ``values`` has ``fmsy``, ``fcrash``, ``f01``, ``fmax``, ``fspr``, ``flow``, ``fmed`` and
        ``fhigh``, ``f35`` and ``f40`` as mean F over the Fbar ages; ``msy``, ``bmsy``, ``b0`` and
        ``unfished_ssb`` in the stock's unit of biomass; and the fractions ``depletion`` and
        ``steepness``. One that does not exist is None, and ``reasons`` says why. Also ``notes`` and
        ``table()``.

    References
    ----------
    Sinclair, A. (1997). Biological reference points relevant to a precautionary approach to
    fisheries management. NAFO SCR Doc. 97/77.

    Examples
    --------
    His Table 3 has an Fmsy of 0.23 and an MSY of 30.7 kt for 1990-95:

    >>> import fishsim
    >>> cod = fishsim.load_stock("southern-gulf-cod")
    >>> points = fishsim.reference_points(fishsim.Scenario(cod, recruitment={"model": "ricker"}))
    >>> round(points.values["fmsy"], 2), round(points.values["msy"], 1)
    (0.23, 30.7)
    """
    check_scenario(scenario)
    number(spr_percent, "spr_percent", (0, 100), open_low=True, open_high=True)
    key = ("reference points", *long_run_key(scenario), spr_percent)
    kept = remembered(key, lambda: _reference_points(scenario, spr_percent))
    return replace(kept, values=dict(kept.values), reasons=dict(kept.reasons), scenario=scenario)


def long_run_key(scenario: Scenario) -> tuple[object, ...]:
    """All that decides a scenario's equilibrium."""
    sections = scenario.recruitment, scenario.biology, scenario.predation
    return (
        scenario.stock,
        *sections,
        scenario.years,
        scenario.rule.tac_counts,
        scenario.forecast.simulation_key,
    )


def _reference_points(scenario: Scenario, spr_percent: float) -> ReferencePoints:
    model = long_run(scenario)
    unfished = float(model.per_recruit(0.0).ssb)
    points = {
        **_on_the_curve(model),
        "f01": _f01(model),
        "fmax": first_maximum(model),
        **{
            name: _f_at(model, unfished * share / 100, "Nothing spawns even without fishing.")
            for name, share in {"fspr": spr_percent, "f35": 35, "f40": 40}.items()
        },
        **_replacement_points(scenario, model),
    }
    points |= _against_unfished(scenario, model, points["b0"])
    values = {name: None if isinstance(v := points[name], str) else float(v) for name in POINTS}
    reasons = {name: why for name in POINTS if isinstance(why := points[name], str)}
    notes = _notes(scenario, model, values)
    unit = scenario.stock.units.biomass
    return ReferencePoints(values, reasons, notes, spr_percent, unit, scenario)


def _against_unfished(
    scenario: Scenario, model: LongRun, b0: PointOrReason
) -> dict[str, PointOrReason]:
    steepness, unfished = b0, scenario.stock.reference.get("b0") or b0
    if model.fit and not isinstance(b0, str):
        steepness = float(model.fit.recruits(b0 / 5) / model.fit.recruits(b0))
    if isinstance(unfished, str):
        recruits = model.scale * typical_recruits(scenario.stock, scenario.recruitment)
        unfished = recruits * float(model.per_recruit(0.0).ssb) or b0
    today = status_quo(scenario.stock)[1] / (1 + scenario.forecast.retro)
    depletion = unfished if isinstance(unfished, str) else today / unfished
    return {"unfished_ssb": unfished, "depletion": depletion, "steepness": steepness}


def _first_root(excess: Callable[[Floats], Floats]) -> float | None:
    """The least F at which `excess`, which is not negative at F = 0, falls to 0."""
    below = np.flatnonzero(excess(SCANNED_F) < 0)
    if not len(below) or below[0] == 0:
        return None
    return brentq(excess, SCANNED_F[below[0] - 1], SCANNED_F[below[0]], xtol=1e-12)


def _slope(model: LongRun, f: Floats) -> Floats:
    """Of yield per recruit. One-sided, since there is no F below 0, and of second order."""
    step = 1e-6
    catch = model.per_recruit(np.add.outer(f, [0, step, 2 * step])).catch
    return catch @ np.array([-1.5, 2, -0.5]) / step


def _f01(model: LongRun) -> PointOrReason:
    tenth = 0.1 * _slope(model, SCANNED_F[0])
    root = _first_root(lambda f: _slope(model, f) - tenth)
    return root or f"Yield per recruit does not flatten that much at any F up to {HIGHEST_F:g}."


def first_maximum(model: LongRun) -> PointOrReason:
    """Fmax."""
    root = _first_root(lambda f: _slope(model, f))
    return root or f"Yield per recruit has no maximum at any F up to {HIGHEST_F:g}."


def _f_at(model: LongRun, ssb_per_recruit: float, why_none_is_low_enough: str) -> PointOrReason:
    if model.per_recruit(0.0).ssb <= ssb_per_recruit:
        return why_none_is_low_enough
    return _first_root(lambda f: model.per_recruit(f).ssb - ssb_per_recruit) or (
        f"No F up to {HIGHEST_F:g} thins the spawners that much, since fish spawn before they "
        "are fully fished."
    )


def replacement_slopes(scenario: Scenario, scale: float) -> dict[str, float]:
    """The recruits per unit of SSB that define Flow, Fmed and Fhigh, if there are enough pairs."""
    pairs = year_classes(scenario.stock, scenario.recruitment)
    if len(pairs) < MIN_PAIRS:
        return {}
    ratios = scale * pairs.recruits / pairs.ssb
    return {name: float(np.percentile(ratios, p)) for name, p in REPLACEMENT_PERCENTILES.items()}


def _replacement_points(scenario: Scenario, model: LongRun) -> dict[str, PointOrReason]:
    too_few = f"It needs at least {MIN_PAIRS} pairs of SSB and recruits."
    too_poor = "No F is low enough: such year classes do not replace their parents even unfished."
    points: dict[str, PointOrReason] = dict.fromkeys(REPLACEMENT_PERCENTILES, too_few)
    for name, slope in replacement_slopes(scenario, model.scale).items():
        points[name] = _f_at(model, 1 / slope, too_poor) if slope > 0 else too_poor
    return points


class Msy(NamedTuple):
    """One entry for each set of parameters; NaN where `why` gives a reason."""

    fmsy: Floats
    bmsy: Floats
    msy: Floats
    why: list[str]


_DIES_OUT = "On this curve the stock dies out even without fishing."
_UNBOUNDED = "On this curve the stock grows without limit, so it has no equilibrium."
_NO_MAXIMUM = f"The lasting catch has no maximum at any F up to {HIGHEST_F:g}."
_NO_LEVELLING = (
    "The data show no levelling off in recruits, so the bound of the fit would decide it."
)
_NO_FALL = "The data show no fall in recruits at low SSB, so the bound of the fit would decide it."
_SAME_AS_FMAX = 0.02


def maximum_yield(model: LongRun, alpha: Floats, parameter: Floats, bound: Ints) -> Msy:
    """MSY for many parameter sets of the model's curve at once."""
    curves, sets = (alpha[:, None], parameter[:, None]), np.arange(len(alpha))

    def yields(f: Floats) -> Floats:
        each = model.per_recruit(f)
        return model.recruits(each, curves) * each.catch

    scanned = yields(SCANNED_F)
    f, best = np.broadcast_to(SCANNED_F, scanned.shape), np.nan_to_num(scanned).argmax(axis=1)
    # Closer and closer scans, since the hockey stick's yield can peak on the edge of a cliff.
    rounds, steps = (4, 65) if len(alpha) == 1 else (8, 9)
    for _ in range(rounds):
        low, high = (f[sets, np.clip(best + side, 0, f.shape[1] - 1)] for side in (-1, 1))
        f = np.linspace(low, high, steps, axis=1)
        best = np.nan_to_num(yields(f)).argmax(axis=1)
    fmsy = f[sets, best]
    each = model.per_recruit(fmsy)
    recruits = model.recruits(each, (alpha, parameter))
    msy = recruits * each.catch

    # Beyond a low bound recruits are constant and Fmsy is Fmax, which no bound decides.
    fmax = first_maximum(model) if (bound < 0).any() else ""
    as_if_constant = np.abs(fmsy / (np.nan if isinstance(fmax, str) else fmax) - 1) < _SAME_AS_FMAX
    faults = {
        _UNBOUNDED: np.isnan(scanned).any(axis=1),
        _DIES_OUT: ~(msy > 0),
        _NO_LEVELLING: bound > 0,
        _NO_MAXIMUM: scanned[:, -1] >= msy * (1 - 1e-9),
        _NO_FALL: (bound < 0) & ~as_if_constant,
    }
    why = np.select(list(faults.values()), list(faults), "")
    points = np.where(why == "", [fmsy, recruits * each.ssb, msy], np.nan)
    return Msy(points[0], points[1], points[2], why.tolist())


def _on_the_curve(model: LongRun) -> dict[str, PointOrReason]:
    fit = model.fit
    if fit is None:
        return dict.fromkeys(("fmsy", "bmsy", "msy", "fcrash", "b0"), model.why_no_curve)
    top = maximum_yield(model, *np.atleast_1d(fit.alpha, fit.parameter, fit.bound))
    points: dict[str, PointOrReason] = {
        name: top.why[0] or getattr(top, name)[0] for name in ("fmsy", "bmsy", "msy")
    }
    unfished = model.per_recruit(0.0)
    lacks_level = top.why[0] in (_UNBOUNDED, _DIES_OUT, _NO_LEVELLING)
    points["b0"] = top.why[0] if lacks_level else float(model.recruits(unfished) * unfished.ssb)
    if model.scale == 0:
        points["fcrash"] = _DIES_OUT
    elif fit.model == "cushing":
        points["fcrash"] = "Cushing's curve rises so steeply from zero that no F crashes the stock."
    elif fit.bound < 0:
        points["fcrash"] = _NO_FALL
    else:
        points["fcrash"] = _f_at(model, 1 / (fit.alpha * model.scale), _DIES_OUT)
    return points


def yield_notes(scenario: Scenario) -> list[str]:
    by_age, notes = scenario.stock.by_age, []
    if by_age.has_landings:
        landed = scenario.rule.tac_counts == "landings"
        notes.append(
            "Yield is the landings alone, as the TAC counts them."
            if landed
            else "Yield is the whole catch, with discards."
        )
    if by_age.fleet_names:
        notes.append("The fleets keep their present balance.")
    return notes


def _notes(scenario: Scenario, model: LongRun, values: dict[str, float | None]) -> tuple[str, ...]:
    fmsy, bmsy, fcrash = values["fmsy"], values["bmsy"], values["fcrash"]
    seen, unit = list(scenario.stock.observed("ssb").values()), scenario.stock.units.ssb
    notes = yield_notes(scenario)
    if fmsy and fcrash and fcrash < 1.05 * fmsy:
        notes.append("Fmsy is on the brink of Fcrash, so it is no safe target.")
    if fmsy and values["fmax"] and math.isclose(fmsy, values["fmax"], rel_tol=1e-4):
        notes.append("Fmsy is Fmax, since on this curve recruits have not begun to fall there.")
    if bmsy and bmsy < (blim := scenario.stock.reference.get("blim", 0)):
        notes.append(f"Bmsy is below Blim ({amount(blim)} {unit}), so Fmsy is no safe target.")
    if bmsy and seen and not min(seen) <= bmsy <= max(seen):
        notes.append(
            f"Bmsy is outside the observed spawning stocks ({amount(min(seen))}–"
            f"{amount(max(seen))} {unit}), where the curve is an assumption."
        )
    if model.fit and model.fit.bound:
        notes.append(f"The {model.fit.curve.label} fit ran to the bound of its search.")
    if model.scale != 1:
        notes.append(
            f"Productivity and covariates multiply all recruits by {model.scale:.3g}, the past "
            "year classes behind Flow, Fmed and Fhigh too."
        )
    if scenario.recruitment.mixture:
        notes.append("They rest on the main recruitment model, without those mixed in.")
    if scenario.biology.varies:
        notes.append(
            "These points take the mean of the drawn biology, and ignore its variation and any "
            "link to SSB. The stochastic Fmsy includes both."
        )
    if scenario.predation.alpha is not None:
        predators = scenario.predation.abundance(scenario.calendar)[-1]
        notes.append(f"Predators stay at the level of the last projected year, {predators:g}.")
    if model.fit and model.fit.gamma:
        notes.append("Cannibalism is included, but not in Flow, Fmed and Fhigh.")
    if model.fit and scenario.recruitment.used("parameters") in ("bootstrap", "bootstrap_best"):
        notes.append("These points take the one curve fitted to all pairs, not the futures' own.")
    if model.fit and scenario.recruitment.used("bias_correction"):
        notes.append("These points have no noise, so the bias correction does not change them.")
    return tuple(notes)
