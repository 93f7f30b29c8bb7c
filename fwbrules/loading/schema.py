"""Validation against the published JSON Schema, worded for the author of the file."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

from jsonschema import Draft202012Validator, ValidationError, validators

from fwbrules.errors import RulebookError, excerpt, suggestion
from fwbrules.loading.nodes import Fields, ListNode, Node, Scalar

SCHEMA = Path(__file__).with_name("schema.json")

_TYPES = {"object": "a mapping of keys to values", "array": "a list"}


@cache
def _validator(kind: str) -> Any:
    definitions = json.loads(SCHEMA.read_text(encoding="utf-8"))["$defs"]
    types = Draft202012Validator.TYPE_CHECKER.redefine(
        "array", lambda _, v: isinstance(v, ListNode)
    )
    validator = validators.extend(Draft202012Validator, type_checker=types)  # type: ignore[no-untyped-call]
    return validator({"$ref": f"#/$defs/{kind}", "$defs": definitions})


def schema_faults(root: Node, kind: str) -> Iterator[tuple[tuple[Any, ...], RulebookError]]:
    """Each fault of a `book` or a `change`, with the keys that lead to it."""
    for error in _validator(kind).iter_errors(root):
        path = tuple(error.absolute_path)
        if "propertyNames" in error.schema_path:
            path = (*path, error.instance)
        if error.validator in ("oneOf", "anyOf") and not isinstance(error.instance, Fields):
            continue  # its type is reported
        name = ".".join(excerpt(part + 1 if isinstance(part, int) else part) for part in path)
        for node, message in _messages(error, _key_or_node(root, path)):
            yield path, node.place.fault(f"{name or 'the file'} {message}")


def _key_or_node(node: Any, path: tuple[Any, ...]) -> Any:
    """What stands on the line that a person would look at: a block starts below its key."""
    for part in path[:-1]:
        node = node[part]
    if not path:
        return node
    return node.key(path[-1]) if isinstance(node, Fields) else node[path[-1]]


def _messages(error: ValidationError, node: Node) -> Iterator[tuple[Node, str]]:
    instance: Any = error.instance
    schema: Any = error.schema
    demand: Any = error.validator_value
    got = f" (got {excerpt(instance)})" if isinstance(instance, Scalar) else ""
    match error.validator:
        case "additionalProperties":
            for key in instance:
                if key not in schema["properties"]:
                    hint = suggestion(key, schema["properties"])
                    yield key, f"has the unknown key '{excerpt(key)}'{hint}"
        case "required":
            strange = [key for key in instance if key not in schema["properties"]]
            # A misspelt key is one fault, and is reported as unknown.
            lacking = [k for k in demand if k not in instance and not suggestion(k, strange)]
            if lacking:
                yield node, "lacks " + " and ".join(f"'{key}'" for key in lacking)
        case "dependentRequired":
            for key, (needed,) in demand.items():
                if key in instance and needed not in instance:
                    yield instance.key(key), f"has '{key}' without '{needed}'"
        case _ if "errorMessage" in schema:
            yield node, schema["errorMessage"] + got
        case "type":
            yield node, f"must be {_TYPES[demand]}{got}"
        case "enum":
            yield node, f"must be one of {', '.join(demand)}{got}"
        case "maxProperties":
            yield node, "must have one key only"
        case _:
            yield node, "must not be empty"


def unknown_settings(node: Fields) -> Iterator[tuple[str, RulebookError]]:
    """A calendar or timezone that does not exist, which no schema can tell."""
    from holidays import list_supported_financial

    for key, known, example in (
        ("calendar", list_supported_financial, "XETR"),
        ("timezone", available_timezones, "Europe/Berlin"),
    ):
        if key in node and node[key] not in known():
            message = f"unknown {key} '{excerpt(node[key])}'; give one such as {example}"
            yield key, node[key].place.fault(message)
