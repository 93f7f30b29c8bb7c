"""The rules in force on one day."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, TypedDict

from fwbrules.engine.caveat import Caveat, is_refused, reading
from fwbrules.engine.dating import caveats_of_dates
from fwbrules.engine.events import find_sides, unparsed_inputs
from fwbrules.engine.result import Result, answer
from fwbrules.engine.version import Absence, Version
from fwbrules.errors import Error, InputError, Undetermined, excerpt, expect, suggestion
from fwbrules.model.contents import Day
from fwbrules.model.inputs import Input
from fwbrules.model.obligation import Obligation
from fwbrules.model.rule import Rule, passed
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value

if TYPE_CHECKING:
    from fwbrules.engine.book import Book
    from fwbrules.engine.compiled.bound import Bound
    from fwbrules.engine.solving.ranges import Ranges

_CALLS_BEFORE_COMPILING = 100  # which together cost about as much as compiling does
_MOST_FORMS = 1_000


class Stance(TypedDict, total=False):
    """How a book is read on whichever day: `book.on(day, **stance)`."""

    events: Mapping[str, Day] | None
    strict: bool
    known_on: Day | None
    accept: Collection[str]


@dataclass(frozen=True, eq=False, repr=False)
class Rules:
    """The rules of a book as in force on one day. Iterating gives their ids.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
    >>> rules["min_quote_size"].citation
    'Designated Sponsor Guide §4.3'
    """

    on: date
    events: Mapping[str, date]
    strict: bool
    known_on: date | None
    accept: tuple[str, ...]
    version: Version
    caveats: tuple[Caveat, ...]
    """The caveats of the day itself, such as `beyond_verified`."""
    common_caveats: tuple[Caveat, ...]
    """Those of `caveats` that ride on every answer: all, unless a draft was checked for longer."""
    book: "Book"
    heeds_dates: bool = True
    """Whether a rule that is `dated_by` an input refuses a day that lies under another text."""
    _sides: dict[str, Sequence["Rules"]] = field(default_factory=dict, init=False)

    def evaluate(self, rule: str, /, **inputs: object) -> Result:
        """Answer one rule. Raises `InputError`, `NotInForce` or `Undetermined`.

        >>> import fwbrules
        >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
        >>> rules.evaluate("min_quote_size", liquidity_class=2, reference_price="21.50").value
        Decimal('349')
        """
        version, asked = self.version, (self._known(rule), *inputs)
        compiled = version.compiled.get(asked)
        if compiled and (result := compiled(self, inputs)) is not None:
            return result  # type: ignore[no-any-return]
        result = self.answer(rule, self.parse(rule, inputs), given=inputs)
        # Threads may lose a count or both compile; either way a right form is kept.
        if asked in version.calls or len(version.calls) < _MOST_FORMS:
            version.calls[asked] += 1
        if version.calls[asked] >= _CALLS_BEFORE_COMPILING and asked not in version.compiled:
            from fwbrules.engine.compiled.repeated import compile_answer

            version.compiled[asked] = compile_answer(version, rule, tuple(inputs))
        return result

    def parse(self, rule: str, inputs: Mapping[str, object]) -> dict[str, Value]:
        """Validate the inputs that `rule` can read, and drop the book's other names."""
        sides = self.sides(rule)
        try:
            if sides:
                return unparsed_inputs(sides, rule, inputs)
            return self.parse_as_in_force(rule, inputs)
        except InputError:
            if self.heeds_dates:  # the text of the right day may take what this one refuses
                caveats_of_dates(self, rule, inputs)
            raise

    def parse_as_in_force(self, rule: str, inputs: Mapping[str, object]) -> dict[str, Value]:
        """`parse` by the texts in force alone, leaving out those that await an event."""
        book = self.book
        declared = self.version.signature(self._known(rule)).inputs
        values = {}
        for name, given in inputs.items():
            if name in declared:
                values[name] = declared[name].parse(given)
            elif name in book.input_names:
                continue
            elif name in book.rule_names:
                raise InputError(
                    f"{name} is a rule of {book.name} and cannot be supplied", input=name
                )
            else:
                hint = suggestion(name, declared) or suggestion(name, book.input_names)
                raise InputError(f"no input '{excerpt(name)}' in {book.name}{hint}", input=name)
        return values

    def sides(self, rule: str) -> Sequence["Rules"]:
        """If `rule` awaits an undated event, the rules on each side of it, earliest first.

        It is empty for a rule that awaits none.
        """
        if self.version.awaited(self._known(rule)) and rule not in self._sides:
            self._sides[rule] = find_sides(self, rule)
        return self._sides.get(rule, ())

    def answer(
        self, rule: str, values: Mapping[str, Value], *, given: Mapping[str, object] | None = None
    ) -> Result:
        """`evaluate` for values that `parse` has already validated.

        `given` is what they were parsed from, so that the record keeps what `parse` drops.
        """
        return answer(self, rule, values, given=given)

    def passed(self, rule: str, value: Value) -> bool | None:
        """Whether this value of `rule` complies; None if it is no verdict."""
        return passed(value, self.version.verdict(self._known(rule)))

    def possible_caveats(self, rule: str, supplied: Collection[str] = ()) -> tuple[Caveat, ...]:
        """Every caveat that an answer of `rule` can carry, if the `supplied` rules are given."""
        found = list(self.common_caveats)
        for side in self.sides(rule) or [self]:
            texts = {n: text for n, text in side.version.texts.items() if n not in supplied}
            reached = [rule] if rule in texts else []
            for name in reached:  # the list grows by what each rule reads
                text = texts[name]
                found += text.caveats
                for grounds in text.rule.all_grounds():
                    if grounds.basis == "inferred":
                        found.append(reading(name, grounds))
                reached += [n for n in text.rule.reads if n in texts and n not in reached]
        return tuple(caveat for caveat in dict.fromkeys(found) if not self.refuses(caveat))

    def ignoring_dates(self) -> "Rules":
        """These rules, applied to any date that they are `dated_by`: for comparing two versions."""
        return replace(self, heeds_dates=False)

    def bind(self, rule: str, /, **inputs: object) -> "Bound":
        """A fast function of the remaining inputs that returns what `evaluate(...).value` would.

        >>> import fwbrules
        >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
        >>> is_valid = rules.bind("valid_sponsor_quote", liquidity_class=2, reference_price="21.50")
        >>> is_valid(bid="21.20", ask="21.60", bid_size=349, ask_size=349)
        True
        """
        from fwbrules.engine.compiled.bound import Bound

        return Bound(self, rule, self.parse(rule, inputs))

    def solve(self, rule: str, name: str, value: object = ..., /, **inputs: object) -> "Ranges":
        """The values of the numeric input `name` for which `rule` holds, or gives `value`.

        >>> import fwbrules
        >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
        >>> print(rules.solve("quoting_time_grade", "aqtb", "B"))
        from 0 % to below 90 %
        """
        from fwbrules.engine.solving import solve

        return solve(self, rule, name, value, inputs)

    def missing(self, rule: str, /, **inputs: object) -> tuple[str, ...]:
        """The inputs that an answer may still need, given these.

        >>> import fwbrules
        >>> fwbrules.in_force("xetra", on="2021-01-08").missing("max_spread", liquidity_class=2)
        ('reference_price',)
        """
        from fwbrules.engine.missing import needs

        values = self.parse(rule, inputs)
        try:
            self.answer(rule, values)
        except Error:
            return tuple(dict(needs(self, rule, values)))
        return ()

    def inputs(self, rule: str) -> Mapping[str, Input]:
        """The inputs that `rule` can read on some path, its own first."""
        found: dict[str, Input] = {}
        for side in self.sides(rule) or [self]:
            found |= side.version.signature(rule).inputs
        return FrozenDict(found)

    def dependencies(self, rule: str) -> tuple[str, ...]:
        """The rules that `rule` reads, directly or not."""
        return self.version.signature(self._known(rule)).rules

    def dependents(self, rule: str) -> tuple[str, ...]:
        """The rules in force that read `rule`, directly or not."""
        expect("rule", rule, str, "the id of a rule")
        return tuple(name for name in self if rule in self.version.signature(name).rules)

    @property
    def obligations(self) -> Mapping[str, Obligation]:
        """The obligations in force, by id: what is measured in a firm's quotes."""
        return self.version.obligations.stated

    @property
    def absent(self) -> Mapping[str, Absence]:
        """The book's other rules, each with the reason why it has no text on this day."""
        return self.version.absent

    @property
    def fingerprint(self) -> str:
        """A digest of the content of these rules."""
        return self.version.fingerprint

    def fingerprint_of(self, rule: str) -> str:
        """A digest of `rule` and of the rules and inputs that it can read, and of no other."""
        return self.version.fingerprints(self._known(rule))[0]

    @property
    def stance(self) -> Stance:
        """The keywords of `Book.on` that gave these rules."""
        return Stance(
            events=self.events, strict=self.strict, known_on=self.known_on, accept=self.accept
        )

    @property
    def when(self) -> str:
        """The day in words, with the `known_on` day if there is one."""
        return f"{self.on}, as known on {self.known_on}" if self.known_on else str(self.on)

    def refuses(self, caveat: Caveat) -> bool:
        """Whether an answer that would carry `caveat` is undetermined."""
        return is_refused(caveat, self.strict, self.accept)

    def insist(self, rule: str, caveats: Iterable[Caveat]) -> None:
        """Raises `Undetermined` if an answer of `rule` may not carry `caveats`."""
        if refused := next(filter(self.refuses, caveats), None):
            raise Undetermined(f"{rule} has no answer without a caveat on {self.on} ({refused})")

    def _known(self, rule: str) -> str:
        """`rule` itself. Raises `InputError` if no version of the book has it."""
        book = self.book
        if not isinstance(rule, str) or rule not in book.rule_names:
            hint = suggestion(excerpt(rule), book.rule_names)
            raise InputError(f"no rule '{excerpt(rule)}' in {book.name} on {self.on}{hint}")
        return rule

    def __getitem__(self, rule: str) -> Rule:
        """The rule's text. Raises `NotInForce` or `Undetermined` if it has none on this day."""
        if self._known(rule) in self.absent:
            raise self.absent[rule].error()
        return self.version.texts[rule].rule

    def __contains__(self, rule: object) -> bool:
        return isinstance(rule, str) and rule in self.version.texts

    def __iter__(self) -> Iterator[str]:
        return iter(self.version.texts)

    def __len__(self) -> int:
        return len(self.version.texts)

    def __reduce__(self) -> tuple[Any, ...]:
        if not self.heeds_dates:
            return Rules.ignoring_dates, (self.book.on(self.on, **self.stance),)
        return partial(self.book.on, **self.stance), (self.on,)

    def __repr__(self) -> str:
        return f"<Rules of {self.book.name} on {self.when}>"
