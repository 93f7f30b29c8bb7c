"""simpleeval, set to the operators and functions of a formula."""

import ast
from collections.abc import Callable
from typing import Any

from simpleeval import SimpleEval

from fwbrules.values.calendar import Calendar
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Value
from fwbrules.values.operations import OPERATORS, truth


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
