"""The JSON form: each text with its days, and test vectors on and beside each limit."""

import ast
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

from fwbrules.engine.book import Book, Day
from fwbrules.engine.evaluation import Evaluation
from fwbrules.engine.result import answer
from fwbrules.engine.rules import Rules
from fwbrules.engine.solving.sweep import NotLinear, sweep
from fwbrules.errors import Error, InputError
from fwbrules.exporting.description import Data, description
from fwbrules.model.bodies import LookupTable, bound_of
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values.literals import Value, for_json
from fwbrules.values.numbers import number_text
from fwbrules.values.quantity import Quantity

_DAY = timedelta(days=1)
Turns = dict[object, list[tuple[Any, Any]]]
"""Each table cell and each outcome of a comparison on a path, with the values compared."""


def figures(book: Book, events: Mapping[str, Day] | None = None) -> Data:
    """What `export --to json` writes."""
    data, tested = description(book), dict[str, list[Data]]()
    texts = {
        rule: text | {"valid": []} for rule, text in zip(book.texts, data["texts"], strict=True)
    }
    for first, last in book.spans(events):
        rules, eve = book.on(first, events=events), str(max(first, date.min + _DAY) - _DAY)
        for name in sorted(book.rule_names):
            awaits = None if name in rules else rules.absent[name].change.effective.event
            sides = (side.version.texts.get(name) for side in rules.sides(name) or [rules])
            for spans in (texts[rule]["valid"] for rule in {text.rule for text in sides if text}):
                joins = spans and spans[-1]["to"] == eve and spans[-1]["awaits"] == awaits
                start = spans.pop()["from"] if joins else str(first)
                spans.append({"from": start, "to": str(last), "awaits": awaits})
            if (state := name + rules.fingerprint_of(name)) not in tested:
                tested[state] = [*{repr(each): each for each in _vectors(rules, name)}.values()]
    return data | {
        "texts": [*texts.values()],
        "dated_events": for_json(rules.events),
        "vectors": [vector for found in tested.values() for vector in found],
    }


def _vectors(rules: Rules, rule: str) -> Iterator[Data]:
    """Starts from the examples, and varies each question whose path takes a new turn."""
    declared = rules.inputs(rule)
    needed = (n for n in declared if not declared[n].has_default and n not in rules.book.rule_names)
    filler = {name: _sample(declared[name], rules.on) for name in needed}
    examples = (each for text in rules.book.texts if text.id == rule for each in text.examples)
    known = {n: d for text in rules.book.texts for n, d in text.inputs.items()}
    known |= {**rules.book.inputs, **declared}
    given = ({n: _bare(v, known.get(n)) for n, v in each.given.items()} for each in examples)
    queue = [filler | each for each in given] or [filler]
    seen, limits = set[object](), set[object]()
    for point in queue:
        vector, turns = _asked(rules, rule, point)
        yield vector
        seen.update(turns)
        for name in (n for n in declared if n in point or n not in rules.book.rule_names):
            for group in _variations(rules, rule, point, declared[name], turns):
                asked = [_asked(rules, rule, point | {name: value}) for value in group]
                paths = [frozenset(path) for _, path in asked if path] or [frozenset()]
                limit = name, *group, frozenset.union(*paths) - frozenset.intersection(*paths)
                for vector, path in asked:
                    if not seen.issuperset(path):
                        seen.update(path)
                        queue.append(vector["inputs"])
                    elif limit not in limits:
                        yield vector
                limits.add(limit)


def _bare(written: object, declared: Input | None) -> Any:
    """An example's value as the other vectors have it: a unit only where there is a choice."""
    with suppress(InputError):
        value = declared and declared.parse(written)
        if isinstance(value, Quantity) and declared and len(declared.units) < 2:
            return number_text(value.number)
        if isinstance(value, bool | None) and declared:
            return value
        if isinstance(value, tuple) and declared and isinstance(written, Sequence):
            return [{n: _bare(v, declared.fields.get(n)) for n, v in e.items()} for e in written]
    return for_json(written)


