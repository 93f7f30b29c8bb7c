"""Putting measured figures to a rule, where "undetermined" is an answer like any other."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.evaluation import MissingInput
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import NotInForce, Undetermined
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Quantity


class Answer(NamedTuple):
    """A rule's `result`, or else the `reason` why it has none."""

    result: Result | None = None
    reason: str | None = None

    @property
    def value(self) -> Any:
        """As `Result.value`; None if there is no result."""
        return None if self.result is None else self.result.value

    @property
    def figure(self) -> Fraction | None:
        """The number in its own unit, never rounded."""
        exact = self.exact
        return Fraction(exact.number) if isinstance(exact, Quantity) else None

    @property
    def exact(self) -> Value:
        """The value as the input of another rule."""
        return Unknown(self.reason or "") if self.result is None else self.result.exact

    @property
    def failures(self) -> tuple[str, ...]:
        return () if self.result is None else tuple(each.name for each in self.result.failures)

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        return () if self.result is None else self.result.caveats


def ask(rules: Rules, rule: str, parsed: Mapping[str, Value], /, **figures: object) -> Answer:
    """Answer `rule` from values that are already validated, and `figures` that are not yet."""
    try:
        return Answer(rules.answer(rule, {**parsed, **rules.parse(rule, figures)}))
    except (Undetermined, NotInForce, MissingInput) as error:
        return Answer(reason=error.message)
