"""A draft that restates rules as they are in force, for the user to edit."""

from collections.abc import Collection, Iterator
from importlib.resources import files

import yaml

from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, NotInForce, excerpt, suggestion
from fwbrules.model.obligation import Obligation
from fwbrules.model.rule import Rule

SCHEMA_FILE = "fwbrules.schema.json"
"""The copy of the schema that a draft names, beside it: the same on every machine."""

_HEAD = """\
# yaml-language-server: $schema=./{schema}
# Each text stands as it is in force on that day. Edit what changes, and set each `cite` to its
# place in the new source.
source: {{title: {title}}}
effective: {day}
# note: What changes, in a sentence; the memo begins with it.
# adopted: true  # once it is law for you, and no longer a what-if
"""
# These speak of the earlier text: its source, its being new, and its figures.
_LEFT_OUT = ("source", "new", "examples")


def scaffold(rules: Rules, names: Collection[str], source: str) -> str:
    """A draft from the day of `rules` on, which restates these rules and obligations.

    Raises `NotInForce` or `Undetermined` if one of them has no text on that day.
    """
    sections: dict[str, list[str]] = {"rules": [], "obligations": []}
    for name in dict.fromkeys(names):
        text: Rule | Obligation
        if name in rules.obligations:
            section, text = "obligations", rules.obligations[name]
        elif name in rules.book.obligation_names:
            raise NotInForce(f"the obligation {name} is not in force on {rules.on}")
        elif name in rules.book.rule_names:
            section, text = "rules", rules[name]
        else:
            hint = suggestion(name, rules.book.rule_names | rules.book.obligation_names)
            raise InputError(f"no rule or obligation '{excerpt(name)}' in {rules.book.name}{hint}")
        if name in rules.book.migrated:
            raise InputError(f"{name} is in no file of this copy of the book; use a newer copy")
        file = rules.book.origin.texts[text.place.file]
        sections[section].append("\n".join(_restated(file, section, text)))
    parts = [_HEAD.format(schema=SCHEMA_FILE, title=_quoted(source), day=rules.on)]
    for section, texts in sections.items():
        if texts:
            parts.append(f"{section}:\n" + "\n\n".join(texts) + "\n")
    return "\n".join(parts)


def schema() -> str:
    """The JSON Schema of a change, for an editor."""
    return (files("fwbrules.loading") / "schema.json").read_text("utf-8")


def _restated(file: str, section: str, text: Rule | Obligation) -> Iterator[str]:
    """The lines of a text, cut from its file so that a table keeps its layout."""
    documents = yaml.compose_all(file, yaml.BaseLoader)
    root = next(node for node in documents if isinstance(node, yaml.MappingNode))
    node = _entry(_entry(root, section), text.id)
    # A rule may have its basis and its note from the top of its file, which is not copied.
    inherits_basis = text.basis != "stated" and "basis" not in text.written
    left_out = (*_LEFT_OUT, "note") if inherits_basis else _LEFT_OUT
    yield f"  {text.id}:"
    for key, value in node.value:
        if key.value not in left_out:
            yield from _copied(file, key, value, in_braces=bool(node.flow_style))
    if inherits_basis:
        yield f"    basis: {text.basis}"
        if text.note:
            yield f"    note: {_quoted(text.note)}"


def _copied(text: str, key: yaml.Node, value: yaml.Node, *, in_braces: bool) -> Iterator[str]:
    """The lines of one key and its value, indented as the key of a rule."""
    first, *others = text[key.start_mark.index : value.end_mark.index].splitlines()
    column = key.start_mark.column
    # A block reaches up to the next key, over any blank lines and comments.
    while others and (not others[-1].strip() or "#" in others[-1][: column + 1]):
        others.pop()
    yield f"    {first}"
    for line in others:
        if in_braces or line[:column].strip():  # its indentation means nothing
            yield f"      {line.lstrip()}".rstrip()
        else:
            yield f"    {line[column:]}".rstrip()


def _entry(mapping: yaml.Node, name: str) -> yaml.MappingNode:
    entry: yaml.MappingNode = next(value for key, value in mapping.value if key.value == name)
    return entry


def _quoted(text: str) -> str:
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=10**9).rstrip()
