"""The units of an assessment: from its labels, its sizes, and its own SSB beside ours."""

import math
from itertools import product

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.model.stock.assessed import FISH_PER_UNIT, INDEX_UNIT, KG_PER_BIOMASS_UNIT, Units

from ...stocks.settings import UNIT_CHOICES
from ..questions import Interview
from ..record import Assessment, power_of_1000
from .yearly import Yearly

_KEYS = {name: f"{name}_unit" for name in UNIT_CHOICES}
_LIKELY_TONNES = (1e3, 3e7)  # the highest SSB of an assessed stock
_USUAL_RECRUITS_PER_TONNE = 2000


def units_by_age(
    yearly: Yearly, ssb: Floats, factor: float | None, assessment: Assessment, interview: Interview
) -> Units:
    """`ssb` is numbers x weight, and `factor` turns that into the file's own SSB or catch."""
    labels = _labels(assessment)
    answers = {name: interview.answer(key, UNIT_CHOICES[name]) for name, key in _KEYS.items()}
    heaviest = np.nanmax(yearly.values["stock_weight"], initial=0)
    # Tens of grams or tens of kilograms: small fish have few ages, and die young.
    short_lived = (
        yearly.ages[-1] <= 6 and np.nanmean(yearly.values["m"][..., -1]) * yearly.seasons > 0.4
    )
    likely_weight = "g" if heaviest > (4 if short_lived else 60) else "kg"

    def implausibility(units: Units) -> float:
        """An answer outweighs the file's totals, those its labels, and those mere custom."""
        tonnes = np.nanmax(ssb, initial=0) * Units(units.numbers, units.weight, "t").to_biomass
        return float(
            1000 * sum(getattr(units, n) != unit for n, unit in answers.items() if unit)
            + 100 * (factor is not None and not math.isclose(units.to_biomass, factor))
            + 30 * (units.weight == "g" and heaviest < 2)
            + 10 * sum(getattr(units, name) != unit for name, unit in labels.items())
            + 5 * (units.weight != likely_weight)
            + 3 * (not _LIKELY_TONNES[0] <= tonnes <= _LIKELY_TONNES[1])
            + 1.5 * (not math.isclose(units.to_biomass, 1))
            + (units.numbers != "thousands")
            + (units.biomass != "t")
        )

    units = min((Units(*names) for names in product(*UNIT_CHOICES.values())), key=implausibility)
    reason = "It is a guess from the size of the figures."
    if factor is not None:
        reason = "It fits the size of the figures, and the file's own totals."
        if not math.isclose(units.to_biomass, factor) and not interview.answer("accept_gaps"):
            times = max(units.to_biomass / factor, factor / units.to_biomass)
            interview.refuse(
                "numbers_unit",
                f"{units.numbers} x {units.weight} in {units.biomass} differs from the file's own "
                f"SSB or catch by a factor of {times:,.0f}. Change one of the three units.",
            )
    for name, key in _KEYS.items():
        unit, label = getattr(units, name), labels.get(name)
        assessment.stated.pop(key, None)
        if label == unit:
            assessment.stated[key] = unit
        elif label and not answers[name]:
            assessment.warnings.append(
                f"The file gives its {name} in {label}, but its figures only add up in {unit}."
            )
        interview.ask(key, unit, reason, UNIT_CHOICES[name])
    return units


def units_of_history(assessment: Assessment, interview: Interview) -> Units:
    """Of a table of SSB and recruits, which may be survey indices."""
    sizes = {name: np.array([*one.values.values()]) for name, one in assessment.series.items()}
    given = {name: one.unit for name, one in assessment.series.items()}
    choices = {name: (*UNIT_CHOICES[name], INDEX_UNIT) for name in ("biomass", "numbers")}
    for name, series in (("biomass", "ssb"), ("numbers", "recruits")):
        if given.get(series) in choices[name]:
            assessment.stated[_KEYS[name]] = given[series]
    reason = "It is a guess from the size of the figures."
    small = "ssb" in sizes and sizes["ssb"].max() < 5000
    biomass = interview.ask("biomass_unit", "kt" if small else "t", reason, choices["biomass"])
    numbers = INDEX_UNIT if biomass == INDEX_UNIT else "thousands"
    if "ssb" in sizes and biomass != INDEX_UNIT:
        tonnes = np.median(sizes["ssb"]) * KG_PER_BIOMASS_UNIT[biomass] / 1000
        likely = tonnes * _USUAL_RECRUITS_PER_TONNE / np.median(sizes["recruits"])
        fish = power_of_1000(np.array([likely]))
        numbers = next((unit for unit, size in FISH_PER_UNIT.items() if size == fish), numbers)
    return Units(interview.ask("numbers_unit", numbers, reason, choices["numbers"]), "kg", biomass)


def _labels(assessment: Assessment) -> dict[str, str]:
    """The units that the files name."""
    grids, series = assessment.grids, assessment.series
    sources = {
        "numbers": grids["numbers"],
        "weight": grids.get("stock_weight") or grids["catch_weight"],
        "biomass": series.get("ssb") or series.get("catch"),
    }
    labels = {}
    for name, source in sources.items():
        unit = assessment.stated.get(_KEYS[name]) or getattr(source, "unit", None)
        if unit in UNIT_CHOICES[name]:
            labels[name] = unit
    return labels
