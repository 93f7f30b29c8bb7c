"""`export --to json`: each text with the days on which it is valid, and test vectors.

A vector is a question on or beside a limit of a rule, with the answer that Python gives. The search
for them starts from a rule's examples and moves one input at a time. A question that reaches a new
cell of a table, or turns a comparison, becomes a starting point itself.
"""

import ast
from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from fwbrules.engine.book import Book
from fwbrules.engine.evaluation import Evaluation
from fwbrules.engine.result import answer
from fwbrules.engine.rules import Rules
from fwbrules.engine.solving.sweep import NotLinear, sweep
from fwbrules.errors import Error, InputError
from fwbrules.exporting.description import Data, description, exported_rules
from fwbrules.model.bodies import Axis, LookupTable, bound_of
from fwbrules.model.contents import Day
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values.literals import Value, for_json
from fwbrules.values.numbers import number_text
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import Unit

_FEWEST_DECIMALS, _MOST_DECIMALS = 4, 12

Turns: TypeAlias = "dict[Hashable, list[tuple[Value, Value | Axis]]]"
"""Each table cell and each outcome of a comparison on a path, with what was compared there: two
values, or a value and all the keys of a table's axis."""


class Trial(NamedTuple):
    """One question with its answer, and the path that the evaluator took."""

    vector: Data
    turns: Turns


def vectors(rules: Rules, rule: str) -> list[Data]:
    """The vectors of one rule on one day, each once."""
    found = _Search(rules, rule).run()
    return list({repr(vector): vector for vector in found}.values())


