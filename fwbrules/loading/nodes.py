"""YAML as plain text, lists and mappings that know their line.

PyYAML's own loaders read `17:30` as 1050 and `NO` as false, drop repeated keys and expand aliases,
so this builds on its parser's events.
"""

from collections.abc import Iterator
from typing import Any

import yaml

from fwbrules import ceilings
from fwbrules.errors import RulebookError, excerpt
from fwbrules.model.source import Place
from fwbrules.values.frozen import FrozenDict

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Scalar(str):
    place: Place


class Items(list[Any]):
    place: Place


class Fields(dict[Any, Any]):
    """Its keys are `Scalar`s too."""

    place: Place

    def key(self, name: str) -> Scalar:
        return next(key for key in self if key == name)  # type: ignore[no-any-return]

    def text(self, name: str) -> str | None:
        """A field for people, on one line."""
        return " ".join(self[name].split()) if name in self else None

    def flag(self, name: str) -> bool:
        return str(self.get(name)).lower() == "true"


Node = Scalar | Items | Fields


def plain(node: Node) -> Any:
    """The same content without the lines, and frozen."""
    if isinstance(node, Fields):
        return FrozenDict({str(key): plain(value) for key, value in node.items()})
    return tuple(map(plain, node)) if isinstance(node, Items) else str(node)


def parse_yaml(text: str, file: str, faults: list[RulebookError]) -> Node:
    """Repeated keys go to `faults`; any other fault is raised."""
    try:
        events = yaml.parse(text, _Loader)
        documents = [
            _Builder(events, file, faults).node(next(events), 1)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        raise _syntax_fault(error, text, file) from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise RulebookError("holds a control character", file, line) from None
    documents = [document for document in documents if document != ""]
    if not documents:
        raise RulebookError("is empty", file, 1)
    if len(documents) > 1:
        raise documents[1].place.fault("holds a second document; give each change its own file")
    return documents[0]


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, file: str) -> RulebookError:
    lines = text.splitlines() or [""]
    line = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    message = f"is not valid YAML: {error.problem}"
    if error.context_mark and error.context_mark.line < line:
        message += f" ({error.context} from line {error.context_mark.line + 1})"
    if lines[line].lstrip(" ").startswith("\t"):
        message += "; indent with spaces, not tabs"
    elif "cannot start any token" in message or "mapping values" in message:
        message += "; put quotes around a text that starts with % or holds ': '"
    return RulebookError(message, file, line + 1)


class _Builder:
    def __init__(self, events: Iterator[Any], file: str, faults: list[RulebookError]) -> None:
        self.events = events
        self.file = file
        self.faults = faults

    def node(self, event: Any, depth: int) -> Node:
        place = Place(self.file, event.start_mark.line + 1)
        if type(event) is yaml.AliasEvent:
            raise place.fault("holds an alias; write the value out, or name it as a rule")
        if event.tag:
            raise place.fault(f"holds the tag {excerpt(event.tag)}; a rulebook has no tags")
        if depth > ceilings.YAML_DEPTH:
            raise place.fault(f"is nested more than {ceilings.YAML_DEPTH} deep")
        node: Node
        if type(event) is yaml.ScalarEvent:
            node = Scalar(event.value)
        elif type(event) is yaml.SequenceStartEvent:
            node = Items(self.children(depth))
        else:
            node = self.fields(self.children(depth))
        node.place = place
        return node

    def children(self, depth: int) -> Iterator[Node]:
        for event in self.events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield self.node(event, depth + 1)

    def fields(self, children: Iterator[Node]) -> Fields:
        fields, lines = Fields(), dict[str, int]()
        for key in children:
            value = next(children)
            if not isinstance(key, Scalar):
                raise key.place.fault("has a list or mapping as a key; put quotes around text")
            if key in fields:
                message = f"duplicate key '{excerpt(key)}' (first on line {lines[key]})"
                self.faults.append(key.place.fault(message))
            else:
                fields[key], lines[key] = value, key.place.line
        return fields
