"""The page's tables, from the same functions."""

from pathlib import Path
from typing import Any

import click

from .output import (
    echo_tables,
    format_option,
    named_scenarios,
    numbers,
    out_option,
    scenario_argument,
    scenario_in,
    scenarios_argument,
)


@click.group()
def command() -> None:
    """Print one of the page's tables."""


def _table(function: Any) -> Any:
    return command.command(function.__name__.replace("_", "-"))(format_option(out_option(function)))


def _list_option(name: str, help: str) -> Any:
    return click.option(name, callback=numbers, metavar="A,B,...", help=help)


@_table
@scenario_argument
@click.option("--rounded", "as_printed", is_flag=True, help="Write data as ICES rounds it.")
def catch_options(path: Path, form: str, out: Path | None, as_printed: bool) -> None:
    """Next year's catch options, as in ICES advice."""
    from fishsim.analysis.options.catch_options import catch_options
    from fishsim.common.table import rounded

    with scenario_in(path) as scenario:
        options = catch_options(scenario)
        echo_tables([rounded(options) if as_printed else options], form, out)


@_table
@scenario_argument
def basis(path: Path, form: str, out: Path | None) -> None:
    """What the catch options assume: the interim year, the recruits and the SSB."""
    from fishsim.analysis.options.forecast_basis import forecast_basis

    with scenario_in(path) as scenario:
        echo_tables([forecast_basis(scenario)], form, out)


@_table
@scenario_argument
def risk_curve(path: Path, form: str, out: Path | None) -> None:
    """Risk and catch against the rule's main setting."""
    from fishsim.analysis.options.risk_curve import risk_curve

    with scenario_in(path) as scenario:
        echo_tables([risk_curve(scenario)], form, out)


@_table
@scenarios_argument
def compare(paths: list[Path], form: str, out: Path | None) -> None:
    """Scenarios of one stock side by side, judged as the first is."""
    from fishsim.analysis.options.comparison import compare

    comparison = compare(named_scenarios(paths))
    tables = [comparison.overall, comparison.terms, comparison.paired]
    echo_tables(tables, form, out, ("overall", "terms", "paired"))


@_table
@scenarios_argument
@click.option(
    "--assume",
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="SCENARIO",
    help="A file whose assumptions make a column. [default: the usual columns]",
)
def robustness(paths: list[Path], assume: list[Path], form: str, out: Path | None) -> None:
    """Each file's proposal, under the first file's assumptions and under others."""
    from fishsim.analysis.options.robustness import of_scenarios

    proposed, assumed = named_scenarios(paths), named_scenarios(assume)
    echo_tables([of_scenarios(next(iter(proposed.values())), proposed, assumed)], form, out)


@_table
@scenarios_argument
def kobe(paths: list[Path], form: str, out: Path | None) -> None:
    """The Kobe II matrix of the first scenario's rule, and a row for each further one."""
    from fishsim.analysis.options.kobe import kobe_matrix

    with scenario_in(paths[0]) as scenario:
        echo_tables([kobe_matrix(scenario, named_scenarios(paths[1:]))], form, out)


@_table
@scenario_argument
@click.option("--rule", help="fixed_f, fixed_tac or target_ssb. [default: the file's]")
@_list_option("--values", "Multipliers, TACs or values of q.")
@_list_option("--ssb-levels", "Levels of SSB.")
@_list_option("--catch-levels", "Levels of catch.")
def skagen(path: Path, form: str, out: Path | None, **choices: Any) -> None:
    """Skagen's tables of means, variation and risks."""
    from fishsim.analysis.lessons.skagen import skagen_tables

    with scenario_in(path, *(["rule"] if choices["rule"] else [])) as scenario:
        echo_tables(skagen_tables(scenario, **choices), form, out, ("means", "risks", "levels"))


@_table
@scenario_argument
@_list_option("--levels", "Levels of SSB to reach.")
@_list_option("--years", "Years in which to reach them.")
@click.option("--probability", default=0.75, show_default=True, help="The chance that is asked.")
def nielsen(path: Path, form: str, out: Path | None, **choices: Any) -> None:
    """Nielsen's tables: constant against varying recruitment, and chances of reaching a level."""
    from fishsim.analysis.lessons.nielsen import nielsen_tables

    with scenario_in(path, *(name for name in choices if choices[name] is not None)) as scenario:
        keys = "against_constant", "chances", "catch_at_chance", "distribution"
        echo_tables(nielsen_tables(scenario, **choices), form, out, keys)


@_table
@scenario_argument
def curves(path: Path, form: str, out: Path | None) -> None:
    """The stock-recruit curves, fitted side by side."""
    from fishsim.analysis.recruitment.curve_comparison import compare_curves

    with scenario_in(path) as scenario:
        echo_tables([compare_curves(scenario).table], form, out)


@_table
@scenario_argument
def by_model(path: Path, form: str, out: Path | None) -> None:
    """Risk and catch under every recruitment model, and under poor productivity."""
    from fishsim.analysis.recruitment.model_dependence import model_dependence

    with scenario_in(path) as scenario:
        echo_tables([model_dependence(scenario)], form, out)


@_table
@scenario_argument
def regression(path: Path, form: str, out: Path | None) -> None:
    """The coefficients of a curve with covariates or cannibalism."""
    from fishsim.analysis.recruitment.covariates import regression_table

    with scenario_in(path) as scenario:
        echo_tables([regression_table(scenario)], form, out)
