"""Fingerprints: digests of the rules in force, and of one rule with all that it rests on."""

import json
from collections.abc import Mapping, Sequence
from hashlib import sha256

from fwbrules.model.contents import Contents
from fwbrules.model.rule import Rule


def fingerprint(
    book: Contents, rules: Mapping[str, Rule], pending: Mapping[str, Sequence[Rule]]
) -> str:
    """The digest of `rules` and of the inputs that they read.

    `pending` has the texts from which each rule that awaits an event may be answered.
    """
    possible = [rule for name in sorted(pending) for rule in pending[name]]
    inputs = book.written_inputs
    read = set(rules).union(*(rule.reads for rule in (*rules.values(), *possible)))
    content = [
        book.calendar and str(book.calendar),
        book.timezone,
        [[name, _deciding(inputs[name])] for name in sorted(read & inputs.keys())],
        [_content(rules[name]) for name in sorted(rules)],
        sorted(pending) + [_content(rule) for rule in possible],
    ]
    return sha256(json.dumps(content).encode()).hexdigest()[:16]


def fingerprints(
    book: Contents,
    rules: Mapping[str, Rule],
    pending: Mapping[str, Sequence[Rule]],
    absent: Mapping[str, str],
    rule: str,
) -> tuple[str, Mapping[str, str]]:
    """One digest of `rule` with all the rules that it rests on, and the digest of each of them.

    A rule without a text has the kind of its absence, from `absent`, in place of a digest.
    """
    found: dict[str, str] = {}
    names = [rule]
    for name in names:  # the list grows by what each rule reads
        if name in found:
            continue
        if name in rules:
            texts: Sequence[Rule] = [rules[name]]
            found[name] = fingerprint(book, {name: rules[name]}, {})
        else:
            texts = pending.get(name, ())
            found[name] = fingerprint(book, {}, {name: texts}) if texts else absent[name]
        names += (read for text in texts for read in text.reads if read in book.rule_names)
    parts = dict(sorted(found.items()))
    return sha256(json.dumps(parts).encode()).hexdigest()[:16], parts


def _content(rule: Rule) -> list[object]:
    return [rule.id, rule.citation, rule.basis, _deciding(rule.written)]


def _deciding(written: Mapping[str, object]) -> list[tuple[str, object]]:
    """The keys of a rule or an input that bear on an answer."""
    for_readers = ("title", "note", "examples", "binds")
    return sorted(item for item in written.items() if item[0] not in for_readers)
