"""The command reference, from the command line's own help."""

from collections.abc import Iterator
from inspect import cleandoc
from typing import Any

from typer.main import get_command

from fwbrules.cli.app import make_app
from fwbrules.prose.document import Block, Code, Grid, Heading, Inline, Link, Markdown, joined
from fwbrules.site.page import Page


def commands_page() -> Page:
    root: Any = get_command(make_app())
    rows = [
        (Link(Code(name), f"#{name}"), _one_line(cleandoc(command.help).split("\n\n")[0]))
        for name, command in root.commands.items()
    ]
    blocks: list[Block] = [
        Heading(1, "Commands"),
        Markdown(cleandoc(root.help)),
        Grid(["Command", "Job"], rows),
        Markdown(
            "`fwbrules COMMAND --help` prints the same as this page. `fwbrules --version` prints "
            "the version, and `fwbrules --install-completion` sets up completion in your shell."
        ),
        *(part for name, command in root.commands.items() for part in _command(name, command)),
    ]
    return Page("reference/commands.md", "Commands", blocks)


def _command(name: str, command: Any) -> Iterator[Block]:
    context = command.context_class(command, info_name=name)
    shown = [parameter for parameter in command.params if not parameter.hidden]
    arguments = [parameter for parameter in shown if parameter.param_type_name == "argument"]
    usage = (_name(each) if each.required else f"[{_name(each)}]" for each in arguments)
    yield Heading(2, name)
    yield Markdown(f"```text\n{' '.join(['fwbrules', name, *usage, '[OPTIONS]'])}\n```")
    yield Markdown(cleandoc(command.help))
    panels: dict[str, list[list[Inline]]] = {}
    for parameter in shown:
        written = (
            _name(parameter) if parameter in arguments else parameter.get_help_record(context)[0]
        )
        panel = parameter.rich_help_panel or "Argument or option"
        panels.setdefault(panel, []).append([Code(written), _meaning(parameter)])
    yield from (Grid([panel, "Meaning"], rows) for panel, rows in panels.items())


def _name(argument: Any) -> str:
    return str(argument.metavar or argument.name.upper()).strip("[]")


def _meaning(parameter: Any) -> Inline:
    is_option = parameter.param_type_name == "option"
    parts: list[Inline] = []
    if parameter.help:
        parts.append(_one_line(parameter.help))
    if is_option and parameter.required:
        parts.append("Required.")
    if is_option and parameter.multiple:
        parts.append("May be repeated.")
    if parameter.default:
        parts.append(("Default: ", Code(str(parameter.default)), "."))
    return joined(" ", parts)


def _one_line(help_text: str) -> Markdown:
    """Help is Markdown already, but not written for a table."""
    return Markdown(" ".join(help_text.split()).replace("|", "&#124;"))
