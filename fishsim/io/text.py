"""Bytes to text, in whichever encoding people saved them."""

import codecs
import re
import tomllib
from typing import Any

from ..model.errors import InputError

# UTF-32 first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gbk", "cp949"]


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
    try:
        return tomllib.loads(decode(data, file))
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).removesuffix(")").partition(" (at ")
        raise InputError(f"not valid TOML ({cause}).", place, file) from None
    except InputError:
        raise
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
    mostly = data.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", mostly)) > 2 * mostly.count("\ufffd"):
        return mostly  # UTF-8 with a stray byte
    # A few accents tell a detector nothing, and Western European is by far the likeliest.
    # Other alphabets give runs of high bytes.
    words = re.findall(rb"[\x80-\xff]{4,}", data[:1_000_000])
    if words:
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
        if best is not None:
            return data.decode(best.encoding, errors="replace")
    return data.decode("cp1252", errors="replace")
