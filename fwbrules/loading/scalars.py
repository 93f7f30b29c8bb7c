"""The small things of a rulebook: dates, units, literals and formulas, each fault with its line."""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from fwbrules.errors import excerpt, suggestion
from fwbrules.loading.nodes import Fields, ListNode, Node, Scalar
from fwbrules.model.formula import Formula, parse_formula
from fwbrules.values.dates import to_date
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value, parse_literal
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE, UNITS, Unit, find_unit

T = TypeVar("T")


def parsed(parse: Callable[[str], T], node: Scalar, what: str) -> T:
    try:
        return parse(str(node))
    except ValueError as error:
        raise node.place.fault(f"{what} {error} (got {excerpt(node)})") from None


def read_date(fields: Fields, key: str) -> date | None:
    """None if the key is absent or `unknown`."""
    return None if fields.get(key, "unknown") == "unknown" else parsed(to_date, fields[key], key)


def read_unit(node: Scalar, owner: str) -> Unit:
    if unit := find_unit(node):
        return unit
    hint = suggestion(node, UNITS) or f"; the units are {', '.join(UNITS)}"
    raise node.place.fault(f"{owner} has the unknown unit '{excerpt(node)}'{hint}")


def read_literal(node: Node, owner: str, unit: Unit | None = None) -> Value:
    """A bare number is taken to be in `unit`."""
    if isinstance(node, ListNode):
        return tuple(read_literal(item, owner, unit) for item in node)
    if isinstance(node, Fields):
        return FrozenDict({str(key): read_literal(v, owner, unit) for key, v in node.items()})
    value = parsed(parse_literal, node, f"a value of {owner}")
    if unit and isinstance(value, Quantity) and value.unit is BARE:
        return Quantity.of(value.amount, unit)
    return value


def read_formula(node: Scalar, owner: str) -> Formula:
    try:
        return parse_formula(node, node.place)
    except ValueError as error:
        raise node.place.fault(f"the formula of {owner} {error}") from None
