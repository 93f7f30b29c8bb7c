"""The interpreter: it works out one answer, and is the reference for every compiled form.

Each name is read once, and only if the path taken needs it.
"""

import ast
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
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
from fwbrules.model.procedures import Outcome, registered, takes_calendar
from fwbrules.model.rule import Rule
from fwbrules.values.calendar import Calendar
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.functions import FUNCTIONS, required_calendar
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.operations import OPERATORS, NoneMismatch, truth
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE, common


class Interpreter(SimpleEval):  # type: ignore[misc]
    """Walks the tree of a `Formula`. A subclass says what names mean.

    An evaluator cannot be shared between threads, so each answer has its own. To make that cheap,
    the tables that `SimpleEval.__init__` would build for every object stand on the class.
    """

    operators = OPERATORS
    calendar: Calendar | None
    values: dict[str, Value]
    """The names that have been read."""
    unmet: dict[ast.expr, tuple[Value, type[ast.cmpop], Value]]
    """The two sides of each comparison that did not hold."""

    def read(self, name: str) -> Value:
        raise NotImplementedError

    def apply(self, rule: str, replaced: dict[str, Value]) -> Value:
        raise NotImplementedError

    def _eval(self, node: Any) -> Any:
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


_HANDLERS: dict[type, Callable[[Any, Any], Value]] = {
    ast.UnaryOp: SimpleEval._eval_unaryop,
    ast.BinOp: SimpleEval._eval_binop,
    ast.BoolOp: Interpreter._eval_boolop,
    ast.IfExp: Interpreter._eval_ifexp,
    ast.Call: Interpreter._eval_call,
}


class MissingInput(InputError):
    """An input that the path needs was not given."""


class Evaluation(Interpreter):
    """The state of one answer. `supplied` is already validated."""

    other_sides: Sequence["Evaluation"] = ()
    """The evaluations under the other texts that an undated event leaves possible."""

    def __init__(self, version: Version, rule: str, supplied: Mapping[str, Value]) -> None:
        self.version = version
        self.rule = rule
        self.supplied = supplied
        self.declared = version.signature(rule).inputs
        self.calendar = version.book.calendar
        self.values: dict[str, Value] = {}
        self.undetermined: dict[str, Undetermined] = {}
        self.caveats: dict[Caveat, bool] = {}
        """The caveats met so far. True marks a reading that a procedure has used: it stays, even
        if a later run of that procedure does without it."""
        self.failed: dict[str, list[Condition]] = {}
        self.unmet = {}
        self.applications: list[Evaluation] = []

    def answer(self) -> Value:
        try:
            return self.read(self.rule)
        except RecursionError:
            place = self.version.texts[self.rule].rule.place
            raise place.fault(f"{self.rule} is nested too deeply to evaluate") from None

    def read(self, name: str) -> Value:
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
        if case.grounds.basis == "inferred":
            self.caveats[reading(rule.id, case.grounds)] = False
        value = self.body(rule, case.body)
        if type(value) is Unknown:
            raise self.unknown(rule, case.grounds.note or rule.note)
        return value

    def cell(self, rule: Rule, table: LookupTable) -> Value:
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
        arguments = {name: self._eval(formula.tree) for name, formula in body.arguments.items()}
        outcome = run_procedure(body.name, arguments, self.calendar)
        caveat = reading(rule.id, rule.grounds)
        if outcome.inferred or (outcome.inferred is None and rule.basis == "inferred"):
            self.caveats[caveat] = True
        elif not self.caveats.get(caveat):
            self.caveats.pop(caveat, None)
        return outcome

    def require(self, rule: Rule, requirement: Formula) -> None:
        if not truth(self._eval(requirement.tree)):
            got = self.shown(*requirement.names)
            raise InputError(f"{rule.id} requires {requirement} (got {got})")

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


Start = Callable[[Version, str, Mapping[str, Value]], Evaluation]
"""Makes an evaluation: the class itself, or a function that sets up a subclass of it."""


def in_unit(rule: Rule, value: Value) -> Value:
    """A rule's number in the unit that the rule declares."""
    if type(value) is not Quantity or value.unit is rule.unit or rule.unit is None:
        return value
    if common(value.unit, rule.unit) is None:
        raise Mismatch(f"gives {value}, but its unit is {rule.unit.symbol}")
    return Quantity(value.amount, rule.unit)


def run_procedure(name: str, arguments: Mapping[str, Value], calendar: Calendar | None) -> Outcome:
    """Call a registered algorithm. Values go in as bare numbers, and come back typed."""
    algorithm = registered()[name]
    given = {parameter: _bare(value) for parameter, value in arguments.items()}
    if takes_calendar(name):
        given["calendar"] = required_calendar(calendar)
    try:
        value, steps = outcome = algorithm(**given)
    except (TypeError, LookupError, AttributeError, ValueError) as error:
        # The inputs were valid, so the rule declares them otherwise than the algorithm needs.
        raise Mismatch(f"does not fit the procedure {name}: {excerpt(repr(error), 200)}") from error
    return Outcome(_typed(value), tuple(steps), inferred=getattr(outcome, "inferred", None))


def _bare(value: Value) -> Any:
    if type(value) is Quantity:
        top, bottom = value.amount.as_integer_ratio()
        return top if bottom == 1 else value.amount
    if type(value) is tuple:
        return tuple(map(_bare, value))
    if isinstance(value, dict):
        return {key: _bare(item) for key, item in value.items()}
    return value


def _typed(value: Any) -> Any:
    if type(value) in (int, Decimal, Fraction):
        return Quantity(Decimal(value) if type(value) is int else value, BARE)
    if isinstance(value, tuple | list):
        return tuple(map(_typed, value))
    if isinstance(value, dict):
        return FrozenDict({key: _typed(item) for key, item in value.items()})
    if isinstance(value, float):
        raise Mismatch("got a float from its procedure")
    return value
