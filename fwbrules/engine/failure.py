"""A condition that does not hold, with the figures that show it."""

import ast
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from fwbrules.engine.evaluation import Evaluation
from fwbrules.model.bodies import Condition
from fwbrules.model.source import Citation
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value, describe, for_caller, for_json, unit_of
from fwbrules.values.numbers import EXACT, number_text
from fwbrules.values.quantity import Quantity, shared_unit
from fwbrules.values.units import Unit

_DEMANDS = {
    ast.Lt: "below",
    ast.LtE: "at most",
    ast.Gt: "above",
    ast.GtE: "at least",
    ast.Eq: "equal to",
    ast.NotEq: "other than",
    ast.In: "one of",
    ast.NotIn: "none of",
}


class Comparison(NamedTuple):
    actual: Value
    operator: type[ast.cmpop]
    limit: Value


class Failure:
    """A condition of an `all_of` rule that does not hold. Its figures are worked out when read.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
    >>> (failure,) = rules.evaluate("market_maker_requirements_met", continuous_rate=48).failures
    >>> failure.name, failure.actual, failure.limit, failure.unit
    ('continuous', Decimal('48'), Decimal('50'), '%')
    >>> print(failure)
    continuous: 48 %, but must be at least 50 %
    """

    __slots__ = ("_condition", "_evaluation")

    def __init__(self, condition: Condition, evaluation: Callable[[], Evaluation]) -> None:
        self._condition = condition
        self._evaluation = evaluation

    @property
    def name(self) -> str:
        return self._condition.name

    @property
    def citation(self) -> Citation:
        return self._condition.grounds.citation

    @property
    def formula(self) -> str:
        return self._condition.formula.text

    @property
    def values(self) -> Mapping[str, Any]:
        """The inputs and rules that the condition read."""
        known = self._evaluation().values
        names = self._condition.formula.names
        return FrozenDict({name: for_caller(known[name]) for name in names if name in known})

    @property
    def actual(self) -> Any:
        """The left side of the comparison that failed; None if no comparison decided."""
        return (compared := self._compared) and for_caller(compared.actual)

    @property
    def limit(self) -> Any:
        """The right side of that comparison."""
        return (compared := self._compared) and for_caller(compared.limit)

    @property
    def unit(self) -> str | None:
        """The unit of `actual` and `limit`."""
        return unit_of(compared.actual) if (compared := self._compared) else None

    @property
    def reason(self) -> str:
        """Why it fails, in words."""
        if compared := self._compared:
            demand = _DEMANDS[compared.operator]
            return f"{describe(compared.actual)}, but must be {demand} {describe(compared.limit)}"
        return self._evaluation().shown(*self._condition.formula.names) or f"not {self.formula}"

    @property
    def _compared(self) -> Comparison | None:
        found = (self._evaluation().unmet.get(n) for n in _deciding(self._condition.formula.tree))
        unmet = [compared for compared in found if compared and compared[1] in _DEMANDS]
        if not unmet:
            return None
        actual, operator, limit = unmet[-1]
        if isinstance(actual, Quantity) and isinstance(limit, Quantity):
            unit = shared_unit(actual, limit)
            actual, limit = _tidy(actual, unit), _tidy(limit, unit)
        return Comparison(actual, operator, limit)

    def to_dict(self) -> dict[str, Any]:
        names = ("name", "citation", "formula", "reason", "actual", "limit", "unit", "values")
        return {name: for_json(getattr(self, name)) for name in names}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Failure) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return f"{self.name}: {self.reason}"

    def __repr__(self) -> str:
        return f"<Failure {self}>"


def _tidy(quantity: Quantity, unit: Unit) -> Quantity:
    """Without the zeros that a product trails, so that 3 % of 21.20 EUR reads 0.636 EUR."""
    number = Quantity(quantity.amount, unit).number
    usual_places = 0 if unit.kind else 2
    if isinstance(number, Decimal) and len(number_text(number).partition(".")[2]) > usual_places:
        number = EXACT.normalize(number)
    return Quantity.of(number, unit)


def _deciding(node: ast.expr) -> Iterator[ast.expr]:
    """The comparisons whose failure would be a reason for the whole to fail."""
    match node:
        case ast.BoolOp(op=ast.Or()):
            for operand in node.values:  # all of them failed
                yield from _deciding(operand)
        case ast.BoolOp():
            yield from node.values  # one failed; within an `or` that held, others may have too
        case ast.IfExp():
            yield from _deciding(node.body)
            yield from _deciding(node.orelse)
        case _:
            yield node
