from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fishsim.io.assessments.questions import TOPICS, Question, flag_of

from .output import echo, echo_json, echo_tables, format_option, readable

if TYPE_CHECKING:
    from fishsim.io.assessments.importing import ImportResult

_BARS = "▁▂▃▄▅▆▇█"
_CHARTED_YEARS = 50


def _answer_options(function: Callable[..., None]) -> Callable[..., None]:
    """A flag for each question that an import may ask."""
    for key, topic in reversed(TOPICS.items()):
        flag = flag_of(key)
        if key == "plus_group":
            option = click.option(f"{flag}/--no-plus-group", default=None, help=topic.help)
        elif key == "accept_gaps":
            option = click.option(flag, is_flag=True, default=None, help=topic.help)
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
    from fishsim.analysis.importing import with_search_done
    from fishsim.io.assessments.importing import import_paths
    from fishsim.io.stocks.saving import save_stock

    imported = with_search_done(import_paths(paths, answers))
    if imported.fault and imported.check is not None:
        click.echo(_check_text(imported), err=True)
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
        lines += [*_answer_lines(imported.questions), *(f"Note: {one}" for one in imported.notes)]
        lines += filter(None, [_check_text(imported)])
        lines += [f"Warning: {warning}" for warning in imported.warnings]
        echo("\n".join(lines))
        echo(f"Written to {out}." if out else "Nothing was written: give --out to keep the stock.")
    if form != "table":
        for warning in imported.warnings:
            click.echo(f"Warning: {warning}", err=True)


def _answer_lines(questions: Sequence[Question]) -> Iterator[str]:
    for question in questions:
        said = f"  {question.label}: {question.text}"
        if question.origin == "proposed":
            yield f"{said}  [assumed; {flag_of(question.key)} changes it] {question.reason}"
        elif question.origin != "missing":
            yield said
    if missing := [
        f"{one.label} [{flag_of(one.key)}]" for one in questions if one.origin == "missing"
    ]:
        yield f"  Not in the files: {', '.join(missing)}"


def _check_text(imported: "ImportResult") -> str:
    """The check as a table, and SSB and catch as lines of bars, the file's above ours."""
    if imported.check is None or imported.check.empty:
        return ""
    lines, recent = ["", readable(imported.check), ""], imported.comparison.tail(_CHARTED_YEARS)
    for name, label in (("ssb", "SSB"), ("catch", "Catch")):
        both = recent.filter([f"{name}_in_file", name])
        if len(recent) > 1 and (top := both.max().max()) > 0:
            for column, shares in (both / top).items():
                bars = "".join(_BARS[round(share * 7)] if share >= 0 else " " for share in shares)
                row = f"{label}, {'recomputed' if column == name else 'in the file'}"
                lines.append(f"{row:<19}{recent['year'].iloc[0]} {bars} {recent['year'].iloc[-1]}")
    return "\n".join([*lines, ""])
