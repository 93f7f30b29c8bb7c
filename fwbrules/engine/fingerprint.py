"""Digests of the rules in force: of all, and of one with what it rests on."""

import json
from collections.abc import Iterable, Mapping
from hashlib import sha256

from fwbrules.model.contents import Contents
from fwbrules.model.rule import Rule


def fingerprint(book: Contents, rules: Mapping[str, Rule], pending: Iterable[str]) -> str:
    inputs = book.written_inputs
    read = set(rules).union(*(rule.reads for rule in rules.values()))
    content = [
        book.calendar and book.calendar.name,
        book.timezone,
        [[name, _deciding(inputs[name])] for name in sorted(read & inputs.keys())],
        [_content(rules[name]) for name in sorted(rules)],
        sorted(pending),
    ]
    return sha256(json.dumps(content).encode()).hexdigest()[:16]


def fingerprints(
    book: Contents, rules: Mapping[str, Rule], absent: Mapping[str, str], names: Iterable[str]
) -> tuple[str, Mapping[str, str]]:
    """The digest of the rules `names`, and of each alone. `absent` says why one has no text."""
    parts = {
        name: fingerprint(book, {name: rules[name]}, ()) if name in rules else absent.get(name, "")
        for name in sorted(names)
    }
    return sha256(json.dumps(parts).encode()).hexdigest()[:16], parts


def _content(rule: Rule) -> list[object]:
    return [rule.id, rule.citation, rule.basis, _deciding(rule.written)]


def _deciding(written: Mapping[str, object]) -> list[tuple[str, object]]:
    return sorted(item for item in written.items() if item[0] not in ("title", "note", "examples"))
