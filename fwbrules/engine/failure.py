"""A condition that does not hold, with the figures that show it."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from fwbrules.engine.evaluation import Evaluation
from fwbrules.model.bodies import Condition
from fwbrules.model.source import Citation
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value, describe, for_caller, for_record, unit_of
from fwbrules.values.numbers import EXACT, number_text
from fwbrules.values.quantity import Quantity, shared_unit
from fwbrules.values.units import Unit

if TYPE_CHECKING:
    from fwbrules.engine.result import Result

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
    """The two sides of a comparison that did not hold."""

    actual: Value
    operator: type[ast.cmpop]
    limit: Value

    def __str__(self) -> str:
        demand = _DEMANDS[self.operator]
        return f"{describe(self.actual)}, but must be {demand} {describe(self.limit)}"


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

    __slots__ = ("_condition", "_result", "_tested")

    def __init__(self, condition: Condition, result: "Result") -> None:
        self._condition = condition
        self._result = result
        self._tested: Evaluation | None = None

    def _alone(self) -> Evaluation:
        """An evaluation that has tested this condition, and perhaps nothing else."""
        if self._tested is None:
            self._tested = self._result._alone(self._condition)
        return self._tested

    @property
    def name(self) -> str:
        return self._condition.name

    @property
    def citation(self) -> Citation:
        """Where the condition stands, and each other draft whose text it read."""
        citation, drafts = self._condition.grounds.citation, self.drafts
        return under_drafts(citation, drafts) if drafts else citation

    @property
    def drafts(self) -> tuple[str, ...]:
        """The titles of the drafts that state the condition, or a rule that it read."""
        if not self._result._version.has_drafts:
            return ()
        alone = self._alone()
        read = [alone.rule]
        for evaluation in (alone, *alone.applications):
            read += (name for name in evaluation.values if name not in evaluation.supplied)
        changes = (alone.version.texts[name].change for name in read if name in alone.version.texts)
        return tuple(dict.fromkeys(change.source.title for change in changes if change.draft))

    @property
    def formula(self) -> str:
        return self._condition.formula.text

    @property
    def values(self) -> Mapping[str, Any]:
        """The inputs and rules that the condition read."""
        return FrozenDict({name: for_caller(value) for name, value in self._read().items()})

    def _read(self) -> dict[str, Value]:
        known = self._result._evaluated().values
        return {name: known[name] for name in self._condition.formula.names if name in known}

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
        return self._reason(self._compared)

    def _reason(self, compared: Comparison | None) -> str:
        return str(compared) if compared else _read_by(self._condition, self._result._evaluated())

    @property
    def _compared(self) -> Comparison | None:
        return _comparison(self._condition, self._alone())

    def to_dict(self) -> dict[str, Any]:
        """The failure as a record holds it."""
        compared = self._compared
        return {
            "name": self.name,
            "citation": str(self.citation),
            "formula": self.formula,
            "reason": self._reason(compared),
            "actual": compared and for_record(compared.actual),
            "limit": compared and for_record(compared.limit),
            "unit": compared and unit_of(compared.actual),
            "values": {name: for_record(value) for name, value in self._read().items()},
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Failure) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.name)

    def __reduce__(self) -> tuple[Any, ...]:
        return _failure_of, (self._result, self.name)

    def __str__(self) -> str:
        return f"{self.name}: {self.reason}"

    def __repr__(self) -> str:
        return f"<Failure {self}>"


def under_drafts(citation: Citation, drafts: Iterable[str]) -> Citation:
    """A citation that also names these drafts, unless it already cites one of them."""
    others = [title for title in drafts if title != citation.source.title]
    if not others:
        return citation
    section = f"{citation.section}, under the draft {' and the draft '.join(others)}"
    return Citation(citation.source, section)


def why_it_fails(condition: Condition, evaluation: Evaluation) -> str:
    """`Failure.reason`, for an evaluation that is still under way."""
    return str(_comparison(condition, evaluation) or _read_by(condition, evaluation))


def _failure_of(result: "Result", name: str) -> Failure:
    return next(failure for failure in result.failures if failure.name == name)


def _read_by(condition: Condition, evaluation: Evaluation) -> str:
    return evaluation.shown(*condition.formula.names) or f"not {condition.formula}"


def _comparison(condition: Condition, evaluation: Evaluation) -> Comparison | None:
    """The last comparison whose failure made the condition fail."""
    unmet, last = evaluation.unmet, None
    for node in _deciding(condition.formula.tree):
        if node in unmet and unmet[node][1] in _DEMANDS:
            last = unmet[node]
    if last is None:
        return None
    actual, operator, limit = last
    if isinstance(actual, Quantity) and isinstance(limit, Quantity):
        unit = shared_unit(actual, limit)
        actual, limit = _tidy(actual, unit), _tidy(limit, unit)
    return Comparison(actual, operator, limit)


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
