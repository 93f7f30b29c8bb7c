"""simpleeval, set to the operators and functions of a formula."""

import ast
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

from simpleeval import SimpleEval

from fwbrules.values.calendar import Calendar
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Value
from fwbrules.values.operations import OPERATORS, truth


class Comparison(NamedTuple):
    """A comparison that did not hold."""

    actual: Value
    operator: type[ast.cmpop]
    limit: Value


class Interpreter(SimpleEval):  # type: ignore[misc]
    """Walks the tree of a `Formula`. A subclass says what names mean.

    An evaluator cannot be shared between threads, so each answer has its own. To make that cheap,
    the tables that `SimpleEval.__init__` would build for every object stand on the class.
    """

    operators = OPERATORS
    calendar: Calendar | None
    unmet: dict[ast.expr, Comparison]

    def read(self, name: str) -> Value:
        raise NotImplementedError

    def apply(self, rule: str, replaced: dict[str, Value]) -> Value:
        raise NotImplementedError

    def _eval(self, node: Any) -> Value:
        # Unlike simpleeval's, this does not search each value for modules and functions: the
        # tree was allow-listed when it was loaded, and no value can hold one.
        kind = type(node)
        if kind is ast.Name:
            return self.read(node.id)
        if kind is ast.Constant:
            return node.value  # type: ignore[no-any-return]
        return self._handlers[kind](self, node)

    def _eval_boolop(self, node: ast.BoolOp) -> bool:
        decisive = type(node.op) is ast.Or
        for operand in node.values:
            if truth(self._eval(operand)) is decisive:
                return decisive
        return not decisive

    def _eval_ifexp(self, node: ast.IfExp) -> Value:
        return self._eval(node.body if truth(self._eval(node.test)) else node.orelse)

    def _eval_compare(self, node: ast.Compare) -> bool:
        left = self._eval(node.left)
        for position, operator in enumerate(node.ops):
            right = self._eval(node.comparators[position])
            if not OPERATORS[type(operator)](left, right):
                self.unmet[node] = Comparison(left, type(operator), right)
                return False
            left = right
        return True

    def _eval_call(self, node: Any) -> Value:
        if node.keywords:
            return self.apply(node.func.id, dict(map(self._eval_keyword, node.keywords)))
        function = FUNCTIONS[node.func.id]
        if function.takes_calendar:
            return function.call(self.calendar, *map(self._eval, node.args))
        return function.call(*map(self._eval, node.args))

    _handlers: ClassVar[dict[type, Callable[[Any, Any], Value]]] = {
        ast.UnaryOp: SimpleEval._eval_unaryop,
        ast.BinOp: SimpleEval._eval_binop,
        ast.BoolOp: _eval_boolop,
        ast.IfExp: _eval_ifexp,
        ast.Compare: _eval_compare,
        ast.Call: _eval_call,
    }
