"""The command reference, from the command line's own help."""

from collections.abc import Iterator
from inspect import cleandoc
from typing import Any

from typer.main import get_command

from fwbrules.prose.markup import code, table
from fwbrules.site.page import Page, blocks


def commands_page() -> Page:
    from fwbrules.cli.app import make_app

    root: Any = get_command(make_app())
    rows = [
        [f"[{code(name)}](#{name})", _one_line(cleandoc(command.help).split("\n\n")[0])]
        for name, command in root.commands.items()
    ]
    markdown = blocks(
        "# Commands",
        cleandoc(root.help),
        table(["Command", "Job"], rows),
        "`fwbrules COMMAND --help` prints the same as this page. `fwbrules --version` prints the "
        "version, and `fwbrules --install-completion` sets up completion in your shell.",
        *(part for name, command in root.commands.items() for part in _command(name, command)),
    )
    return Page("reference/commands.md", "Commands", markdown)


def _command(name: str, command: Any) -> Iterator[str]:
    context = command.context_class(command, info_name=name)
    shown = [parameter for parameter in command.params if not parameter.hidden]
    arguments = [parameter for parameter in shown if parameter.param_type_name == "argument"]
    usage = (_name(each) if each.required else f"[{_name(each)}]" for each in arguments)
    yield f"## {name}"
    yield f"```text\n{' '.join(['fwbrules', name, *usage, '[OPTIONS]'])}\n```"
    yield cleandoc(command.help)
    panels: dict[str, list[list[str]]] = {}
    for parameter in shown:
        written = (
            _name(parameter) if parameter in arguments else parameter.get_help_record(context)[0]
        )
        panel = parameter.rich_help_panel or "Argument or option"
        panels.setdefault(panel, []).append([code(written), _meaning(parameter)])
    yield from (table([panel, "Meaning"], rows) for panel, rows in panels.items())


def _name(argument: Any) -> str:
    return str(argument.metavar or argument.name.upper()).strip("[]")


def _meaning(parameter: Any) -> str:
    is_option = parameter.param_type_name == "option"
    parts = [
        _one_line(parameter.help or ""),
        "Required." * (is_option and parameter.required),
        "May be repeated." * (is_option and parameter.multiple),
        f"Default: {code(parameter.default)}." * bool(parameter.default),
    ]
    return " ".join(filter(None, parts))


def _one_line(help_text: str) -> str:
    """Help is Markdown already, but not written for a table."""
    return " ".join(help_text.split()).replace("|", "&#124;")
