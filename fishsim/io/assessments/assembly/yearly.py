"""An assessment's quantities on one grid of years, seasons and ages, and what follows from them."""

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishsim.common.arrays import Floats, Ints
from fishsim.common.errors import InputError
from fishsim.model.biology.year import catch_per_fish, ssb_per_fish
from fishsim.model.stock.assessed import Biology

from ...files import base_name
from ...stocks.by_age import AT_SPAWNING, BY_SEASON, OPTIONAL
from ...tabular.cells import listed, span_text
from ...tabular.headings import WORDS
from ..questions import Interview
from ..record import Assessment, Grid, check_size, power_of_1000

USUAL_M = 0.2
_HARDLY_CAUGHT = 0.1  # of the greatest F at age
_WEIGHTS = ("stock_weight", "catch_weight")


@dataclass(frozen=True, eq=False)
class Yearly:
    years: Ints  # consecutive
    ages: Ints
    values: dict[str, Floats]  # by year, season and age; NaN where not known
    recruitment_season: int
    spawning_season: int = 1

    @property
    def seasons(self) -> int:
        return self.values["f"].shape[1]

    @cached_property
    def numbers(self) -> Floats:
        """By year and age: on 1 January, but the recruits as they enter."""
        numbers = self.values["numbers"][:, 0].copy()
        numbers[:, 0] = self.values["numbers"][:, self.recruitment_season - 1, 0]
        return numbers

    def biology(self, row: int) -> Biology:
        seasonal = {name: self.values[name][row] for name in BY_SEASON}
        at_spawning = {
            name: self.values[name][row, self.spawning_season - 1] for name in AT_SPAWNING
        }
        return Biology(**seasonal, **at_spawning)

    def ssb(self) -> Floats:
        """By year, as numbers x weight, and just as the projection works it out."""
        totals = []
        for row, numbers in enumerate(self.numbers):
            biology = self.biology(row)
            # The last year has no F yet, which does not matter to fish that spawn before fishing.
            if self.spawning_season == 1 and not biology.f_before_spawning.any():
                biology = replace(biology, f=np.zeros_like(biology.f))
            per_fish = ssb_per_fish(biology, 1.0, self.spawning_season)
            totals.append(np.where(biology.maturity == 0, 0, numbers * per_fish).sum())
        return np.array(totals)

    def catch(self) -> Floats:
        totals = []
        for row, numbers in enumerate(self.numbers):
            biology = self.biology(row)
            unfished = ~biology.f.any(axis=0)
            totals.append(np.where(unfished, 0, numbers * catch_per_fish(biology, 1.0)).sum())
        return np.array(totals)

    def fbar(self, low: int, high: int) -> Floats:
        return (
            self.values["f"].sum(axis=1)[:, (self.ages >= low) & (self.ages <= high)].mean(axis=1)
        )


def on_one_grid(assessment: Assessment, years: Ints, interview: Interview) -> Yearly:
    """Gaps that can be filled are filled, and the assessment's notes say how."""
    grids = assessment.grids
    ages, seasons = grids["numbers"].ages, grids["f"].values.shape[1]
    check_size(assessment.file, len(years), seasons, len(ages))
    values = {}
    for name in ("numbers", *BY_SEASON, *AT_SPAWNING):
        if name in grids:
            by_age = _at_ages(name, _in_years(name, grids[name], years), years, assessment)
            values[name] = _in_seasons(name, by_age, seasons, assessment)
    present = np.nan_to_num(values["numbers"][:, :, 0]).any(axis=0)
    if not present.any() and "m" in values:
        present = np.nan_to_num(values["m"][:, :, 0]).any(axis=0)
    enter = int(present.argmax())
    f = values["f"]
    # An age that has no F in any year is not fished.
    never = np.isnan(f).all(axis=0) & _too_young("f", f, ages, assessment)
    never[:enter, 0] = True
    f[never & ~np.isnan(f).all(axis=(1, 2), keepdims=True)] = 0
    if "m" not in values:
        implied = _implied_m(values["numbers"], f)
        reason = "No file has it, but the numbers and F imply it."
        if implied is None:
            reason = "No file has it. This is only a customary value: give the assessment's."
        m = interview.ask("m", implied or USUAL_M, reason)
        if implied is None and interview.asked["m"].origin == "proposed":
            assessment.caution(
                "m", f"No file gave the natural mortality, so {m:g} stands in for it."
            )
        values["m"] = np.full_like(f, m / seasons)
    values["m"][:, :enter, 0] = 0
    for name in OPTIONAL:
        if name not in values:
            share = interview.ask(name, 0.0, "No file has it. 0 means spawning on 1 January.")
            values[name] = np.full_like(f, share)
    values["maturity"][..., _too_young("maturity", values["maturity"], ages, assessment)] = 0
    _complete_weights(values, assessment)
    return Yearly(years, ages, values, enter + 1)


