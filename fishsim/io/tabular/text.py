"""Bytes to text, in whichever encoding people saved them."""

import codecs
import re
import tomllib
from typing import Any

from ...common.errors import InputError
from ..allowance import CELLS

# UTF-32 first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_MOST_TOML_BYTES = 20_000_000
# The time to parse a.b.c... grows with the square of its length.
_LONG_KEY = re.compile(r"""\.(?:[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.){50}""")
_SAMPLE_BYTES = 20_000
_ALPHABETS = ["cp1251", "cp1253"]
# The two-byte codes of everyday Japanese, Korean and Chinese. Korean's lie within the Chinese.
_EVERYDAY = {
    "cp932": rb"(?:[\x81-\x98][\x40-\xfc]){3,}",
    "cp949": rb"(?:[\xb0-\xc8][\xa1-\xfe])+",
    "gbk": rb"(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+",
}
_LEAST_EVERYDAY = {"cp932": 0.6, "cp949": 0.95, "gbk": 0.6}  # of the high bytes


def decode(data: bytes, file: str) -> str:
    """The text of a file, with every line end as a newline."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding and encoding != "utf-8-sig":
            raise InputError(f"the {encoding} text is damaged or cut short.", file=file) from None
        text = _from_code_page(data.removeprefix(codecs.BOM_UTF8))
    if "\0" in text:
        raise InputError("this is not a text file.", file=file)
    # DOS editors end a file with Ctrl-Z.
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def read_toml(data: bytes, file: str) -> dict[str, Any]:
    if len(data) > _MOST_TOML_BYTES or sum(map(data.count, b"=,[\n")) > CELLS.most:
        limit = f"{_MOST_TOML_BYTES // 10**6} MB and {CELLS.most:,} values"
        raise InputError(f"too large: a file of settings can have at most {limit}.", file=file)
    text = decode(data, file)
    try:
        if _LONG_KEY.search(text):
            raise RecursionError
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).removesuffix(")").partition(" (at ")
        raise InputError(f"not valid TOML ({cause}).", place, file) from None
    except (RecursionError, ValueError):
        raise InputError("a value is too long or nested too deeply.", file=file) from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero in every other byte of mostly Latin text.
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _from_code_page(data: bytes) -> str:
    """Only names and notes depend on this choice: the digits are the same in every code page."""
    high = re.search(rb"[\x80-\xff]", data)
    first = high.start() if high else 0
    sample = data[first : first + _SAMPLE_BYTES]
    mostly = sample.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", mostly)) > 2 * mostly.count("\ufffd"):
        return data.decode(errors="replace")  # UTF-8 with a stray byte
    return data.decode(_code_page(sample), errors="replace")


def _code_page(data: bytes) -> str:
    """A stock's name is too short for a detector to choose among all code pages."""
    # A few accents tell nothing, and Western European is by far the likeliest.
    if not re.search(rb"[\x80-\xff]{4}|" + _EVERYDAY["cp932"], data):
        return "cp1252"
    high = re.findall(rb"[\x80-\xff]", data)
    capitals = all(b"\xc0" <= byte <= b"\xdf" for byte in high)  # Cyrillic or Greek ones
    for page, everyday in () if capitals else _EVERYDAY.items():
        # Pair by pair, so that the second byte of one sign never starts another.
        signs = re.findall(everyday + rb"|[\x80-\xff].?", data)
        common = b"".join(sign for sign in signs if re.fullmatch(everyday, sign))
        if sum(byte > 0x7F for byte in common) >= _LEAST_EVERYDAY[page] * len(high):
            return page
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[\x80-\xff]{2,}", data))
    best = from_bytes(words, cp_isolation=_ALPHABETS).best()
    return best.encoding if best else "cp1252"
