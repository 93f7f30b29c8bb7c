"""One answer being worked out: each name is read once, and only if the path taken needs it."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Self, assert_never

from fwbrules import ceilings
from fwbrules.engine.caveat import Caveat, reading
from fwbrules.engine.interpreter import Interpreter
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
    Procedure,
    Table,
)
from fwbrules.model.formula import Formula
from fwbrules.model.rule import Rule
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.operations import NoneMismatch, truth
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import common

if TYPE_CHECKING:
    from fwbrules.model.registry import Outcome


class MissingInput(InputError):
    """An input that the path needs was not given."""


class Evaluation(Interpreter):
    """The state of one answer. `supplied` is already validated."""

    other_sides: Sequence["Evaluation"] = ()
    """Those under the other texts that an undated event leaves possible."""

    def __init__(self, version: Version, rule: str, supplied: Mapping[str, Value]) -> None:
        self.version = version
        self.rule = rule
        self.supplied = supplied
        self.declared = version.signature(rule).inputs
        self.calendar = version.book.calendar
        self.values: dict[str, Value] = {}
        self.undetermined: dict[str, Undetermined] = {}
        self.caveats: dict[Caveat, bool] = {}
        """True for a reading that a procedure has used, which no later run can take back."""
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
        declared = self.declared.get(name)
        if name in self.version.absent:
            error = self.version.absent[name].error()
            raise type(error)(f"{error}; you can supply it") if declared else error
        if declared and declared.has_default:
            return declared.default
        what = f" ({declared.title or name}: {declared.accepts})" if declared else ""
        raise MissingInput(f"{self.rule} needs the input {name}{what}")

    def derive(self, name: str) -> Value:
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
            case Table():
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

    def cell(self, rule: Rule, table: Table) -> Value:
        rows, columns = table.rows, table.columns
        row = rows.find(self.read(rows.name))
        column = columns.find(self.read(columns.name)) if columns else 0
        if row is None or column is None:
            raise Mismatch(f"has no cell for {self.shown(*(axis.name for axis in table.axes))}")
        return table.cells[row][column]

    def all_of(self, rule: Rule, body: AllOf) -> bool:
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
        value = self._eval(condition.formula.tree)
        return value is True or truth(value)

    def procedure(self, rule: Rule, body: Procedure) -> "Outcome":
        from fwbrules.engine.procedure import run_procedure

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
        known = (name for name in names if name in self.values)
        return ", ".join(f"{name} = {describe(self.values[name])}" for name in known)

    def unknown(self, rule: Rule, note: str | None) -> Undetermined:
        inputs = self.shown(*(name for name in rule.reads if name in self.declared))
        return Undetermined(
            f"the sources do not give {rule.id}{' for ' * bool(inputs)}{inputs} ({rule.citation})"
            + (f": {note.rstrip('.')}" if note else "")
            + ("; you can supply it" if rule.id in self.declared else "")
        )

    def blame(self, rule: Rule, error: Mismatch | ArithmeticError) -> Error:
        """Whether a calculation failed for the caller's values or for a fault of the book."""
        if isinstance(error, ArithmeticError):
            zero = isinstance(error, ZeroDivisionError)
            cause = "divides by zero" if zero else "leaves the range of numbers or dates"
            figures = excerpt(self.shown(*rule.reads) or "its figures", 300)
            return InputError(f"{rule.id} {cause} with {figures}")
        for name in rule.reads if isinstance(error, NoneMismatch) else ():
            if name in self.declared and self.values.get(name, True) is None:
                return InputError(f"{rule.id} needs a value for {name} here (got none)")
        return rule.place.fault(f"{rule.id} {error}")


Start = Callable[[Version, str, Mapping[str, Value]], Evaluation]
"""What makes an evaluation, as the class does."""


def in_unit(rule: Rule, value: Value) -> Value:
    """A rule's number in the unit that the rule declares."""
    if type(value) is not Quantity or value.unit is rule.unit or rule.unit is None:
        return value
    if common(value.unit, rule.unit) is None:
        raise Mismatch(f"gives {value}, but its unit is {rule.unit.symbol}")
    return Quantity(value.amount, rule.unit)
