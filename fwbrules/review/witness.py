"""A witness: inputs on which two versions of a rule answer differently.

The search knows nothing of what the diff found, so the two check each other.
"""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from enum import IntEnum
from itertools import islice, product
from typing import Any, NamedTuple

from fwbrules.analysis.canonical import value_key
from fwbrules.analysis.names import RuleInContext
from fwbrules.engine.answer import Answer
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError
from fwbrules.model.bodies import Literal
from fwbrules.model.comparisons import comparisons
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.review.details import rises
from fwbrules.values.literals import Value, for_json
from fwbrules.values.numbers import to_decimal
from fwbrules.values.quantity import Quantity

Given = dict[str, Any]

_TRIES = 600
_ROUND_NUMBERS = (10, 100, 1, 20, 50, 2, 5, 1_000, 10_000, 100_000, 1_000_000, 0)


class _Merit(IntEnum):
    """How well a case shows a change."""

    NO_DIFFERENCE = 0
    ONE_SIDE_REFUSES = 1  # the inputs
    ONE_SIDE_ANSWERS = 2
    BOTH_ANSWER = 3
    MOVED_BY_THE_RULE = 4  # and not only by a change beneath it


class Witness(NamedTuple):
    """`inputs` are as `evaluate` takes them. `old` and `new` are the text of each answer, or else
    `undetermined`, `not in force` or `error` (the inputs are refused)."""

    inputs: Mapping[str, Any]
    old: str
    new: str


def find_witness(old: Rules, new: Rules, rule: str) -> Witness | None:
    """Inputs on which the two versions differ, if any are found. They are always the same ones.

    The best case is one that the rule's own change moves, then any that both versions answer,
    then one that either does.

    >>> import fwbrules
    >>> book = fwbrules.load("xetra")
    >>> find_witness(book.on("2020-02-03"), book.on("2020-02-04"), "quote_size_cap")
    Witness(inputs={'liquidity_class': '2'}, old='2000 shares', new='3000 shares')
    """
    sides = [dated(side, rule).ignoring_dates() for side in (old, new)]
    best, given = _Merit.NO_DIFFERENCE, Given()
    for case in _cases(sides, rule):
        merit = _merit(*(answered(side, rule, case) for side in sides))
        if merit is _Merit.BOTH_ANSWER and is_own(sides[0], sides[1], rule, case):
            merit = _Merit.MOVED_BY_THE_RULE
        if merit > best:
            best, given = merit, case
        if best is _Merit.MOVED_BY_THE_RULE:
            break
    if best is _Merit.NO_DIFFERENCE:
        return None
    given = _fewest(sides, rule, given)
    was, now = (answered(side, rule, given).text for side in (old, new))
    return Witness(given, was, now) if was != now else None


def dated(rules: Rules, rule: str) -> Rules:
    """`rules`, as they will be once the event that the text of `rule` awaits has happened."""
    sides = () if rule in rules else rules.sides(rule)
    return rules.book.on(rules.on, **sides[-1].stance) if sides else rules


def sample(rules: Rules, rule: str) -> Given | None:
    """Inputs that a new rule answers."""
    cases = (case for case in _cases([rules], rule) if not answered(rules, rule, case).error)
    return next((_fewest([rules], rule, case) for case in cases), None)


def _fewest(sides: Sequence[Rules], rule: str, given: Given) -> Given:
    """`given` without the inputs that make no difference to any side's answer."""

    def said(case: Given) -> list[tuple[str, str | None]]:
        return [(a.text, a.reason) for a in (answered(side, rule, case) for side in sides)]

    # Of two ways to one answer, giving a rule's value is shorter than deriving it.
    for name in sorted(given, key=sides[-1].book.rule_names.__contains__):
        fewer = {other: value for other, value in given.items() if other != name}
        if said(fewer) == said(given):
            given = fewer
    return given


def bears_on(sides: Sequence[RuleInContext], beneath: str, given: Mapping[str, Any]) -> bool:
    """Whether the later text would answer otherwise, had the rule `beneath` it stayed as it was."""
    (_, old), (text, new) = sides
    was = answered(old, beneath, given)
    if was.error or value_key(was.exact) == value_key(answered(new, beneath, given).exact):
        return False
    kept = answered(new, text.id, given, {beneath: was.exact})
    return _merit(kept, answered(new, text.id, given)) is not _Merit.NO_DIFFERENCE


def is_own(old: Rules, new: Rules, rule: str, given: Mapping[str, Any]) -> bool:
    """False if the answer moves only through changes beneath the rule, or despite its own."""
    was, now = (answered(side, rule, given) for side in (old, new))
    if was.error or now.error:
        return True
    # The old text, given the new values of the rules that it reads.
    moved = {}
    for name in old[rule].reads:
        if name != rule and name in old and name in new:
            before, after = answered(old, name, given), answered(new, name, given)
            if _merit(before, after) is _Merit.BOTH_ANSWER:
                moved[name] = after.exact
    unamended = answered(old, rule, given, moved) if moved else was
    if _merit(unamended, now) is _Merit.NO_DIFFERENCE:
        return False
    directions = {rises(a.exact, now.exact) for a in (was, unamended) if a.figure is not None}
    return directions != {True, False}


