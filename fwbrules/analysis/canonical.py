"""One spelling for values and formulas that mean the same."""

import ast
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction

from fwbrules.model.comparisons import MIRRORS, sides
from fwbrules.model.formula import Formula
from fwbrules.values.literals import Value, describe
from fwbrules.values.quantity import Quantity

_INVERSES = {ast.Add: ast.Sub, ast.Mult: ast.Div}


def value_key(value: Value) -> Hashable:
    """Equal for `2 %` and `200 bp`, but not for `2 %` and `0.02`, or `2` and `2 EUR`."""
    if isinstance(value, Quantity):
        return Fraction(value.amount), value.unit.dimension, value.unit.kind
    if isinstance(value, Mapping):
        return frozenset((name, value_key(item)) for name, item in value.items())
    if isinstance(value, tuple):
        return "list", *map(value_key, value)
    return value


def spelling(node: ast.expr, free: Mapping[ast.expr, str]) -> str:
    """The same text for expressions that differ only in brackets and the order of operands.

    Those of a calculation may come in any order only if it is in `free`, with the unit it gives.

    >>> tree = ast.parse("b + a > c").body[0].value
    >>> spelling(tree, {tree.left: "EUR"})
    'Lt(c, Add EUR(a, b))'
    """

    def each(nodes: Iterable[ast.expr]) -> list[str]:
        return [spelling(part, free) for part in nodes]

    match node:
        case ast.Name():
            return node.id
        case ast.Constant():
            return _constant(node.value)  # type: ignore[arg-type]
        case ast.BinOp() if node in free:
            kind = ast.Add if isinstance(node.op, ast.Add | ast.Sub) else ast.Mult
            terms = [sign + spelling(term, free) for sign, term in _terms(node, kind, False)]
            return _call(f"{kind.__name__} {free[node]}", sorted(terms))
        case ast.BinOp():
            return _call(type(node.op).__name__, each((node.left, node.right)))
        case ast.BoolOp():
            return _call(type(node.op).__name__, sorted({*each(node.values)}))
        case ast.Compare():
            left, operator, right = sides(node)
            if operator in (ast.Gt, ast.GtE):
                left, operator, right = right, MIRRORS[operator], left
            both, is_symmetric = each((left, right)), operator in (ast.Eq, ast.NotEq)
            return _call(operator.__name__, sorted(both) if is_symmetric else both)
        case ast.Call(func=ast.Name(id=name)):
            given = each(node.args)
            named = sorted(f"{k.arg}={spelling(k.value, free)}" for k in node.keywords)
            return _call(name, named or (sorted(given) if node in free else given))
        case ast.UnaryOp():
            return _call(type(node.op).__name__, each([node.operand]))
    assert isinstance(node, ast.IfExp)
    return _call("If", each((node.test, node.body, node.orelse)))


def formula_nodes(parts: Iterable[object]) -> Iterator[ast.expr]:
    """Every expression within those of `parts` that are formulas."""
    nodes = (node for part in parts if isinstance(part, Formula) for node in ast.walk(part.tree))
    return (node for node in nodes if isinstance(node, ast.expr))


def written(node: ast.expr, formula: Formula) -> str:
    """A part of a formula as its author wrote it."""
    if isinstance(node, ast.Constant):
        return describe(node.value)
    if not hasattr(node, "col_offset"):  # a comparison is built anew when it is read
        return formula.text
    return formula.text.encode()[node.col_offset : node.end_col_offset].decode()


def _call(name: str, arguments: list[str]) -> str:
    return f"{name}({', '.join(arguments)})"


def _constant(value: Value) -> str:
    if isinstance(value, tuple):  # only ever the right side of `in`, where order means nothing
        return _call("List", sorted(set(map(_constant, value))))
    return str(Fraction(value.amount)) if isinstance(value, Quantity) else repr(value)


def _terms(
    node: ast.expr, kind: type[ast.operator], inverse: bool
) -> Iterator[tuple[str, ast.expr]]:
    """The operands of a chain of sums or products. `~` marks one that is taken off or divides."""
    if isinstance(node, ast.BinOp) and type(node.op) in (kind, _INVERSES[kind]):
        yield from _terms(node.left, kind, inverse)
        yield from _terms(node.right, kind, inverse == (type(node.op) is kind))
    else:
        yield "~" if inverse else "", node
