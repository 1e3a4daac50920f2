"""Numbers as people type them: "480 kt", "480,5", "480 000 t", "5%" or "20% less"."""

import re
from decimal import Decimal
from typing import Any

from .errors import InputError
from .numbers import quoted, typed_number

_LONGEST = 60
_TONNES = {
    **dict.fromkeys(("t", "tonne", "tonnes"), 1),
    **dict.fromkeys(("kt", "thousand t", "thousand tonnes"), 10**3),
    **dict.fromkeys(("million t", "million tonnes"), 10**6),
}
_FISH = {"individuals": 1, "fish": 1} | {
    name + plural: 10**power
    for name, power in (("thousand", 3), ("million", 6), ("billion", 9))
    for plural in ("", "s")
}
_PARTS = re.compile(r"([+-]?) ?([\d.,](?:[\d.,' ]*[\d.])?(?:e[+-]?\d{1,3})?) ?(.*)")
_COMMA_GROUPS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_DOT_GROUPS = re.compile(r"[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})")
_SPACE_GROUPS = re.compile(r"[1-9]\d{0,2}([ ']\d{3})+([.,]\d*)?")
_PERCENT = re.compile(r"(?:%|per ?cent) ?(?:(less|lower|down)|more|higher|up)?")


def read_number(text: str, unit: str = "", is_large: bool = False) -> Any:
    """The number that `text` spells, in `unit`, or else `text`, for the setting to refuse.

    A comma before three digits parts thousands where the number `is_large`, and is otherwise a
    decimal comma. Only a number without a unit can be a percentage.
    """
    plain = re.sub(r"\s+", " ", re.sub("[\u2212\u2013]", "-", text.replace("\u2019", "'")))
    parts = len(plain) <= _LONGEST and _PARTS.fullmatch(plain.strip().lower())
    if not parts:
        return typed_number(text)
    sign, digits, suffix = parts.groups()
    if is_large and unit and re.fullmatch(r"[1-9]\d{0,2}\.000", digits) and suffix:
        few, many = digits[:-4], digits.replace(".", " ")
        raise InputError(f"{quoted(text)} could be {few} or {many}: write one of those")
    digits = sign + _with_a_point(digits, is_large)
    if isinstance(value := typed_number(digits), str):
        return text
    if not suffix or suffix == unit.lower():
        return value
    if not unit and (percent := _PERCENT.fullmatch(suffix)):
        return float((-abs(Decimal(digits)) if percent[1] else Decimal(digits)) / 100)
    for sizes in (_TONNES, _FISH):
        if suffix in sizes and unit in sizes:
            return float(Decimal(digits) * sizes[suffix] / sizes[unit])
    return text


def has_thousands(text: str) -> bool:
    return bool(_COMMA_GROUPS.fullmatch(text))


def _with_a_point(digits: str, is_large: bool) -> str:
    if has_thousands(digits) and (is_large or "." in digits or digits.count(",") > 1):
        return digits.replace(",", "")
    if _DOT_GROUPS.fullmatch(digits) or _SPACE_GROUPS.fullmatch(digits):
        digits = re.sub(r"[ ']" if re.search("[ ']", digits) else r"\.", "", digits)
    return digits.replace(",", ".")
