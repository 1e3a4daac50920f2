"""What the commands share: their options, their scenario files and how they print."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fishsim.common.errors import InputError, in_file

if TYPE_CHECKING:
    from pandas import DataFrame

    from fishsim.model.scenario import Scenario

scenario_argument = click.argument("path", metavar="SCENARIO", type=click.Path(path_type=Path))
scenarios_argument = click.argument(
    "paths", metavar="SCENARIO...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["table", "json", "csv"]),
    default="table",
    help="A readable table, or data alone.",
)
out_option = click.option(
    "--out", type=click.Path(path_type=Path), help="Also write a .csv or .xlsx file."
)


@contextmanager
def scenario_in(path: Path, *arguments: str, **flags: str) -> Iterator[Scenario]:
    """The file's scenario. A fault that shows only when it is used still names the file.

    A fault in one of `arguments` names its flag instead, as in `flags` where the two differ.
    """
    from fishsim.io.scenarios.scenario_file import load_scenario

    with in_file(path):
        scenario = load_scenario(path)
    flags |= {name: f"--{name}" for name in arguments}
    try:
        yield scenario
    except InputError as error:
        if error.place in flags and not error.file:
            raise InputError(error.cause, flags[error.place]) from None
        raise InputError(error.cause, error.place, error.file or str(path)) from None


def named_scenarios(paths: Sequence[Path]) -> dict[str, Scenario]:
    """Scenarios under their files' names. Each is tried, so that a fault names its own file."""
    from fishsim.analysis.outlook.answer import outlook
    from fishsim.io.scenarios.links import unique_name

    named: dict[str, Scenario] = {}
    for path in paths:
        with scenario_in(path) as scenario:
            outlook(scenario)
            name = path.stem.encode(errors="replace").decode()  # it may be in no known encoding
            named[unique_name(name, list(named))] = scenario
    return named


def numbers(_context: Any, option: click.Parameter, text: str | None) -> tuple[float, ...] | None:
    """A click callback for a list such as 500,600."""
    from fishsim.common.settings import Numbers

    try:
        return Numbers("", "").parse(text or "")
    except InputError as error:
        raise InputError(error.cause, option.opts[0]) from None


def echo_json(data: Any) -> None:
    """Strict JSON: NumPy's values become plain ones, and NaN becomes null."""
    loose = json.dumps(data, default=lambda value: value.tolist())
    click.echo(json.dumps(json.loads(loose, parse_constant=lambda _: None), indent=1))


def echo_tables(
    tables: Sequence[DataFrame], form: str, out: Path | None = None, keys: Sequence[str] = ()
) -> None:
    """Print result tables (see `fishsim.common.table`). In JSON, several need their `keys`."""
    from fishsim.common.table import layout
    from fishsim.io.exports import csv_text, write_tables

    if out:
        write_tables(tables, out)
    if form == "json":
        records = [_records(one) for one in tables]
        # Programs written for 0.1 look the tables up by their titles.
        names = [*(layout(one).title for one in tables), *keys]
        echo_json(dict(zip(names, records * 2, strict=True)) if len(tables) > 1 else records[0])
    elif form == "csv":
        # As bytes, so that data is UTF-8 whatever the terminal or pipe expects.
        click.echo(csv_text(tables).encode(), nl=False)
        for caution in dict.fromkeys(said for one in tables for said in layout(one).cautions):
            click.echo(f"Caution: {caution}", err=True)
    else:
        echo("\n\n".join(map(readable, tables)))


def _records(frame: DataFrame) -> list[dict[str, Any]]:
    from fishsim.common.table import layout

    cautions = {"cautions": said} if (said := layout(frame).cautions) else {}
    return [row | cautions for row in frame.to_dict("records")]


def echo(text: str) -> None:
    """Text for people. Names from files may hold control codes."""
    click.echo("".join(sign if sign.isprintable() or sign == "\n" else " " for sign in text))


def readable(frame: DataFrame) -> str:
    from fishsim.common.table import cells, layout

    shown = layout(frame)
    columns = [shown.columns[name] for name in frame.columns]
    rows = [[column.label for column in columns], *cells(frame)]
    widths = [max(len(row[at]) for row in rows) for at in range(len(columns))]
    headings = []
    for group, members in groupby(range(len(columns)), lambda at: columns[at].group):
        places = list(members)
        room = sum(widths[at] + 2 for at in places) - 2
        widths[places[0]] += max(len(group) - room, 0)
        headings.append(group.center(room, "-" if group else " "))
    lines = [
        "  ".join(
            cell.ljust(width) if column.kind == "text" else cell.rjust(width)
            for cell, width, column in zip(row, widths, columns, strict=True)
        )
        for row in rows
    ]
    parts = [shown.title, "  ".join(headings), *lines, *shown.notes]
    return "\n".join(part.rstrip() for part in parts if part.strip())


@contextmanager
def progress_bar(label: str) -> Iterator[None]:
    """A bar on standard error for the work within, where that is a terminal."""
    from tqdm import tqdm

    from fishsim.common.progress import watched

    form = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with (
        tqdm(total=1, desc=label, bar_format=form, disable=None, leave=False) as bar,
        watched(lambda done: bar.update(done - bar.n)),
    ):
        yield
