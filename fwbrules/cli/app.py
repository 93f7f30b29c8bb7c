"""The commands, and what they all do before their own work.

Each lives in the module of its name. Here it gains `--config`, `--help`, the form that the suffix
of `--output` implies, and the word `today`.
"""

import os
import re
from copy import copy
from datetime import date
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from fwbrules.cli import config, help, options, parameters
from fwbrules.errors import InputError
from fwbrules.loading.books import load
from fwbrules.output import refuse_to_replace
from fwbrules.release import __version__

# In the order of `--help`.
_JOBS = {
    "Read the rules": ("list", "show", "site"),
    "Judge measurements": ("eval", "solve", "check", "xetra.limits", "xetra.audit"),
    "Review an amendment": ("draft", "lint", "diff", "history"),
    "Defend an answer": ("pack", "replay"),
    "Use the rules elsewhere": ("export",),
    "Measure quote logs": ("xetra.measure", "xetra.report", "xetra.reconcile"),
}
_HOMES = {path.rpartition(".")[2]: (path, job) for job, paths in _JOBS.items() for path in paths}

_FORMS = {
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".html": "html",
    ".htm": "html",
    ".xlsx": "xlsx",
}
_OTHER_FORMATS = re.compile(
    r"\.(xls[xmb]?|docx?|pptx?|od[stp]|rtf|pdf|png|svg|zip|gz"
    r"|parquet|arrow|feather|xml|jsonl|ndjson|ya?ml|toml|fwbook)"
)
_CONFIG = typer.Option(
    "--config",
    metavar="FILE",
    help="Read options from this TOML file. The command line wins; --no-FLAG turns a flag off.",
)


def make_app(wanted: str | None = None) -> typer.Typer:
    """With only the command `wanted`, if that is one: setting up the others would slow it down."""
    app = typer.Typer(
        cls=CommandGroup,
        callback=_fwbrules,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"max_content_width": 100},
    )
    for name in [wanted] if wanted and wanted in _HOMES else _HOMES:
        path, job = _HOMES[name]
        module = import_module(f"fwbrules.cli.{path}")
        # `list` and `eval` would hide Python's own, so their functions end in an underscore.
        function = getattr(module, name, None) or getattr(module, f"{name}_")
        configurable = options.gathering(function, None, _config_option)
        app.command(name, cls=Command, rich_help_panel=job)(configurable)
    return app


def command_named(name: str) -> Any:
    return typer.main.get_group(make_app(name)).commands[name]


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


def _config_option(config: Annotated[str | None, _CONFIG] = None) -> None:
    """Only declares the option, which `Command` reads before all others."""


class CommandGroup(TyperGroup):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        help.write_commands(self, formatter)
        help.write_parameters(self, ctx, formatter)


class Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return help.usage(self)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        help.write_parameters(self, ctx, formatter)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """What the file of `--config` and the suffix of `--output` say become the defaults."""
        if ctx.resilient_parsing:  # completing a word
            return super().parse_args(ctx, args)
        for flag in filter(parameters.is_flag, self.params):
            flag.secondary_opts = [f"--no-{parameters.label(flag).removeprefix('--')}"]
        typed, _, _ = self.make_parser(ctx).parse_args(list(args))
        configured = {}
        if "config" in typed and "help" not in typed:
            configured = config.read_config(typed["config"], self, _HOMES, command_named)
        implied = _implied_form(self, typed, configured)
        ctx.default_map = {**(ctx.default_map or {}), **configured, **implied}
        settled = config.settled_arguments(self, typed, configured)
        rest = copy(self)
        rest.params = [each for each in self.params if each.name not in settled]
        unused = TyperCommand.parse_args(rest, ctx, args)
        ctx.params.update(settled)
        return unused

    def invoke(self, ctx: Any) -> Any:
        _date_today(self, ctx.params)
        if output := ctx.params.get("output"):
            _protect_files(self, ctx.params, Path(output))
        return super().invoke(ctx)


def _implied_form(
    command: Command, typed: dict[str, Any], configured: dict[str, Any]
) -> dict[str, str]:
    """`--output answers.csv` makes csv the default of `--format`. A form it lacks is refused."""
    output = typed.get("output", configured.get("output"))
    option = next((each for each in command.params if each.name == "form"), None)
    if not (output and option):
        return {}
    suffix, offered = Path(output).suffix.lower(), parameters.choices(command, option)
    form = _FORMS.get(suffix)
    if form is None and not _OTHER_FORMATS.fullmatch(suffix):
        return {}
    if form is None or form not in offered:
        known = ", ".join([".txt", *(each for each in _FORMS if _FORMS[each] in offered)])
        raise InputError(f"this command cannot write {suffix}; use one of {known}", output)
    if "output" not in typed and not typed.get("form", form).startswith(form):
        message = f"its output {output} does not fit --format {typed['form']}; give --output too"
        raise InputError(message, typed["config"])
    if "form" in configured and ("output" not in typed or configured["form"].startswith(form)):
        return {}
    return {"form": form}


def _date_today(command: Command, given: dict[str, Any]) -> None:
    """Put the day in the book's zone for each `today`, so that evidence records which it was."""

    def dated(word: str, metavar: str) -> str:
        name, equals, day = word.rpartition("=") if "=" in metavar else ("", "", word)
        if not options.is_today(day):
            return word
        today = load(given["book"]).day("today") if given.get("book") else date.today()
        return f"{name}{equals}{today}"

    for parameter in filter(parameters.names_day, command.params):
        name, metavar = parameter.name or "", parameter.metavar or ""
        if isinstance(value := given[name], str):
            given[name] = dated(value, metavar)
        elif value:
            given[name] = type(value)(dated(word, metavar) for word in value)


def _protect_files(command: Command, given: dict[str, Any], output: Path) -> None:
    """Before any work, refuse an output that is a file which the command is given to read."""
    named = [each for each in command.params if parameters.names_path(each)]
    paths = [
        path
        for parameter in named
        if parameter.name != "output"
        for path in parameters.several(given[parameter.name or ""])
    ]
    refuse_to_replace(output, [path for path in paths if os.path.isfile(path)])  # noqa: PTH113
    if os.path.isfile(output):  # noqa: PTH113 (unlike Path.is_file, it never raises)
        from fwbrules.replaying.evidence import is_part_of_evidence

        if is_part_of_evidence(output):
            raise InputError("is a part of evidence, which is never overwritten", str(output))
