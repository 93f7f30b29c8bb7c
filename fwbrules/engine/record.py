"""The record of an answer, or of why there is none: all that it takes to ask again."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, Any

from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError, expect
from fwbrules.model.contents import Contents
from fwbrules.model.inputs import Input
from fwbrules.model.rule import passed
from fwbrules.model.source import Citation
from fwbrules.release import __version__
from fwbrules.values.calendar import holidays_version
from fwbrules.values.literals import (
    Unknown,
    Value,
    describe,
    for_json,
    for_record,
    unit_of,
)
from fwbrules.values.numbers import number_text, to_decimal
from fwbrules.values.quantity import Quantity

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

SETTINGS = ("events", "strict", "known_on", "accept")
"""The arguments of `Book.on` that a record keeps under their own names."""
_OUTCOMES = {True: "passed", False: "failed", None: "answered"}


def bare_record(
    book: Contents,
    rule: str,
    on: object,
    inputs: Mapping[str, Any],
    settings: Mapping[str, Any],
    labels: Mapping[str, object] | None = None,
) -> dict[str, Any]:
    """The question alone, which is all there is to record of a day that the book does not cover."""
    if labels is not None:
        expect("labels", labels, Mapping, "a mapping of names to values")
    return {
        "book": book.origin.label,
        "rule": rule,
        "on": str(on),
        "labels": for_json(labels) if labels else {},
        "outcome": None,
        "verdict": None,
        "value": None,
        "unit": None,
        "text": None,
        "citation": None,
        "url": None,
        "inputs": {name: entry(value) for name, value in inputs.items()},
        "unread_inputs": {},
        "failures": [],
        "caveats": [],
        "fingerprint": None,
        "rule_fingerprint": None,
        "rests_on": None,
        "events": {name: describe(day) for name, day in (settings.get("events") or {}).items()},
        "strict": settings.get("strict", False),
        "known_on": for_json(settings.get("known_on")),
        "accept": list(settings.get("accept", ())),
        "book_path": book.origin.path,
        "drafts": list(book.drafts),
        "adopted": list(book.adopted_titles),
        "verified_through": book.verified_through and book.verified_through.isoformat(),
        "verified_by": book.verified_by,
        "holidays": holidays_version() if book.calendar else None,
        "version": __version__,
    }


def record(
    rules: "Rules",
    rule: str,
    supplied: Mapping[str, Value],
    given: Mapping[str, Any],
    read: Mapping[str, tuple[Value, str]],
    citation: Citation | None,
    labels: Mapping[str, object] | None = None,
) -> dict[str, Any]:
    """The question and the rules that it met.

    `supplied` has the validated inputs, `given` all that the caller gave, and `read` the
    value and origin of each input that was read. One that was not read is kept too, since an
    amended rule may read it.
    """
    version, book = rules.version, rules.book
    declared = version.signature(rule).inputs
    unread = {name: entry(value, declared.get(name)) for name, value in supplied.items()}
    inputs = {}
    for name, (value, origin) in read.items():
        if name in unread:
            inputs[name] = unread.pop(name)
        else:
            inputs[name] = {**figure(value), "origin": origin}
    # Reading an unknown input leaves no value behind, so each of them counts as read.
    inputs |= {name: unread.pop(name) for name in list(unread) if "unknown" in unread[name]}
    for name, value in given.items():
        if name not in supplied and name in book.input_names:
            unread[name] = _entry_of_another_rule(book.inputs.get(name), value)
    digest, parts = version.fingerprints(rule)
    return bare_record(book, rule, rules.on, {}, rules.stance, labels) | {
        "citation": citation and str(citation),
        "url": citation.source.url if citation else None,
        "inputs": inputs,
        "unread_inputs": unread,
        "fingerprint": version.fingerprint,
        "rule_fingerprint": digest,
        "rests_on": dict(parts),
    }


def _entry_of_another_rule(declared: Input | None, given: Any) -> dict[str, Any]:
    """An input that the rule ignored: as the book reads it, or else as it was given."""
    if declared:
        with suppress(InputError):
            return entry(declared.parse(given), declared)
    return entry(given)


def answered(
    value: Value, failures: Iterable[Any], caveats: Iterable[Caveat], verdict: str = "met"
) -> dict[str, Any]:
    """The part of a record that holds the answer."""
    return {
        "outcome": _OUTCOMES[passed(value, verdict)],
        "verdict": verdict if isinstance(value, bool) else None,
        **figure(value),
        "text": describe(value),
        "failures": [failure.to_dict() for failure in failures],
        "caveats": [caveat._asdict() for caveat in caveats],
    }


def refusal(
    rules: "Rules",
    rule: str,
    given: Mapping[str, Any],
    labels: Mapping[str, object] | None = None,
) -> dict[str, Any]:
    """The record of a question without an answer. It took no path, so every input counts as read.

    An input that the rule refuses or ignores is kept as it was given.
    """
    parsed = dict(given)
    for side, name in product(rules.sides(rule) or [rules], given):
        with suppress(InputError):
            parsed |= side.parse(rule, {name: given[name]})
    text = rules.version.texts.get(rule)
    found = record(rules, rule, parsed, {}, {}, text.rule.citation if text else None, labels)
    inputs = found["inputs"] | found["unread_inputs"]
    return found | {"inputs": inputs, "unread_inputs": {}}


def entry(value: Value, declared: Input | None = None) -> dict[str, Any]:
    """A supplied input."""
    if isinstance(value, Unknown):
        return {"value": None, "unit": None, "origin": "supplied", "unknown": value.reason}
    written = figure(value, declared)
    written["origin"] = "supplied"
    return written


def figure(value: Value, declared: Input | None = None) -> dict[str, Any]:
    """`value` and `unit`, and `exact` where these two lose something.

    >>> from fwbrules.values.quantity import with_unit
    >>> figure(with_unit(Fraction(1, 3), "EUR"))
    {'value': '0.3333333333333333333333333333', 'unit': 'EUR', 'exact': '1/3'}
    """
    if type(value) is Quantity and type(number := value.number) is Decimal:  # it loses nothing
        return {"value": number_text(number), "unit": value.unit.symbol or None}
    if value is None or type(value) in (bool, str):
        return {"value": value, "unit": None}
    shown, exact = for_record(value), _exact(value, declared)
    return {"value": shown, "unit": unit_of(value)} | ({"exact": exact} if exact != shown else {})


def _exact(value: Value, declared: Input | None, *, nested: bool = False) -> Any:
    if isinstance(value, tuple):
        return [_exact(item, declared) for item in value]
    if isinstance(value, dict):
        fields = declared.fields if declared else {}
        return {str(k): _exact(item, fields.get(k), nested=True) for k, item in value.items()}
    text = for_record(value)
    if isinstance(value, Quantity):
        if isinstance(number := value.number, Fraction) and to_decimal(number) != number:
            text = str(number)
        if nested and declared and len(declared.units) > 1:
            text += f" {value.unit.symbol}"
    return text
