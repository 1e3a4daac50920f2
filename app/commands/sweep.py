import logging
from pathlib import Path

import click

from fishsim.common.errors import InputError

from .output import echo_tables, format_option, scenario_argument


@click.command()
@scenario_argument
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="KEY=VALUES",
    help="A setting, seed or stock, with START:END:STEP or A,B,C. May be repeated.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
@format_option
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="Also write a .csv or .xlsx file. An interrupted sweep then resumes.",
)
def command(
    path: Path, vary: tuple[str, ...], scheduler: str | None, form: str, out: Path | None
) -> None:
    """Run a grid of options, and give a row for each."""
    from fishsim.analysis.sweeps.sweep import sweep
    from fishsim.io.scenarios.scenario_file import load_scenario

    grid: dict[str, str] = {}
    for text in vary:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not equals or key in grid:
            cause = "is given twice" if equals else "is not KEY=VALUES, such as rule.tac=300:700:50"
            raise InputError(f"'{key}' {cause}", "--vary")
        grid[key] = values
    logging.disable(logging.ERROR if scheduler else logging.NOTSET)  # Dask repeats each fault
    options = sweep(load_scenario(path), grid, out=out, scheduler=scheduler)
    if failed := int((options["note"] != "").sum()):
        click.echo(
            f"Note: {failed:,} of {len(options):,} options could not run. See their notes.",
            err=True,
        )
    echo_tables([options], form)
