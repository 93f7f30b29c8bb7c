"""The answers of a compiled rule.

Polars works out a few integers for each row. Each distinct combination of them is then read back
as one answer, so Python's work does not grow with the rows.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from fwbrules.columnar.expressions import Query, TooWide
from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.compiled.alternatives import Alternatives, Pick, Ratio, Stop
from fwbrules.engine.compiled.tree import TRUE, ZERO, Node, constant, first, if_, not_, or_, pair
from fwbrules.tables.distinct import POSITION, distinct_rows
from fwbrules.values.literals import Value
from fwbrules.values.numbers import EXACT

_WORD = 2**31


class AnswersByRow(NamedTuple):
    """Few rows have an answer of their own, so each holds a position in `answers`.

    The position is null while a row is still left to the interpreter.
    """

    positions: pl.Series
    answers: list[Answer]

    @classmethod
    def none(cls, rows: int) -> "AnswersByRow":
        return cls(pl.repeat(None, rows, dtype=POSITION, eager=True), [])


def compiled_answers(
    outcome: Alternatives, rows: pl.DataFrame, blank: Answer, *, digits_matter: bool = False
) -> AnswersByRow:
    """The answers that the tree gives. Each has the fingerprint and the verdict of `blank`.

    A frame computes at a fixed scale, so it cannot tell 0.60 from 0.6. If such `digits_matter`,
    a computed number with decimals is left to the interpreter.
    """
    effects = [effect for effect in outcome.effects if not isinstance(effect, Stop)]
    guards = [guard for guard, _ in outcome.alternatives]
    terms = [term for _, term in outcome.alternatives]
    pick = next((term for term in terms if isinstance(term, Pick)), Pick(constant(0), (None,)))
    digits = [
        (first(guards[:-1]), max(len(terms), 1)),
        (pick.position, len(pick.values)),
        *((first([not_(outcome.when(effect))]), 2) for effect in effects),
    ]
    words, parts = _words(digits), _parts(outcome)
    stops, roots = or_(*map(outcome.when, Stop)), [*map(_packed, words), *parts]
    if stops is TRUE:
        return AnswersByRow.none(len(rows))
    try:
        query = Query(rows, [stops, *roots])
        places = [result.places for result in query.results[1 + len(words) :]]
        if digits_matter and any(places):
            computed = (guard for guard, term in outcome.alternatives if isinstance(term, Ratio))
            query = Query(rows, [or_(stops, *computed), *roots])
    except TooWide:
        return AnswersByRow.none(len(rows))
    left, keys = query.collect()

    def answer(key: Sequence[int]) -> Answer:
        taken, position, *flags = _unpacked(words, key)
        term = terms[taken]
        if isinstance(term, Ratio):
            wholes = zip(key[len(words) :], places, strict=True)
            value: Value = term.quantity(*(EXACT.scaleb(Decimal(n), -p) for n, p in wholes))
        else:
            value = term.values[position]
        met = [effect for effect, flag in zip(effects, flags, strict=True) if flag]
        failures = tuple(effect for effect in met if isinstance(effect, str))
        caveats = tuple(effect for effect in met if isinstance(effect, Caveat))
        return replace(blank, exact=value, failures=failures, caveats=caveats)

    positions, found = distinct_rows(keys, left, spare=pick.is_truth and not parts)
    if left.any():
        positions = pl.select(pl.when(~left).then(positions)).to_series()
    return AnswersByRow(positions, [answer(key) if key else Answer() for key in found])


def _parts(outcome: Alternatives) -> list[Node]:
    """The top and bottom of whichever `Ratio` applies."""
    numbers = [(guard, term) for guard, term in outcome.alternatives if isinstance(term, Ratio)]
    top = bottom = ZERO
    for guard, number in numbers:
        top, bottom = if_(guard, number.top, top), if_(guard, number.bottom, bottom)
    return [top, bottom] if numbers else []


Digit = tuple[Node, int]
"""A position or a truth, and how many values it can have.

Several are packed into one integer, a word, as the digits of a number are. Polars then has only a
column or two in which to find the distinct rows.
"""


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
