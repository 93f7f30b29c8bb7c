"""Running each rule's examples, under the version that its own change begins."""

from collections.abc import Iterator, Mapping
from datetime import date

from fwbrules.engine.book import Book
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, RulebookError, Undetermined
from fwbrules.linting.faults import KnownFaults
from fwbrules.model.rule import Example
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE


def example_faults(
    book: Book, known_faults: KnownFaults, *, outside: bool
) -> Iterator[RulebookError]:
    """The failing examples of the changes `outside` the book, or else those of its own."""
    events = dict.fromkeys(book.events, date.min)
    for change in book.changes:
        if change.outside != outside:
            continue
        days = book.days(events)
        day = min(max(change.rank(events)[0], days[0]), days[-1])  # an undated draft comes last
        for name, rule in change.rules.items():
            rules = book.on(day, events=events)
            text = rules.version.texts.get(name)
            if text and text.change.corrects and text.rule is not rule:
                rules = book.on(day, events=events, known_on=change.announced)
            in_force = name in rules and rules[name] is rule
            if rule.examples and in_force and not known_faults.rests_on_a_fault(rules, rule):
                for example in rule.examples:
                    if cause := _failure(rules, name, example):
                        yield example.place.fault(f"an example of {name} fails: {cause}")


def _failure(rules: Rules, rule: str, example: Example) -> str | None:
    expected = f"it expects {describe(example.expect)}"
    try:
        result = _evaluated(rules, rule, example)
    except Undetermined as error:
        if isinstance(example.expect, Unknown):
            return None
        return f"{expected}, but the answer is undetermined: {error.message}"
    except Error as error:
        return error.message
    if not _agrees(example.expect, result.exact):
        return f"{expected}, but the rule gives {result.text}"
    failed = [failure.name for failure in result.failures]
    if example.failures is not None and set(example.failures) != set(failed):
        return f"it expects the failures {describe(example.failures)}, not {describe(failed)}"
    return None


def _evaluated(rules: Rules, rule: str, example: Example) -> Result:
    """An example whose inputs date it is run on that day, if its own text still applies then."""
    try:
        return rules.evaluate(rule, **example.given)
    except InputError as error:
        then = rules.book.on(error.ask_on, **rules.stance) if error.ask_on else None
        if then is None or rule not in then or then[rule] is not rules[rule]:
            raise
        return then.evaluate(rule, **example.given)


def _agrees(expected: Value, actual: Value) -> bool:
    if isinstance(expected, Mapping) and isinstance(actual, Mapping):
        return expected.keys() == actual.keys() and all(
            _agrees(item, actual[name]) for name, item in expected.items()
        )
    if isinstance(expected, tuple) and isinstance(actual, tuple):
        return len(expected) == len(actual) and all(map(_agrees, expected, actual))
    if isinstance(expected, Quantity) and isinstance(actual, Quantity) and expected.unit is BARE:
        expected = Quantity.of(expected.amount, actual.unit)
    # The words settle a quotient that does not terminate, and an id that looks like a number.
    return expected == actual or describe(expected) == describe(actual)
