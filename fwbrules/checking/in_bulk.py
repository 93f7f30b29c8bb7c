"""Answers for many questions at once, through Polars.

Only plain answers are taken from the frame. Any other row is left to the row-by-row evaluator,
so an error reads the same in a file of any size.
"""

from collections.abc import Mapping, Sequence

import polars as pl

from fwbrules.checking.input_columns import inputs_of
from fwbrules.checking.questions import Question
from fwbrules.columnar.frame import evaluate
from fwbrules.engine.book import Book, Day
from fwbrules.values.literals import Unknown, describe

# No input can have a name with a space.
_DAY, _ADDED = "the day", "the "
# A frame computes at a fixed scale, so its trailing zeros need not be those of the evaluator.
_PADDED = r"\.[0-9]*0\b"
_TEXTS = {str, type(None)}


def batch_answers(
    book: Book,
    rule: str,
    questions: Sequence[Question],
    events: Mapping[str, Day] | None,
    strict: bool,
) -> list[tuple[str, ...] | None]:
    """Each question's text, unit, failures, caveat codes and fingerprint; or None: ask it alone."""
    frame, alone = _frame(book, rule, questions)
    extras = ["text", "unit", "caveats", "fingerprint"]
    answers = evaluate(
        book, rule, frame, on=_DAY, events=events, strict=strict, extras=extras, prefix=_ADDED
    ).select(
        pl.when(~pl.col(_ADDED + "text").str.contains(_PADDED)).then(pl.col(_ADDED + "text")),
        pl.col(_ADDED + "unit"),
        pl.col(_ADDED + "failures").list.join(" "),
        pl.col(_ADDED + "caveats").list.eval(pl.element().str.extract(r"^(\w+)")).list.join(" "),
        pl.col(_ADDED + "fingerprint"),
    )
    return [
        None if answer[0] is None or place in alone else answer
        for place, answer in enumerate(answers.rows())
    ]


def _frame(book: Book, rule: str, questions: Sequence[Question]) -> tuple[pl.DataFrame, set[int]]:
    """The inputs as text, and the places of the questions that text and null cannot express."""
    alone = {place for place, question in enumerate(questions) if question.error}
    nullable: dict[str, set[bool]] = {}
    for declared in inputs_of([book], rule):
        nullable.setdefault(declared.name, set()).add(declared.nullable)
    inputs = [question.inputs for question in questions]
    columns = [pl.Series(_DAY, [question.on for question in questions], pl.Date)]
    for name in nullable.keys() & set[str]().union(*inputs):
        cells = [given.get(name) for given in inputs]
        if not _TEXTS.issuperset(map(type, cells)):
            alone.update(p for p, cell in enumerate(cells) if isinstance(cell, Unknown | list))
            cells = [None if cell is None else describe(cell) for cell in cells]
        if None in cells:  # a null means None where the input is nullable, and else left out
            alone.update(
                place
                for place, given in enumerate(inputs)
                if cells[place] is None and nullable[name] != {name in given}
            )
        columns.append(pl.Series(name, cells, pl.String))
    return pl.DataFrame(columns), alone
