"""Text and tables as HTML, for the page and the report. Anything but `Markup` is escaped."""

from collections.abc import Iterable, Sequence
from functools import cache
from importlib import resources
from itertools import groupby

import pandas as pd
from markupsafe import Markup

from fishsim.analysis.outlook.figures import Figure
from fishsim.common.table import cells, is_empty, layout


@cache
def asset(name: str) -> str:
    return resources.files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


def joined(parts: Iterable[str]) -> Markup:
    return Markup("").join(parts)


def finding(text: str, tone: str = "") -> Markup:
    """An answer in large type. `tone` may be "good", "wary" or "bad"."""
    return Markup('<p class="finding {}">{}</p>').format(tone, text)


def heading(text: str, help: str = "") -> Markup:
    return Markup("<h2>{}{}</h2>").format(text, help and help_button(text, help))


def note(text: str) -> Markup:
    return Markup('<p class="note">{}</p>').format(text) if text else Markup()


def caution(text: str) -> Markup:
    return Markup('<p class="caution">{}</p>').format(text) if text else Markup()


def help_button(term: str, text: str) -> Markup:
    """A question mark that explains a term on hover, and on a click, a tap or Enter."""
    return Markup(
        '<button class="help" type="button" aria-label="Help: {0}" title="{1}">?</button>'
        '<span class="help-text" popover>{1}</span>'
    ).format(term, text)


def large_figures(figures: Sequence[Figure]) -> Markup:
    tile = Markup(
        '<div class="figure"><div class="label">{}{}</div><div class="value">{}</div>'
        '<div class="detail">{}</div></div>'
    )
    tiles = (tile.format(f.label, help_button(f.label, f.help), f.value, f.detail) for f in figures)
    return Markup('<div class="figures">{}</div>').format(joined(tiles))


def table_html(frame: pd.DataFrame, shaded: bool = False, with_notes: bool = True) -> Markup:
    """A result table. `shaded` colours its shares from red at 0 to green at 1."""
    shown = layout(frame)
    columns = [shown.columns[name] for name in frame.columns]
    runs = [(group, len(list(members))) for group, members in groupby(c.group for c in columns)]
    edges = {sum(width for _, width in runs[:at]) for at in range(1, len(runs))}
    classes = [
        ("text" if column.kind == "text" else "number") + (" edge" if at in edges else "")
        for at, column in enumerate(columns)
    ]
    head = [joined(_cell("th", c.label, style) for c, style in zip(columns, classes, strict=True))]
    if len(runs) > 1:
        group = Markup('<th class="group edge" colspan="{1}">{0}</th>')
        head.insert(0, joined(group.format(*run) if run[0] else _gap(run[1]) for run in runs))
    body = [
        joined(
            _cell("td" if at else "th", text, classes[at] + (_shade(value) if shaded else ""))
            for at, (text, value) in enumerate(zip(texts, values, strict=True))
        )
        for texts, values in zip(cells(frame), frame.itertuples(index=False), strict=True)
    ]
    return Markup(
        '<h2>{0}</h2><div class="scroll" tabindex="0" role="group" aria-label="{0}">'
        "<table><thead>{1}</thead><tbody>{2}</tbody></table></div>{3}"
    ).format(shown.title, _rows(head), _rows(body), joined(map(note, shown.notes * with_notes)))


def _cell(tag: str, text: str, classes: str) -> Markup:
    classes += " long" * (len(text) > 30)
    return Markup('<{0} class="{1}">{2}</{0}>').format(tag if text else "td", classes, text)


def _gap(width: int) -> Markup:
    return Markup('<td colspan="{}"></td>').format(width)


def _rows(rows: Iterable[Markup]) -> Markup:
    return joined(Markup("<tr>{}</tr>").format(row) for row in rows)


def _shade(share: object) -> str:
    if not isinstance(share, float) or is_empty(share):
        return ""
    return f" shade-{sum(share >= step for step in (0.25, 0.5, 0.75, 0.95))}"
