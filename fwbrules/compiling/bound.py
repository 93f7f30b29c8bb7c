"""`Rules.bind`: a rule with some inputs settled, as a fast function of the others."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from fwbrules.compiling import python
from fwbrules.compiling.frontend import compile_rule
from fwbrules.compiling.given import Given, is_plain_number, one_of, plain_number, settled
from fwbrules.compiling.outcome import STUCK, Halt, Number, Outcome, Pick, Term
from fwbrules.compiling.tree import ONE, TRUE, Node, Op, or_
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.model.inputs import Input
from fwbrules.values import numbers
from fwbrules.values.literals import Value, for_caller
from fwbrules.values.quantity import Quantity

Arguments = Mapping[str, Any]
Answer = Callable[[Arguments], Any]

_MOST_FORMS = 64
_PLAIN_TEXT = re.compile(r"-?[0-9]+(?:\.[0-9]+)?").fullmatch


class _Unusual(Exception):
    """The fast path does not cover this call."""


def bind(rules: Rules, rule: str, inputs: Mapping[str, object]) -> "Bound":
    """See `Rules.bind`. Raises `InputError` at once for a bad rule name or input."""
    return Bound(rules, rule, rules.parse(rule, inputs))


class Bound:
    """Call it with the remaining inputs. One that is given again replaces the bound value."""

    __slots__ = ("_forms", "_rule", "_rules", "_values")

    def __init__(self, rules: Rules, rule: str, values: Mapping[str, Value]) -> None:
        self._rules = rules
        self._rule = rule
        self._values = values
        # What is derived and what is defaulted depends on the names given, so each set of names
        # is compiled on its first call. Two threads may both do that; either result serves.
        self._forms: dict[tuple[str, ...], Answer] = {}

    def __call__(self, /, **inputs: object) -> Any:
        try:
            return (self._forms.get(tuple(inputs)) or self._compile(tuple(inputs)))(inputs)
        except (_Unusual, InputError, ArithmeticError):
            pass
        values = {**self._values, **self._rules.parse(self._rule, inputs)}
        return self._rules.answer(self._rule, values).value

    def _compile(self, names: tuple[str, ...]) -> Answer:
        declared = self._rules.inputs(self._rule)
        if len(self._forms) >= _MOST_FORMS or not self._rules.book.input_names.issuperset(names):
            raise _Unusual
        given = {name: settled(value) for name, value in self._values.items()}
        given.update({name: _open(declared[name]) for name in names if name in declared})
        self._forms[names] = answer = _answer(compile_rule(self._rules, self._rule, given))
        return answer

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (self._rules, self._rule, self._values)

    def __repr__(self) -> str:
        return (
            f"<{self._rule} on {self._rules.on}, bound to {', '.join(self._values) or 'nothing'}>"
        )


def _open(declared: Input) -> Given:
    """An input that each call gives anew."""
    name = declared.name
    if declared.kind in ("choice", "boolean"):
        values = [*(declared.choices or (False, True)), *[None] * declared.takes_none]
        place = {id(value): position for position, value in enumerate(values)}

        def position(given: Arguments) -> int:
            if (found := place.get(id(declared.parse(given[name])))) is None:
                raise _Unusual
            return found

        return one_of(Node(Op.INPUT, data=position), values)
    if is_plain_number(declared):
        return _number(declared)
    return _parsed(declared)


def _number(declared: Input) -> Given:
    name, admit = declared.name, numbers.ADMITTED.create_decimal

    def number(given: Arguments) -> Decimal:
        value = given[name]
        kind = type(value)
        if kind is Decimal or kind is int or (kind is str and _PLAIN_TEXT(value)):
            read = admit(value)
        elif kind is float:
            read = admit(repr(value))
        else:
            quantity = declared.parse(value)
            read = quantity.number if type(quantity) is Quantity else None  # type: ignore[assignment]
            if type(read) is not Decimal:
                raise _Unusual
        if not read.is_finite():
            raise _Unusual
        return read

    def whole_number(given: Arguments) -> Decimal:
        if type(value := given[name]) is int:
            return admit(value)
        if not numbers.is_whole(read := number(given)):
            raise _Unusual
        return read

    reader = whole_number if declared.whole else number
    return plain_number(declared, Node(Op.INPUT, data=reader), whole=declared.whole)


def _parsed(declared: Input) -> Given:
    """Any other input is validated, and left to the single evaluator on a path that reads it."""

    def invalid(given: Arguments) -> bool:
        declared.parse(given[declared.name])
        return False

    return Given(STUCK, invalid=Node(Op.INPUT, data=invalid))


def _answer(outcome: Outcome) -> Answer:
    halted = or_(*map(outcome.when, Halt))
    if halted is TRUE or not outcome.alternatives:
        return _unusual
    guards = [guard for guard, _ in outcome.alternatives]
    parts = [_parts(term) for _, term in outcome.alternatives]
    readers = [_reader(term) for _, term in outcome.alternatives]
    run = python.function([halted, Node(Op.FIRST, *guards[:-1]), *(n for p in parts for n in p)])

    def answer(given: Arguments) -> Any:
        results = run(given)
        if results[0]:
            raise _Unusual
        taken = results[1]
        return readers[taken](results[2 + 2 * taken], results[3 + 2 * taken])

    return answer


def _unusual(given: Arguments) -> Any:
    raise _Unusual


def _parts(term: Term) -> tuple[Node, Node]:
    return (term.top, term.bottom) if isinstance(term, Number) else (term.position, ONE)


def _reader(term: Term) -> Callable[[Any, Any], Any]:
    if isinstance(term, Pick):
        values = [for_caller(value) for value in term.values]
        return lambda position, _: values[position]
    return lambda top, bottom: for_caller(term.quantity(top, bottom))
