"""Result tables: DataFrames of plain numbers under stable names, which know how to be shown."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pandas as pd

from . import wording

KINDS: dict[str, Callable[[Any], str]] = {
    "amount": wording.amount,
    "exact": wording.exact,
    "f": wording.f_text,
    "share": wording.percent,  # kept as a fraction
    "change": wording.change,  # likewise
    "percent": "{:.0%}".format,  # likewise, where a rounded 0% misleads nobody
    "margin": wording.margin,  # kept as a standard error
    "tonnes": "{:,.0f}".format,
    "kilotonnes": "{:,.3f}".format,  # to the tonne
    "ices_change": wording.ices_change,
    "chance": lambda share: wording.percent(min(max(share, 1e-9), 1 - 1e-9)),  # never quite sure
    "certain": lambda share: "yes" if share > 0.5 else "no",  # where all futures are alike
    "flag": lambda value: "yes" if value else "",
    "text": str,
}


class Column(NamedTuple):
    label: str  # with its unit
    kind: str = "amount"  # a key of KINDS
    group: str = ""  # a heading over neighbouring columns


@dataclass(frozen=True)
class Layout:
    title: str
    columns: Mapping[str, Column]
    notes: tuple[str, ...] = ()
    row_kinds: Mapping[int, str] = field(default_factory=dict)  # by position; outranks a column's
    cautions: tuple[str, ...] = ()  # which the notes repeat
    cell_kinds: Mapping[tuple[int, str], str] = field(default_factory=dict)  # outranks both
    futures: int = 0  # that its shares are counted among, where they are

    def kind(self, row: int, name: str) -> str:
        if (row, name) in self.cell_kinds:
            return self.cell_kinds[row, name]
        own = self.columns[name].kind
        return own if own == "text" else self.row_kinds.get(row, own)

    def __deepcopy__(self, memo: Any) -> "Layout":
        return self  # pandas would copy it at every step


def table(
    title: str,
    data: Any,
    columns: Mapping[str, Column],
    notes: Sequence[str] = (),
    row_kinds: Mapping[int, str] | None = None,
    cell_kinds: Mapping[tuple[int, str], str] | None = None,
) -> pd.DataFrame:
    """`data` (rows or columns by name) as a table. Its first column names the rows."""
    frame = pd.DataFrame(data, columns=list(columns))
    frame.attrs["layout"] = Layout(
        title, columns, tuple(notes), row_kinds or {}, (), cell_kinds or {}
    )
    return frame


def layout(frame: pd.DataFrame) -> Layout:
    return frame.attrs["layout"]


def of_futures(frame: pd.DataFrame, futures: int) -> pd.DataFrame:
    """A table whose shares are counts of simulated futures, and so are never read as certain."""
    frame.attrs["layout"] = replace(layout(frame), futures=futures)
    return frame


def is_empty(value: Any) -> bool:
    return value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value))


def cells(frame: pd.DataFrame) -> list[list[str]]:
    """The rows as people read them."""
    shown = layout(frame)
    kinds = KINDS
    if shown.futures:
        kinds = KINDS | dict.fromkeys(
            ("share", "chance"), lambda p: wording.chance(p, shown.futures)
        )
    return [
        [
            "" if is_empty(value) else kinds[shown.kind(at, name)](value)
            for name, value in zip(frame.columns, row, strict=True)
        ]
        for at, row in enumerate(frame.itertuples(index=False))
    ]


def rounded(frame: pd.DataFrame) -> pd.DataFrame:
    """The table as people read it, as text, for a document."""
    shown = layout(frame)
    columns = {name: shown.columns[name]._replace(kind="text") for name in frame.columns}
    text = pd.DataFrame(cells(frame), columns=list(columns))
    text.attrs["layout"] = Layout(shown.title, columns, shown.notes, cautions=shown.cautions)
    return text


def part_of_table(
    frame: pd.DataFrame, columns: Sequence[str], title: str, notes: Sequence[str] = ()
) -> pd.DataFrame:
    """Some of its columns as a table of their own, where all would be too wide."""
    part = frame[list(columns)].copy()
    part.attrs["layout"] = replace(layout(frame), title=title, notes=tuple(notes))
    return part
