"""An answer, or why there is none: for those who must go on when a rule raises."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, Self

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.evaluation import MissingInput
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, NotInForce, Undetermined
from fwbrules.model.rule import passed
from fwbrules.values.literals import Unknown, Value, describe, for_caller
from fwbrules.values.quantity import Quantity

Status = Literal["passed", "failed", "answered", "undetermined", "not in force", "error"]


@dataclass(frozen=True)
class Answer:
    """What a rule gives, or else the `reason` why it gives nothing.

    Its truth is the value of a yes/no rule, and `bool` raises where there is no such value.
    `Answer()` is that of a rule which does not apply, such as a market maker's rating.

    >>> bool(Answer(False)), Answer(reason="a day is missing").outcome
    (False, 'undetermined')
    """

    exact: Value = field(default=Unknown(""))
    """The value with its unit and never rounded, fit to be the input of another rule."""
    failures: tuple[str, ...] = ()
    """The name of each condition that fails."""
    caveats: tuple[Caveat, ...] = ()
    reason: str | None = None
    error: Error | None = field(default=None, compare=False, repr=False)
    fingerprint: str | None = field(default=None, repr=False)
    result: Result | None = field(default=None, repr=False)
    """With the figures behind the value, unless it was worked out in bulk."""
    verdict: str = field(default="met", repr=False)
    """What true means for the rule: `met`, `breach` or `none`."""

    def __post_init__(self) -> None:
        if self.reason:
            object.__setattr__(self, "exact", Unknown(self.reason))

    @classmethod
    def of(cls, result: Result, fingerprint: str | None = None) -> Self:
        failures = tuple([failure.name for failure in result.failures])
        return cls(
            result.exact,
            failures,
            result.caveats,
            fingerprint=fingerprint,
            result=result,
            verdict=result.verdict,
        )

    @classmethod
    def lacking(cls, error: Error, fingerprint: str | None = None) -> Self:
        # A copy without the traceback, which would keep the whole evaluation alive.
        copy = type(error)(error.message)
        vars(copy).update(vars(error))
        return cls(reason=error.message, error=copy, fingerprint=fingerprint)

    @property
    def passed(self) -> bool | None:
        """Whether the answer complies; None if there is no answer, or it is no verdict."""
        return passed(self.exact, self.verdict)

    @cached_property
    def outcome(self) -> Status:
        """`passed` or `failed` for a verdict, `answered` for another value, or why it is none."""
        if self.passed is not None:
            return "passed" if self.passed else "failed"
        if not isinstance(self.exact, Unknown):
            return "answered"
        if isinstance(self.error, NotInForce) or not self.reason:
            return "not in force"
        return "undetermined" if isinstance(self.error, Undetermined | None) else "error"

    @property
    def value(self) -> Any:
        """As `Result.value`; None if there is no answer."""
        return None if isinstance(self.exact, Unknown) else for_caller(self.exact)

    @property
    def figure(self) -> Fraction | None:
        """The number in its own unit, never rounded."""
        return Fraction(self.exact.number) if isinstance(self.exact, Quantity) else None

    @cached_property
    def text(self) -> str:
        """The value as a rulebook would write it, or else the outcome."""
        return self.outcome if isinstance(self.exact, Unknown) else describe(self.exact)

    def __bool__(self) -> bool:
        if isinstance(self.exact, bool):
            return self.exact
        if self.outcome == "answered":
            raise TypeError(f"{self.text} is not the answer of a yes/no rule; read .value")
        if self.outcome == "not in force":
            raise NotInForce(self.reason or "the rule does not apply, so there is no verdict")
        raise self.error or Undetermined(self.reason or "")


def ask(rules: Rules, rule: str, parsed: Mapping[str, Value], /, **figures: object) -> Answer:
    """Answer `rule` from values that are already validated, and `figures` that are not yet."""
    try:
        return Answer.of(rules.answer(rule, {**parsed, **rules.parse(rule, figures)}))
    except (Undetermined, NotInForce) as error:
        return Answer.lacking(error)
    except MissingInput as error:
        return Answer(reason=error.message)


def codes(caveats: Iterable[Caveat]) -> tuple[str, ...]:
    """As a table shows caveats: each code once, sorted."""
    return tuple(sorted({caveat.code for caveat in caveats}))
