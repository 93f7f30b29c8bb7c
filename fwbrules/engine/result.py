"""An answer, with all that is needed to defend and to replay it."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.dating import caveats_of_dates
from fwbrules.engine.evaluation import Evaluation, MissingInput, Start
from fwbrules.engine.events import agreed
from fwbrules.engine.failure import Failure
from fwbrules.engine.missing import naming_all
from fwbrules.engine.version import Version
from fwbrules.errors import NoAnswer
from fwbrules.model.bodies import Condition
from fwbrules.model.contents import Contents
from fwbrules.model.rule import passed
from fwbrules.model.source import Citation
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value, describe, for_caller, unit_of

if TYPE_CHECKING:
    from fwbrules.engine.explanation import Step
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
    """The answer of one rule on one day.

    Of a yes/no rule, `bool(result)` is the value, and `passed` says whether that complies.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
    >>> result = rules.evaluate("max_spread", liquidity_class=2, reference_price="21.50")
    >>> result.value, result.unit, result.citation
    (Decimal('3'), '%', 'Designated Sponsor Guide §4.2')
    """

    __slots__ = ("_caveats", "_evaluation", "_failed", "_given", "_rule", "_rules", "_value")

    def __init__(
        self,
        rules: "Rules",
        rule: str,
        value: Value,
        caveats: tuple[Caveat, ...],
        failed: Sequence[Condition],
        given: Mapping[str, object],
        evaluation: Evaluation | None = None,
    ) -> None:
        self._rules = rules
        self._rule = rule
        self._value = value
        self._caveats = caveats
        self._failed = failed
        self._given = given
        self._evaluation = evaluation

    def _evaluated(self) -> Evaluation:
        """A compiled form leaves only its inputs: the interpreter runs if its figures are read."""
        if self._evaluation is None:
            evaluation = self._fresh()
            evaluation.answer()
            self._evaluation = evaluation
        return self._evaluation

    def _fresh(self) -> Evaluation:
        """An evaluation of the same question that has not read anything yet."""
        if done := self._evaluation:
            return Evaluation(done.version, self._rule, done.supplied)
        values = self._rules.parse_as_in_force(self._rule, self._given)
        return Evaluation(self._rules.version, self._rule, values)

    def _alone(self, condition: Condition) -> Evaluation:
        """An evaluation that has tested one condition, and shows which drafts that reads.

        Unless the whole rule has run already, this is also the quickest way to its figures.
        """
        if self._evaluation and not self._version.has_drafts:
            return self._evaluation
        evaluation = self._fresh()
        evaluation.test(condition)
        return evaluation

    @property
    def _version(self) -> Version:
        """The version that answered. Where an event has no date, it is that after the event."""
        return (self._evaluation or self._rules).version

    def _supplied(self) -> Mapping[str, Value]:
        last = self._evaluated()
        if not last.other_sides:
            return last.supplied
        return {
            name: value
            for side in (*last.other_sides, last)
            for name, value in side.supplied.items()
        }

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
    def passed(self) -> bool | None:
        """True if the answer complies and False if it does not, by the rule's `verdict`.

        It is None if the rule is not a yes/no rule, or only states a fact.
        """
        return passed(self._value, self.verdict)

    @property
    def verdict(self) -> str:
        """What true means for this rule: `met`, `breach` or `none`."""
        return self._version.verdict(self._rule)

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
        text = self._version.texts.get(self._rule)
        return text.rule.citation if text else None

    @property
    def inputs(self) -> Mapping[str, InputRead]:
        """The inputs that were read."""
        return FrozenDict(
            {
                name: InputRead(for_caller(value), unit_of(value), origin)
                for name, (value, origin) in self._read().items()
            }
        )

    def _read(self) -> dict[str, tuple[Value, str]]:
        """The value and the origin of each input that was read, on any side of an event."""
        last, read = self._evaluated(), {}
        for side in (*last.other_sides, last):
            supplied, texts = side.supplied, side.version.texts
            for evaluation in (side, *side.applications):
                for name, value in evaluation.values.items():
                    if name in supplied and value is supplied[name]:
                        read[name] = value, "supplied"
                    elif name not in evaluation.supplied and name not in texts:
                        read[name] = value, "default"
        return read

    @property
    def failures(self) -> tuple[Failure, ...]:
        """Every condition of an `all_of` rule that fails, in the rule's order."""
        if not self._failed:
            return ()
        return tuple([Failure(condition, self) for condition in self._failed])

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
        return "\n".join([*steps, *caveats, *adoptions(self._rules.book), origin])

    def to_dict(self, *, labels: Mapping[str, object] | None = None) -> dict[str, Any]:
        """The record: ready for `json.dumps` and `fwbrules.replay`. Numbers are strings.

        `labels` are your own, such as an ISIN and a quote's id. They are kept and decide nothing.
        """
        from fwbrules.engine.record import answered, record

        question = self._rules, self._rule, self._supplied(), self._given
        asked = record(*question, self._read(), self.citation, labels)
        return asked | answered(self._value, self.failures, self.caveats, self.verdict)

    def __bool__(self) -> bool:
        if isinstance(self._value, bool):
            return self._value
        raise TypeError(f"{self.rule} is not a yes/no rule; read .value")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.rule, self.on))

    def __reduce__(self) -> tuple[Any, ...]:
        inputs = self._given if self._evaluation is None else {**self._given, **self._supplied()}
        return _asked_again, (self._rules, self._rule, inputs)

    def __str__(self) -> str:
        return f"{self.rule} = {self.text}"

    def __repr__(self) -> str:
        return f"<Result {self} on {self.on}>"


def answer(
    rules: "Rules",
    rule: str,
    values: Mapping[str, Value],
    start: Start = Evaluation,
    *,
    given: Mapping[str, object] | None = None,
) -> Result:
    """The interpreter's answer for validated `values`. `given` is what they were parsed from."""
    kept: Mapping[str, object] = values
    if given and not given.keys() <= values.keys():
        # The result outlives the call, and the caller may go on to change a list.
        unread = {name: deepcopy(it) for name, it in given.items() if name not in values}
        kept = {**values, **unread}
    try:
        caveats = rules.common_caveats
        if rules.heeds_dates and rules.version.dated(rule):
            caveats += tuple(caveats_of_dates(rules, rule, kept))
        if rules.sides(rule):
            evaluation = agreed(rules, rule, values, start)
        else:
            evaluation = start(rules.version, rule, values)
        value = evaluation.answer()
        caveats = tuple(dict.fromkeys((*caveats, *evaluation.caveats)))
        if rules.strict:
            rules.insist(rule, caveats)
    except MissingInput as error:
        raise naming_all(error, rules, rule, values) from None
    except NoAnswer as error:
        from fwbrules.engine.record import refusal

        error.recorder = partial(refusal, rules, rule, kept)
        raise
    return Result(rules, rule, value, caveats, evaluation.failed.get(rule, ()), kept, evaluation)


def adoptions(book: Contents) -> list[str]:
    """A sentence for each change that the book's user has adopted, and one on who checked it."""
    sentences = [f"Adopted on top of the book: {title}" for title in book.adopted_titles]
    if book.verified_by:
        sentences.append(f"The book is {book.verification}")
    return sentences


def _asked_again(rules: "Rules", rule: str, inputs: Mapping[str, object]) -> Result:
    return rules.evaluate(rule, **inputs)