def mean_known(values: Floats) -> Floats:
    """The mean over the first axis of what is known."""
    with warnings.catch_warnings(action="ignore"):  # about cells that are never known
        return np.nanmean(values, axis=0)


def misfit(ours: Floats, theirs: Floats, apart_from: float | None = None, least: int = 3) -> float:
    """The typical log ratio, apart from any power of a number."""
    logs = np.log(ours / theirs)
    logs = logs[np.isfinite(logs)]
    if apart_from:
        logs -= np.round(logs / math.log(apart_from)) * math.log(apart_from)
    return float(np.median(np.abs(logs))) if len(logs) >= least else math.inf


def _too_young(name: str, values: Floats, ages: Ints, assessment: Assessment) -> np.ndarray:
    """The ages below the first that has a value in any year."""
    young = np.cumsum(~np.isnan(values).all(axis=(0, 1))) == 0
    if young.any() and not young.all():
        assessment.notes.append(f"Below age {ages[~young][0]}, {WORDS[name]} is taken as 0.")
    return young


def _in_years(name: str, grid: Grid, years: Ints) -> Floats:
    first = grid.values[:1]
    constant = np.array_equal(grid.values, np.broadcast_to(first, grid.values.shape), True)
    if name == "numbers" and not grid.dated:
        return np.where((years == years[-1])[:, None, None], first, np.nan)
    # Files of constants are seldom brought up to date, and one year's table is all there is.
    if not grid.dated or (constant and name not in ("numbers", "f")):
        return np.repeat(first, len(years), axis=0)
    return grid.in_years(years)


def _at_ages(name: str, values: Floats, years: Ints, assessment: Assessment) -> Floats:
    grid, ages = assessment.grids[name], assessment.grids["numbers"].ages
    if grid.ages[0] > ages[-1] or grid.ages[-1] < ages[0]:
        have, wanted = span_text(*grid.ages[[0, -1]]), span_text(*ages[[0, -1]])
        cause = f"has {WORDS[name]} for ages {have}, but the stock numbers are for ages {wanted}."
        raise InputError(cause, file=grid.file)
    taken = values[..., np.clip(ages, *grid.ages[[0, -1]]) - grid.ages[0]]
    young, file = ages < grid.ages[0], base_name(grid.file)
    if young.any() and name in ("f", "maturity", *_WEIGHTS):
        taken[..., young] = np.nan
    elif young.any() and name == "m":
        assessment.warnings.append(f"{file} starts at age {grid.ages[0]}, whose M the younger get.")
    if grid.ages[-1] < ages[-1] and name not in OPTIONAL:
        assessment.warnings.append(
            f"{file} ends at age {grid.ages[-1]}, whose values the older get."
        )
    if grid.ages[-1] > ages[-1] and name in _WEIGHTS:
        taken[..., -1] = _plus_group_weight(name, values, years, assessment)
    return taken


def _plus_group_weight(name: str, values: Floats, years: Ints, assessment: Assessment) -> Floats:
    """The mean over the ages in the plus group, by their numbers in the catch, as is the custom."""
    grid, last = assessment.grids[name], assessment.grids["numbers"].ages[-1]
    older, caught = values[..., grid.ages >= last], assessment.grids.get("catch_numbers")
    file = base_name(grid.file)
    if caught is None or caught.ages[0] > last or caught.ages[-1] != grid.ages[-1]:
        assessment.warnings.append(
            f"{file} runs on beyond age {last}, where the numbers end. The weight at that age is "
            "used, which is too low for a plus group."
        )
        return older[..., 0]
    shares = np.nansum(caught.in_years(years), axis=1, keepdims=True)[..., caught.ages >= last]
    for row in np.flatnonzero(~shares[1:].any(axis=(1, 2))):
        shares[row + 1] = shares[row]  # as in the year after the last catch
    shares = np.where(older > 0, shares, 0)
    assessment.notes.append(f"In {file}, ages {last} and over are averaged by their catch numbers.")
    mean = np.nansum(older * shares, axis=-1) / shares.sum(axis=-1)
    return np.where(np.isnan(mean), older[..., 0], mean)


