"""Partial evaluation: the interpreter's walk over a rule, along all open paths at once."""

import ast
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial, reduce
from typing import TYPE_CHECKING, assert_never

from fwbrules import ceilings
from fwbrules.engine.caveat import Caveat, reading
from fwbrules.engine.compiled.alternatives import (
    STUCK,
    UNDETERMINED,
    Alternatives,
    Met,
    Ratio,
    Stop,
    Term,
    certain,
    choose,
    combine,
    holds,
    known,
    picked,
    truth,
)
from fwbrules.engine.compiled.operators import Given, apply, fits, settled
from fwbrules.engine.compiled.tree import FALSE, TRUE, Node, and_, first, if_, not_, or_
from fwbrules.engine.evaluation import in_unit
from fwbrules.engine.version import Version
from fwbrules.errors import Undetermined
from fwbrules.model import bodies
from fwbrules.model.bodies import Band
from fwbrules.model.formula import Formula
from fwbrules.model.rule import Rule
from fwbrules.values import operations
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown
from fwbrules.values.operations import OPERATORS
from fwbrules.values.units import common

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

# A rule beyond this many expressions is left to the interpreter. Each application of a rule
# counts as one, so a rule that is compiled cannot reach the evaluator's own ceiling.
_MOST_EXPRESSIONS = ceilings.RULE_APPLICATIONS
_MOST_KEYS = 200


def compile_rule(rules: "Rules", rule: str, inputs: Mapping[str, Given]) -> Alternatives:
    """What `rules.evaluate` comes to when exactly these inputs are given.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
    >>> ((guard, term),) = compile_rule(rules, "max_size_divergence", {}).alternatives
    >>> term.values
    (Quantity('50 %'),)
    """
    walked = walk(rules.version, rule, inputs)
    outcome = Alternatives(walked.alternatives, dict.fromkeys(rules.common_caveats, TRUE))
    for effect, when in walked.effects.items():
        outcome = outcome.adding({effect.caveat if isinstance(effect, Met) else effect: when})
    doubts = (w for e, w in outcome.effects.items() if isinstance(e, Caveat) and rules.refuses(e))
    return outcome.adding({Stop.STUCK: or_(*doubts)}) if rules.strict else outcome


def walk(version: Version, rule: str, inputs: Mapping[str, Given]) -> Alternatives:
    """What a rule comes to on any day of a version. Each `Met` is one meeting with a caveat."""
    if version.awaited(rule):  # the interpreter compares the sides of the event
        return STUCK
    if not inputs.keys().isdisjoint(version.dated(rule).values()):  # and the texts of two days
        return STUCK
    try:
        budget = iter(range(_MOST_EXPRESSIONS))
        outcome = _PartialEvaluation(version, rule, inputs, budget).read(rule)
    except (_TooLarge, RecursionError):
        return STUCK
    invalid = (and_(not_(given.absent), given.invalid) for given in inputs.values())
    return outcome.adding({Stop.STUCK: or_(*invalid)})


def formula_compiler(
    version: Version, rule: str, inputs: Mapping[str, Given]
) -> Callable[[ast.expr], Alternatives]:
    """Compiles any part of a formula of `rule`, such as one side of a comparison."""
    evaluation = _PartialEvaluation(version, rule, inputs, iter(range(_MOST_EXPRESSIONS)))

    def compiled(node: ast.expr) -> Alternatives:
        try:
            return evaluation.expression(node)
        except (_TooLarge, RecursionError):
            return STUCK

    return compiled


class _TooLarge(Exception):
    pass


