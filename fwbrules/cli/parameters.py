"""What a command's arguments and options are, for the parts that serve every command.

The word that `--help` shows for a value also says what it is: a FILE is a path, a DATE a day.
"""

import inspect
from typing import Annotated, Any, Literal, TypeAlias, get_args, get_origin

Parameter: TypeAlias = Any
"""An argument or an option. Typer's releases have different classes for them."""

_TABLES = ("FILE", "QUOTES", "REPORT", "OTHER", "OLD")
_OTHER_PATHS = ("DIR", "FOLDER", "DRAFT.yaml", "FILE.json", "FILE.fwbook")
_BOOKS = ("BOOK", "PATH")
_DAYS = ("DATE", "WHEN", "FROM", "TO")


def is_argument(parameter: Parameter) -> bool:
    return bool(parameter.param_type_name == "argument")


def is_flag(parameter: Parameter) -> bool:
    return not is_argument(parameter) and bool(parameter.is_flag)


def takes_several(parameter: Parameter) -> bool:
    return bool(parameter.multiple or parameter.nargs != 1)


def names_table(parameter: Parameter) -> bool:
    """Whether it names a file or folder of data that the command reads."""
    return parameter.metavar in _TABLES and parameter.name != "output"


def names_book(parameter: Parameter) -> bool:
    """Whether it takes a shipped book's name, or else a path."""
    return parameter.metavar in _BOOKS


def names_path(parameter: Parameter) -> bool:
    return parameter.metavar in (*_TABLES, *_OTHER_PATHS, *_BOOKS)


def names_day(parameter: Parameter) -> bool:
    """Whether its value is a day or ends in one, as `NAME=DATE` and `ISIN DATE` do."""
    metavar = parameter.metavar or ""
    return metavar in _DAYS or metavar.endswith("DATE")


def label(parameter: Parameter) -> str:
    """An option's long flag, or an argument's word in the usage line."""
    if is_argument(parameter):
        return str(parameter.metavar or parameter.name.upper()).rstrip(".")
    return str(max(parameter.opts, key=len))


def choices(command: Any, parameter: Parameter) -> tuple[str, ...]:
    """The words that a parameter may take; empty if it takes any."""
    declared = inspect.signature(command.callback).parameters.get(parameter.name)
    hint = declared.annotation if declared else None
    if get_origin(hint) is Annotated:
        hint = get_args(hint)[0]
    for each in (hint, *get_args(hint)):
        if get_origin(each) is Literal:
            return get_args(each)
    return ()


def several(value: Any) -> list[Any]:
    """A parameter's value as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]
