"""What is left of a rule once it is compiled: a tree of operations that cannot fail.

A node is a truth (`bool`), a number (`Decimal`, in its base unit) or a position (`int`). There are
no units, words, errors or quotients, and every node has a value whatever path the rule takes, so a
back end may work them out in any order. The functions here simplify as they build.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from enum import Enum, auto
from functools import reduce
from typing import Any, NamedTuple

Constant = bool | int | Decimal


class Op(Enum):
    INPUT = auto()  # `data` is the back end's own handle
    CONSTANT = auto()
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    FLOOR_DIVIDE = auto()  # anything, if the divisor is 0
    ABS = auto()
    MIN = auto()
    MAX = auto()
    LESS = auto()
    AT_MOST = auto()
    EQUAL = auto()
    NOT = auto()
    AND = auto()
    OR = auto()
    IF = auto()
    FIRST = auto()  # the position of the first truth that holds, or else their count
    PAIR = auto()  # first * data + second
    LOOKUP = auto()  # data[position]


class Node:
    """Nodes are shared, so they compare by identity. `span` is a number's least and most."""

    __slots__ = ("args", "data", "op", "span")

    def __init__(
        self, op: Op, *args: "Node", data: Any = None, span: tuple[Decimal, Decimal] | None = None
    ) -> None:
        self.op = op
        self.args = args
        self.data = data
        self.span = span


TRUE = Node(Op.CONSTANT, data=True)
FALSE = Node(Op.CONSTANT, data=False)
ZERO = Node(Op.CONSTANT, data=Decimal(0), span=(Decimal(0), Decimal(0)))
ONE = Node(Op.CONSTANT, data=Decimal(1), span=(Decimal(1), Decimal(1)))


def constant(value: Constant) -> Node:
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, int):
        return Node(Op.CONSTANT, data=value)
    return ONE if value == 1 else Node(Op.CONSTANT, data=value, span=(value, value))


def multiply(a: Node, b: Node) -> Node:
    if a is ONE or b is ONE:
        return b if a is ONE else a
    return Node(Op.MULTIPLY, a, b)


def negate(a: Node) -> Node:
    return Node(Op.SUBTRACT, ZERO, a)


def less(a: Node, b: Node) -> Node:
    if a.span and b.span and (a.span[1] < b.span[0] or a.span[0] >= b.span[1]):
        return constant(a.span[1] < b.span[0])
    return Node(Op.LESS, a, b)


def at_most(a: Node, b: Node) -> Node:
    reverse = less(b, a)
    return not_(reverse) if reverse.op is Op.CONSTANT else Node(Op.AT_MOST, a, b)


def equal(a: Node, b: Node) -> Node:
    below, above = less(a, b), less(b, a)
    if TRUE in (below, above) or below is above is FALSE:
        return constant(below is above)
    return Node(Op.EQUAL, a, b)


def not_(a: Node) -> Node:
    if a.op is Op.CONSTANT:
        return constant(not a.data)
    return a.args[0] if a.op is Op.NOT else Node(Op.NOT, a)


def _connective(op: Op, decisive: Node, neutral: Node) -> Callable[..., Node]:
    def join(a: Node, b: Node) -> Node:
        if a is decisive or b is neutral or a is b:
            return a
        if b is decisive or a is neutral:
            return b
        opposed = (a.op is Op.NOT and a.args[0] is b) or (b.op is Op.NOT and b.args[0] is a)
        return decisive if opposed else Node(op, a, b)

    return lambda *truths: reduce(join, truths, neutral)


and_ = _connective(Op.AND, FALSE, TRUE)
or_ = _connective(Op.OR, TRUE, FALSE)


def if_(test: Node, then: Node, otherwise: Node) -> Node:
    if test is TRUE or then is otherwise:
        return then
    if test is FALSE:
        return otherwise
    if test.op is Op.NOT:
        return if_(test.args[0], otherwise, then)
    if then in (TRUE, FALSE):
        return or_(test, otherwise) if then is TRUE else and_(not_(test), otherwise)
    if otherwise in (TRUE, FALSE):
        return or_(not_(test), then) if otherwise is TRUE else and_(test, then)
    return Node(Op.IF, test, then, otherwise)


def first(tests: Sequence[Node]) -> Node:
    return Node(Op.FIRST, *tests) if tests else constant(0)


def pair(major: Node, minor: Node, size: int) -> Node:
    """One position for two, where `minor` is below `size`."""
    if size == 1:
        return major
    if major.op is Op.CONSTANT and major.data == 0:
        return minor
    return Node(Op.PAIR, major, minor, data=size)


def lookup(position: Node, table: Sequence[Constant]) -> Node:
    """The entry of `table` at a position."""
    if position.op is Op.CONSTANT:
        return constant(table[position.data])
    if position.op is Op.LOOKUP:
        return lookup(position.args[0], [table[entry] for entry in position.data])
    least, most = min(table), max(table)
    if least == most:
        return constant(least)
    if position.op is Op.FIRST and len(position.args) == 1 and isinstance(least, bool):
        return position.args[0] if table[0] else not_(position.args[0])
    span = (least, Decimal(most)) if isinstance(least, Decimal) else None
    return Node(Op.LOOKUP, position, data=tuple(table), span=span)


class Instruction(NamedTuple):
    """A node whose arguments are the numbers of earlier steps."""

    op: Op
    args: tuple[int, ...]
    data: Any


def schedule(roots: Iterable[Node]) -> tuple[list[Instruction], list[int]]:
    """The steps that work out `roots`, each only once, and the step of each root."""
    steps: list[Instruction] = []
    numbers: dict[Node, int] = {}
    alike: dict[object, int] = {}
    roots = list(roots)
    stack = roots[::-1]
    while stack:
        node = stack.pop()
        if node in numbers:
            continue
        if waiting := [arg for arg in node.args if arg not in numbers]:
            stack += [node, *reversed(waiting)]
            continue
        step = Instruction(node.op, tuple(numbers[arg] for arg in node.args), node.data)
        # By its text, since True, 1 and Decimal(1) are equal.
        key = node if node.op is Op.INPUT else (step.op, step.args, repr(step.data))
        if key not in alike:
            alike[key] = len(steps)
            steps.append(step)
        numbers[node] = alike[key]
    return steps, [numbers[root] for root in roots]


_SIMPLIFYING: dict[Op, Callable[..., Node]] = {Op.NOT: not_, Op.AND: and_, Op.OR: or_, Op.IF: if_}


def rebuilt(
    steps: Sequence[Instruction], results: Iterable[int], known: Mapping[int, Node]
) -> list[Node]:
    """The nodes of some steps again, simplified now that the `known` steps are constants."""
    nodes: list[Node] = []
    for number, step in enumerate(steps):
        args = [nodes[arg] for arg in step.args]
        if number in known:
            nodes.append(known[number])
        elif step.op is Op.CONSTANT and isinstance(step.data, bool):
            nodes.append(constant(step.data))
        elif step.op in _SIMPLIFYING:
            nodes.append(_SIMPLIFYING[step.op](*args))
        else:
            nodes.append(Node(step.op, *args, data=step.data))
    return [nodes[number] for number in results]