class _Search:
    def __init__(self, rules: Rules, rule: str) -> None:
        self.rules = rules
        self.rule = rule
        self.declared = rules.inputs(rule)
        self.starting_points = deque(self.examples())
        self.turns_taken: set[Hashable] = set()
        self.limits_tested: set[Hashable] = set()
        self.moves_made: set[Hashable] = set()
        """Two starting points that differ in one input need not both move that input."""

    def examples(self) -> list[Data]:
        """The inputs of the rule's examples, filled up with a valid value for each they lack."""
        book = self.rules.book
        filler = {
            name: _sample(declared, self.rules.on)
            for name, declared in self.declared.items()
            if not declared.has_default and name not in book.rule_names
        }
        known = {name: declared for text in book.texts for name, declared in text.inputs.items()}
        known |= {**book.inputs, **self.declared}
        examples = [each for text in book.texts if text.id == self.rule for each in text.examples]
        points = [
            filler | {name: _plain(value, known.get(name)) for name, value in each.given.items()}
            for each in examples
        ]
        return points or [filler]

    def run(self) -> Iterator[Data]:
        while self.starting_points:
            point = self.starting_points.popleft()
            trial = self.ask(point)
            yield trial.vector
            self.turns_taken.update(trial.turns)
            for name, declared in self.declared.items():
                if name not in point and name in self.rules.book.rule_names:
                    continue  # it is worked out, and its own inputs move it
                others = repr([item for item in point.items() if item[0] != name])
                for values in self.moves(point, declared, trial.turns, others):
                    if self.is_new((name, others, *values)):
                        yield from self.across_limit(point, name, values)

    def is_new(self, move: Hashable) -> bool:
        if move in self.moves_made:
            return False
        self.moves_made.add(move)
        return True

    def across_limit(self, point: Data, name: str, values: Sequence[Any]) -> Iterator[Data]:
        """The vectors for values around one limit, unless that limit has its vectors already."""
        trials = [self.ask(point | {name: value}) for value in values]
        paths = [frozenset(trial.turns) for trial in trials if trial.turns] or [frozenset()]
        turning = frozenset.union(*paths) - frozenset.intersection(*paths)
        limit = (name, *values, turning)
        for vector, turns in trials:
            if not self.turns_taken.issuperset(turns):
                self.turns_taken.update(turns)
                self.starting_points.append(vector["inputs"])
            elif limit not in self.limits_tested:
                yield vector
        self.limits_tested.add(limit)

    def moves(self, point: Data, declared: Input, turns: Turns, others: str) -> Iterator[list[Any]]:
        """The values to try for one input, in groups that each lie around one limit."""
        choices = (True, False) if declared.kind == "boolean" else declared.choices
        for choice in choices:
            yield [for_json(choice)]
        if declared.takes_none:
            yield [None]
        with suppress(Error, NotLinear):
            own = declared.parse(point.get(declared.name, declared.default))
            if not choices:
                for limit in self.compared_limits(own, turns, (declared.name, others)):
                    yield _around(limit, declared)
            if declared.kind == "number":
                unit = own.unit if isinstance(own, Quantity) else declared.units[0]
                if self.is_new((declared.name, others, "swept in", unit)):
                    for limit in self.swept_limits(point, declared, unit):
                        yield _around(limit, declared)

    def compared_limits(
        self, own: Value, turns: Turns, move: Hashable
    ) -> Iterator[Quantity | date]:
        """The numbers, days and moments against which the path held this very value."""
        for value, other in (pair for pairs in turns.values() for pair in pairs):
            is_its_time = isinstance(own, datetime) and value == own.time()
            if value != own and not is_its_time:
                continue
            if not isinstance(other, Axis):
                yield from _limits_of(own, [other])
            elif self.is_new((move, id(other))):  # each cell of a table leads here again
                yield from _limits_of(own, map(bound_of, other.keys))

    def swept_limits(self, point: Data, declared: Input, unit: Unit) -> Iterator[Quantity]:
        """The values of a number at which the path turns, also through a calculation."""
        sought = replace(declared, units=(unit,))
        values = self.rules.parse(self.rule, point)
        for piece in sweep(self.rules, self.rule, values, sought, lambda _: True):
            for end, _ in (piece.start, piece.end):
                if abs(end) != Decimal("Infinity"):
                    yield Quantity.of(end, unit)

    def ask(self, inputs: Data) -> Trial:
        turns: Turns = {}
        vector: Data = {"rule": self.rule, "on": str(self.rules.on), "inputs": inputs}
        try:
            values = self.rules.parse(self.rule, inputs)
            result = answer(self.rules, self.rule, values, _noting(turns))
        except InputError:
            return Trial(vector | {"error": InputError.__name__}, turns)
        except Error as error:
            return Trial(vector | {"error": type(error).__name__}, turns)
        vector |= {
            "expect": for_json(result.value),
            "passed": result.passed,
            "unit": result.unit,
            "failures": [failure.name for failure in result.failures],
            "caveats": sorted({caveat.code for caveat in result.caveats}),
        }
        return Trial(vector, turns)


def _noting(turns: Turns) -> type[Evaluation]:
    """An evaluator that notes in `turns` the path that it takes."""
    worked: dict[ast.expr, Value] = {}

    class Noting(Evaluation):
        def _eval(self, node: Any) -> Any:
            value = worked[node] = super()._eval(node)
            if isinstance(node, ast.Compare):
                left, right = worked[node.left], worked[node.comparators[0]]
                turns[node, value] = [(left, right), (right, left)]
            return value

        def cell(self, rule: Rule, table: LookupTable) -> Value:
            read = [(self.read(axis.name), axis) for axis in table.axes]
            turns[id(table), *(axis.find(value) for value, axis in read)] = [*read]
            return super().cell(rule, table)

    return Noting


def _limits_of(own: Value, others: Iterable[Value]) -> Iterator[Quantity | date]:
    """Those of the other values that the input could have, in the form of its `own` value."""
    for other in others:
        if isinstance(own, Quantity) and isinstance(other, Quantity):
            yield Quantity(other.amount, own.unit)
        elif isinstance(own, datetime) and isinstance(other, time):
            yield datetime.combine(own, other)
        elif isinstance(other, date) and type(other) is type(own):
            yield other


