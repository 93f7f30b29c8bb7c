"""The record of an answer, or of why there is none: all that it takes to ask again."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, Any

from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError
from fwbrules.model.contents import Contents
from fwbrules.model.inputs import Input
from fwbrules.model.source import Citation
from fwbrules.release import __version__
from fwbrules.values.literals import Unknown, Value, describe, for_caller, for_json, unit_of
from fwbrules.values.numbers import to_decimal
from fwbrules.values.quantity import Quantity

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

SETTINGS = ("events", "strict", "known_on", "accept")
"""The arguments of `Book.on` that a record keeps under their own names."""


def bare_record(
    book: Contents, rule: str, on: object, inputs: Mapping[str, Any], settings: Mapping[str, object]
) -> dict[str, Any]:
    """The question alone, which is all there is to record of a day that the book does not cover."""
    return {
        "book": book.origin.label,
        "rule": rule,
        "on": for_json(on),
        **dict.fromkeys(("outcome", "value", "unit", "text", "citation", "url")),
        "inputs": {name: entry(value) for name, value in inputs.items()},
        "unread_inputs": {},
        "failures": [],
        "caveats": [],
        **dict.fromkeys(("fingerprint", "rule_fingerprint", "rests_on")),
        **for_json(settings),
        "book_path": book.origin.path,
        "drafts": list(book.drafts),
        "version": __version__,
    }


def record(
    rules: "Rules",
    rule: str,
    supplied: Mapping[str, Value],
    read: Mapping[str, Any],
    citation: Citation | None,
) -> dict[str, Any]:
    """The question and the rules that it met. `read` is `Result.inputs`.

    An input that was not read is kept too, since a corrected rule may read it.
    """
    version = rules.version
    declared = version.signature(rule).inputs
    given = {name: entry(value, declared.get(name)) for name, value in supplied.items()}
    inputs = {name: given.pop(name, None) or for_json(read[name]._asdict()) for name in read}
    inputs |= {name: given.pop(name) for name in list(given) if "unknown" in given[name]}
    digest, parts = version.fingerprints(rule)
    settings = {name: getattr(rules, name) for name in SETTINGS}
    return bare_record(version.book, rule, rules.on, {}, settings) | {
        "citation": citation and str(citation),
        "url": citation.source.url if citation else None,
        "inputs": inputs,
        "unread_inputs": given,
        "fingerprint": version.fingerprint,
        "rule_fingerprint": digest,
        "rests_on": dict(parts),
    }


def answered(value: Value, failures: Iterable[Any], caveats: Iterable[Caveat]) -> dict[str, Any]:
    return {
        "outcome": ("passed" if value else "failed") if isinstance(value, bool) else "answered",
        **figure(value),
        "text": describe(value),
        "failures": [failure.to_dict() for failure in failures],
        "caveats": [caveat._asdict() for caveat in caveats],
    }


def refusal(rules: "Rules", rule: str, supplied: Mapping[str, Value]) -> dict[str, Any]:
    """Without an answer there is no path, so every input counts as read. It may be unparsed."""
    parsed = dict(supplied)
    for side, name in product(rules.sides(rule) or [rules], supplied):
        with suppress(InputError):
            parsed |= side.parse(rule, {name: supplied[name]})
    text = rules.version.texts.get(rule)
    found = record(rules, rule, parsed, {}, text.rule.citation if text else None)
    inputs = found["inputs"] | found["unread_inputs"]
    return found | {"inputs": inputs, "unread_inputs": {}}


def entry(value: Value, declared: Input | None = None) -> dict[str, Any]:
    """A supplied input."""
    if isinstance(value, Unknown):
        return {"value": None, "unit": None, "origin": "supplied", "unknown": value.reason}
    return {**figure(value, declared), "origin": "supplied"}


def figure(value: Value, declared: Input | None = None) -> dict[str, Any]:
    """`value` and `unit`, and `exact` where these two lose something.

    >>> from fwbrules.values.quantity import with_unit
    >>> figure(with_unit(Fraction(1, 3), "EUR"))
    {'value': '0.3333333333333333333333333333', 'unit': 'EUR', 'exact': '1/3'}
    """
    shown, exact = for_json(for_caller(value)), _exact(value, declared)
    return {"value": shown, "unit": unit_of(value)} | ({"exact": exact} if exact != shown else {})


def _exact(value: Value, declared: Input | None, *, nested: bool = False) -> Any:
    if isinstance(value, tuple):
        return [_exact(item, declared) for item in value]
    if isinstance(value, dict):
        fields = declared.fields if declared else {}
        return {str(k): _exact(item, fields.get(k), nested=True) for k, item in value.items()}
    text = for_json(for_caller(value))
    if isinstance(value, Quantity):
        if isinstance(number := value.number, Fraction) and to_decimal(number) != number:
            text = str(number)
        if nested and declared and len(declared.units) > 1:
            text += f" {value.unit.symbol}"
    return text
