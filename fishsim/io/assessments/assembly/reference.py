"""The reference points and this year's TAC: the user's, or else the file's."""

from collections.abc import Mapping
from typing import Any

from fishsim.common.wording import f_text
from fishsim.model.stock.assessed import REFERENCE_POINTS, AgeStructure, Units

from ..questions import TOPICS, Interview
from ..record import Assessment

_ALWAYS_ASKED = ("blim", "bpa", "btrigger", "fmsy")


def on_the_scale_of_fbar(assessment: Assessment, by_age: AgeStructure) -> None:
    """A file's points of F may be over other ages than the stock's, or at the most fished age."""
    f, own = by_age.biology.f.sum(axis=0), assessment.stated.get("fbar_ages")
    if assessment.reference_f_is_apical:
        theirs, basis = f.max(), "the greatest F at age"
    elif own and tuple(own) != by_age.fbar_ages and own[0] <= by_age.ages[-1]:
        theirs = f[(by_age.ages >= own[0]) & (by_age.ages <= own[1])].mean()
        basis = f"the mean over ages {own[0]}-{own[1]}"
    else:
        return
    for name, value in list(assessment.reference.items()):
        if name.startswith("f") and theirs > 0:
            assessment.reference[name] = scaled = float(
                f"{value * by_age.status_quo_f / theirs:.4g}"
            )
            assessment.notes.append(
                f"The file's {REFERENCE_POINTS[name]} of {f_text(value)} is {basis}. Under today's "
                f"selection, that is an Fbar of {f_text(scaled)}."
            )


def reference_points(
    known: Mapping[str, float], units: Units, interview: Interview
) -> dict[str, float]:
    points = dict(known)
    for name in REFERENCE_POINTS.keys() & TOPICS.keys():
        if name in (*_ALWAYS_ASKED, *known, *interview.answers):
            points[name] = interview.ask_if_known(
                name, known.get(name), units.ssb * name.startswith("b")
            )
    return {name: points[name] for name in REFERENCE_POINTS if points.get(name)}


def with_tac(
    defaults: Mapping[str, Any], year: int, units: Units, interview: Interview
) -> dict[str, Any]:
    """The default settings, in which a known catch makes the start year an interim year."""
    rule = dict(defaults.get("rule", {}))
    if rule.get("interim_f") or not isinstance(catches := rule.get("interim_catch", {}), Mapping):
        return dict(defaults)
    tac = interview.ask_if_known("tac", catches.get(str(year)), units.biomass)
    if tac is None:
        return dict(defaults)
    return {**defaults, "rule": rule | {"interim_catch": {**catches, str(year): tac}}}
