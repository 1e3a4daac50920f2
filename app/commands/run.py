import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from fishsim.common.errors import InputError

from .output import (
    echo,
    echo_json,
    echo_tables,
    format_option,
    out_option,
    readable,
    scenario_argument,
    scenario_in,
)

_CV_KEYS = ("under_10", "10_to_20", "20_to_30", "over_30")


@contextmanager
def _uncollected() -> Iterator[None]:
    """Imports leave no garbage, and searching them for it takes longer than the projection."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # or the next search would go through it all
        gc.enable()


@click.command()
@scenario_argument
@format_option
@out_option
@click.option("--single-runs", is_flag=True, help="Write every run to --out, not only the summary.")
@_uncollected()
def command(path: Path, form: str, out: Path | None, single_runs: bool) -> None:
    """Project a scenario file."""
    from fishsim.analysis.outlook.answer import PERCENTILES, outlook_of
    from fishsim.analysis.outlook.cautions import outside_observed, with_cautions
    from fishsim.analysis.outlook.indicators import cv_classes
    from fishsim.analysis.outlook.plans import in_words, is_plan, plan_table
    from fishsim.analysis.outlook.projection import fan, project
    from fishsim.analysis.outlook.record import result_tables, single_run_table
    from fishsim.analysis.outlook.risk import judged_years
    from fishsim.analysis.outlook.verdict import recruitment_used, uncertainties
    from fishsim.io.exports import check_target, write_tables

    if single_runs and not out:
        raise InputError("needs --out", "--single-runs")
    if out:
        check_target(out)
    with scenario_in(path) as scenario:
        runs = project(scenario)
        outlook = outlook_of(runs)
        if out and out.suffix.lower() == ".csv":
            write_tables([single_run_table(runs) if single_runs else outlook.by_year()], out)
        elif out:
            write_tables(result_tables(outlook, runs if single_runs else None), out)

    if form == "json":
        risks, years = outlook.risks, judged_years(scenario)
        variation = cv_classes(runs.catch)
        fleets = {
            fleet: {name: fan(own[name], PERCENTILES) for name in own.keys() - {"shortfall"}}
            | {"shortfall_risk": (own["shortfall"] > 0).mean(axis=1)}
            for fleet, own in runs.fleets.items()
        }
        risk = {
            **{name: risks.of(name) for name in ("prob1", "prob2", "prob3", "last_year")},
            "standard_errors": risks.errors,
            "by_year": risks.by_year,
            "limit": outlook.limit.value,
            "limit_name": outlook.limit.name,
            "period": [years[0], years[-1]],
        }
        echo_json(
            {
                "stock": scenario.stock.name,
                "units": vars(scenario.stock.units),
                "years": runs.years,
                **{name: one for name, one in outlook.fans.items() if "." not in name},
                **({"fleets": fleets} if fleets else {}),
                "plan": in_words(scenario),
                "risk": risk,
                "shortfall_risk": outlook.shortfall_risk,
                "catch_cv_classes": variation,
                "catch_cv_shares": dict(zip(_CV_KEYS, variation.values(), strict=True)),
                "outside_observed_ssb": outside_observed(scenario.stock, runs.ssb),
                "indicators": outlook.indicators,
                "sentence": outlook.sentence,
                "recruitment": recruitment_used(scenario),
                "cautions": outlook.cautions,
            }
        )
        return
    if form == "table":
        figures = [f"{one.label}: {one.value} ({one.detail})" for one in outlook.figures()]
        cautions = [f"Caution: {caution}" for caution in outlook.cautions]
        head = [scenario.stock.name, outlook.sentence, "", *figures, *cautions]
        echo("\n".join([*head, recruitment_used(scenario), uncertainties(scenario), ""]))
    if form == "table" and is_plan(scenario):
        echo(f"{readable(plan_table(outlook))}\n")
    echo_tables([with_cautions(outlook.by_year(), outlook.cautions if form == "csv" else ())], form)
