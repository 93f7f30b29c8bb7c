"""The commands, in the order of `--help`. Each lives in the module of its name."""

from importlib import import_module
from typing import Annotated

import typer

from fwbrules.version import __version__

_COMMANDS = {
    "Read the rules": ("list", "show", "site"),
    "Judge measurements": ("eval", "check", "limits", "audit"),
    "Review an amendment": ("diff", "history", "lint"),
    "Measure quote logs": ("measure", "report", "reconcile"),
}

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode="markdown")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fwbrules {__version__}")
        raise typer.Exit


@app.callback()
def _fwbrules(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exchange rules as versioned data: exact answers that cite their source.

    Exit status: 0 all is well; 1 a violation, a difference or a lint finding; 2 bad usage or
    input; 3 undetermined or not in force.
    """


for _panel, _names in _COMMANDS.items():
    for _name in _names:
        _module = import_module(f"fwbrules.cli.{_name}")
        # `list` and `eval` would hide Python's own, so their functions end in an underscore.
        _command = getattr(_module, _name, None) or getattr(_module, f"{_name}_")
        app.command(_name, rich_help_panel=_panel)(_command)
