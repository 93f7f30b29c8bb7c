"""The kinds that a formula gives, and the faults of its operators and functions."""

import ast
from functools import reduce
from typing import TYPE_CHECKING

from fwbrules.analysis.canonical import comparison, written
from fwbrules.linting import kinds
from fwbrules.linting.dimensions import Measure
from fwbrules.linting.kinds import ANYTHING, LIST, TRUTH, Kinds, Operation, in_words
from fwbrules.model.formula import Formula
from fwbrules.values.literals import Value, describe
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE

if TYPE_CHECKING:
    from fwbrules.linting.inference import RuleCheck

A_TRUTH: Kinds = frozenset([TRUTH])


def needs_unit(value: Value, beside: Kinds) -> bool:
    """Beside a percentage, 90 could be 90 % or 9000 %."""
    bare = isinstance(value, Quantity) and value.unit is BARE and value.amount not in (0, 1)
    return bare and any(isinstance(kind, Measure) and kind.is_scaled for kind in beside)


class FormulaCheck:
    def __init__(self, owner: "RuleCheck", formula: Formula) -> None:
        self.owner = owner
        self.formula = formula

    def fault(self, message: str) -> Kinds:
        return self.owner.fault(self.formula.place, message)

    def text(self, node: ast.expr) -> str:
        return f"'{written(node, self.formula)}'"

    def of(self, node: ast.expr) -> Kinds:
        match node:
            case ast.Name():
                return self.owner.named(node.id)
            case ast.Constant():
                return kinds.of_values([node.value])  # type: ignore[list-item]
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return self.pair(kinds.ARITHMETIC[type(node.op)], node.left, node.right, False)
            case ast.BinOp():
                return self.pair(kinds.ARITHMETIC[type(node.op)], node.left, node.right)
            case ast.UnaryOp(op=ast.USub()):
                return self.needs(node.operand, (kinds.NUMBER,))
            case ast.UnaryOp():
                self.truth(node.operand)
            case ast.BoolOp():
                for operand in node.values:
                    self.truth(operand)
            case ast.Compare():
                self.compare(*comparison(node))
            case ast.IfExp():
                self.truth(node.test)
                return self.of(node.body) | self.of(node.orelse)
            case ast.Call(func=ast.Name(id=name)):
                return self.applied(name, node) if node.keywords else self.call(name, node.args)
        return A_TRUTH

    def truth(self, node: ast.expr) -> None:
        if wrong := self.of(node) - A_TRUTH:
            self.fault(
                f"has a condition that is not true or false: {self.text(node)} is {in_words(wrong)}"
            )

    def needs(self, node: ast.expr, wanted: tuple[str, ...]) -> Kinds:
        found = self.of(node)
        if wrong := [k for k in found if (k if isinstance(k, str) else kinds.NUMBER) not in wanted]:
            return self.fault(f"needs {wanted[0]}, but {self.text(node)} is {in_words(wrong)}")
        return found

    def pair(
        self, operation: Operation, left: ast.expr, right: ast.expr, same_unit: bool = True
    ) -> Kinds:
        return self.combine(operation, (left, self.of(left)), (right, self.of(right)), same_unit)

    def combine(
        self,
        operation: Operation,
        left: tuple[ast.expr, Kinds],
        right: tuple[ast.expr, Kinds],
        same_unit: bool = True,
    ) -> Kinds:
        """Each kind on either side needs a partner: a limit in % or EUR is no match for EUR."""
        if not left[1] or not right[1]:
            return ANYTHING
        fits = {(a, b): made for a in left[1] for b in right[1] if (made := operation(a, b))}
        if {a for a, _ in fits} != left[1] or {b for _, b in fits} != right[1]:
            sides = " and ".join(f"{self.text(n)} is {in_words(k)}" for n, k in (left, right))
            ratio = any(isinstance(k, Measure) and k.is_ratio for k in left[1] | right[1])
            hint = "; amount(limit, base) turns a percentage into an amount" * ratio
            return self.fault(f"mixes dimensions: {sides}{hint}")
        for (node, _), (_, other) in ((left, right), (right, left)) if same_unit else ():
            if isinstance(node, ast.Constant) and needs_unit(node.value, other):  # type: ignore[arg-type]
                return self.fault(
                    f"mixes dimensions: {self.text(node)} has no unit beside {in_words(other)}; "
                    "give it one in a rule of its own"
                )
        return frozenset(fits.values())

    def compare(self, left: ast.expr, operator: type[ast.cmpop], right: ast.expr) -> None:
        listed = operator in (ast.In, ast.NotIn)
        if operator in (ast.Is, ast.IsNot):
            self.of(left)
        elif operator in (ast.Lt, ast.LtE, ast.Gt, ast.GtE):
            self.pair(kinds.ordered, left, right)
        elif self.settled_by_input(left, right) or self.settled_by_input(right, left):
            pass
        elif listed:
            self.of(left)
            self.needs(right, (LIST,))
        else:
            self.pair(kinds.alike, left, right)

    def settled_by_input(self, name: ast.expr, other: ast.expr) -> bool:
        """Whether the declaration of an input leaves nothing more to say of this comparison."""
        if not (isinstance(name, ast.Name) and isinstance(other, ast.Constant)):
            return False
        value: Value = other.value  # type: ignore[assignment]
        values = value if isinstance(value, tuple) else (value,)
        unchecked = [each for each in values if not self.owner.checked_on_loading(name.id, each)]
        for each in unchecked:
            if cause := self.owner.impossible(name.id, each):
                self.fault(f"compares with '{describe(each)}', {cause}")
                return True
        return not unchecked

    def applied(self, rule: str, node: ast.Call) -> Kinds:
        for keyword in node.keywords:
            given, wanted = self.of(keyword.value), self.owner.named(keyword.arg or "")
            if wanted and (wrong := kinds.strangers(given, wanted)):
                self.fault(
                    f"mixes dimensions: {self.text(keyword.value)} is {in_words(wrong)} "
                    f"and {keyword.arg} is {in_words(wanted)}"
                )
        return self.owner.gives.get(rule, ANYTHING)

    def call(self, name: str, arguments: list[ast.expr]) -> Kinds:
        if name in kinds.CALENDAR_FUNCTIONS:
            wanted, gives = kinds.CALENDAR_FUNCTIONS[name]
            for argument, each in zip(arguments, wanted, strict=True):
                self.needs(argument, each)
            return frozenset([gives])
        if name in ("min", "max"):
            return reduce(
                lambda best, other: (best[0], self.combine(kinds.ordered, best, other)),
                [(argument, self.of(argument)) for argument in arguments],
            )[1]
        if name == "amount":
            return self.pair(kinds.amount, arguments[0], arguments[1], same_unit=False)
        if name == "multiple_of":
            self.pair(kinds.summed, arguments[0], arguments[1])
            return A_TRUTH
        return self.needs(arguments[0], (kinds.NUMBER,))