def _asked(rules: Rules, rule: str, inputs: Data) -> tuple[Data, Turns]:
    turns: Turns = {}
    worked: dict[ast.expr, Value] = {}

    class Traced(Evaluation):
        def _eval(self, node: Any) -> Any:
            value = worked[node] = super()._eval(node)
            if isinstance(node, ast.Compare):
                turns[node, value] = [(worked[node.left], worked[node.comparators[0]])]
            return value

        def cell(self, rule: Rule, table: LookupTable) -> Value:
            read = [(axis, self.read(axis.name)) for axis in table.axes]
            pairs = [(value, bound_of(key)) for axis, value in read for key in axis.keys]
            turns[id(table), *(axis.find(value) for axis, value in read)] = pairs
            return super().cell(rule, table)

    vector: Data = {"rule": rule, "on": str(rules.on), "inputs": inputs}
    try:
        result = answer(rules, rule, rules.parse(rule, inputs), Traced)
    except Error as error:
        kind = InputError if isinstance(error, InputError) else type(error)
        return vector | {"error": kind.__name__}, turns
    vector |= {"expect": for_json(result.value), "unit": result.unit}
    vector["failures"] = [failure.name for failure in result.failures]
    return vector | {"caveats": sorted({caveat.code for caveat in result.caveats})}, turns


def _variations(
    rules: Rules, rule: str, point: Data, declared: Input, turns: Turns
) -> Iterator[list[Any]]:
    """The values to try for one input, in groups that lie around one limit."""
    words = (True, False) if declared.kind == "boolean" else declared.choices
    yield from ([for_json(word)] for word in (*words, *[None] * declared.takes_none))
    with suppress(Error, NotLinear):
        own: Any = declared.parse(point.get(declared.name, declared.default))
        pairs = [way for each in turns.values() for pair in each for way in (pair, pair[::-1])]
        if isinstance(own, datetime):
            clocks = (b for a, b in pairs if a == own.time() and isinstance(b, time))
            pairs += [(own, datetime.combine(own, clock)) for clock in clocks]
        for other in (b for a, b in pairs if a == own and type(b) is type(own) and not words):
            if isinstance(other, date):
                yield _around(other, declared)
            elif isinstance(other, Quantity):
                yield _around(Quantity(other.amount, cast(Quantity, own).unit), declared)
        if declared.kind == "number":
            unit = own.unit if own else declared.units[0]
            sought, values = replace(declared, units=(unit,)), rules.parse(rule, point)
            for piece in sweep(rules, rule, values, sought, lambda _: True):
                ends = (end for end, _ in (piece.start, piece.end) if abs(end) != Decimal("Inf"))
                yield from (_around(Quantity.of(end, unit), declared) for end in ends)


def _around(limit: Any, declared: Input) -> list[str]:
    """The limit, or the nearest value that can be written, and its two neighbours."""
    if isinstance(limit, date):
        tick = timedelta(seconds=1) if isinstance(limit, datetime) else _DAY
        return [(limit + tick * side).isoformat() for side in (0, -1, 1)]
    places = len(number_text(limit.number).partition(".")[2].rstrip("0"))
    scale = 1 if declared.whole else 10 ** min(max(places, 4), 12)
    steps = round(Fraction(limit.number) * scale)
    unit = f" {limit.unit.symbol}" * (len(declared.units) > 1)
    return [number_text(Fraction(steps + side, scale)) + unit for side in (0, -1, 1)]


def _sample(declared: Input, day: date) -> Any:
    if declared.kind == "number":
        unit = declared.units[0]
        bounds = [band.bound for band in declared.bounds_in(unit)]
        for limit in (Quantity.of(Decimal(1), unit), *bounds):
            for value in _around(limit, declared):
                with suppress(InputError):
                    return declared.parse(value) and value
    samples = {"date": str(day), "datetime": f"{day}T12:00:00", "boolean": True, "list": []}
    return samples.get(declared.kind, for_json(next(iter(declared.choices), "a")))
