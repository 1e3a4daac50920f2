"""What an import may have to ask. The page's form and the command's flags both come from here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ...common.errors import InputError, suggestion
from ...common.numbers import YEAR_BOUNDS, first_and_last, number, quoted, typed_number, whole
from ..tabular.cells import readings, span_text


def _text(given: Any) -> str:
    return str(given).strip()


def _whole(given: Any) -> int:
    return whole(typed_number(_text(given)), bounds=YEAR_BOUNDS)


def _number(given: Any, most: float = 50) -> float:
    return number(typed_number(_text(given).replace(",", ".")), bounds=(0, most))


def _amount(given: Any, least: float = 0) -> float:
    """Such as a TAC, in which 1,500 is no 1.5."""
    values = [*readings(_text(given)).values()]
    return number(values[0] if values else given, bounds=(least, 1e18))


def _level(given: Any) -> float:
    return _amount(given, least=1e-9)


def _share(given: Any) -> float:
    return _number(given, most=1)


def _span(given: Any) -> tuple[int, int]:
    return first_and_last(given.replace(",", "-") if isinstance(given, str) else given, "2-6")


def _flag(given: Any) -> bool:
    words = {"true": True, "yes": True, "false": False, "no": False}
    if _text(given).lower() not in words:
        raise InputError(f"must be yes or no, not {quoted(given)}")
    return words[_text(given).lower()]


class Topic(NamedTuple):
    label: str
    help: str
    parse: Callable[[Any], Any] = _text

    @property
    def form(self) -> str:
        """How an answer is written, for the command's help."""
        return "TEXT" if self.parse is _text else "A-B" if self.parse is _span else "N"


TOPICS = {
    "stock": Topic("Which stock", "The one to read, where the files hold several."),
    "name": Topic("Name", "The stock's name on the page."),
    "start_year": Topic("Start year", "The first projected year.", _whole),
    "fbar_ages": Topic("Fbar ages", "The ages over which F is averaged, such as 2-6.", _span),
    "plus_group": Topic("Plus group", "Whether the last age holds all older fish too.", _flag),
    "recruitment_lag": Topic("Recruitment lag", "Years from spawning to recruiting.", _whole),
    "recruits_by": Topic("Recruits are listed by", "Recruits' year: 'entry year' or 'year class'."),
    "status_quo_years": Topic(
        "Status quo years", "The years whose weights, maturity, M and F are averaged.", _span
    ),
    "status_quo_f": Topic("Status quo Fbar", "The F that a multiplier of 1 stands for.", _number),
    "numbers_unit": Topic("Numbers are in", "individuals, thousands, millions or billions."),
    "weight_unit": Topic("Weights are in", "g or kg."),
    "biomass_unit": Topic(
        "Biomass is in", "t or kt, for the catch and for an SSB that is a weight."
    ),
    "m": Topic("Natural mortality", "M per year at all ages, where no file has it.", _number),
    "f_before_spawning": Topic("F before spawning", "The share of F before spawning.", _share),
    "m_before_spawning": Topic("M before spawning", "The share of M before spawning.", _share),
    "spawning_season": Topic("Spawning season", "The spawning season, counted from 1.", _whole),
    "f_is": Topic("Fishing is given as", "What the table of fishing holds: 'F' or 'harvest rate'."),
    "blim": Topic("Blim", "The limit for the spawning stock, in the unit of SSB.", _level),
    "bpa": Topic("Bpa", "The precautionary spawning stock, in the unit of SSB.", _level),
    "btrigger": Topic("MSY Btrigger", "The SSB below which advice lowers F.", _level),
    "bmsy": Topic("Bmsy", "The spawning stock at Fmsy, in the unit of SSB.", _level),
    "fmsy": Topic("Fmsy", "The F of the greatest lasting catch, or its proxy.", _number),
    "fpa": Topic("Fpa", "The precautionary F.", _number),
    "flim": Topic("Flim", "The limit for F.", _number),
    "tac": Topic(
        "This year's TAC",
        "The catch that is already set for the start year. The rule then begins a year later.",
        _amount,
    ),
    "accept_gaps": Topic(
        "Use it despite the gap",
        "Go on although the recomputed figures are far from the file's own.",
        _flag,
    ),
}


@dataclass(frozen=True)
class Question:
    key: str
    value: Any
    origin: Literal["file", "proposed", "answered", "missing"]
    reason: str = ""  # for a proposal
    choices: tuple[str, ...] = ()
    unit: str = ""

    @property
    def label(self) -> str:
        return TOPICS[self.key].label + (f" ({self.unit})" if self.unit else "")

    @property
    def text(self) -> str:
        """The value as it would be typed."""
        if self.value is None:
            return ""
        if isinstance(self.value, tuple):
            return span_text(*self.value)
        if isinstance(self.value, bool):
            return "yes" if self.value else "no"
        if isinstance(self.value, float):
            return f"{self.value:.4g}" if self.value < 100 else f"{self.value:.10g}"
        return str(self.value)


class Interview:
    """Settles each question by the user's answer, then the file, then a proposal."""

    def __init__(self, answers: Mapping[str, Any]) -> None:
        self.answers: dict[str, Any] = {}
        self.stated: Mapping[str, Any] = {}
        self.proposed: Mapping[str, tuple[Any, str]] = {}  # by a reader, who knows better
        self.asked: dict[str, Question] = {}
        self.faults: list[InputError] = []
        for key, given in answers.items():
            if key not in TOPICS:
                raise InputError(f"is not a question. {suggestion(key, TOPICS)}", key)
            try:
                if given is not None and given != "":
                    self.answers[key] = TOPICS[key].parse(given)
            except InputError as error:
                self.refuse(key, f"{error.cause}.")

    def ask(self, key: str, proposal: Any, reason: str, choices: Sequence[str] = ()) -> Any:
        if (answer := self.answer(key, choices)) is not None:
            question = Question(key, answer, "answered", "", tuple(choices))
        elif key in self.stated:
            question = Question(key, self.stated[key], "file", "", tuple(choices))
        else:
            proposal, reason = self.proposed.get(key, (proposal, reason))
            question = Question(key, proposal, "proposed", reason, tuple(choices))
        self.asked[key] = question
        return question.value

    def ask_if_known(self, key: str, in_file: Any, unit: str) -> Any:
        """For what cannot be proposed, and may stay unknown."""
        if (answer := self.answer(key)) is not None:
            self.asked[key] = Question(key, answer, "answered", unit=unit)
        else:
            self.asked[key] = Question(
                key, in_file, "missing" if in_file is None else "file", unit=unit
            )
        return self.asked[key].value

    def answer(self, key: str, choices: Sequence[str] = ()) -> Any:
        """The user's answer, if there is a usable one."""
        answer = self.answers.get(key)
        if answer is None or not choices or answer in choices:
            return answer
        for choice in choices:
            if choice.lower() == answer.lower():
                return choice
        self.refuse(key, f"'{answer:.40}' is not a choice. Choose from: {', '.join(choices)}.")
        return None

    def refuse(self, key: str, cause: str) -> None:
        """Note a bad answer and go on, so that the page can still show every question."""
        self.faults.append(InputError(cause, TOPICS[key].label))


def flag_of(key: str) -> str:
    return "--" + key.replace("_", "-")