def _around(limit: Quantity | date, declared: Input) -> list[str]:
    """The limit, or the nearest value that can be written, and its two neighbours."""
    sides = (0, -1, 1)
    if isinstance(limit, date):
        tick = timedelta(seconds=1) if isinstance(limit, datetime) else timedelta(days=1)
        return [(limit + tick * side).isoformat() for side in sides]
    decimals = len(number_text(limit.number).partition(".")[2].rstrip("0"))
    scale = 1 if declared.whole else 10 ** min(max(decimals, _FEWEST_DECIMALS), _MOST_DECIMALS)
    steps = round(Fraction(limit.number) * scale)
    unit = f" {limit.unit.symbol}" if len(declared.units) > 1 else ""
    return [number_text(Fraction(steps + side, scale)) + unit for side in sides]


def _plain(written: object, declared: Input | None) -> Any:
    """An example's value as the other vectors have it: a unit only where there is a choice."""
    if declared is None:
        return for_json(written)
    with suppress(InputError):
        value = declared.parse(written)
        if isinstance(value, Quantity) and len(declared.units) == 1:
            return number_text(value.number)
        if isinstance(value, bool | None):
            return value
        if isinstance(value, tuple) and isinstance(written, Sequence):
            return [_plain_entry(entry, declared) for entry in written]
    return for_json(written)


def _plain_entry(entry: Mapping[str, object], declared: Input) -> Data:
    return {name: _plain(value, declared.fields.get(name)) for name, value in entry.items()}


def _sample(declared: Input, day: date) -> Any:
    """Some value that the input accepts."""
    match declared.kind:
        case "number":
            unit = declared.units[0]
            bounds: list[Any] = [band.bound for band in declared.bounds_in(unit)]
            for limit in (Quantity.of(Decimal(1), unit), *bounds):
                for value in _around(limit, declared):
                    with suppress(InputError):
                        declared.parse(value)
                        return value
        case "date":
            return str(day)
        case "datetime":
            return f"{day}T12:00:00"
        case "boolean":
            return True
        case "list":
            return []
    return for_json(declared.choices[0]) if declared.choices else "a"


def json_form(
    book: Book,
    events: Mapping[str, Day] | None = None,
    only: Collection[str] = (),
    progress: Callable[[int, int], None] | None = None,
) -> Data:
    """`progress` is told how many rules have their vectors, and of how many."""
    names = exported_rules(book, only)
    periods: dict[Rule, list[Data]] = {text: [] for text in book.texts if text.id in names}
    versions: dict[tuple[str, str], Rules] = {}  # each rule, on the first day of each of its states
    for first, last in book.spans(events):
        rules = book.on(first, events=events)
        for name in names:
            awaits = None if name in rules else rules.absent[name].change.effective.event
            for text in _possible_texts(rules, name):
                _extend(periods[text], first, last, awaits)
            versions.setdefault((name, rules.fingerprint_of(name)), rules)
    tests: list[Data] = []
    for done, ((name, _), version) in enumerate(versions.items()):
        if progress:
            progress(done, len(versions))
        tests += vectors(version, name)
    data = description(book, only)
    texts = zip(data["texts"], periods.values(), strict=True)
    return data | {
        "texts": [text | {"valid": valid} for text, valid in texts],
        "dated_events": for_json(rules.events),
        "vectors": tests,
    }


def _possible_texts(rules: Rules, name: str) -> set[Rule]:
    """The rule's text, or those on each side of the event that it awaits."""
    texts = (side.version.texts.get(name) for side in rules.sides(name) or [rules])
    return {text.rule for text in texts if text}


def _extend(periods: list[Data], first: date, last: date, awaits: str | None) -> None:
    """Adds the days to a text's periods, as a longer last period where they follow on."""
    if periods and periods[-1]["awaits"] == awaits:
        days_between = (first - date.fromisoformat(periods[-1]["to"])).days - 1
        if not days_between:
            periods[-1]["to"] = str(last)
            return
    periods.append({"from": str(first), "to": str(last), "awaits": awaits})
