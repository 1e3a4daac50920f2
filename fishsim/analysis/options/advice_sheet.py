"""The catch options cut into tables that fit a screen or a page of A4."""

from collections.abc import Sequence

import pandas as pd

from ...common.table import is_empty, layout, part_of_table

_MOST_WITH_NOTES = 10  # columns; a wider table has footnotes
_MOST = 14
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def advice_sheet(options: pd.DataFrame) -> list[pd.DataFrame]:
    """`catch_options`, and then its landings, discards and fleets if they make it too wide."""
    if len(options.columns) <= _MOST_WITH_NOTES + 1:
        return [options]
    shown, names = layout(options), [name for name in options.columns if name != "note"]
    notes = ["" if is_empty(note) else note for note in options["note"]]
    marks = {
        note: str(number).translate(_RAISED)
        for number, note in enumerate(dict.fromkeys(filter(None, notes)), 1)
    }
    marked = options.assign(
        basis=[
            f"{name}\N{NO-BREAK SPACE}{marks[note]}" if note else name
            for name, note in zip(options["basis"], notes, strict=True)
        ]
    )

    def cut(title: str, columns: Sequence[str], notes: Sequence[str] = ()) -> pd.DataFrame:
        return part_of_table(marked, columns, title, notes)

    all_notes = [*(f"{mark} {note}" for note, mark in marks.items()), *shown.notes]
    if len(names) <= _MOST:
        return [cut(shown.title, names, all_notes)]
    # The parts of the catch stand between the catch and F, and those of F between F and SSB.
    catches = names[names.index("catch") + 1 : names.index("f")]
    fs = names[names.index("f") + 1 : names.index("ssb")]
    whole = cut(shown.title, [name for name in names if name not in catches + fs], all_notes)
    if len(catches) + len(fs) < _MOST:
        return [whole, cut("The parts of each option", ["basis", *catches, *fs])]
    return [
        whole,
        cut("The parts of each option's catch", ["basis", *catches]),
        cut("The parts of each option's F", ["basis", *fs]),
    ]
