"""The Python back end: a tree as one function without branches or loops.

Its source holds only the templates below and numbered names. Every name, figure and word of a
rulebook reaches it as a value, never as text, so a book cannot run code.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from fwbrules import ceilings
from fwbrules.engine.compiled.tree import Node, Op, Step, schedule
from fwbrules.values.numbers import EXACT

# Narrower than the single evaluator's, so that it is asked before its own ceiling is near.
_CONTEXT = EXACT.copy()
_CONTEXT.prec = _CONTEXT.Emax = ceilings.COMPUTED_DIGITS // 4
_CONTEXT.Emin = -_CONTEXT.Emax


def _floor_divide(a: Decimal, b: Decimal) -> Decimal:
    if not b:
        return b
    (a_top, a_bottom), (b_top, b_bottom) = a.as_integer_ratio(), b.as_integer_ratio()
    return _CONTEXT.create_decimal(a_top * b_bottom // (a_bottom * b_top))


_HELPERS = {
    "__builtins__": {},
    "add": _CONTEXT.add,
    "subtract": _CONTEXT.subtract,
    "multiply": _CONTEXT.multiply,
    "absolute": _CONTEXT.abs,
    "floor_divide": _floor_divide,
}

_TEMPLATES = {
    Op.INPUT: "{data}({0})",
    Op.CONSTANT: "{data}",
    Op.ADD: "add({0}, {1})",
    Op.SUBTRACT: "subtract({0}, {1})",
    Op.MULTIPLY: "multiply({0}, {1})",
    Op.FLOOR_DIVIDE: "floor_divide({0}, {1})",
    Op.ABS: "absolute({0})",
    Op.MIN: "{1} if {1} < {0} else {0}",
    Op.MAX: "{1} if {1} > {0} else {0}",
    Op.LESS: "{0} < {1}",
    Op.AT_MOST: "{0} <= {1}",
    Op.EQUAL: "{0} == {1}",
    Op.NOT: "not {0}",
    Op.AND: "{0} and {1}",
    Op.OR: "{0} or {1}",
    Op.IF: "{1} if {0} else {2}",
    Op.FIRST: "({all} True,).index(True)",
    Op.PAIR: "{0} * {data} + {1}",
    Op.LOOKUP: "{data}[{0}]",
}


def source(steps: Sequence[Step], results: Sequence[int]) -> str:
    lines = ["def compiled(given):"]
    for number, step in enumerate(steps):
        args = [f"v{arg}" for arg in step.args]
        listed = "".join(f"{arg}, " for arg in args)
        value = _TEMPLATES[step.op].format(*args or ["given"], data=f"d{number}", all=listed)
        lines.append(f"v{number} = {value}")
    return "\n    ".join([*lines, "return " + "".join(f"v{number}, " for number in results)])


def function(roots: Sequence[Node]) -> Callable[[Any], tuple[Any, ...]]:
    """A function that gives the value of each root.

    The `data` of an input reads the function's argument, or a part of another input.
    """
    steps, results = schedule(roots)
    names: dict[str, Any] = {f"d{number}": step.data for number, step in enumerate(steps)}
    names.update(_HELPERS)
    exec(source(steps, results), names)
    compiled: Callable[[Any], tuple[Any, ...]] = names["compiled"]
    return compiled