def _merit(before: Answer, after: Answer) -> _Merit:
    if before.error and after.error:
        return _Merit.NO_DIFFERENCE
    if error := before.error or after.error:
        is_refused = isinstance(error, InputError)
        return _Merit.ONE_SIDE_REFUSES if is_refused else _Merit.ONE_SIDE_ANSWERS
    if value_key(before.exact) == value_key(after.exact):
        return _Merit.NO_DIFFERENCE
    return _Merit.BOTH_ANSWER


def answered(
    rules: Rules, rule: str, given: Mapping[str, Any], fixed: Given | None = None
) -> Answer:
    """The interpreter's answer, which is the reference. `fixed` are values taken as they are."""
    if rules.heeds_dates and rules.book.dated_by:  # both texts are put to the same dates
        rules = rules.ignoring_dates()
    known = {name: value for name, value in given.items() if name in rules.book.input_names}
    try:
        return Answer.of(rules.answer(rule, {**rules.parse(rule, known), **(fixed or {})}))
    except Error as error:
        return Answer.lacking(error)


def _cases(sides: Sequence[Rules], rule: str) -> Iterator[Given]:
    """The rule's examples, then each with one input varied, then with ever more."""
    declared = [pair for side in sides for pair in side.inputs(rule).items() if pair[0] != rule]
    near = {rule}.union(*(side.dependencies(rule) for side in sides))
    books = dict.fromkeys(side.book for side in sides)
    texts = sorted((t for book in books for t in book.texts), key=lambda t: t.id not in near)
    current = [side[rule] for side in sides if rule in side]
    own_texts = [*current, *(text for text in texts if text.id == rule and text not in current)]

    # For each input, the values to try.
    distinct: dict[str, dict[str, Any]] = {name: {} for name, _ in declared}
    for name, each in declared:
        values = _values(each, [*own_texts, *texts], near, sides[-1].on)
        distinct[name] |= {repr(value): value for value in values}
    pools = {name: list(pool.values()) for name, pool in distinct.items() if pool}

    optional = {n for n, each in declared if each.has_default or (n in near and not each.choices)}
    usual = {name: pool[0] for name, pool in pools.items() if name not in optional}
    examples = [
        {name: value for name, value in for_json(example.given).items() if name in pools}
        for text in own_texts
        for example in text.examples
    ]
    complete = [*(usual | example for example in examples), usual]
    starts = [*examples, *complete]
    yield from starts

    one_varied = (
        start | {name: value}
        for start in complete
        for name, pool in pools.items()
        for value in pool
    )
    yield from islice(one_varied, _TRIES)

    if math.prod(map(len, pools.values())) <= _TRIES:
        yield from (dict(zip(pools, each, strict=True)) for each in product(*pools.values()))
        return
    chance = random.Random(0)
    for count in range(_TRIES):
        names = [name for name in pools if chance.random() < 0.3 + count / _TRIES]
        yield chance.choice(starts) | {name: chance.choice(pools[name]) for name in names}


def _values(declared: Input, texts: Sequence[Rule], near: set[str], day: date) -> Iterator[Any]:
    """An input's values in the book's examples, then round ones, then those at each threshold."""
    name = declared.name
    seen = [e.given[name] for text in texts for e in text.examples if name in e.given]
    found: list[Any] = [*seen, *declared.choices]
    if declared.takes_none:
        found.append(None)
    parts = [part for text in texts if text.id in near for part in text.parts()]
    edges: list[Value] = [part.value for part in parts if isinstance(part, Literal)]
    edges += (value for each, *_ in comparisons(parts) for value in each.values)
    match declared.kind:
        case "boolean":
            found += (True, False)
        case "number":
            found += (
                f"{n} {unit.symbol}".strip() for unit in declared.units for n in _ROUND_NUMBERS
            )
            found.append("10")  # which two texts may read in different units
            found += (
                text for edge in edges if isinstance(edge, Quantity) for text in _around(edge)
            )
        case "date" | "datetime":
            day = min(max(day, date(2000, 1, 1)), date(2100, 1, 1))
            days = [day + timedelta(n) for n in (*range(7), *range(30, 360, 30))]
            found += (*days, *(f"{each}T12:00" for each in days), *edges)
        case "list":
            lists = [entries for entries in seen if isinstance(entries, tuple)]
            for field, own in declared.fields.items():
                for entries in lists:
                    found += ([{**e, field: word} for e in entries] for word in own.choices)
        case _:
            found += (*edges, "A")
    for value in map(for_json, found):
        with suppress(InputError):
            declared.parse(value)
            yield value


def _around(edge: Quantity) -> Iterator[str]:
    """A threshold, and the values just beside it."""
    for step in (0, 1, -1, Decimal("0.01"), Decimal("-0.01")):
        yield f"{to_decimal(edge.number) + step:f} {edge.unit.symbol}".strip()
