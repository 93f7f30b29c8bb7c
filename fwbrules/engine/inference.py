"""What a rule or a formula can give, worked out without inputs.

No operator is described here a second time: it is tried on a sample of each kind that can reach it.
"""

import ast
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache, partial, reduce
from itertools import product
from typing import NamedTuple, Protocol, TypeAlias, assert_never

from fwbrules.engine.version import Version
from fwbrules.model.bodies import AllOf, Body, Cases, Duty, Literal, LookupTable, Procedure
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values.functions import FUNCTIONS, Function
from fwbrules.values.kinds import (
    DAY,
    LIST,
    MAPPING,
    MOMENT,
    NUMBER,
    PERIOD,
    TIME,
    TIMES,
    TRUTH,
    WORD,
    Kind,
    Wanted,
)
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.operations import OPERATORS
from fwbrules.values.period import Period
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE, Unit

Kinds: TypeAlias = frozenset[Kind]
"""Empty where nothing is known: `none`, `unknown`, a procedure, or things that do not fit."""
Operation: TypeAlias = Callable[..., Value]

ANYTHING: Kinds = frozenset()
A_TRUTH: Kinds = frozenset([TRUTH])
ZERO = Quantity(Decimal(0), BARE)

_SAMPLES: dict[str, Value] = {
    TRUTH: True,
    WORD: "word",
    LIST: (),
    DAY: date(2000, 1, 3),
    MOMENT: datetime(2000, 1, 3, 12),
    TIME: time(12),
    PERIOD: Period(1, "day"),
    MAPPING: {},
}
_OF_TYPES = {type(value): kind for kind, value in _SAMPLES.items()}
_OF_INPUTS = {"boolean": TRUTH, "text": WORD, "list": LIST, "date": DAY, "datetime": MOMENT}


def kind_of(value: Value) -> Kind:
    return value.unit if isinstance(value, Quantity) else _OF_TYPES.get(type(value), MAPPING)


def kinds_of(values: Iterable[Value]) -> Kinds:
    return frozenset(kind_of(v) for v in values if v is not None and not isinstance(v, Unknown))


def sample(kind: Kind) -> Value:
    return Quantity(Decimal(1), kind) if isinstance(kind, Unit) else _SAMPLES[kind]


def is_wanted(kind: Kind, wanted: Wanted) -> bool:
    return (NUMBER if isinstance(kind, Unit) else kind) in wanted


def tried(operation: Operation, *values: Value) -> Kinds | None:
    """What the evaluator makes of these values; None if they do not go together."""
    try:
        return kinds_of([operation(*values)])
    except Mismatch:
        return None
    except ArithmeticError:  # the fault of a sample, not of its kind
        return ANYTHING


def fitted(operation: Operation, *kinds: Kind) -> Kinds | None:
    """What an operation gives for samples of these kinds; None if they do not go together.

    A number without a unit gets a second try as 0, which goes with any unit.
    """
    made = tried(operation, *map(sample, kinds))
    if made is None and BARE in kinds:
        return tried(operation, *(ZERO if kind is BARE else sample(kind) for kind in kinds))
    return made


class Operand(NamedTuple):
    node: ast.expr
    kinds: Kinds


