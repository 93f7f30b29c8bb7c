"""`Rules.bind`: a rule with some inputs settled, as a fast function of the others."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from fwbrules.engine.compiled import python
from fwbrules.engine.compiled.frontend import compile_rule
from fwbrules.engine.compiled.given import Given, is_plain_number, one_of, plain_number, settled
from fwbrules.engine.compiled.outcome import STUCK, Halt, Number, Outcome, Pick, Term
from fwbrules.engine.compiled.tree import ONE, TRUE, Node, Op, first, or_
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.model.inputs import Input
from fwbrules.values import foreign, numbers
from fwbrules.values.literals import Value, for_caller
from fwbrules.values.quantity import Quantity

Arguments = Mapping[str, Any]
Answer = Callable[[Arguments], Any]

_MOST_FORMS = 64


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
        except (_Unusual, InputError, ValueError, ArithmeticError):
            pass
        values = {**self._values, **self._rules.parse(self._rule, inputs)}
        return self._rules.answer(self._rule, values).value

    def _compile(self, names: tuple[str, ...]) -> Answer:
        declared = self._rules.inputs(self._rule)
        if len(self._forms) >= _MOST_FORMS or not self._rules.book.input_names.issuperset(names):
            raise _Unusual
        given = {name: settled(value) for name, value in self._values.items()}
        readers = []
        for name in names:
            if name in declared:
                reader, given[name] = _open(declared[name])
                readers.append(reader)
        self._forms[names] = answer = _answer(compile_rule(self._rules, self._rule, given), readers)
        return answer

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (self._rules, self._rule, self._values)

    def __repr__(self) -> str:
        return (
            f"<{self._rule} on {self._rules.on}, bound to {', '.join(self._values) or 'nothing'}>"
        )


def _open(declared: Input) -> tuple[Node, Given]:
    """An input that each call gives anew, and the node that reads and validates it."""
    if declared.kind in ("choice", "boolean"):
        values = [*(declared.choices or (False, True)), *[None] * declared.takes_none]
        node = Node(Op.INPUT, data=_position_reader(declared, values))
        return node, one_of(node, values)
    if is_plain_number(declared):
        node = Node(Op.INPUT, data=_number_reader(declared))
        return node, plain_number(declared, node, whole=declared.whole)
    # Any other kind is left to the single evaluator, on a path that reads it.
    return Node(Op.INPUT, data=lambda given: declared.parse(given[declared.name])), Given(STUCK)


def _position_reader(declared: Input, values: Sequence[Value]) -> Callable[[Arguments], int]:
    name, place = declared.name, {id(value): position for position, value in enumerate(values)}

    def position(given: Arguments) -> int:
        if (found := place.get(id(declared.parse(given[name])))) is None:
            raise _Unusual
        return found

    return position


def _number_reader(declared: Input) -> Callable[[Arguments], Decimal]:
    """The tree checks the bounds; this checks the rest."""
    name, whole, admit = declared.name, declared.whole, numbers.ADMITTED.create_decimal

    def number(given: Arguments) -> Decimal:
        value = given[name]
        if type(value) is int:
            return admit(value)
        if type(value) is Decimal and value.is_finite():
            read: object = admit(value)
        elif (read := foreign.plain_number(value)) is None:
            quantity = declared.parse(value)
            read = quantity.number if type(quantity) is Quantity else None
        if type(read) is not Decimal or (whole and not numbers.is_whole(read)):
            raise _Unusual
        return read

    return number


def _answer(outcome: Outcome, readers: Sequence[Node]) -> Answer:
    """`readers` are run whether or not the rule needs them, since they validate."""
    halted = or_(*map(outcome.when, Halt))
    if halted is TRUE or not outcome.alternatives:
        return _unusual
    guards, terms = zip(*outcome.alternatives, strict=True)
    parts = [part for term in terms for part in _parts(term)]
    run = python.function([halted, first(guards[:-1]), *parts, *readers])
    values = [_value(term) for term in terms]

    def answer(given: Arguments) -> Any:
        results = run(given)
        if results[0]:
            raise _Unusual
        taken = results[1]
        return values[taken](results[2 + 2 * taken], results[3 + 2 * taken])

    return answer


def _unusual(given: Arguments) -> Any:
    raise _Unusual


def _parts(term: Term) -> tuple[Node, Node]:
    return (term.top, term.bottom) if isinstance(term, Number) else (term.position, ONE)


def _value(term: Term) -> Callable[[Any, Any], Any]:
    if isinstance(term, Pick):
        values = [for_caller(value) for value in term.values]
        return lambda position, _: values[position]
    return lambda top, bottom: for_caller(term.quantity(top, bottom))
