from pathlib import Path
from typing import Any

import click

from .stocks import stocks_option


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), default=5006, show_default=True)
@click.option("--address", default="127.0.0.1", show_default=True, help="Where to listen.")
@click.option(
    "--allow-origin",
    "--allow-websocket-origin",
    "origins",
    metavar="HOST[:PORT]",
    multiple=True,
    help="A name under which browsers reach the server. May be repeated.",
)
@click.option(
    "--prefix",
    default="",
    envvar="FISHSIM_PREFIX",
    metavar="PATH",
    help="Serve under a path, such as /fishsim.",
)
@click.option("--processes", type=click.IntRange(1, 64), default=1, show_default=True)
@click.option(
    "--cache-mb",
    type=click.IntRange(0),
    default=200,
    show_default=True,
    help="The size of each process's cache of results.",
)
@stocks_option
@click.option(
    "--login",
    type=click.Choice(["password", "oauth"]),
    help="Ask visitors to log in. [default: whichever the environment has secrets for]",
)
def command(folder: Path | None, **options: Any) -> None:
    """Start the dashboard."""
    from ..server.serving import serve

    serve(stocks=folder, **options)
