"""What reading one upload may cost. A small file can stand for a vast one, so bytes tell little."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

from ..common.errors import InputError


class Limit(NamedTuple):
    most: int
    what: str


TEXT = Limit(100_000_000, "bytes of text")
CELLS = Limit(2_000_000, "cells of tables")
COLUMNS = Limit(50_000, "columns of tables")
TABLES = Limit(2_000, "tables")
STOCKS = Limit(100, "stock folders, reports or AGEPRO inputs")
VALUES = Limit(10_000_000, "values by year and age")
WORKBOOK_PARTS = Limit(300_000, "texts and styles in workbooks")
R_OBJECTS = Limit(1_000_000, "R objects")
REPORT_LINES = Limit(1_000_000, "lines of reports")


@dataclass
class _Account:
    spent: Counter[Limit] = field(default_factory=Counter)
    refusal: InputError | None = None


_account: ContextVar[_Account | None] = ContextVar("account", default=None)


@contextmanager
def one_upload() -> Iterator[None]:
    """All that is read within counts toward the same limits."""
    token = _account.set(_account.get() or _Account())
    try:
        yield
    finally:
        _account.reset(token)


def spend(limit: Limit, count: float, file: str) -> None:
    """Count work before it is done, and refuse it past the limit."""
    account = _account.get() or _Account()
    account.spent[limit] += int(count)
    if account.spent[limit] > limit.most:
        cause = f"too large: fishsim reads at most {limit.most:,} {limit.what} at once."
        account.refusal = InputError(f"{cause} Give only what the stock needs.", file=file)
        raise account.refusal


def left(limit: Limit) -> int:
    return limit.most - (_account.get() or _Account()).spent[limit]


def stop_if_spent() -> None:
    """One file's fault need not stop an import, but a limit that was passed does."""
    if (account := _account.get()) and account.refusal:
        raise account.refusal from None
