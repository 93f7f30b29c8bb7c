"""The answers of a compiled rule. Polars works out a few integers for each row, and each distinct
combination of them is read back as one answer.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from fwbrules.columnar.distinct import distinct_rows
from fwbrules.columnar.expressions import Query
from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.compiled.outcome import Halt, Number, Outcome, Pick
from fwbrules.engine.compiled.tree import ZERO, Node, constant, first, if_, not_, or_, pair
from fwbrules.values.literals import Value
from fwbrules.values.numbers import EXACT

_WORD = 2**31


class Answers(NamedTuple):
    """Few rows have an answer of their own, so each holds a position in `answers`."""

    positions: pl.Series
    answers: list[Answer]


def compiled_answers(
    outcome: Outcome, rows: pl.DataFrame, fingerprint: str
) -> tuple[pl.Series, Answers]:
    """The rows that the tree cannot answer, and the answers of the others. Raises `TooWide`."""
    effects = [effect for effect in outcome.effects if not isinstance(effect, Halt)]
    guards = [guard for guard, _ in outcome.alternatives]
    terms = [term for _, term in outcome.alternatives]
    pick = next((term for term in terms if isinstance(term, Pick)), Pick(constant(0), (None,)))
    digits = [
        (first(guards[:-1]), max(len(terms), 1)),
        (pick.position, len(pick.values)),
        *((first([not_(outcome.when(effect))]), 2) for effect in effects),
    ]
    words = _words(digits)
    parts = _parts(outcome)
    query = Query(rows, [or_(*map(outcome.when, Halt)), *map(_packed, words), *parts])
    halted, keys = query.collect()
    places = [result.places for result in query.results[1 + len(words) :]]

    def answer(key: Sequence[int]) -> Answer:
        taken, position, *flags = _unpacked(words, key)
        term = terms[taken]
        if isinstance(term, Number):
            wholes = zip(key[len(words) :], places, strict=True)
            value: Value = term.quantity(*(EXACT.scaleb(Decimal(n), -p) for n, p in wholes))
        else:
            value = term.values[position]
        met = [effect for effect, flag in zip(effects, flags, strict=True) if flag]
        failures = tuple(effect for effect in met if isinstance(effect, str))
        caveats = tuple(effect for effect in met if isinstance(effect, Caveat))
        return Answer(value, failures, caveats, fingerprint=fingerprint)

    positions, found = distinct_rows(keys, halted, spare=pick.is_truth and not parts)
    return halted, Answers(positions, [answer(key) if key else Answer() for key in found])


def _parts(outcome: Outcome) -> list[Node]:
    """The top and bottom of whichever `Number` applies."""
    numbers = [(guard, term) for guard, term in outcome.alternatives if isinstance(term, Number)]
    top = bottom = ZERO
    for guard, number in numbers:
        top, bottom = if_(guard, number.top, top), if_(guard, number.bottom, bottom)
    return [top, bottom] if numbers else []


Digit = tuple[Node, int]
"""A position or a truth, and how many values it can have."""


def _words(digits: Sequence[Digit]) -> list[list[Digit]]:
    """The digits, in as few groups as fit one integer each."""
    words: list[list[Digit]] = [[]]
    size = 1
    for digit in digits:
        size *= digit[1]
        if size > _WORD:
            words.append([])
            size = digit[1]
        words[-1].append(digit)
    return words


def _packed(word: Sequence[Digit]) -> Node:
    packed = constant(0)
    for node, size in reversed(word):
        packed = pair(packed, node, size)
    return packed


def _unpacked(words: Sequence[Sequence[Digit]], key: Sequence[int]) -> Iterator[int]:
    for word, packed in zip(words, key, strict=False):
        for _, size in word:
            packed, digit = divmod(packed, size)
            yield digit
