"""A draft that restates rules as they are in force, for the user to edit."""

from collections.abc import Collection, Iterator
from importlib.resources import files
from pathlib import Path

import yaml

from fwbrules.engine.rules import Rules

_HEAD = """\
# yaml-language-server: $schema={schema}
# Each rule stands as it is in force on that day. Edit what changes, and set each `cite` to its
# place in the new source.
source: {{title: {title}}}
effective: {day}
# note: What changes, in a sentence; the memo begins with it.

rules:"""
# These speak of the earlier text: its source, its being new, and its figures.
_LEFT_OUT = ("source", "new", "examples")


def scaffold(rules: Rules, names: Collection[str], source: str) -> str:
    """Raises `NotInForce` or `Undetermined` if a rule has no text on the day of `rules`."""
    schema = Path(str(files("fwbrules.loading") / "schema.json")).absolute().as_uri()
    head = _HEAD.format(schema=schema, title=_quoted(source), day=rules.on)
    # A draft outlasts the book's later amendments, and so must what it reads.
    ending = {name for change in rules.book.changes for name in change.repeals}
    needed = [*names, *(n for name in names for n in rules.dependencies(name) if n in ending)]
    kept = dict.fromkeys(name for name in needed if name in names or name in rules)
    texts = ("\n".join(_restated(rules, name)) for name in kept)
    return f"{head}\n" + "\n\n".join(texts) + "\n"


def _restated(rules: Rules, name: str) -> Iterator[str]:
    """The lines of a rule, cut from its file so that a table keeps its layout."""
    rule = rules[name]
    text = rules.book.origin.texts[rule.place.file]
    documents = yaml.compose_all(text, yaml.BaseLoader)
    root = next(node for node in documents if isinstance(node, yaml.MappingNode))
    node = _entry(_entry(root, "rules"), name)
    # A rule may have its basis and its note from the top of its file, which is not copied.
    inherits_basis = rule.basis != "stated" and "basis" not in rule.written
    left_out = (*_LEFT_OUT, "note") if inherits_basis else _LEFT_OUT
    yield f"  {name}:"
    for key, value in node.value:
        if key.value not in left_out:
            yield from _copied(text, key, value, in_braces=bool(node.flow_style))
    if inherits_basis:
        yield f"    basis: {rule.basis}"
        if rule.note:
            yield f"    note: {_quoted(rule.note)}"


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
