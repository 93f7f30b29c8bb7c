"""The commands, in the order of `--help`. Each lives in the module of its name."""

from importlib import import_module
from typing import Annotated

import typer

from fwbrules.release import __version__

_COMMANDS = {
    "Read the rules": ("list", "show", "site"),
    "Judge measurements": ("eval", "solve", "check", "xetra.limits", "xetra.audit"),
    "Review an amendment": ("draft", "lint", "diff", "history"),
    "Defend an answer": ("pack", "replay"),
    "Use the rules elsewhere": ("export",),
    "Measure quote logs": ("xetra.measure", "xetra.report", "xetra.reconcile"),
}


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fwbrules {__version__}")
        raise typer.Exit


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


def make_app(wanted: str | None = None) -> typer.Typer:
    """With only the command `wanted`, if that is one: setting up the others would slow it down."""
    app = typer.Typer(
        callback=_fwbrules,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
    )
    homes = {
        path.rpartition(".")[2]: (path, panel)
        for panel, paths in _COMMANDS.items()
        for path in paths
    }
    for name in [wanted] if wanted and wanted in homes else homes:
        path, panel = homes[name]
        module = import_module(f"fwbrules.cli.{path}")
        # `list` and `eval` would hide Python's own, so their functions end in an underscore.
        command = getattr(module, name, None) or getattr(module, f"{name}_")
        app.command(name, rich_help_panel=panel)(command)
    return app
