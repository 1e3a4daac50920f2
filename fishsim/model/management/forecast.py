"""The `[forecast]` table of a scenario: the advice sheet's assumptions and rows."""

import json
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...common.errors import InputError, suggestion
from ...common.settings import ByYear, Choice, Number, Section, Setting
from ..stock.levels import F_LEVELS, SSB_LEVELS

MAX_ROWS, MAX_ROW_LENGTH = 60, 120
EXAMPLES = (
    '"MSY approach", "F = Fpa", "F = 0.25", "F = F 2024", "catch = 3000", "landings = 2500", '
    '"catch trawl = 2000", "TAC -15%", "advice +20%", "SSB 2026 = Blim" or "rule"'
)


class Basis(NamedTuple):
    """What a row of catch options aims at: `times` a number, or `times` what `of` names."""

    kind: str  # rule, msy, f, catch, landings, tac or ssb
    times: float = 1.0
    of: str | int = (
        ""  # a reference point, "today", "tac", "advice", "catch", or a year's own value
    )
    year: int | None = None  # of the SSB
    fleet: str = ""
    unit: str = ""  # where the number came with one


_NUMBER = r"(?:\d{1,3}(?:[ ,]\d{3})+(?:\.\d*)?|\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?"
_F_NAMES = {name.replace("_", ""): name for name in F_LEVELS} | dict.fromkeys(
    ("statusquo", "fsq", "sq", "fstatusquo", "today"), "today"
)
_SSB_NAMES = {name: name for name in SSB_LEVELS} | {"msybtrigger": "btrigger"}
_WORDS = {
    "rule": Basis("rule"),
    "thisscenario": Basis("rule"),
    "msyapproach": Basis("msy"),
    "icesadvicerule": Basis("msy"),
    "f=fmsy(published)": Basis("f", of="fmsy"),
    "f=fmsy(computed)": Basis("f", of="computed_fmsy"),
    "nofishing": Basis("f", 0.0),
    "nocatch": Basis("f", 0.0),
    **{name: Basis("f", of=point) for name, point in _F_NAMES.items()},
}


def read_basis(text: str) -> Basis:
    plain = re.sub(r"\s+", " ", text.replace("−", "-").replace("–", "-")).strip()
    found = _WORDS.get(_bare(plain)) or _change(plain) or _equation(plain)
    if found is None:
        raise InputError(f"the row '{text[:60]}' is not understood. Write it like {EXAMPLES}.")
    return found


def _bare(text: str) -> str:
    return re.sub(r"[\s_]", "", text.lower())


def _change(text: str) -> Basis | None:
    found = re.fullmatch(r"(?i)(tac|advice|catch) ?(?:unchanged|([+-]) ?(\d+\.?\d*) ?%)", text)
    if not found or (times := 1 + float(f"{found[2] or ''}{found[3] or 0}") / 100) < 0:
        return None
    return Basis("tac" if found[1].lower() == "tac" else "catch", times, found[1].lower())


def _equation(text: str) -> Basis | None:
    left, _, right = (part.strip() for part in text.rpartition("="))
    found = re.fullmatch(r"(?i)(f|ssb|catch|landings|tac)\b ?(.*)", left)
    if not found:
        return None
    kind, rest, times = found[1].lower(), found[2], 1.0
    if scaled := re.fullmatch(r"(?i)(?:([\d.]+) ?[x×*] ?(.+)|(.+?) ?[x×*] ?([\d.]+))", right):
        factor, right = scaled[1] or scaled[4], scaled[2] or scaled[3]
        if not re.fullmatch(_NUMBER, factor):
            return None
        times = float(factor)
    basis = Basis(kind, times)
    if kind == "ssb" and (year := re.fullmatch(r"\(?(\d{4})\)?", rest)):
        basis = basis._replace(year=int(year[1]))
    elif kind in ("catch", "landings"):
        basis = basis._replace(fleet=rest)
    elif rest:
        return None
    number = re.fullmatch(rf"(?i)({_NUMBER}) ?(k?t)?", right)
    # "0,125" is a decimal comma, and no F has thousands.
    if number and not re.match(r"0[ ,]", right) and not (kind == "f" and re.search("[ ,t]", right)):
        value = float(re.sub("[ ,]", "", number[1]))
        return basis._replace(times=times * value, unit=(number[2] or "").lower())
    if kind in ("f", "ssb") and (own := re.fullmatch(rf"{kind}\(?(\d{{4}})\)?", _bare(right))):
        return basis._replace(of=int(own[1]))
    name = {"f": _F_NAMES, "ssb": _SSB_NAMES}.get(kind, {}).get(_bare(right))
    return basis._replace(of=name) if name else None


