"""`--help`, in the words of the manual. Typer's own would show Python's types."""

from collections import defaultdict
from typing import Any

from fwbrules.cli import parameters
from fwbrules.cli.parameters import Parameter

DAYS = "A day is written as 2021-01-08, as 8.1.2021, or as today."


def usage(command: Any) -> list[str]:
    """The words that follow a command's name in its usage line."""
    words = []
    for argument in filter(parameters.is_argument, command.params):
        word = written(command, argument)
        words.append(word if argument.required else f"[{word}]")
    return [*words, "[OPTIONS]"]


def written(command: Any, parameter: Parameter) -> str:
    """How a parameter is typed, such as `QUOTES...` or `--output, -o FILE`."""
    if parameters.is_argument(parameter):
        word = parameters.label(parameter)
        return f"{word}..." if parameters.takes_several(parameter) else word
    flags = ", ".join(sorted(parameter.opts, key=len, reverse=True))
    if parameters.is_flag(parameter):
        return flags
    value = parameter.metavar or "|".join(parameters.choices(command, parameter))
    return f"{flags} {value or parameter.name.upper()}"


def meaning(parameter: Parameter) -> str:
    sentences = [" ".join((parameter.help or "").split())]
    if not parameters.is_argument(parameter):
        if parameter.required:
            sentences.append("Required.")
        if parameter.multiple:
            sentences.append("May be repeated.")
    if isinstance(parameter.default, str) and parameter.default:
        sentences.append(f"Default: {parameter.default}.")
    return " ".join(sentences)


def write_parameters(command: Any, ctx: Any, formatter: Any) -> None:
    """A section for the arguments, one for the options, and one for each group of options."""
    sections: dict[str, list[tuple[str, str]]] = defaultdict(list)
    shown = [each for each in command.get_params(ctx) if not each.hidden]
    for parameter in shown:
        usual = "Arguments" if parameters.is_argument(parameter) else "Options"
        title = getattr(parameter, "rich_help_panel", None) or usual
        sections[title].append((written(command, parameter), meaning(parameter)))
    for title in sorted(sections, key=lambda title: (title != "Arguments", title != "Options")):
        with formatter.section(title):
            formatter.write_dl(sections[title], col_max=24)
    if any(map(parameters.names_day, shown)):
        formatter.write_paragraph()
        formatter.write_text(DAYS)


def write_commands(group: Any, formatter: Any) -> None:
    """Each command with the first paragraph of its help, under the job that it serves."""
    sections: dict[str, list[tuple[str, str]]] = defaultdict(list)
    width = max(map(len, group.commands))
    for name, command in group.commands.items():
        summary = " ".join(command.help.split("\n\n")[0].split())
        sections[command.rich_help_panel].append((name.ljust(width), summary))
    for title, rows in sections.items():
        with formatter.section(title):
            formatter.write_dl(rows)
