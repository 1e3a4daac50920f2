"""Result tables as a notebook shows them. All text is escaped."""

from collections.abc import Iterable, Mapping
from html import escape

import pandas as pd

from .table import Column, cells, table

_MOST_ROWS = 12


class Tables(list[pd.DataFrame]):
    """A list of result tables that a notebook shows one beneath the other."""

    def _repr_html_(self) -> str:
        return "".join(map(html, self))


def html(frame: pd.DataFrame, notes: Iterable[str] = ()) -> str:
    """A result table under its title, with `notes` before its own. A long one loses its middle."""
    shown = frame.attrs.get("layout")
    if shown is None or not set(frame.columns) <= set(shown.columns):  # its user has changed it
        return frame.to_html(max_rows=_MOST_ROWS)
    columns = [shown.columns[name] for name in frame.columns]
    headings = [
        (column.group, column.label) if any(one.group for one in columns) else (column.label,)
        for column in columns
    ]
    with pd.option_context("display.max_colwidth", None):
        body = pd.DataFrame(cells(frame), columns=pd.MultiIndex.from_tuples(headings)).to_html(
            index=False, header=any(map(any, headings)), max_rows=_MOST_ROWS, border=0
        )
    beneath = "".join(f"<p>{escape(note)}</p>" for note in (*notes, *shown.notes) if note)
    # Or Jupyter would typeset whatever stands between two dollar signs in a name.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(shown.title)}</b></p>'
        f"{body}{beneath}</div>"
    )


def facts(title: str, named: Mapping[str, object], notes: Iterable[str] = ()) -> str:
    """A table of names and values."""
    columns = dict.fromkeys(("name", "value"), Column("", "text"))
    return html(table(title, list(named.items()), columns), notes)


def as_cautions(cautions: Iterable[str]) -> list[str]:
    return [f"Caution: {caution}" for caution in cautions]
