"""The commands, joined into one application."""

from importlib import import_module
from typing import Annotated

import typer

from exactbethe.version import __version__

_COMMANDS = ("paper", "example", "roots", "evolve", "check", "study", "sweep", "report", "verify")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"exactbethe {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Proved numbers for Bethe-ansatz spectra and dynamics.

    Exit codes: 0 certified, 1 refuted, 2 bad input, 3 undecided, 4 internal error.
    """


def invoke(arguments: list[str]) -> int:
    """The exit code that the command chose.

    The library's own handling of errors is bypassed: it exits with 1, which here means refuted.
    """
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None)
    app.callback()(_root)
    for name in _COMMANDS:
        app.command(name)(import_module(f"exactbethe.cli.commands.{name}").command)
    command = typer.main.get_command(app)
    try:
        with command.make_context("exactbethe", list(arguments)) as context:
            command.invoke(context)
    except typer.Exit as done:
        return int(done.exit_code)
    return 0
