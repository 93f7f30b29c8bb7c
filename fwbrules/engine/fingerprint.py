"""A digest of the rules in force."""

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


def _content(rule: Rule) -> list[object]:
    return [rule.id, rule.citation, rule.basis, _deciding(rule.written)]


def _deciding(written: Mapping[str, object]) -> list[tuple[str, object]]:
    return sorted(item for item in written.items() if item[0] not in ("title", "note", "examples"))
