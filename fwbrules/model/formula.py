"""Formulas: a small, allow-listed part of Python's expressions, parsed once."""

import ast
import re
from dataclasses import dataclass, field
from typing import Any

from fwbrules import ceilings
from fwbrules.errors import excerpt
from fwbrules.model.source import Place
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Value
from fwbrules.values.operations import OPERATORS
from fwbrules.values.quantity import parse_quantity

KEYWORDS = {"true": True, "false": False, "none": None}


@dataclass(frozen=True)
class Formula:
    """A parsed formula.

    `tree` holds only `Name`, `Constant`, `UnaryOp`, `BinOp`, `BoolOp`, `Compare` (with one
    operator), `IfExp` and `Call`. A constant is a value: a number is a `Quantity`, a list a tuple.
    A call with keywords applies a rule to other values; any other is one of `FUNCTIONS`.
    """

    text: str
    tree: ast.expr = field(compare=False, repr=False)
    names: tuple[str, ...] = field(compare=False, repr=False)
    """The inputs and rules that it reads, in order."""
    applications: tuple[tuple[str, tuple[str, ...]], ...] = field(compare=False, repr=False)
    """Each rule that it applies, with the names that it replaces."""
    place: Place = field(compare=False, repr=False)

    def __str__(self) -> str:
        return self.text


def parse_formula(text: str, place: Place) -> Formula:
    """Raises `ValueError` for anything outside the language.

    >>> parse_formula("ask - bid <= amount(max_spread, bid)", Place("rules.yaml", 1)).names
    ('ask', 'bid', 'max_spread')
    """
    if len(text) > ceilings.FORMULA_LENGTH:
        raise ValueError(f"is longer than {ceilings.FORMULA_LENGTH} characters")
    text = " ".join(text.split())
    if "#" in text or "\\" in text:
        raise ValueError("may not hold # or a backslash")
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError) as error:
        cause = error.msg if isinstance(error, SyntaxError) else error
        has_figure = any(word[0].isdigit() for word in text.split())
        hint = "; a figure with a unit belongs in a rule of its own" if has_figure else ""
        if spelt := _DATE_OR_TIME.search(text):  # Python's own complaint would be of octal numbers
            cause, hint = f"it spells {spelt[0]}", "; a date or a time belongs in a rule of its own"
        raise ValueError(f"is not a formula: {cause} in '{excerpt(text)}'{hint}") from None
    except (RecursionError, MemoryError):
        raise ValueError(_TOO_DEEP) from None
    reader = _FormulaReader(text)
    tree = reader.read(tree, 1)
    return Formula(text, tree, tuple(reader.names), tuple(reader.applications), place)


_DATE_OR_TIME = re.compile(r"\d{4}-\d\d-\d\d|\d\d?:\d\d")
_TOO_DEEP = f"is nested more than {ceilings.FORMULA_DEPTH} deep; each term of a sum counts once"


def _constant(value: Any) -> ast.Constant:
    """A node for any value of ours; the type of `ast.Constant` names only Python's literals."""
    return ast.Constant(value)


class _FormulaReader:
    """Refuses what is not on the allow-list, and makes the literals exact."""

    def __init__(self, text: str) -> None:
        self.source = text.encode()
        self.names: dict[str, None] = {}
        self.applications: list[tuple[str, tuple[str, ...]]] = []

    def read(self, node: ast.expr, depth: int) -> ast.expr:
        if depth > ceilings.FORMULA_DEPTH:
            raise ValueError(_TOO_DEEP)
        depth += 1
        match node:
            case ast.Name(id=name) if name not in KEYWORDS:
                self.names[name] = None
            case ast.Name() | ast.Constant():
                return _constant(self.literal(node))
            case ast.UnaryOp(op=op) if type(op) in OPERATORS:
                node.operand = self.read(node.operand, depth)
            case ast.BinOp(op=op) if type(op) in OPERATORS:
                node.left, node.right = self.read(node.left, depth), self.read(node.right, depth)
            case ast.BoolOp():
                node.values = [self.read(value, depth) for value in node.values]
            case ast.IfExp():
                node.test = self.read(node.test, depth)
                node.body = self.read(node.body, depth)
                node.orelse = self.read(node.orelse, depth)
            case ast.Compare():
                return self.comparisons(node, depth)
            case ast.Call(func=ast.Name(id=name)):
                self.call(name, node, depth)
            case _:
                raise ValueError(f"may not hold '{excerpt(self.written(node))}'")
        return node

    def comparisons(self, node: ast.Compare, depth: int) -> ast.expr:
        """`a < b < c` becomes `a < b and b < c`."""
        left, links = self.read(node.left, depth), list[ast.expr]()
        for op, written in zip(node.ops, node.comparators, strict=True):
            if links and any(isinstance(inner, ast.Compare) for inner in ast.walk(left)):
                raise ValueError("has a comparison in the middle of a chain of comparisons")
            right = self.comparand(op, written, depth)
            links.append(ast.Compare(left, [op], [right]))
            left = right
        return ast.BoolOp(ast.And(), links) if len(links) > 1 else links[0]

    def comparand(self, op: ast.cmpop, node: ast.expr, depth: int) -> ast.expr:
        if isinstance(op, ast.In | ast.NotIn) and isinstance(node, ast.List | ast.Tuple):
            return _constant(tuple(map(self.literal, node.elts)))
        right = self.read(node, depth)
        is_none = isinstance(right, ast.Constant) and right.value is None
        if isinstance(op, ast.Is | ast.IsNot) and not is_none:
            raise ValueError("may use 'is' only with None; write == instead")
        return right

    def call(self, name: str, node: ast.Call, depth: int) -> None:
        replaced = tuple(keyword.arg for keyword in node.keywords if keyword.arg)
        if replaced and not node.args and len(set(replaced)) == len(node.keywords):
            self.applications.append((name, replaced))
            for keyword in node.keywords:
                keyword.value = self.read(keyword.value, depth)
            return
        if name not in FUNCTIONS or node.keywords:
            raise ValueError(
                f"may not hold '{excerpt(self.written(node))}': the functions are "
                f"{', '.join(FUNCTIONS)}, and a rule is applied as rule(name=value)"
            )
        wanted, given = FUNCTIONS[name].arguments, len(node.args)
        if given != wanted and (wanted is not None or given < 2):
            raise ValueError(f"gives {name} {given} values, but it takes {wanted or '2 or more'}")
        node.args = [self.read(argument, depth) for argument in node.args]

    def literal(self, node: ast.expr) -> Value:
        match node:
            case ast.Name(id=name) if name in KEYWORDS:
                return KEYWORDS[name]
            case ast.Constant(value=None | bool() | str() as value):
                return value
            case ast.Constant(value=int() | float()):
                return parse_quantity(self.written(node))  # from its text: never a float
        raise ValueError(f"needs a number or a word in quotes, not '{excerpt(self.written(node))}'")

    def written(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset].decode()
