"""The limits that an obligation sets for a quote's spread and size, as a reader is told them."""

import ast
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fwbrules.engine.answer import ask
from fwbrules.engine.rules import Rules
from fwbrules.measuring.terms import QuotingTerms
from fwbrules.model.formula import Formula
from fwbrules.model.obligation import QUOTE_INPUTS
from fwbrules.values.literals import Value, describe
from fwbrules.values.operations import divide, multiply
from fwbrules.values.quantity import Quantity

_PRICES, _SIZES = {"bid", "ask"}, {"bid_size", "ask_size"}


class QuotePromise(NamedTuple):
    """In a normal market, and in the book's own units."""

    spread: tuple[Quantity, ...]
    size: tuple[Quantity, ...]


@lru_cache(maxsize=256)
def promise_of(rules: Rules, terms: QuotingTerms) -> QuotePromise:
    """Each figure that the rule for a quote compares with its prices or with its sizes."""
    inputs = dict(terms.quote_inputs)
    if stressed := rules.book.measuring.stressed:
        inputs[stressed] = False
    spread: list[Quantity] = []
    size: list[Quantity] = []
    for sides in _comparisons(rules, terms.quote_rule):
        names = {node.id for side in sides for node in ast.walk(side) if isinstance(node, ast.Name)}
        figures = _limits(*sides, rules, inputs)
        if names & _SIZES:  # a share of a size only holds the two sides against each other
            size += (figure for figure in figures if figure.unit.kind != "ratio")
        elif names >= _PRICES:
            spread += (figure for figure in figures if figure.unit.symbol)
    if terms.obligation.spread_limit:
        limit = ask(rules, terms.obligation.spread_limit, inputs).exact
        spread = [limit] if isinstance(limit, Quantity) else []
    return QuotePromise(_distinct(spread), _distinct(size))


def _comparisons(rules: Rules, rule: str) -> list[tuple[ast.expr, ast.expr]]:
    """The two sides of each in the rule, and in the rules that it reads."""
    names = (name for name in (rule, *rules.dependencies(rule)) if name in rules)
    formulas = [part for name in names for part in rules[name].parts() if isinstance(part, Formula)]
    if any(formula.applications for formula in formulas):
        return []  # a rule that is applied to other values does not compare what it names
    nodes = (node for formula in formulas for node in ast.walk(formula.tree))
    chains = ([n.left, *n.comparators] for n in nodes if isinstance(n, ast.Compare))
    return [sides for chain in chains for sides in pairwise(chain)]


def _limits(
    left: ast.expr, right: ast.expr, rules: Rules, inputs: Mapping[str, Value]
) -> list[Quantity]:
    """The figures of one side of a comparison. If both have some, neither is a limit by itself."""
    for measured, limit in ((left, right), (right, left)):
        if not isinstance(measured, ast.BinOp) or _fixed(measured, rules, inputs):
            continue
        if isinstance(measured.op, ast.Div) and _fixed(measured.right, rules, inputs):
            scaled = ast.BinOp(limit, ast.Mult(), measured.right)  # as for a spread in ticks
            return _limits(measured.left, scaled, rules, inputs)
    first, second = (_figures(side, rules, inputs) for side in (left, right))
    return [] if first and second else [each for each in first or second if each.amount]


def _figures(node: ast.AST, rules: Rules, inputs: Mapping[str, Value]) -> list[Quantity]:
    """Those that a term names or spells with a unit. A factor goes into what it multiplies."""
    if isinstance(node, ast.Constant):
        figure = _fixed(node, rules, inputs)
        return [figure] if figure and figure.unit.symbol else []
    if figure := _fixed(node, rules, inputs):
        return [figure]
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        for one, other in ((node.left, node.right), (node.right, node.left)):
            if factor := _fixed(one, rules, inputs):
                return [multiply(factor, each) for each in _figures(other, rules, inputs)] or [
                    factor
                ]
    parts = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
    return [figure for part in parts for figure in _figures(part, rules, inputs)]


def _fixed(node: ast.AST, rules: Rules, inputs: Mapping[str, Value]) -> Quantity | None:
    """The value of a figure that no quote moves, or of a product or quotient of such."""
    value: object = None
    if isinstance(node, ast.Name) and node.id not in QUOTE_INPUTS:
        value = ask(rules, node.id, inputs).exact if node.id in rules else inputs.get(node.id)
    elif isinstance(node, ast.Constant):
        value = node.value
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        a, b = (_fixed(side, rules, inputs) for side in (node.left, node.right))
        if a and b and b.amount:
            value = multiply(a, b) if isinstance(node.op, ast.Mult) else divide(a, b)
    elif isinstance(node, ast.Call) and ast.unparse(node.func) == "amount":
        share, whole = (_fixed(each, rules, inputs) for each in node.args)
        if share and whole:
            value = multiply(share, whole) if share.unit.kind == "ratio" else share
    return value if isinstance(value, Quantity) else None


def _distinct(figures: Iterable[Quantity]) -> tuple[Quantity, ...]:
    return tuple({describe(figure): figure for figure in figures}.values())
