"""The questions of a long file, answered many at a time if Polars is there.

Only plain answers are taken from the frame, so an error reads the same in a file of any size.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from importlib.util import find_spec
from itertools import islice

from fwbrules.checking.input_columns import inputs_of
from fwbrules.checking.judge import Judge
from fwbrules.checking.questions import Question
from fwbrules.engine.answer import Answer
from fwbrules.errors import InputError, NoAnswer
from fwbrules.values.literals import Unknown, describe

DAY = "the day"  # no input can have this name
_ROWS = 10_000  # fewer are answered sooner than Polars is imported


def in_batches(
    questions: Iterable[Question], judge: Judge, *, figures: bool = False
) -> Iterator[tuple[Question, Answer]]:
    """An answer may lack its `result`, unless it fails a condition and `figures` are wanted."""
    rest = iter(questions)
    while judge.rule in judge.book.rule_names and find_spec("polars"):
        batch: list[Question] = []
        try:
            batch.extend(islice(rest, _ROWS))
        except InputError:  # a fault of the file: the rows before it still get their answers
            yield from singly(batch, judge)
            raise
        if len(batch) < _ROWS:
            rest = iter(batch)
            break
        yield from zip(batch, _answers(batch, judge, figures), strict=True)
    yield from singly(rest, judge)


def singly(questions: Iterable[Question], judge: Judge) -> Iterator[tuple[Question, Answer]]:
    return ((question, judge.answer(question)) for question in questions)


def _answers(batch: list[Question], judge: Judge, figures: bool) -> Iterator[Answer]:
    import polars as pl

    from fwbrules.columnar.answers import judge_by_day

    declared = inputs_of([judge.book], judge.rule, [judge.latest.known_on])
    inputs = [question.inputs for question in batch]
    alone = {place for place, question in enumerate(batch) if question.error}
    columns = [pl.Series(DAY, [question.on for question in batch], pl.Date)]
    for name in {each.name for each in declared} & set[str]().union(*inputs):
        cells = [given.get(name) for given in inputs]
        if not {str, type(None)}.issuperset(map(type, cells)):
            alone.update(at for at, cell in enumerate(cells) if isinstance(cell, Unknown | list))
            cells = [None if cell is None else describe(cell) for cell in cells]
        # A null means none where the input is nullable, and else that it is left out.
        nullable = {each.nullable for each in declared if each.name == name}
        nulls = (at for at, cell in enumerate(cells) if cell is None)
        alone.update(at for at in nulls if nullable != {name in inputs[at]})
        columns.append(pl.Series(name, cells, pl.String))
    frame = pl.DataFrame(columns)
    positions, answers = judge_by_day(judge.book, judge.rules_on, judge.rule, frame, DAY)
    plain = [
        isinstance(each.error, NoAnswer) or (is_plain(each) and not (figures and each.failures))
        for each in answers
    ]
    for at, found in enumerate(positions):
        is_known = plain[found] and at not in alone
        yield answers[found] if is_known else judge.answer(batch[at], figures=figures)


def is_plain(answer: Answer) -> bool:
    """A frame computes at a fixed scale, so its trailing zeros need not be the evaluator's."""
    if isinstance(value := answer.value, Decimal):
        _, digits, exponent = value.as_tuple()
        return digits[-1] != 0 or int(exponent) >= 0
    return answer.outcome in ("passed", "failed", "answered")