class Row(NamedTuple):
    name: str
    basis: str
    changes: str = ""  # to the scenario, as JSON, so that a row can be hashed

    @property
    def settings(self) -> dict[str, Any]:
        return json.loads(self.changes or "{}")


class Rows(Setting):
    """Rows of catch options: texts, or tables with a name, a basis and changes."""

    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        rows = [value] if isinstance(value, str | Mapping) else value
        if not isinstance(rows, list | tuple) or len(rows) > MAX_ROWS:
            raise InputError(f"must be a list of at most {MAX_ROWS} rows, such as {EXAMPLES}")
        return tuple(map(_row, rows)) or None

    def _parse(self, text: str) -> Any:
        if not text.startswith("["):
            return [row for row in re.split("[;\n]", text) if row.strip()]
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            return text

    def text(self, value: Any) -> str:
        rows = self.plain(value or ())
        if all(isinstance(row, str) and ";" not in row for row in rows):
            return "; ".join(rows)
        return json.dumps(rows, ensure_ascii=False, separators=(",", ":"))

    def plain(self, value: Any) -> Any:
        return [
            row.basis
            if row == Row(row.basis, row.basis)
            else {"name": row.name, "basis": row.basis}
            | ({"changes": row.settings} if row.changes else {})
            for row in value
        ]


def _row(given: Any) -> Row:
    if isinstance(given, Row):
        return given
    given = given if isinstance(given, Mapping) else {"basis": given}
    for key in given.keys() - set(Row._fields):
        raise InputError(f"a row has the unknown key {key!r}. {suggestion(str(key), Row._fields)}")
    basis, changes = given.get("basis", "rule"), given.get("changes", {})
    name = given.get("name", basis)
    if not all(isinstance(text, str) and len(text) <= MAX_ROW_LENGTH for text in (name, basis)):
        cause = f"a row and its name are texts of at most {MAX_ROW_LENGTH} characters"
        raise InputError(f"{cause}, such as {EXAMPLES}")
    read_basis(basis)
    try:
        frozen = json.dumps(_without_nulls(dict(changes)), sort_keys=True) if changes else ""
    except (TypeError, ValueError, RecursionError):
        raise InputError(f"the changes of '{name}' must be a table of settings") from None
    return Row(name.strip(), basis.strip(), frozen)


def _without_nulls(value: Any) -> Any:
    """As a scenario file can hold it."""
    if isinstance(value, Mapping):
        return {str(key): _without_nulls(item) for key, item in value.items()}
    return "" if value is None else value


class Forecast(Section):
    prefix = "forecast"
    simulated = ("recruits", "retro")

    recruits = ByYear(
        "Recruits by year",
        "These are given and not drawn. The start year's replaces the assessed year class.",
        unit="numbers",
    )
    retro = Number(
        0.0,
        "Mohn's rho",
        "How far past assessments have overrated the stock. The starting numbers are divided by "
        "1 + rho.",
        bounds=(-0.9, 10),
    )
    previous_advice = Number(
        None, "Last year's advice", "What the catch options are compared with.", unit="biomass"
    )
    basis = Choice(
        "Catch options show",
        "An advice sheet has one forecast, without noise or errors. The risks beside it always "
        "come from all the futures.",
        {"median": "Medians of the futures", "deterministic": "The advice sheet's forecast"},
    )
    then = Number(
        "same_basis",
        "The year after the advice",
        "How the catch options fish in the following year, or its F. It matters only where fish "
        "are caught before they spawn.",
        bounds=(0, 100),
        words={"same_basis": "As the row says", "same_f": "At the same F", **F_LEVELS},
    )
    options = Rows(
        None,
        "Rows of catch options",
        f"Such as {EXAMPLES}. A table with a name, a basis and changes varies the scenario for "
        "one row.",
        empty="the usual rows",
    )

    @property
    def is_deterministic(self) -> bool:
        """The tables print an advice sheet's one forecast, and not the medians."""
        return self.basis == "deterministic"
