"""A book as plain data: its texts as trees, and what each change does to each rule."""

import ast
from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta
from typing import Any, assert_never

from fwbrules import ceilings
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import CODES, GAP_CODES, Caveat, reading
from fwbrules.engine.result import adoptions
from fwbrules.engine.version import ChangeState, Version
from fwbrules.model import bodies
from fwbrules.model.bodies import Band
from fwbrules.model.change import Change
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.release import __version__
from fwbrules.values.calendar import Calendar
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown, describe
from fwbrules.values.numbers import number_text
from fwbrules.values.period import Period
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE, SPELLINGS, UNITS

FORMAT = 1
Data = dict[str, Any]
_CEILINGS = (
    "book_files",
    "book_bytes",
    "book_file_bytes",
    "yaml_depth",
    "formula_length",
    "formula_depth",
    "rule_chain",
    "chain_depth",
    "depth_of_a_rule",
    "rule_applications",
    "event_datings",
    "number_digits",
    "number_exponent",
    "computed_digits",
    "computed_word_length",
    "period_years",
)


def exported_rules(book: Book, only: Collection[str] = ()) -> list[str]:
    """The rules of `only` and all that any text of theirs reads; without `only`, every rule."""
    for name in only:
        book.history(name)  # which refuses an unknown rule
    kept, unread = set(only or book.rule_names), list(only)
    while unread:
        name = unread.pop()
        reads = {read for text in book.texts if text.id == name for read in text.reads}
        further = (reads & book.rule_names) - kept
        kept |= further
        unread += further
    return sorted(kept)


def description(book: Book, only: Collection[str] = ()) -> Data:
    """What both the JSON and the JavaScript hold; `schema.json` explains each key."""
    names = exported_rules(book, only)
    texts = {
        rule: change
        for change in book.changes
        for rule in change.rules.values()
        if rule.id in names
    }
    positions = {rule: position for position, rule in enumerate(texts)}
    read = {*names, *(name for rule in texts for name in rule.reads)} if only else book.inputs
    unbegun = Version(book, tuple((change, ChangeState.FUTURE) for change in book.changes))
    periods = [(gap.first, gap.last, gap.rules, Caveat("gap", str(gap))) for gap in book.gaps]
    if book.verified_through != date.max:
        first = book.verified_through + timedelta(1) if book.verified_through else date.min
        periods.insert(0, (first, date.max, (), book.on(date.max).caveats[0]))
    return {
        "format": FORMAT,
        "fwbrules": __version__,
        **_fields(book, "name title coverage timezone drafts events"),
        "first_day": book.first_day and str(book.first_day),
        "caveats": [
            {"from": str(first), "to": str(last), "rules": rules, "caveat": caveat._asdict()}
            for first, last, rules, caveat in periods
        ],
        "caveat_codes": (*CODES, *GAP_CODES),
        "adopted": adoptions(book),
        "inputs": {name: _input(each) for name, each in book.inputs.items() if name in read},
        "input_names": sorted(book.input_names),
        "texts": [_text(rule, change) for rule, change in texts.items()],
        "initial": _states(unbegun, names, positions),
        "changes": [_change(book, change, names, positions) for change in book.changes],
        "calendar": book.calendar and _calendar(book.calendar),
        "units": [
            _fields(unit, "symbol dimension") | {"scale": str(unit.scale), "counts": unit.kind}
            for unit in UNITS.values()
        ],
        "spellings": SPELLINGS,
        "functions": list(FUNCTIONS),
        "ceilings": {name: getattr(ceilings, name.upper()) for name in _CEILINGS},
    }


def _fields(source: object, names: str) -> Data:
    return {name: getattr(source, name) for name in names.split()}


def _change(book: Book, change: Change, names: list[str], positions: Mapping[Rule, int]) -> Data:
    """When a change starts, and how it leaves its rules: applied, or while it awaits its event."""
    changed = [name for name in (*change.rules, *change.repeals) if name in names]

    def states(status: ChangeState) -> Data:
        return _states(Version(book, ((change, status),)), changed, positions)

    event = change.effective.event
    return {
        "start": str(change.effective.start({})),
        "event": event,
        "draft": change.draft,
        "outside": change.outside,
        "comes_last": change.rank({})[0] == date.max,
        "verified_through": change.verified_through and str(change.verified_through),
        "rules": states(ChangeState.APPLIED),
        "awaiting": event and states(ChangeState.PENDING),
    }


def _states(version: Version, names: Iterable[str], positions: Mapping[Rule, int]) -> Data:
    found: Data = {}
    for name in names:
        if text := version.texts.get(name):
            caveats = [caveat._asdict() for caveat in text.caveats]
            found[name] = {"text": positions[text.rule], "caveats": caveats}
        else:
            absence = version.absent[name]
            event = absence.change.effective.event if absence.kind == "pending" else None
            error = type(absence.error()).__name__
            found[name] = {"error": error, "reason": absence.reason, "awaits": event}
    return found


