"""`--config`: a command's arguments and options, read from a TOML file.

A key is an option without its dashes, or an argument in small letters. Keys under `[measure]` are
for that command alone, and those at the top are shared.
"""

import os
from collections.abc import Callable, Collection, Mapping
from datetime import date, time
from typing import Any

from fwbrules.cli import parameters
from fwbrules.cli.options import is_today, iso_day
from fwbrules.cli.parameters import Parameter
from fwbrules.errors import Error, InputError, excerpt, suggestion
from fwbrules.loading.files import find_folder, is_shipped, read_text
from fwbrules.values.dates import to_date


def read_config(
    file: str, command: Any, names: Collection[str], command_named: Callable[[str], Any]
) -> dict[str, Any]:
    """The values that `file` holds for `command`, by the names of its parameters.

    `names` are those of all commands, and `command_named` sets one of them up.
    """
    shared, tables = {}, {}
    for key, value in _parsed(file).items():
        if key in names and isinstance(value, dict):
            tables[key] = value
        else:
            shared[key] = value
    known, own = _keys(command), tables.get(command.name, {})
    for key in (*shared, *own):
        if key in known:
            continue
        if key in own or not any(key in _keys(command_named(name)) for name in tables):
            raise InputError(_unknown(key, command, [*known, *names]), file)
    values, folder = {}, os.path.dirname(file)  # noqa: PTH120
    for key, value in (shared | own).items():
        if key in known:
            try:
                values[known[key].name] = _value(command, known[key], value, folder)
            except ValueError as error:
                raise InputError(f"{key} {error}", file) from None
    return values


def settled_arguments(
    command: Any, typed: dict[str, Any], configured: dict[str, Any]
) -> dict[str, str]:
    """The first arguments that the file holds and the command line leaves out.

    So `check --config desk.toml quotes.csv` takes its book and rule from the file.
    """
    arguments = list(filter(parameters.is_argument, command.params))
    words = [w for each in arguments for w in parameters.several(typed.get(each.name))]
    words = [word for word in words if isinstance(word, str)]
    if any(each.metavar == "NAME=VALUE" for each in arguments):
        words = [word for word in words if "=" not in word]
    lacking = sum(each.required for each in arguments) - len(words)
    settled = {}
    for argument in arguments:
        value = configured.get(argument.name)
        if not isinstance(value, str):
            continue
        is_left_out = parameters.names_book(argument) and words and not _is_book(words[0])
        if is_left_out or lacking > 0:
            settled[argument.name] = value
            lacking -= 1
    return settled


def _is_book(word: str) -> bool:
    try:
        find_folder(word)
    except InputError:
        return False
    return True


def _parsed(file: str) -> dict[str, Any]:
    import tomllib  # only a run with a file pays for it

    try:
        return tomllib.loads(read_text(file), parse_float=str)
    except Error as error:
        raise InputError(error.message, file, error.line) from None
    except (ValueError, RecursionError) as error:
        hint = "text goes in quotes, and a path with \\ in single quotes"
        raise InputError(f"is not valid TOML: {error}; {hint}", file) from None


def _keys(command: Any) -> dict[str, Parameter]:
    keys = {}
    for parameter in command.params:
        label = parameters.label(parameter)
        key = parameter.name if "=" in label else label.removeprefix("--").lower()
        if key != "config":
            keys[key] = parameter
    return keys


def _unknown(key: str, command: Any, known: list[str]) -> str:
    advice = suggestion(key, known) or (
        f"; `fwbrules {command.name} --help` lists them, and another command's go under [its name]"
    )
    return f"'{excerpt(key)}' is no option of {command.name}{advice}"


def _value(command: Any, parameter: Parameter, given: object, folder: str) -> object:
    """What the command line would have given. Raises `ValueError` with the end of a sentence."""
    if parameters.is_flag(parameter):
        if not isinstance(given, bool):
            raise ValueError(f"must be true or false, without quotes (got {excerpt(given)})")
        return given
    if isinstance(given, Mapping):
        if not parameters.takes_several(parameter) or parameters.names_path(parameter):
            raise ValueError("cannot be a table")
        words = [f"{name}={_text(value)}" for name, value in given.items()]
    else:
        words = [_text(each) for each in parameters.several(given)]
    words = [_checked(command, parameter, word, folder) for word in words]
    if parameter.multiple or parameter.nargs == -1:
        return words or None
    if len(words) != parameter.nargs:
        wanted = "one value" if parameter.nargs == 1 else f"a list of {parameter.metavar}"
        raise ValueError(f"takes {wanted} (got {len(words)})")
    return words[0] if parameter.nargs == 1 else words


def _text(value: object) -> str:
    if isinstance(value, list | dict):
        raise ValueError("cannot hold a list or table within another")
    if isinstance(value, bool):
        return "true" if value else "false"
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _checked(command: Any, parameter: Parameter, word: str, folder: str) -> str:
    allowed = parameters.choices(command, parameter)
    if allowed and word not in allowed:
        raise ValueError(f"must be one of {', '.join(allowed)} (got {excerpt(word)})")
    if parameter.metavar == "DATE" and not is_today(word):
        try:
            to_date(iso_day(word))
        except ValueError as error:
            raise ValueError(f"{error} (got {excerpt(word)})") from None
    if not parameters.names_path(parameter) or word == "-":
        return word
    if parameters.names_book(parameter) and is_shipped(word):
        return word
    if not word or min(word) < " ":
        raise ValueError(f"is no path (got {excerpt(word)}); a path with \\ goes in single quotes")
    # Unlike a `Path`, this keeps the ./ that tells a folder from a shipped book.
    return os.path.join(folder, os.path.expanduser(word))  # noqa: PTH111, PTH118
