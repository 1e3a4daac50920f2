from pathlib import Path

import click

from fishsim.common.errors import InputError, in_file

from .output import named_scenarios, scenarios_argument


@click.command()
@scenarios_argument
@click.option("--out", type=click.Path(path_type=Path), required=True, help="The .html file.")
@click.option("--title", default="", help="[default: Outlook for the stock]")
@click.option("--notes", default="", help="Text to stand under the title.")
@click.option("--agreed", is_flag=True, help="The first scenario is the decision.")
def command(paths: list[Path], out: Path, title: str, notes: str, agreed: bool) -> None:
    """Write a report on a scenario, compared with any further ones."""
    from fishsim.io.exports import check_target, write_whole
    from fishsim.io.scenarios.links import MAX_PINS

    from ..report.minutes import report

    if len(paths) > MAX_PINS + 1:
        raise InputError(f"a report takes at most {MAX_PINS + 1} scenarios, not {len(paths)}.")
    check_target(out, (".html", ".htm"))
    scenarios = named_scenarios(paths)
    with in_file(paths[0]):
        page = report(scenarios, title, notes, agreed=agreed)
    write_whole(out, page)
    click.echo(f"Wrote {out}", err=True)
