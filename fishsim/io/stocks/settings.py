"""The keys of stock.toml, checked one by one."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...common import limits
from ...common.errors import InputError, suggestion
from ...common.numbers import number, whole
from ...model.stock.assessed import (
    FISH_PER_UNIT,
    INDEX_UNIT,
    KG_PER_BIOMASS_UNIT,
    KG_PER_WEIGHT_UNIT,
    REFERENCE_POINTS,
    EggUnits,
    Units,
)
from .formats import NEWEST

FBAR_WEIGHTINGS = ("none", "numbers")
LAST_YEAR = 9999
LARGEST_VALUE = 1e18
UNIT_CHOICES = {
    "numbers": tuple(FISH_PER_UNIT),
    "weight": tuple(KG_PER_WEIGHT_UNIT),
    "biomass": tuple(KG_PER_BIOMASS_UNIT),
}

_LONGEST_TEXT = 20_000
_WHOLE_NUMBERS = {
    "start_year": (0, LAST_YEAR),
    "recruitment_lag": (0, limits.MAX_AGES),
    "recruitment_season": (1, limits.MAX_SEASONS),
    "spawning_season": (1, limits.MAX_SEASONS),
}
_TEXTS = ("name", "source", "notes")
_TABLES = ("units", "reference", "defaults", "cautions")
_OTHERS = ("format", "fbar_ages", "fbar_weighting", "plus_group", "assumed_recruitment_years")
_NEEDED_WITH_AGES = ("name", "start_year", "fbar_ages", "plus_group", "units")
_NEEDED_WITHOUT = ("name", "recruitment_lag", "units")


def checked_settings(given: Mapping[str, Any], by_age: bool) -> dict[str, Any]:
    """The settings with their types and ranges checked, and `units` as Units."""
    # The format comes first: a newer one explains any key that is unknown here.
    version = whole(given.get("format", 1), "key 'format'", (1, 10**9))
    if version > NEWEST:
        raise InputError(
            f"format {version} is newer than this fishsim reads ({NEWEST}). Upgrade fishsim.",
            "key 'format'",
        )
    known = [*_TEXTS, *_WHOLE_NUMBERS, *_TABLES, *_OTHERS]
    _check_keys(given, known, _NEEDED_WITH_AGES if by_age else _NEEDED_WITHOUT)
    settings = dict(given)
    for key, (low, high) in _WHOLE_NUMBERS.items():
        if key in given:
            settings[key] = whole(given[key], f"key '{key}'", (low, high))
    for key in _TEXTS:
        settings[key] = _text(given.get(key, ""), key)
    if not settings["name"]:
        raise InputError("is empty.", "key 'name'")
    for key in _TABLES:
        if not isinstance(settings.setdefault(key, {}), Mapping):
            raise InputError(f"must be a table, headed [{key}].", f"key '{key}'")
    if not isinstance(given.get("plus_group", True), bool):
        raise InputError("must be true or false, without quotation marks.", "key 'plus_group'")
    if "fbar_ages" in given:
        ages = settings["fbar_ages"] = _wholes(given["fbar_ages"], "fbar_ages")
        if len(ages) != 2 or ages[0] > ages[1]:
            raise InputError("must be a first and a last age, such as [2, 6].", "key 'fbar_ages'")
    weighting = settings["fbar_weighting"] = (
        str(given.get("fbar_weighting", "none")).strip().lower()
    )
    if weighting not in FBAR_WEIGHTINGS:
        cause = f"'{weighting:.40}' is not known. {suggestion(weighting, FBAR_WEIGHTINGS)}"
        raise InputError(cause, "key 'fbar_weighting'")
    key = "assumed_recruitment_years"
    settings[key] = tuple(sorted(set(_wholes(given.get(key, []), key))))
    settings["units"] = _units(settings["units"], by_age)
    settings["reference"] = _reference(settings["reference"])
    cautions = settings["cautions"].items()
    settings["cautions"] = tuple(
        sorted((_text(k, "cautions"), _text(v, "cautions")) for k, v in cautions)
    )
    return settings


def _check_keys(
    given: Mapping[str, Any], known: Iterable[str], needed: Iterable[str], within: str = ""
) -> None:
    for key in given:
        if key not in known:
            raise InputError(f"is not known. {suggestion(key, known)}", f"key '{within}{key}'")
    for key in needed:
        if key not in given:
            raise InputError("is missing.", f"key '{within}{key}'")


def _wholes(value: Any, key: str) -> tuple[int, ...]:
    if not isinstance(value, list | tuple):
        raise InputError("must be a list of whole numbers in square brackets.", f"key '{key}'")
    return tuple(whole(item, f"key '{key}'", (0, LAST_YEAR)) for item in value)


def _text(value: Any, key: str) -> str:
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
        cause = f"must be text in quotation marks, of at most {_LONGEST_TEXT:,} characters."
        raise InputError(cause, f"key '{key}'")
    return printable(value).strip()


def printable(text: str) -> str:
    """Control characters can steer a terminal, and a workbook cannot hold them."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]", "", text)


def _units(given: Mapping[str, Any], by_age: bool) -> Units:
    needed = UNIT_CHOICES if by_age else ("numbers", "biomass")
    _check_keys(given, [*UNIT_CHOICES, "ssb"], needed, "units.")
    units = {key: str(value).strip().lower() for key, value in given.items() if key != "ssb"}
    for key, unit in units.items():
        choices = UNIT_CHOICES[key] + (() if by_age or key == "weight" else (INDEX_UNIT,))
        if unit not in choices:
            cause = f"'{unit:.40}' is not a unit of {key}. Choose from: {', '.join(choices)}."
            raise InputError(cause, f"key 'units.{key}'")
    ssb = " ".join(_text(given.get("ssb", ""), "units.ssb").split())
    if ssb in ("", units["biomass"]):
        return Units(**units)
    # It is printed in charts and tables, so it holds nothing that could be taken for markup.
    if not re.fullmatch(r"[\w ×^⁻.,()-]{1,40}", ssb) or ssb.lower() in KG_PER_BIOMASS_UNIT:
        cause = "is for an SSB that is no weight, and must be a few words, such as 'billion eggs'."
        raise InputError(cause, "key 'units.ssb'")
    return EggUnits(**units, ssb=ssb)


def _reference(given: Mapping[str, Any]) -> dict[str, float]:
    points = {key.lower(): value for key, value in given.items()}
    if len(points) < len(given):
        raise InputError("gives one point twice.", "key 'reference'")
    _check_keys(points, REFERENCE_POINTS, (), "reference.")
    return {
        key: number(value, f"key 'reference.{key}'", open_low=True) for key, value in points.items()
    }
