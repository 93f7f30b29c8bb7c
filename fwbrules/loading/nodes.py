"""From the text of a YAML file to plain texts, lists and mappings that know their line.

PyYAML's own loaders read `17:30` as 1050 and `NO` as false, drop repeated keys and expand aliases,
so this builds on its parser's events.
"""

from collections.abc import Callable, Collection, Iterator
from typing import Any

import yaml

from fwbrules import ceilings
from fwbrules.errors import RulebookError, excerpt
from fwbrules.model.source import Place
from fwbrules.values.frozen import FrozenDict


class Scalar(str):
    """A single value as it is written. It is a `str`, since jsonschema validates it as one."""

    __slots__ = ("place",)
    place: Place

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


class ListNode(tuple[Any, ...]):
    """A list of nodes."""

    place: Place


class Fields(FrozenDict[Any, Any]):
    """A mapping of nodes. Its keys are `Scalar`s, so they know their line too."""

    __slots__ = ("place",)
    place: Place

    def without(self, names: Collection[str]) -> "Fields":
        rest = Fields({key: value for key, value in self.items() if key not in names})
        rest.place = self.place
        return rest

    def key(self, name: str) -> Scalar:
        """The key itself, for its line."""
        return next(key for key in self if key == name)  # type: ignore[no-any-return]

    def text(self, name: str) -> str | None:
        """A field for people, on one line."""
        return " ".join(self[name].split()) if name in self else None

    def flag(self, name: str) -> bool:
        return str(self.get(name)).lower() == "true"


Node = Scalar | ListNode | Fields


def parse_yaml(text: str, file: str, faults: list[RulebookError]) -> Node:
    """The one document of a file. Repeated keys go to `faults`; any other fault is raised."""
    try:
        documents = [node for node in _Builder(text, file, faults).documents() if node != ""]
    except yaml.MarkedYAMLError as error:
        raise _syntax_fault(error, text, file) from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise RulebookError("holds a control character", file, line) from None
    if not documents:
        raise RulebookError("is empty", file, 1)
    if len(documents) > 1:
        raise documents[1].place.fault("holds a second document; give each change its own file")
    return documents[0]


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, file: str) -> RulebookError:
    """PyYAML's complaint, with a hint where the character that it stopped at suggests one."""
    lines = text.splitlines() or [""]
    mark = error.problem_mark
    line = min(mark.line if mark else 0, len(lines) - 1)
    stopped_at = lines[line][mark.column : mark.column + 1] if mark else ""
    message = f"is not valid YAML: {error.problem}"
    if error.context_mark and error.context_mark.line < line:
        message += f" ({error.context} from line {error.context_mark.line + 1})"
    if lines[line].lstrip(" ").startswith("\t"):
        message += "; indent with spaces, not tabs"
    elif isinstance(error, yaml.scanner.ScannerError) and stopped_at in ("%", "@", "`", ":"):
        message += "; put quotes around a text that starts with % or holds ': '"
    return RulebookError(message, file, line + 1)


class _Builder:
    """Builds nodes from the parser's events."""

    def __init__(self, text: str, file: str, faults: list[RulebookError]) -> None:
        self.next: Callable[[], Any] = yaml.CBaseLoader(text).get_event
        self.place = Place(file, 1)
        self.faults = faults

    def documents(self) -> Iterator[Node]:
        while event := self.next():
            if type(event) is yaml.DocumentStartEvent:
                yield self.node(self.next(), 1)

    def node(self, event: Any, depth: int) -> Node:
        kind, line = type(event), event.start_mark.line + 1
        if line != self.place.line:
            self.place = Place(self.place.file, line)
        place = self.place
        if kind is yaml.AliasEvent:
            raise place.fault("holds an alias; write the value out, or name it as a rule")
        if event.tag:
            raise place.fault(f"holds the tag {excerpt(event.tag)}; a rulebook has no tags")
        node: Node
        if kind is yaml.ScalarEvent:
            node = Scalar(event.value)
        elif depth > ceilings.YAML_DEPTH:
            raise place.fault(f"is nested more than {ceilings.YAML_DEPTH} deep")
        elif kind is yaml.SequenceStartEvent:
            node = self.items(depth + 1)
        else:
            node = self.fields(depth + 1)
        node.place = place
        return node

    def items(self, depth: int) -> ListNode:
        items = []
        while type(event := self.next()) is not yaml.SequenceEndEvent:
            items.append(self.node(event, depth))
        return ListNode(items)

    def fields(self, depth: int) -> Fields:
        fields: dict[Scalar, Node] = {}
        while type(event := self.next()) is not yaml.MappingEndEvent:
            key, value = self.node(event, depth), self.node(self.next(), depth)
            if type(key) is not Scalar:
                raise key.place.fault("has a list or mapping as a key; put quotes around text")
            if fields.setdefault(key, value) is not value:
                self.faults.append(key.place.fault(f"duplicate key '{excerpt(key)}'"))
        return Fields(fields)
