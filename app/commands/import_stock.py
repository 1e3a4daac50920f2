from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from fishsim.io.assessments.questions import TOPICS, flag_of

from .output import echo, echo_json, echo_tables, format_option


def _answer_options(function: Callable[..., None]) -> Callable[..., None]:
    """A flag for each question that an import may ask."""
    for key, topic in reversed(TOPICS.items()):
        flag = flag_of(key)
        if key == "plus_group":
            option = click.option(f"{flag}/--no-plus-group", default=None, help=topic.help)
        else:
            option = click.option(flag, metavar=topic.form, help=topic.help)
        function = option(function)
    return function


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=Path)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="The stock folder, .zip or .xlsx to write. Without it, the files are only checked.",
)
@click.option("--overwrite", is_flag=True, help="Replace a stock that is there already.")
@_answer_options
@format_option
def command(
    paths: tuple[Path, ...], out: Path | None, overwrite: bool, form: str, **answers: Any
) -> None:
    """Make a stock from an assessment's files."""
    from fishsim.io.assessments.importing import import_paths
    from fishsim.io.stocks.saving import save_stock

    imported = import_paths(paths, answers)
    stock = imported.usable()
    if out:
        save_stock(stock, out, overwrite)
    if form == "json":
        echo_json(imported.record())
    elif form == "csv":
        echo_tables([imported.comparison], form)
    else:
        lines = [f"{stock.name} ({imported.format})"]
        lines += [f"  {label}: {text}" for label, text in imported.outline().items()]
        for question in imported.questions:
            said = f"  {question.label}: {question.text}"
            if question.origin == "proposed":
                said += f"  [assumed; {flag_of(question.key)} changes it] {question.reason}"
            lines.append(said)
        lines += [f"Note: {note}" for note in imported.notes]
        echo("\n".join([*lines, ""]))
        if len(imported.comparison):
            echo_tables([imported.comparison.tail(8)], form)
        echo("\n".join([f"Warning: {warning}" for warning in imported.warnings]))
        echo(f"Written to {out}." if out else "Nothing was written: give --out to keep the stock.")
    if form != "table":
        for warning in imported.warnings:
            click.echo(f"Warning: {warning}", err=True)
