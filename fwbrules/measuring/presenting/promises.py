"""The limits that an obligation sets for a quote's spread and size, as a reader is told them."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from fwbrules.engine.answer import ask
from fwbrules.engine.rules import Rules
from fwbrules.measuring.terms import QuotingTerms
from fwbrules.model.formula import Formula
from fwbrules.model.obligation import QUOTE_INPUTS
from fwbrules.values.literals import Value, describe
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
    for comparison in _comparisons(rules, terms.quote_rule):
        names = {node.id for node in ast.walk(comparison) if isinstance(node, ast.Name)}
        figures = _figures(comparison, rules, inputs)
        if names & _SIZES:  # a share of a size only holds the two sides against each other
            size += (figure for figure in figures if figure.unit.kind != "ratio")
        elif names >= _PRICES:
            spread += (figure for figure in figures if figure.unit.symbol)
    if terms.obligation.spread_limit:
        limit = ask(rules, terms.obligation.spread_limit, inputs).exact
        spread = [limit] if isinstance(limit, Quantity) else []
    return QuotePromise(_distinct(spread), _distinct(size))


def _comparisons(rules: Rules, rule: str) -> list[ast.Compare]:
    """Those in the rule, and in the rules that it reads."""
    names = (name for name in (rule, *rules.dependencies(rule)) if name in rules)
    formulas = [part for name in names for part in rules[name].parts() if isinstance(part, Formula)]
    if any(formula.applications for formula in formulas):
        return []  # a rule that is applied to other values does not compare what it names
    nodes = (node for formula in formulas for node in ast.walk(formula.tree))
    return [node for node in nodes if isinstance(node, ast.Compare)]


def _figures(
    comparison: ast.Compare, rules: Rules, inputs: Mapping[str, Value]
) -> Iterator[Quantity]:
    """Those that it names, and those that it spells with a unit."""
    for node in ast.walk(comparison):
        value: object = None
        if isinstance(node, ast.Name) and node.id not in QUOTE_INPUTS:
            value = ask(rules, node.id, inputs).exact if node.id in rules else inputs.get(node.id)
        elif isinstance(node, ast.Constant):
            spelt: object = node.value
            value = spelt if isinstance(spelt, Quantity) and spelt.unit.symbol else None
        if isinstance(value, Quantity) and value.amount:
            yield value


def _distinct(figures: Iterable[Quantity]) -> tuple[Quantity, ...]:
    return tuple({describe(figure): figure for figure in figures}.values())
