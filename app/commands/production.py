from pathlib import Path
from typing import Any

import click

from fishsim.common.errors import InputError

from .output import echo, echo_json, echo_tables, format_option, out_option


@click.command()
@click.option("--msy-ratio", type=float, help="MSY / K. [default: 0.25]")
@click.option("--start", type=float, help="The starting stock / K. [default: 0.5]")
@click.option("--variance", type=float, help="Of ln A, the environment. [default: 0.25]")
@click.option("--rho", type=float, help="Its autocorrelation. [default: 0.5]")
@click.option("--f-ratio", type=float, help="F / Fmsy. [default: 1]")
@click.option("--k", type=float, help="The unfished stock in tonnes, for results in tonnes.")
@click.option("--msy", type=float, help="MSY in tonnes, likewise.")
@click.option(
    "--first-conditions",
    type=click.Choice(["paper", "random"]),
    help="Before a start below K / 2: poor, as in the paper, or drawn. [default: paper]",
)
@click.option("--years", type=int, help="[default: 25]")
@click.option("--runs", type=int, help="[default: 10000]")
@click.option("--seed", type=int, help="[default: 1]")
@click.option("--paper-table", is_flag=True, help="Print Sissenwine's 36 cases instead.")
@format_option
@out_option
def command(paper_table: bool, form: str, out: Path | None, **options: Any) -> None:
    """Simulate surplus production in a varying environment (Sissenwine 1976)."""
    from fishsim.analysis.lessons.production import production, sissenwine_table
    from fishsim.io.exports import write_tables

    given = {name: value for name, value in options.items() if value is not None}
    try:
        if paper_table:
            for name in sorted(given.keys() - {"runs", "seed"}):
                raise InputError("is fixed by the paper in --paper-table", name)
            echo_tables([sissenwine_table(**given)], form, out)
            return
        runs = production(**given)
    except InputError as error:
        if error.place not in options:
            raise
        raise InputError(error.cause, f"--{error.place.replace('_', '-')}") from None
    if out:
        write_tables([runs.table()], out)
    if form == "json":
        echo_json(
            {
                "years": runs.years,
                **runs.fans(),
                "collapse_risk": runs.collapse().by_year,
                "mean_relative_catch": runs.mean_relative_catch,
                "mean_over_years": [runs.settled[0], runs.settled[-1]],
                "sentence": runs.finding(),
            }
        )
        return
    if form == "table":
        echo(f"{runs.finding()}\n")
    echo_tables([runs.table()], form)
