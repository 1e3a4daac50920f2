from pathlib import Path

import click

from .output import echo_tables, format_option

stocks_option = click.option(
    "--stocks",
    "folder",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of your own stocks, offered beside the examples.",
)


@click.command()
@stocks_option
@format_option
def command(folder: Path | None, form: str) -> None:
    """List the stocks."""
    from fishsim.common.table import Column, table
    from fishsim.io.stocks.description import catch_parts
    from fishsim.io.stocks.library import stock_library

    stocks, faults = stock_library(folder)
    for fault in faults:
        click.echo(f"Left out: {fault}", err=True)
    labels = {"id": "Id", "name": "Name", "start_year": "Start year", "source": "Source"}
    labels["catch_parts"] = "Catch split into"
    rows = [(id, s.name, s.start_year, s.source, catch_parts(s)) for id, s in stocks.items()]
    columns = {name: Column(label, "text") for name, label in labels.items()}
    echo_tables([table("Stocks", rows, columns)], form)
