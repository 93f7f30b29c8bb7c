"""An answer, with all that is needed to defend and to replay it."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.evaluation import Evaluation, MissingInput, Start
from fwbrules.errors import NoAnswer
from fwbrules.model.bodies import Condition
from fwbrules.model.source import Citation
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value, describe, for_caller, unit_of

if TYPE_CHECKING:
    from fwbrules.engine.explanation import Step
    from fwbrules.engine.failure import Failure
    from fwbrules.engine.rules import Rules


class InputRead(NamedTuple):
    """An input that an answer read. `origin` is `supplied` or `default`."""

    value: Any
    unit: str | None
    origin: str

    @property
    def supplied(self) -> bool:
        return self.origin == "supplied"


class Result:
    """The answer of one rule on one day. `bool(result)` is the verdict of a yes/no rule.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
    >>> result = rules.evaluate("max_spread", liquidity_class=2, reference_price="21.50")
    >>> result.value, result.unit, result.citation
    (Decimal('3'), '%', 'Designated Sponsor Guide §4.2')
    """

    __slots__ = ("_caveats", "_evaluation", "_failed", "_rule", "_rules", "_value")

    def __init__(
        self,
        rules: "Rules",
        rule: str,
        value: Value,
        caveats: tuple[Caveat, ...],
        failed: Sequence[Condition],
        evaluation: Evaluation | Mapping[str, object],
    ) -> None:
        self._rules = rules
        self._rule = rule
        self._value = value
        self._caveats = caveats
        self._failed = failed
        self._evaluation = evaluation

    def _evaluated(self) -> Evaluation:
        """A compiled form leaves only its inputs: the interpreter runs if its figures are read."""
        if not isinstance(evaluation := self._evaluation, Evaluation):
            values = self._rules.parse(self._rule, evaluation)
            evaluation = Evaluation(self._rules.version, self._rule, values)
            evaluation.answer()
            self._evaluation = evaluation
        return evaluation

    def _supplied(self) -> dict[str, Value]:
        sides = (*self._evaluated().other_sides, self._evaluated())
        return {name: value for side in sides for name, value in side.supplied.items()}

    @property
    def rule(self) -> str:
        return self._rule

    @property
    def on(self) -> date:
        return self._rules.on

    @property
    def value(self) -> Any:
        """A `Decimal`, bool, word, date, period, None ("no such requirement") or a structure."""
        return for_caller(self._value)

    @property
    def exact(self) -> Value:
        """The value with its unit and never rounded, fit to be the input of another rule."""
        return self._value

    @property
    def unit(self) -> str | None:
        return unit_of(self._value)

    @property
    def text(self) -> str:
        """The value as a rulebook would write it, such as `3 %`."""
        return describe(self._value)

    @property
    def citation(self) -> Citation | None:
        """Where the rule stands; None if the caller supplied a rule that has no text that day."""
        judged = self._evaluation if isinstance(self._evaluation, Evaluation) else self._rules
        text = judged.version.texts.get(self._rule)
        return text.rule.citation if text else None

    @property
    def inputs(self) -> Mapping[str, InputRead]:
        """The inputs that were read."""
        last, read = self._evaluated(), {}
        sides = (*last.other_sides, last)
        for top, evaluation in ((s, each) for s in sides for each in (s, *s.applications)):
            for name, value in evaluation.values.items():
                if name in top.supplied and value is top.supplied[name]:
                    read[name] = InputRead(for_caller(value), unit_of(value), "supplied")
                elif name not in evaluation.supplied and name not in top.version.texts:
                    read[name] = InputRead(for_caller(value), unit_of(value), "default")
        return FrozenDict(read)

    @property
    def failures(self) -> tuple["Failure", ...]:
        """Every condition of an `all_of` rule that fails, in the rule's order."""
        if not self._failed:
            return ()
        from fwbrules.engine.failure import Failure

        return tuple([Failure(condition, self._evaluated) for condition in self._failed])

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        return self._caveats

    @property
    def fingerprint(self) -> str:
        """A digest of the content of the rules in force."""
        return self._rules.version.fingerprint

    @property
    def steps(self) -> tuple["Step", ...]:
        """What the rule did to reach the answer, as a tree. `explain()` prints it."""
        from fwbrules.engine.explanation import trace

        return trace(self._rules.version, self._evaluated()).steps

    def explain(self) -> str:
        """Each step that led to the answer, with its values, units and citation."""
        from fwbrules.engine.explanation import lines, trace

        version, when = self._rules.version, self._rules.when
        steps = lines(trace(version, self._evaluated()))
        caveats = (f"Caveat, {caveat}" for caveat in self.caveats)
        origin = f"Rules of {version.book.name} on {when}, fingerprint {self.fingerprint}"
        return "\n".join([*steps, *caveats, origin])

    def to_dict(self) -> dict[str, Any]:
        """The record: ready for `json.dumps` and `fwbrules.replay`. Numbers are strings."""
        from fwbrules.engine.record import answered, record

        asked = record(self._rules, self._rule, self._supplied(), self.inputs, self.citation)
        return asked | answered(self._value, self.failures, self.caveats)

    def __bool__(self) -> bool:
        if isinstance(self._value, bool):
            return self._value
        raise TypeError(f"{self.rule} is not a yes/no rule; read .value")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.rule, self.on))

    def __reduce__(self) -> tuple[Any, ...]:
        return answer, (self._rules, self._rule, self._supplied())

    def __str__(self) -> str:
        return f"{self.rule} = {self.text}"

    def __repr__(self) -> str:
        return f"<Result {self} on {self.on}>"


def answer(
    rules: "Rules", rule: str, values: Mapping[str, Value], start: Start = Evaluation
) -> Result:
    """The interpreter's answer for values that are validated."""
    try:
        if rules.sides(rule):
            from fwbrules.engine.events import agreed

            evaluation = agreed(rules, rule, values, start)
        else:
            evaluation = start(rules.version, rule, values)
        value = evaluation.answer()
        caveats = (*rules.caveats, *evaluation.caveats)
        if rules.strict:
            rules.insist(rule, caveats)
    except MissingInput as error:
        from fwbrules.engine.missing import naming_all

        raise naming_all(error, rules, rule, values) from None
    except NoAnswer as error:
        from fwbrules.engine.record import refusal

        error.recorder = partial(refusal, rules, rule, values)
        raise
    return Result(rules, rule, value, caveats, evaluation.failed.get(rule, ()), evaluation)
