"""The Python back end: a tree as one function without branches or loops.

Its source holds only the templates below and numbered names. Every name, figure and word of a
rulebook reaches it as a value, never as text, so a book cannot run code.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from fwbrules import ceilings
from fwbrules.engine.compiled.alternatives import STUCK, Ratio, branch, certain
from fwbrules.engine.compiled.operators import Given, is_plain_number, one_of, plain_number
from fwbrules.engine.compiled.tree import Instruction, Node, Op, constant, lookup, rebuilt, schedule
from fwbrules.errors import InputError
from fwbrules.model.inputs import Input
from fwbrules.values import conversion, numbers
from fwbrules.values.literals import Value
from fwbrules.values.numbers import EXACT
from fwbrules.values.quantity import Quantity

Arguments = Mapping[str, Any]
Compiled = Callable[[Any], tuple[Any, ...]]

# Narrower than the interpreter's, so that it is asked before its own ceiling is near.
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


class Slot(NamedTuple):
    """The `data` of a constant whose number is filled in after compiling."""

    position: int


def source(steps: Sequence[Instruction], results: Sequence[int], slots: int = 0) -> str:
    """A function `filled`, which takes the number of each slot and gives the compiled function."""
    parameters = ", ".join(f"s{position}" for position in range(slots))
    lines = [f"def filled({parameters}):", "    def compiled(given):"]
    for number, step in enumerate(steps):
        args = [f"v{arg}" for arg in step.args]
        listed = "".join(f"{arg}, " for arg in args)
        data = f"s{step.data.position}" if type(step.data) is Slot else f"d{number}"
        value = _TEMPLATES[step.op].format(*args or ["given"], data=data, all=listed)
        lines.append(f"        v{number} = {value}")
    returned = "".join(f"v{number}, " for number in results)
    return "\n".join([*lines, f"        return ({returned})", "    return compiled"])


def function(roots: Sequence[Node]) -> Compiled:
    """A function that gives the value of each root.

    The `data` of an input reads the function's argument, or a part of another input.
    """
    return _with_slots(roots, 0)()


def _with_slots(roots: Sequence[Node], slots: int) -> Callable[..., Compiled]:
    steps, results = schedule(roots)
    names: dict[str, Any] = {f"d{number}": step.data for number, step in enumerate(steps)}
    names.update(_HELPERS)
    exec(source(steps, results, slots), names)
    filled: Callable[..., Compiled] = names["filled"]
    return filled


class TwoStages:
    """A tree of which some inputs are known early, compiled once for all their values.

    The first stage works out all that depends on the early inputs alone. The truths and positions
    that it finds prune the rest, which is compiled once for each such pattern. Its numbers fill
    the slots of that function, so another instrument costs no compiling.
    """

    def __init__(self, roots: Sequence[Node], early_inputs: Collection[Node]) -> None:
        self._steps, self._results = schedule(roots)
        readers = [node.data for node in early_inputs]
        is_early: list[bool] = []
        needed_later = set(self._results)
        for step in self._steps:
            if step.op is Op.INPUT:
                is_early.append(step.data in readers)
            else:
                is_early.append(all(is_early[arg] for arg in step.args))
            if not is_early[-1]:
                needed_later.update(step.args)
        self._handed_on = [
            number
            for number in sorted(needed_later)
            if is_early[number] and self._steps[number].op is not Op.CONSTANT
        ]
        self._first = function(rebuilt(self._steps, self._handed_on, {}))
        self._second: dict[tuple[object, ...], tuple[list[Node], Callable[..., Compiled]]] = {}

    def given(self, early: Any) -> tuple[list[Node], Compiled]:
        """The pruned roots for these early inputs, and the function that gives their values."""
        found = self._first(early)
        pattern = tuple(None if type(value) is Decimal else value for value in found)
        if pattern not in self._second:
            known = {
                number: Node(Op.CONSTANT, data=Slot(position)) if value is None else constant(value)
                for position, (number, value) in enumerate(
                    zip(self._handed_on, pattern, strict=True)
                )
            }
            roots = rebuilt(self._steps, self._results, known)
            self._second[pattern] = roots, _with_slots(roots, len(found))
        roots, filled = self._second[pattern]
        return roots, filled(*found)


_VALUES_KEPT = 256


class Unusual(Exception):
    """The fast path does not cover this call."""


UNUSUAL = (Unusual, InputError, ValueError, ArithmeticError)
"""What a compiled function raises where the interpreter must be asked."""


def open_inputs(
    declared: Mapping[str, Input], names: Iterable[str]
) -> tuple[list[Node], dict[str, Given]]:
    """The inputs that each call gives as keyword arguments, after the nodes that read them.

    Those nodes also validate, so they must be run whether or not the rule needs their values.
    """
    opened = {name: _open(declared[name]) for name in names if name in declared}
    return [node for node, _ in opened.values()], {name: it for name, (_, it) in opened.items()}


def _open(declared: Input) -> tuple[Node, Given]:
    """An input that each call gives anew, and the node that reads and validates it."""
    if declared.kind in ("choice", "boolean"):
        values: list[Value] = [*(declared.choices or (False, True))]
        if declared.takes_none:
            values.append(None)
        node = Node(Op.INPUT, data=_position_reader(declared, values))
        return node, one_of(node, values)
    if is_plain_number(declared):
        node = Node(Op.INPUT, data=_number_reader(declared))
        return node, plain_number(declared, node, whole=declared.whole)
    if declared.kind == "number":
        return _open_quantity(declared)
    # Any other kind is left to the interpreter, on a path that reads it.
    return Node(Op.INPUT, data=lambda given: declared.parse(given[declared.name])), Given(STUCK)


def _open_quantity(declared: Input) -> tuple[Node, Given]:
    """A number in one of several units."""
    remembered = lru_cache(_VALUES_KEPT)(lambda value, *spelling: declared.parse(value))

    def quantity(given: Arguments) -> Quantity:
        value = given[declared.name]
        if type(value) is Quantity:
            read = remembered(value, value.unit, str(value.amount))
        else:
            read = remembered(value) if type(value) is str else declared.parse(value)
        if type(read) is not Quantity or type(read.amount) is not Decimal:
            raise Unusual
        return read

    node, units = Node(Op.INPUT, data=quantity), declared.units
    amount = Node(Op.INPUT, node, data=attrgetter("amount"))
    position = Node(Op.INPUT, node, data=lambda read: units.index(read.unit))
    guards = (lookup(position, [other is unit for other in units]) for unit in units)
    amounts = (certain(Ratio(unit, amount)) for unit in units)
    return node, Given(branch(zip(guards, amounts, strict=True)))


def _position_reader(declared: Input, values: Sequence[Value]) -> Callable[[Arguments], int]:
    name, place = declared.name, {id(value): position for position, value in enumerate(values)}

    def position(given: Arguments) -> int:
        if (found := place.get(id(declared.parse(given[name])))) is None:
            raise Unusual
        return found

    return position


def _number_reader(declared: Input) -> Callable[[Arguments], Decimal]:
    """Reads a number from a call. It checks all but the bounds, which the tree checks."""
    name, whole, admit = declared.name, declared.whole, numbers.ADMITTED.create_decimal
    is_plain = conversion.PLAIN_DIGITS.fullmatch

    def number(given: Arguments) -> Decimal:
        value = given[name]
        if type(value) is int and value.bit_length() < 64:
            return Decimal(value)
        if type(value) is Decimal and value.is_finite():
            read: object = admit(value)
        elif type(value) is str and is_plain(value):
            read = admit(value)
        elif (read := conversion.plain_number(value)) is None:
            quantity = declared.parse(value)
            read = quantity.number if type(quantity) is Quantity else None
        if type(read) is not Decimal or (whole and not numbers.is_whole(read)):
            raise Unusual
        return read

    return number