class _PartialEvaluation:
    """Mirrors `Evaluation`, method for method."""

    def __init__(
        self, version: Version, rule: str, inputs: Mapping[str, Given], budget: Iterator[int]
    ) -> None:
        self.version = version
        self.rule = rule
        self.inputs = inputs
        self.budget = budget
        self.outcomes: dict[str, Alternatives] = {}

    def read(self, name: str) -> Alternatives:
        if name not in self.outcomes:
            given = self.inputs.get(name, Given(STUCK, absent=TRUE))
            self.outcomes[name] = choose(
                given.absent, lambda: self.unsupplied(name), lambda: given.outcome
            )
        alternatives, effects = self.outcomes[name]
        if len(effects) > _MOST_EXPRESSIONS:
            raise _TooLarge
        anew = {Met(e.caveat) if isinstance(e, Met) else e: when for e, when in effects.items()}
        return Alternatives(alternatives, anew)

    def unsupplied(self, name: str) -> Alternatives:
        if name in self.version.texts:
            return self.derive(name)
        if absence := self.version.absent.get(name):
            return UNDETERMINED if isinstance(absence.error(), Undetermined) else STUCK
        declared = self.version.signature(self.rule).inputs.get(name)
        return settled(declared.default).outcome if declared and declared.has_default else STUCK

    def derive(self, name: str) -> Alternatives:
        rule, _, caveats = self.version.texts[name]
        before = Alternatives((), dict.fromkeys(map(Met, caveats), TRUE))
        for requirement in rule.requires:
            met = self.test(requirement.tree)
            before = before.then(met).then(Alternatives().adding({Stop.STUCK: not_(holds(met))}))
        outcome = self.body(rule, rule.body)
        return before.then(combine([outcome], partial(_in_unit, rule)) if rule.unit else outcome)

    def body(self, rule: Rule, body: bodies.Body) -> Alternatives:
        match body:
            case Formula():
                return self.expression(body.tree)
            case bodies.Literal():
                return settled(body.value).outcome
            case bodies.LookupTable():
                places = [combine([self.read(a.name)], partial(_find, a)) for a in body.axes]
                return apply(partial(_cell, body), *places)
            case bodies.Cases():
                return self.cases(rule, body.cases)
            case bodies.AllOf():
                return self.all_of(rule, body)
            case bodies.Duty():
                return known(body.text)
            case bodies.Procedure():
                return STUCK
        assert_never(body)

    def cases(self, rule: Rule, cases: Sequence[bodies.Case]) -> Alternatives:
        case, *others = cases
        test = self.test(case.when.tree) if case.when else known(True)
        return test.then(
            choose(
                holds(test),
                lambda: _caveat(rule, case.grounds).then(self.body(rule, case.body)),
                lambda: self.cases(rule, others),
            )
        )

    def all_of(self, rule: Rule, body: bodies.AllOf) -> Alternatives:
        unless = self.test(body.unless.tree) if body.unless else known(False)
        perhaps_excused, outcome = unless.when(Stop.UNDETERMINED), unless.without(Stop.UNDETERMINED)
        judged = not_(and_(not_(perhaps_excused), holds(unless)))
        failed = doubt = FALSE
        for condition in body.conditions:
            test = _caveat(rule, condition.grounds).then(self.test(condition.formula.tree))
            undetermined = test.when(Stop.UNDETERMINED)
            fails = and_(not_(undetermined), not_(holds(test)))
            outcome = outcome.adding(test.without(Stop.UNDETERMINED).effects, judged)
            if rule.id == self.rule:
                outcome = outcome.adding({condition.name: fails}, judged)
            failed, doubt = or_(failed, fails), or_(doubt, undetermined)
        outcome = outcome.adding({Stop.UNDETERMINED: if_(failed, perhaps_excused, doubt)}, judged)
        return certain(truth(not_(and_(judged, failed)))).adding(outcome.effects)

    def test(self, node: ast.expr) -> Alternatives:
        return apply(operations.truth, self.expression(node))

    def expression(self, node: ast.expr) -> Alternatives:
        if next(self.budget, None) is None:
            raise _TooLarge
        match node:
            case ast.Name():
                return self.read(node.id)
            case ast.Constant():
                return known(node.value)
            case ast.UnaryOp():
                return apply(OPERATORS[type(node.op)], self.expression(node.operand))
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
                return apply(OPERATORS[type(op)], self.expression(left), self.expression(right))
            case ast.BoolOp():
                tests = map(self.test, node.values)
                return reduce(_or if isinstance(node.op, ast.Or) else _and, tests)
            case ast.IfExp():
                test = self.test(node.test)
                paths = (partial(self.expression, path) for path in (node.body, node.orelse))
                return test.then(choose(holds(test), *paths))
            case ast.Call(func=ast.Name(id=name)):
                return self.application(name, node) if node.keywords else self.call(name, node)
        return STUCK

    def call(self, name: str, node: ast.Call) -> Alternatives:
        function, arguments = FUNCTIONS[name], [self.expression(each) for each in node.args]
        if function.takes_calendar:
            return apply(partial(function.call, self.version.book.calendar), *arguments)
        if function.arguments is None:
            return reduce(partial(apply, function.call), arguments)
        return apply(function.call, *arguments)

    def application(self, rule: str, node: ast.Call) -> Alternatives:
        inputs = {name: given for name, given in self.inputs.items() if name != rule}
        before = Alternatives()
        for keyword in node.keywords:
            argument = self.expression(keyword.value)
            inputs[str(keyword.arg)] = Given(Alternatives(argument.alternatives))
            before = before.then(argument)
        inner = _PartialEvaluation(self.version, self.rule, inputs, self.budget)
        return before.then(inner.read(rule))


def _and(a: Alternatives, b: Alternatives) -> Alternatives:
    return a.then(choose(holds(a), lambda: b, lambda: known(False)))


def _or(a: Alternatives, b: Alternatives) -> Alternatives:
    return a.then(choose(holds(a), lambda: known(True), lambda: b))


def _caveat(rule: Rule, grounds: bodies.Grounds) -> Alternatives:
    inferred = grounds.basis == "inferred"
    return Alternatives((), {Met(reading(rule.id, grounds)): TRUE} if inferred else {})


def _in_unit(rule: Rule, term: Term) -> Alternatives:
    if isinstance(term, Ratio) and rule.unit and common(term.unit, rule.unit):
        return certain(term._replace(unit=rule.unit))
    return apply(partial(in_unit, rule), certain(term))


def _find(axis: bodies.Axis, term: Term) -> Alternatives:
    """The position of the first key that fits, or None."""
    if not isinstance(term, Ratio):
        return apply(axis.find, certain(term))
    if len(axis.keys) > _MOST_KEYS:
        return STUCK
    effects = Alternatives()
    tests: list[Node] = []
    found: list[int] = []
    for position, key in enumerate(axis.keys):
        if isinstance(key, Band):
            fit = fits(key, certain(term))
        else:
            fit = apply(operations.equal, certain(term), known(key))
        effects, test = effects.then(fit), holds(fit)
        if test is TRUE:
            return effects.then(picked(first(tests), [*found, position]))
        if test is not FALSE:
            tests.append(test)
            found.append(position)
    return effects.then(picked(first(tests), [*found, None]))


def _cell(table: bodies.LookupTable, row: int | None, column: int | None = 0) -> object:
    if row is None or column is None:
        return Stop.STUCK
    cell = table.cells[row][column]
    return Stop.UNDETERMINED if isinstance(cell, Unknown) else cell
