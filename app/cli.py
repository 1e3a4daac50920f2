"""The `fishsim` command. Commands import what they need when they run, so that help is quick."""

import atexit
import errno
import gc
import os
import sys
import warnings
from importlib import import_module
from typing import Any

import click

from fishsim import __version__
from fishsim.common.errors import InputError

from .commands.terminal import print_any_sign

# Each command's module in `commands`, which holds it as `command`.
COMMANDS = {
    "serve": "serve",
    "stocks": "stocks",
    "import": "import_stock",
    "run": "run",
    "solve": "solve",
    "table": "table",
    "refpoints": "refpoints",
    "sweep": "sweep",
    "report": "report",
    "production": "production",
}


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in COMMANDS:
            return None
        return import_module(f".commands.{COMMANDS[name]}", __package__).command

    def main(self, *args: Any, **options: Any) -> Any:
        print_any_sign()
        atexit.register(gc.freeze)  # or Python spends 0.1 s on freeing what it is about to leave
        try:
            return super().main(*args, **options)
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
                raise
            refusal = _Refusal(f"the output cannot be written ({error.strerror}).")
            refusal.show()
            # Or Python would try again as it exits, and report that too.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(refusal.exit_code)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_: click.echo(f"Note: {text}", err=True)  # type: ignore[assignment]
            try:
                return super().invoke(ctx)
            except InputError as error:
                raise _Refusal(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fishsim")
def main() -> None:
    """Stochastic projections of fish stocks, for management meetings."""
