"""The command reference, from the command line's own help."""

from collections.abc import Iterator
from inspect import cleandoc
from typing import Any

from typer.main import get_command

from fwbrules.cli import help
from fwbrules.cli.app import make_app
from fwbrules.prose.document import Block, Code, Grid, Heading, Inline, Link, Markdown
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
            "the version, and `fwbrules --install-completion` sets up completion in your shell. "
            + help.DAYS
        ),
        *(part for name, command in root.commands.items() for part in _command(name, command)),
    ]
    return Page("reference/commands.md", "Commands", blocks)


def _command(name: str, command: Any) -> Iterator[Block]:
    yield Heading(2, name)
    yield Markdown(f"```text\n{' '.join(['fwbrules', name, *help.usage(command)])}\n```")
    yield Markdown(cleandoc(command.help))
    panels: dict[str, list[list[Inline]]] = {}
    for parameter in command.params:
        row: list[Inline] = [
            Code(help.written(command, parameter)),
            _one_line(help.meaning(parameter)),
        ]
        panels.setdefault(parameter.rich_help_panel or "Argument or option", []).append(row)
    yield from (Grid([panel, "Meaning"], rows) for panel, rows in panels.items())


def _one_line(help_text: str) -> Markdown:
    """Help is Markdown already, but not written for a table."""
    return Markdown(" ".join(help_text.split()).replace("|", "&#124;"))
