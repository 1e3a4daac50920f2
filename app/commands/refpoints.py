from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from fishsim.common.errors import InputError

from .output import (
    echo_json,
    echo_tables,
    format_option,
    out_option,
    progress_bar,
    scenario_argument,
    scenario_in,
)

_OPEN = {"min_open": True, "max_open": True}


@click.command()
@scenario_argument
@click.option(
    "--spr",
    type=click.FloatRange(0, 100, **_OPEN),
    default=30.0,
    show_default=True,
    help="The percentage of unfished SSB per recruit that `fspr` leaves.",
)
@click.option("--bootstrap", is_flag=True, help="Add the uncertainty of Fmsy and Bmsy.")
@click.option(
    "--replicates",
    type=click.IntRange(10, 20_000),
    default=1000,
    show_default=True,
    help="Of the bootstrap.",
)
@click.option(
    "--risk",
    type=click.FloatRange(0, 1, **_OPEN),
    default=0.2,
    show_default=True,
    help="The risk that the bootstrap's limits go with.",
)
@click.option("--stochastic", is_flag=True, help="Add the stochastic Fmsy, its range and Fp05.")
@click.option(
    "--runs",
    type=click.IntRange(1, 100_000),
    default=1000,
    show_default=True,
    help="Of the stochastic scan.",
)
@click.option(
    "--btrigger",
    type=click.FloatRange(0, min_open=True),
    help="Of the scan's advice rule. [default: the file's]",
)
@click.option(
    "--by",
    type=click.Choice(["curve", "period", "first-age"]),
    multiple=True,
    help="Add the points under each curve, each period's biology, or each knife-edge age.",
)
@format_option
@out_option
def command(
    path: Path,
    spr: float,
    bootstrap: bool,
    replicates: int,
    risk: float,
    stochastic: bool,
    runs: int,
    btrigger: float | None,
    by: tuple[str, ...],
    form: str,
    out: Path | None,
) -> None:
    """Compute the reference points of a scenario file."""
    from fishsim.analysis.msy.bootstrap import msy_bootstrap
    from fishsim.analysis.msy.point_comparisons import COMPARISONS
    from fishsim.analysis.msy.reference_points import published_table, reference_points
    from fishsim.io.exports import check_target, write_tables

    source = click.get_current_context().get_parameter_source
    for flag, asked, options in (
        ("--bootstrap", bootstrap, ("replicates", "risk")),
        ("--stochastic", stochastic, ("runs", "btrigger")),
    ):
        for name in options:
            if not asked and source(name) is ParameterSource.COMMANDLINE:
                raise InputError(f"needs {flag}", f"--{name}")
    if out:
        check_target(out)
    with scenario_in(path, "btrigger", spr_percent="--spr") as scenario:
        points, stock = reference_points(scenario, spr), scenario.stock
        tables = [points.table()]
        if form != "csv":
            tables.append(published_table(stock))
        data: dict[str, Any] = {
            **points.values,
            "spr_percent": spr,
            "unit": points.unit,
            "ssb_unit": points.scenario.stock.units.ssb,
            "reasons": points.reasons,
            "notes": points.notes,
            "published": dict(stock.reference),
        }
        for name in dict.fromkeys(word.replace("-", "_") for word in by):
            tables.append(COMPARISONS[name](scenario).table)
            data[f"by_{name}"] = tables[-1].to_dict("records")
        if bootstrap:
            refits = msy_bootstrap(scenario, replicates)
            tables.append(refits.table(risk))
            data["bootstrap"] = {
                **refits.intervals(),
                "risk": risk,
                "limits": refits.limits(risk),
                "replicates": refits.replicates,
                "failed": refits.failed,
                "notes": refits.notes(),
            }
        if stochastic:
            from fishsim.analysis.msy.stochastic_fmsy import stochastic_fmsy

            with progress_bar("Scanning F"):
                fmsy = stochastic_fmsy(scenario, runs, btrigger)
            tables.append(fmsy.table())
            data["stochastic"] = {
                "with_rule": None,
                **{name: s.values | {"reasons": s.reasons} for name, s in fmsy.scans.items()},
                "btrigger": fmsy.btrigger,
                "limit": fmsy.limit.value,
                "notes": [*fmsy.cautions, *fmsy.notes],
            }
    if out:
        write_tables(tables, out)
    if form == "json":
        echo_json(data)
    else:
        echo_tables(tables, form)