def _in_seasons(name: str, values: Floats, seasons: int, assessment: Assessment) -> Floats:
    given, grid = values.shape[1], assessment.grids[name]
    if given == seasons:
        return values
    if name == "numbers" and given < seasons:
        padded = np.pad(values, ((0, 0), (0, seasons - given), (0, 0)), constant_values=np.nan)
        # A table with no seasons lists the recruits as they enter, which is when they start to die.
        m = assessment.grids.get("m")
        if given == 1 and m and m.values.shape[1] == seasons and m.ages[0] == grid.ages[0]:
            enter = np.nan_to_num(m.values[:, :, 0]).any(axis=0).argmax()
            padded[:, 0, 0], padded[:, enter, 0] = np.nan, values[:, 0, 0]
        return padded
    if given == 1:
        if name == "m":
            assessment.notes.append(f"The year's M is spread evenly over the {seasons} seasons.")
        return np.repeat(values / (seasons if name == "m" else 1), seasons, axis=1)
    cause = f"has {WORDS[name]} for {given} seasons, but F for {seasons}. Give F for each season."
    raise InputError(cause, file=grid.file)


def _implied_m(numbers: Floats, f: Floats) -> float | None:
    """In a VPA, whatever a year class loses beyond its F is M."""
    m = np.log(numbers[:-1, 0, :-2] / numbers[1:, 0, 1:-1]) - f[:-1, :, :-2].sum(axis=1)
    if len(m := m[np.isfinite(m)]) >= 10:
        low, middle, high = np.quantile(m, [0.1, 0.5, 0.9])
        if high - low < 0.02 and 0 < middle < 5:
            return round(float(middle), 3)
    return None


def _complete_weights(values: dict[str, Floats], assessment: Assessment) -> None:
    """Where one kind of weight is never given, the other stands in."""
    for name in _WEIGHTS:
        values.setdefault(name, np.full_like(values["f"], np.nan))
    factor = power_of_1000(values["catch_weight"] / values["stock_weight"]) or 1
    if factor != 1:
        values["catch_weight"] /= factor
        assessment.warnings.append("The catch weights are changed to the stock weights' unit.")
    needs = {"stock_weight": values["maturity"] > 0, "catch_weight": values["f"] > 0}
    for name, other in (_WEIGHTS, _WEIGHTS[::-1]):
        never = ~(values[name] > 0).any(axis=0)
        if name == "stock_weight":  # it may be given for the spawning season alone
            never &= never.all(axis=0)
        stand_in = never & (values[other] > 0).any(axis=0)
        wanted = (stand_in & needs[name].any(axis=0)).any(axis=0)
        if wanted.any():
            ages = listed(map(str, assessment.grids["numbers"].ages[wanted]))
            where = "" if never.all() else f" at age {ages}"
            assessment.notes.append(f"There are no {WORDS[name]}{where}: {WORDS[other]} stand in.")
        values[name][:, stand_in] = values[other][:, stand_in]
        values[name][np.isnan(values[name]) & (never & ~needs[name].any(axis=0))] = 0
    _weigh_rare_ages(values, assessment)


def _weigh_rare_ages(values: dict[str, Floats], assessment: Assessment) -> None:
    """An age that is hardly caught may never have been weighed. The nearest that was stands in."""
    weight, f = values["catch_weight"], np.nan_to_num(values["f"]).sum(axis=(0, 1))
    weighed = np.flatnonzero((weight > 0).any(axis=(0, 1)))
    rare = np.flatnonzero(~(weight > 0).any(axis=(0, 1)) & (f > 0) & (f < _HARDLY_CAUGHT * f.max()))
    for age in rare if len(weighed) else ():
        weight[..., age] = weight[..., weighed[np.abs(weighed - age).argmin()]]
        assessment.notes.append(
            f"Age {assessment.grids['numbers'].ages[age]} is hardly caught and has no weight. In "
            "the catch it takes that of the nearest age."
        )