class Inference:
    """The kinds within one text of a rule. Lint extends it, to say what does not fit.

    >>> import fwbrules
    >>> given = what_rules_give(fwbrules.in_force("xetra", on="2021-01-08").version)
    >>> set(given["min_quote_size"]), set(given["valid_sponsor_quote"])
    ({Unit('shares')}, {'true or false'})
    """

    def __init__(self, rule: Rule, version: Version, gives: Mapping[str, Kinds]) -> None:
        self.rule, self.version, self.gives = rule, version, gives

    def declared(self, name: str) -> Input | None:
        return self.rule.inputs.get(name) or self.version.book.inputs.get(name)

    def named(self, name: str) -> Kinds:
        if not (declared := self.declared(name)):
            return self.gives.get(name, ANYTHING)
        if declared.kind == "choice":
            return kinds_of(declared.choices)
        return frozenset(
            declared.units if declared.kind == "number" else [_OF_INPUTS[declared.kind]]
        )

    def in_own_unit(self, found: Kinds) -> Kinds:
        """A rule that names a unit gives every number in it."""
        return frozenset((self.rule.unit or k) if isinstance(k, Unit) else k for k in found)

    def body(self, body: Body) -> Kinds:
        match body:
            case Literal():
                return kinds_of([body.value])
            case LookupTable():
                return kinds_of(cell for row in body.cells for cell in row)
            case Formula():
                return self.formula(body)
            case Cases():
                self.conditions(case.when for case in body.cases)
                return ANYTHING.union(*(self.body(case.body) for case in body.cases))
            case AllOf():
                self.conditions((body.unless, *(each.formula for each in body.conditions)))
                return A_TRUTH
            case Procedure():
                for argument in body.arguments.values():
                    self.formula(argument)
                return ANYTHING
            case Duty():
                return frozenset([WORD])
        assert_never(body)

    def conditions(self, formulas: Iterable[Formula | None]) -> None:
        """A hook for lint. Conditions choose a path, and do not bear on the kind of its value."""

    def formula(self, formula: Formula) -> Kinds:
        return self.of(formula.tree)

    def of(self, node: ast.expr) -> Kinds:
        match node:
            case ast.Name():
                return self.named(node.id)
            case ast.Constant():
                return kinds_of([node.value])  # type: ignore[list-item]
            case ast.BinOp():
                sides = map(self.operand, (node.left, node.right))
                return self.combine(OPERATORS[type(node.op)], *sides)
            case ast.UnaryOp(op=ast.USub()):
                return self.needs(self.operand(node.operand), (NUMBER,)).kinds
            case ast.IfExp():
                return self.of(node.body) | self.of(node.orelse)
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self.call(FUNCTIONS[name], map(self.operand, node.args))
            case ast.Call(func=ast.Name(id=name)):
                return self.gives.get(name, ANYTHING)
        return A_TRUTH

    def operand(self, node: ast.expr) -> Operand:
        return Operand(node, self.of(node))

    def needs(self, operand: Operand, wanted: Wanted) -> Operand:
        fits = all(is_wanted(kind, wanted) for kind in operand.kinds)
        return operand if fits else Operand(operand.node, ANYTHING)

    def combine(self, operation: Operation, *operands: Operand) -> Kinds:
        """The kinds of an operation's result.

        Every kind that an operand can have must fit: a limit in % or EUR is no match for EUR.
        """
        sides = [operand.kinds for operand in operands]
        if not all(sides):  # only a word joins a word, and only a day is later than a day
            known = ANYTHING.union(*sides).intersection((WORD, *TIMES))
            alike = ([sample(kind)] * len(sides) for kind in known)
            return known & ANYTHING.union(*(tried(operation, *each) or () for each in alike))
        made = {case: fitted(operation, *case) for case in product(*sides)}
        fitting = [case for case in made if made[case] is not None]
        if list(map(frozenset, zip(*fitting, strict=True))) != sides:
            return self.clash(operands)
        return ANYTHING.union(*filter(None, made.values()))

    def clash(self, operands: Iterable[Operand]) -> Kinds:
        return ANYTHING

    def call(self, function: Function, operands: Iterable[Operand]) -> Kinds:
        """The kinds of a function's result. Arguments that are all numbers must fit each other."""
        combine = partial(self.combine, partial(_strictly, function))
        if function.repeats:
            found = reduce(lambda a, b: Operand(a.node, combine(a, b)), operands).kinds
        elif len(function.takes) > 1 and all(NUMBER in wanted for wanted in function.takes):
            found = combine(*operands)
        else:
            operands = list(map(self.needs, operands, function.takes))
            found = ANYTHING if function.gives else combine(*operands)
        return frozenset([function.gives]) if function.gives else found


def _strictly(function: Function, *values: Value) -> Value:
    """Refuses even an argument that the function would not look at."""
    if not all(map(is_wanted, map(kind_of, values), function.takes)):
        raise Mismatch
    return function.call(*values)


class _Texts(Protocol):
    def __getitem__(self, rule: str, /) -> Rule: ...
    def __contains__(self, rule: object, /) -> bool: ...


def read_first(texts: _Texts, names: Iterable[str]) -> Iterator[Rule]:
    """These rules and all that they read, each after those that it reads, as cycles allow."""
    seen: set[str] = set()
    stack = [(name, False) for name in reversed(list(names))]
    while stack:
        name, ready = stack.pop()
        if ready:
            yield texts[name]
        elif name in texts and name not in seen:
            seen.add(name)
            stack += [(name, True), *((read, False) for read in texts[name].reads)]


@lru_cache(maxsize=16)
def what_rules_give(version: Version, by: type[Inference] = Inference) -> Mapping[str, Kinds]:
    """The kinds of value that each rule can give. One that is not in force has its last text."""
    texts = {rule.id: rule for rule in version.book.texts}
    texts.update((name, text.rule) for name, text in version.texts.items())
    gives: dict[str, Kinds] = {}
    for rule in read_first(texts, texts):
        inference = by(rule, version, gives)
        gives[rule.id] = inference.in_own_unit(inference.body(rule.body))
    return gives
