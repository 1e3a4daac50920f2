from pathlib import Path

import click

from fishsim.common.errors import InputError

from .output import echo, echo_json, echo_tables, format_option, scenario_argument, scenario_in


@click.command()
@scenario_argument
@click.option("--risk", type=float, help="The accepted risk, as a fraction. [default: the file's]")
@click.option("--rebuild-to", metavar="LEVEL", help="Find the F that rebuilds SSB to this level.")
@click.option("--by", type=int, metavar="YEAR", help="The year in which to be rebuilt.")
@click.option("--probability", type=float, help="The chance of being rebuilt. [default: 0.5]")
@format_option
def command(
    path: Path,
    risk: float | None,
    rebuild_to: str | None,
    by: int | None,
    probability: float | None,
    form: str,
) -> None:
    """Find the largest TAC or F whose risk is accepted."""
    from fishsim.analysis.options.solving import rebuild, solve
    from fishsim.analysis.outlook.cautions import with_cautions
    from fishsim.common.table import Column, table
    from fishsim.model.scenario import SETTINGS

    rebuilding = (rebuild_to, by, probability) != (None, None, None)
    if rebuilding and (rebuild_to is None or by is None or risk is not None):
        raise InputError("rebuilding takes --rebuild-to, --by and --probability, and no --risk")
    try:
        SETTINGS["risk.accepted"].clean(risk or 0)
        level = SETTINGS["risk.limit"].parse(rebuild_to or "0")
    except InputError as error:
        raise InputError(error.cause, "--rebuild-to" if rebuilding else "--risk") from None
    with scenario_in(path, "probability", year="--by") as scenario:
        if by is None:
            solution = solve(scenario, risk)
        else:
            solution = rebuild(scenario, level, by, 0.5 if probability is None else probability)

    data = {
        name: value
        for name, value in vars(solution).items()
        if name not in ("scenario", "cautions")
    }
    if form == "json":
        echo_json(data | {"cautions": solution.cautions})
    elif form == "csv":
        data["low"], data["high"] = data.pop("interval")
        frame = table("", [data], {name: Column(name, "text") for name in data})
        echo_tables([with_cautions(frame, solution.cautions)], form)
    else:
        echo(
            "\n".join([solution.message, *(f"Caution: {caution}" for caution in solution.cautions)])
        )
