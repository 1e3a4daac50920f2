"""Printing where the encoding lacks our signs, as that of a pipe on Windows does."""

import codecs
import io
import sys
import unicodedata

_STAND_INS = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "÷": "/",
    "±": "+/-",
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "→": "->",
    "·": "-",
    "²": "^2",
    "‘": "'",
    "’": "'",
}


def print_any_sign() -> None:
    """From now on, a sign that cannot be printed is replaced by the nearest that can."""
    codecs.register_error("fishsim_stand_in", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fishsim_stand_in")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(sign: str) -> str:
    if sign in _STAND_INS:
        return _STAND_INS[sign]
    if (name := unicodedata.name(sign, "")).startswith("GREEK SMALL LETTER"):
        return name.split()[3].lower()
    return unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode() or "?"
