"""The interpreter: it works out one answer, and is the reference for every compiled form.

It reads from the top down: a name, the rule of that name, the rule's body, the nodes of a formula,
and last the wording of errors. Each name is read once, and only if the path taken needs it.
"""

import ast
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self, assert_never

from simpleeval import SimpleEval

from fwbrules import ceilings
from fwbrules.engine.caveat import Caveat, reading
from fwbrules.engine.version import Version
from fwbrules.errors import Error, InputError, Undetermined, excerpt
from fwbrules.model.bodies import (
    AllOf,
    Body,
    Case,
    Cases,
    Condition,
    Duty,
    Literal,
    LookupTable,
    Procedure,
)
from fwbrules.model.formula import Formula
from fwbrules.model.procedures import Outcome, run_procedure
from fwbrules.model.rule import Rule
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.operations import OPERATORS, NoneMismatch, truth
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import common


class MissingInput(InputError):
    """An input that the path needs was not given."""


class Evaluation(SimpleEval):  # type: ignore[misc]
    """The state of one answer. `supplied` is already validated.

    Each answer has its own, so that threads share none. To make that cheap, the tables that
    `SimpleEval.__init__` would build for every object stand on the class.
    """

    operators = OPERATORS
    other_sides: Sequence["Evaluation"] = ()
    """The evaluations under the other texts that an undated event leaves possible."""

    def __init__(self, version: Version, rule: str, supplied: Mapping[str, Value]) -> None:
        self.version = version
        self.rule = rule
        self.supplied = supplied
        self.declared = version.signature(rule).inputs
        self.calendar = version.book.calendar
        self.values: dict[str, Value] = {}
        """The names that have been read."""
        self.undetermined: dict[str, Undetermined] = {}
        """The rules that have no answer, so that none is tried twice."""
        self.caveats: dict[Caveat, bool] = {}
        """The caveats met so far. True marks a reading that a procedure has used: it stays, even
        if a later run of that procedure does without it."""
        self.failed: dict[str, list[Condition]] = {}
        """By rule, the conditions that did not hold."""
        self.unmet: dict[ast.expr, tuple[Value, type[ast.cmpop], Value]] = {}
        """The two sides of each comparison that did not hold."""
        self.applications: list[Evaluation] = []
        """The evaluations that `apply` has started, with some inputs replaced."""

    def answer(self) -> Value:
        """The value of the rule that was asked."""
        try:
            return self.read(self.rule)
        except RecursionError:
            place = self.version.texts[self.rule].rule.place
            raise place.fault(f"{self.rule} is nested too deeply to evaluate") from None

    def read(self, name: str) -> Value:
        """The value of a name: as supplied, else by its rule, else the input's default."""
        if name in self.values:
            return self.values[name]
        if name in self.supplied:
            value = self.supplied[name]
        elif name in self.version.texts:
            value = self.derive(name)
        else:
            value = self.default(name)
        if type(value) is Unknown:
            raise Undetermined(f"{name} is not known: {value.reason}")
        self.values[name] = value
        return value

    def default(self, name: str) -> Value:
        """The value of a name that is neither supplied nor a rule in force, if it has one."""
        declared = self.declared.get(name)
        if name in self.version.absent:
            error = self.version.absent[name].error()
            raise type(error)(f"{error}; you can supply it") if declared else error
        if declared and declared.has_default:
            return declared.default
        what = f" ({declared.title or name}: {declared.accepts})" if declared else ""
        raise MissingInput(f"{self.rule} needs the input {name}{what}", missing=[name])

    def derive(self, name: str) -> Value:
        """Work out a rule from its text."""
        if name in self.undetermined:
            raise self.undetermined[name]
        rule, _, caveats = self.version.texts[name]
        for caveat in caveats:
            self.caveats.setdefault(caveat, False)
        try:
            for requirement in rule.requires:
                self.require(rule, requirement)
            value = self.body(rule, rule.body)
            if type(value) is Unknown:
                raise self.unknown(rule, rule.note)
            return in_unit(rule, value) if rule.unit else value
        except Undetermined as error:
            self.undetermined[name] = error
            raise
        except (Mismatch, ArithmeticError) as error:
            raise self.blame(rule, error) from None

    def require(self, rule: Rule, requirement: Formula) -> None:
        if not truth(self._eval(requirement.tree)):
            got = self.shown(*requirement.names)
            raise InputError(f"{rule.id} requires {requirement} (got {got})")

    def body(self, rule: Rule, body: Body) -> Value:
        match body:
            case Formula():
                return self._eval(body.tree)  # type: ignore[no-any-return]
            case Literal():
                return body.value
            case LookupTable():
                return self.cell(rule, body)
            case Cases():
                taken = (c for c in body.cases if not c.when or truth(self._eval(c.when.tree)))
                return self.case(rule, next(taken))
            case AllOf():
                return self.all_of(rule, body)
            case Procedure():
                return self.procedure(rule, body).value  # type: ignore[return-value]
            case Duty():
                return body.text
        assert_never(body)

    def case(self, rule: Rule, case: Case) -> Value:
        """The value of the case that applies."""
        if case.grounds.basis == "inferred":
            self.caveats[reading(rule.id, case.grounds)] = False
        value = self.body(rule, case.body)
        if type(value) is Unknown:
            raise self.unknown(rule, case.grounds.note or rule.note)
        return value

    def cell(self, rule: Rule, table: LookupTable) -> Value:
        """Look up a rule's table."""
        rows, columns = table.rows, table.columns
        row = rows.find(self.read(rows.name))
        column = columns.find(self.read(columns.name)) if columns else 0
        if row is None or column is None:
            raise Mismatch(f"has no cell for {self.shown(*(axis.name for axis in table.axes))}")
        return table.cells[row][column]

    def all_of(self, rule: Rule, body: AllOf) -> bool:
        """A definite failure decides, unless an undetermined `unless` might excuse it."""
        failed, doubt, perhaps_excused = [], None, None
        try:
            if body.unless and truth(self._eval(body.unless.tree)):
                return True
        except Undetermined as error:
            perhaps_excused = error
        for condition in body.conditions:
            try:
                if not self.holds(rule, condition):
                    failed.append(condition)
            except Undetermined as error:
                doubt = doubt or error
        if failed:
            doubt = perhaps_excused
        if doubt:
            raise doubt
        self.failed[rule.id] = failed
        return not failed

    def holds(self, rule: Rule, condition: Condition) -> bool:
        if condition.grounds.basis == "inferred":
            self.caveats[reading(rule.id, condition.grounds)] = False
        return self.test(condition)

    def test(self, condition: Condition) -> bool:
        value = self._eval(condition.formula.tree)
        return value is True or truth(value)

    def procedure(self, rule: Rule, body: Procedure) -> Outcome:
        """Run a procedure, which may say itself whether its value rests on a reading."""
        arguments = {name: self._eval(formula.tree) for name, formula in body.arguments.items()}
        outcome = run_procedure(body.name, arguments, self.calendar)
        caveat = reading(rule.id, rule.grounds)
        if outcome.inferred or (outcome.inferred is None and rule.basis == "inferred"):
            self.caveats[caveat] = True
        elif not self.caveats.get(caveat):
            self.caveats.pop(caveat, None)
        return outcome

    def _eval(self, node: Any) -> Any:
        """The value of one node of a formula."""
        # Unlike simpleeval's, this does not search each value for modules and functions: the
        # tree was allow-listed when it was loaded, and no value can hold one.
        kind = type(node)
        if kind is ast.Name:
            name, values = node.id, self.values
            return values[name] if name in values else self.read(name)
        if kind is ast.Constant:
            return node.value
        if kind is not ast.Compare:
            return _HANDLERS[kind](self, node)
        # One comparison: `a < b < c` became `a < b and b < c` when it was loaded.
        left, right = self._eval(node.left), self._eval(node.comparators[0])
        operator = type(node.ops[0])
        if OPERATORS[operator](left, right):
            return True
        self.unmet[node] = left, operator, right
        return False

    def _eval_boolop(self, node: ast.BoolOp) -> bool:
        neutral = type(node.op) is ast.And
        for operand in node.values:
            if (value := self._eval(operand)) is not neutral:
                return truth(value)
        return neutral

    def _eval_ifexp(self, node: ast.IfExp) -> Any:
        return self._eval(node.body if truth(self._eval(node.test)) else node.orelse)

    def _eval_call(self, node: Any) -> Value:
        if node.keywords:
            return self.apply(node.func.id, dict(map(self._eval_keyword, node.keywords)))
        function = FUNCTIONS[node.func.id]
        call = function.call
        if function.takes_calendar:
            return call(self.calendar, *map(self._eval, node.args))
        match node.args:  # Python calls a function faster when it can count the arguments
            case [only]:
                return call(self._eval(only))
            case [first, second]:
                return call(self._eval(first), self._eval(second))
        return call(*map(self._eval, node.args))

    def apply(self, rule: str, replaced: dict[str, Value]) -> Value:
        """The value of `rule` if some of its inputs had other values."""
        if len(self.applications) >= ceilings.RULE_APPLICATIONS:
            raise Mismatch(f"applies rules more than {ceilings.RULE_APPLICATIONS} times")
        supplied = {name: value for name, value in self.supplied.items() if name != rule}
        inner = self.branch(supplied | replaced)
        inner.values.update(replaced)
        self.applications.append(inner)
        return inner.read(rule)

    def branch(self, supplied: Mapping[str, Value]) -> Self:
        """An evaluation of other values that counts towards this answer."""
        inner = type(self)(self.version, self.rule, supplied)
        inner.caveats, inner.applications = self.caveats, self.applications
        return inner

    def shown(self, *names: str) -> str:
        """Those of the names that have been read, with their values, for a message."""
        known = (name for name in names if name in self.values)
        return ", ".join(f"{name} = {describe(self.values[name])}" for name in known)

    def unknown(self, rule: Rule, note: str | None) -> Undetermined:
        """The error for a rule whose text says `unknown`."""
        message = f"the sources do not give {rule.id}"
        if inputs := self.shown(*(name for name in rule.reads if name in self.declared)):
            message += f" for {inputs}"
        message += f" ({rule.citation})"
        if note:
            message += f": {note.rstrip('.')}"
        if rule.id in self.declared:
            message += "; you can supply it"
        return Undetermined(message)

    def blame(self, rule: Rule, error: Mismatch | ArithmeticError) -> Error:
        """The error for a calculation that failed: of the caller's values, or else of the book."""
        if isinstance(error, ArithmeticError):
            zero = isinstance(error, ZeroDivisionError)
            cause = "divides by zero" if zero else "leaves the range of numbers or dates"
            figures = excerpt(self.shown(*rule.reads) or "its figures", 300)
            return InputError(f"{rule.id} {cause} with {figures}")
        if isinstance(error, NoneMismatch):
            for name in rule.reads:
                if name in self.declared and name in self.values and self.values[name] is None:
                    return InputError(
                        f"{rule.id} needs a value for {name} here (got none)", input=name
                    )
        return rule.place.fault(f"{rule.id} {error}")


_HANDLERS: dict[type, Callable[[Any, Any], Value]] = {
    ast.UnaryOp: SimpleEval._eval_unaryop,
    ast.BinOp: SimpleEval._eval_binop,
    ast.BoolOp: Evaluation._eval_boolop,
    ast.IfExp: Evaluation._eval_ifexp,
    ast.Call: Evaluation._eval_call,
}


Start = Callable[[Version, str, Mapping[str, Value]], Evaluation]
"""Makes an evaluation: the class itself, or a function that sets up a subclass of it."""


def in_unit(rule: Rule, value: Value) -> Value:
    """A rule's number in the unit that the rule declares."""
    if type(value) is not Quantity or value.unit is rule.unit or rule.unit is None:
        return value
    if common(value.unit, rule.unit) is None:
        raise Mismatch(f"gives {value}, but its unit is {rule.unit.symbol}")
    return Quantity(value.amount, rule.unit)