def _text(rule: Rule, change: Change) -> Data:
    return _fields(rule, "id title citation basis note verdict dated_by") | {
        "source": change.source.title,
        "draft": change.draft,
        "unit": rule.unit and rule.unit.symbol,
        "inputs": {name: _input(each) for name, each in rule.inputs.items()},
        "reads": list(rule.reads),
        "mentions": [mention[:2] for mention in rule.mentions()],
        "requires": [_body(rule, formula) for formula in rule.requires],
        "body": _body(rule, rule.body),
    }


def _body(rule: Rule, body: bodies.Body) -> Data:
    def grounded(grounds: bodies.Grounds) -> Data:
        caveats = [reading(rule.id, grounds)._asdict()] if grounds.basis == "inferred" else []
        return {
            "citation": grounds.citation,
            "source": grounds.citation.source.title,
            "note": grounds.note,
            "caveats": caveats,
        }

    match body:
        case bodies.Literal(value) | bodies.Duty(value):
            return {"body": "value", "value": _value(value)}
        case Formula(text, tree, names):
            return {"body": "formula", "formula": text, "tree": _tree(tree), "names": names}
        case bodies.LookupTable():
            tables = [part for part in rule.parts() if isinstance(part, bodies.LookupTable)]
            axes = [{"name": axis.name, "keys": [*map(_key, axis.keys)]} for axis in body.axes]
            return {
                "body": "table",
                "position": tables.index(body),
                "axes": axes,
                "cells": _value(body.cells),
            }
        case bodies.Cases():
            cases = [
                {"when": when and _body(rule, when), "then": _body(rule, then), **grounded(grounds)}
                for when, then, grounds in body.cases
            ]
            return {"body": "cases", "cases": cases}
        case bodies.AllOf(conditions, unless):
            each = [{"name": n, **_body(rule, test), **grounded(g)} for n, test, g in conditions]
            return {"body": "all_of", "conditions": each, "unless": unless and _body(rule, unless)}
        case bodies.Procedure():
            formulas = [_body(rule, formula) for formula in body.arguments.values()]
            return {"body": "procedure", "name": body.name, "arguments": formulas}
    assert_never(body)


def _tree(node: Any) -> list[Any]:
    match node:
        case ast.Name():
            return ["Name", node.id]
        case ast.Constant():
            return ["Value", _value(node.value)]
        case ast.Call(ast.Name(name), keywords=[]):
            return [name, *map(_tree, node.args)]
        case ast.Call(ast.Name(name)):
            return ["Apply", name, {each.arg: _tree(each.value) for each in node.keywords}]
    children = list(ast.iter_child_nodes(node))
    operator = next((child for child in children if not isinstance(child, ast.expr)), node)
    return [type(operator).__name__, *(_tree(child) for child in children if child is not operator)]


def _key(key: bodies.Key) -> Data:
    side = key.side if isinstance(key, Band) else "exactly"
    return {"side": side, "bound": _value(bodies.bound_of(key))}


def _value(value: Any) -> Any:
    match value:
        case None | bool() | str():
            return value
        case Quantity():
            number, amount = number_text(value.number), number_text(value.amount)
            unit = None if value.unit is BARE else value.unit.symbol
            return {"kind": "number", "number": number, "unit": unit, "amount": amount}
        case Period(base=(length, unit)):
            return {"kind": "period", "text": str(value), "count": length, "unit": unit}
        case Unknown():
            return {"kind": "unknown", "text": "unknown", "reason": value.reason}
        case tuple():
            return [*map(_value, value)]
        case dict():
            return {"kind": "mapping", "fields": _value(tuple(value.items()))}
    return {"kind": type(value).__name__, "text": describe(value)}


def _input(declared: Input) -> Data:
    units = declared.units if declared.kind == "number" else ()
    return _fields(declared, "title note accepts whole takes_none unique") | {
        "type": declared.kind,
        "units": [unit.symbol for unit in units],
        "bounds": {unit.symbol: [*map(_key, declared.bounds_in(unit))] for unit in units},
        "choices": _value(declared.choices),
        "fields": {name: _input(field) for name, field in declared.fields.items()},
        **({"default": _value(declared.default)} if declared.has_default else {}),
    }


def _calendar(calendar: Calendar) -> Data:
    years, weekend = calendar.years, calendar.weekend
    first, last = date(years[0], 1, 1), date(years[-1], 12, 31)
    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    weekdays = (day for day in days if day.weekday() not in weekend)
    return {
        "name": calendar.name,
        "first": first.year,
        "last": last.year,
        "weekend": sorted(day + 1 for day in weekend),
        "closed": [str(day) for day in weekdays if not calendar.is_open(day)],
    }
