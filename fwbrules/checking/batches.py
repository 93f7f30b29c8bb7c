"""The questions of a long file as frames, and their answers. Needs Polars.

A row that the compiled rule does not answer is asked singly, as in a short file. So its answer,
and the wording of any error, never depend on the size of the file.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from fwbrules.checking.questions import InstrumentInputs, Judge, Question, Questions
from fwbrules.columnar.answers import Interned, RulesByRow, as_days, joined, parts
from fwbrules.columnar.compiled import AnswersByRow
from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError
from fwbrules.model.inputs import Input
from fwbrules.tables.columns import as_numbers, text_of
from fwbrules.tables.distinct import POSITION, distinct, distinct_rows, tallied
from fwbrules.tables.inputs import UNKNOWN_INPUTS
from fwbrules.tables.options import is_total
from fwbrules.tables.scanning import Batch, batches
from fwbrules.values.literals import Unknown, describe

_DAY_LENGTH, _MINUTE_LENGTH = len("2020-02-04"), len("2020-02-04T09:00:")


class QuestionBatch:
    """The questions of some rows, as columns."""

    def __init__(self, questions: Questions, batch: Batch) -> None:
        self._questions = questions
        self.batch = batch
        self.inputs = batch.values.drop(
            set(batch.values.columns) - questions.names - {UNKNOWN_INPUTS}
        )
        self.day, self.days = self._days()
        """Each row's day is the one of `days` at its position in `day`."""
        self.alone = _where(self.day, [day is None for day in self.days]) | self._unfit_rows()
        """The rows that columns cannot stand for."""
        self.doubts: dict[Caveat, pl.Series] = {}
        """For each doubt about the instrument file's limits, the rows that take them."""
        if questions.instruments:
            self._join_instruments()
        self.alone |= self._unfit_inputs()

    def questions(self, wanted: pl.Series) -> Iterator[Question]:
        """Those of the `wanted` rows, singly."""
        return self._questions.of(self.batch.filter(wanted).rows())

    def supplying(self, names: set[str]) -> Counter[str]:
        """How many rows supply each of these inputs."""
        counts = Counter[str]()
        for name in names.intersection(self.inputs.columns):
            is_nullable = any(each.nullable for each in self._declared(name))
            column = self.inputs[name].filter(~self.alone)
            counts[name] = len(column) if is_nullable else column.count()
        for question in self.questions(self.alone):
            counts.update(names.intersection(question.inputs))
        return +counts

    def _declared(self, name: str) -> list[Input]:
        return [each for each in self._questions.declared if each.name == name]

    def _column(self, name: str) -> pl.Series:
        empty = pl.repeat(None, len(self.batch), dtype=pl.String, eager=True)
        return self.batch.values.get_column(name, default=empty)

    def _days(self) -> tuple[pl.Series, list[date | None]]:
        column = as_days(self._column("date"), self._questions.book)
        if column.dtype == pl.String and (column.str.len_bytes() > _DAY_LENGTH).any():
            column = _on_the_minute(column)
        positions, cells = distinct(column)
        days: list[date | None] = [None] * len(cells)
        unread = [row.line for row in self.batch.odd.values() if row.error]
        for at in positions.filter(~self.batch.lines.is_in(unread)).unique():
            with suppress(InputError):
                days[at] = day = self._questions.day_of(cells[at] and str(cells[at]))
                if day:
                    self._questions.note(day, is_dated=cells[at] is not None)
        # Many minutes share a day.
        different = {day: at for at, day in enumerate(dict.fromkeys(days))}
        if len(different) < len(days):
            merged = pl.Series([different[day] for day in days], dtype=POSITION)
            positions = merged.gather(positions)
        return positions, list(different)

    def _unfit_rows(self) -> pl.Series:
        places = self._questions.places_where_empty_counts
        unfit = [row.line for row in self.batch.odd.values() if row.error or row.omitted & places]
        return self.batch.lines.is_in(unfit)

    def _unfit_inputs(self) -> pl.Series:
        """The rows with a list, or with a null that columns would take for none and rows not."""
        unfit = pl.repeat(False, len(self.batch), eager=True)
        for column in self.inputs:
            nullable = {each.nullable for each in self._declared(column.name)}
            if column.name in self._questions.lists:
                unfit |= column.is_not_null()
            if True in nullable and (False in nullable or column.name not in self.batch.values):
                unfit |= column.is_null()
        return unfit

    def _join_instruments(self) -> None:
        """Fill in what each row leaves empty. Each instrument is looked up once for each day."""
        isin, isins = distinct(self._column("isin"))
        currency, currencies = distinct(self._column("currency"))
        columns = pl.DataFrame({"isin": isin, "day": self.day, "currency": currency})
        positions, keys = distinct_rows(columns, self.alone, spare=False)
        found: list[InstrumentInputs | None] = [None] * len(keys)
        for at in positions.unique():
            if keys[at] and (day := self.days[keys[at][1]]):
                with suppress(InputError):
                    wanted = isins[keys[at][0]], day, currencies[keys[at][2]]
                    found[at] = self._questions.instrument(*wanted)
        listed = [each if each and _fits_columns(each) else None for each in found]
        self.alone |= _where(positions, [each is None for each in listed])
        self._note_doubts(positions, listed)
        for name in sorted({name for each in listed if each for name in each.inputs}):
            values = [each.inputs.get(name) if each else None for each in listed]
            texts = pl.Series(name, [v if v is None else describe(v) for v in values], pl.String)
            self.inputs = self.inputs.with_columns(self._filled(texts, positions))

    def _note_doubts(self, positions: pl.Series, listed: list[InstrumentInputs | None]) -> None:
        pairs = {(each.doubt, name) for each in listed if each for name in each.doubtful}
        for caveat, name in pairs:
            assert caveat is not None
            gives = [bool(each and each.doubt == caveat and name in each.inputs) for each in listed]
            takes = _where(positions, gives) & self._column(name).is_null()
            self.doubts[caveat] = self.doubts[caveat] | takes if caveat in self.doubts else takes

    def _filled(self, texts: pl.Series, positions: pl.Series) -> pl.Series:
        """An input's column, from the row itself or else from the text at its position."""
        own = self._column(texts.name).alias(texts.name)
        is_number = all(each.kind == "number" for each in self._declared(own.name))
        if own.null_count() < len(own):
            if not own.has_nulls():
                return own
            both = text_of(own).fill_null(texts.gather(positions))
            return as_numbers(both) if is_number else both
        listed = as_numbers(texts) if is_number else texts
        if listed.dtype == pl.String:  # whose few words are then known without a search
            listed = listed.cast(pl.Enum(listed.drop_nulls().unique(maintain_order=True)))
        return listed.gather(positions)


def _fits_columns(listed: InstrumentInputs) -> bool:
    return not any(isinstance(it, Unknown | list | tuple | None) for it in listed.inputs.values())


def _where(positions: pl.Series, truths: list[bool]) -> pl.Series:
    return pl.Series(truths, dtype=pl.Boolean).gather(positions)


def _on_the_minute(times: pl.Series) -> pl.Series:
    """Canonical times without their seconds, which leaves few of them to place in a day."""
    time = pl.lit(times)
    offset = time.str.slice(_MINUTE_LENGTH).str.strip_chars_start("0123456789.")
    minute = time.str.head(_MINUTE_LENGTH) + "00" + offset
    return pl.select(pl.when(time.str.len_bytes() > _DAY_LENGTH).then(minute).otherwise(time))[:, 0]


def question_batches(questions: Questions) -> Iterator[QuestionBatch]:
    for batch in _read_ahead(batches(questions.table)):
        totals = [row.line for row in _perhaps_totals(batch).rows() if questions.leaves_out(row)]
        if totals:
            batch = batch.filter(~batch.lines.is_in(totals))
        if len(batch):
            yield QuestionBatch(questions, batch)


def _read_ahead(found: Iterator[Batch]) -> Iterator[Batch]:
    """The next batch is read on another thread, while this one is answered and written."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, found, None)
        while (batch := coming.result()) is not None:
            coming = reader.submit(next, found, None)
            yield batch


def _perhaps_totals(batch: Batch) -> Batch:
    perhaps = batch.lines.is_in([row.line for row in batch.odd.values() if row.error])
    if "isin" in batch.values:
        totals = [isin for isin in batch.values["isin"].unique() if is_total(isin)]
        if totals:
            perhaps |= batch.values["isin"].is_in(totals).fill_null(False)
    return batch.filter(perhaps)


@dataclass(frozen=True)
class AnswerBatch:
    """The answers to a batch of questions. None of them has a `result`."""

    asked: QuestionBatch
    positions: pl.Series
    """For each row, that of its answer."""
    answers: list[Answer]

    def counts(self) -> list[tuple[Answer, int]]:
        """Each answer that a row has, in the order of the rows, with the number of those."""
        return [(self.answers[at], rows) for at, rows in tallied(self.positions)]

    def where(self, test: Callable[[Answer], bool]) -> pl.Series:
        """The rows whose answer passes a test."""
        return _where(self.positions, [test(answer) for answer in self.answers])

    def rows(self, wanted: pl.Series) -> Iterator[tuple[Question, Answer]]:
        answers = (self.answers[at] for at in self.positions.filter(wanted))
        return zip(self.asked.questions(wanted), answers, strict=True)


def answer_batch(asked: QuestionBatch, judge: Judge) -> AnswerBatch:
    positions, answers = _compiled(asked, judge)
    for caveat, rows in asked.doubts.items():
        positions = (positions + len(answers)).zip_with(rows, positions)
        answers += [replace(answer, caveats=(*answer.caveats, caveat)) for answer in answers]
    left = asked.alone | positions.is_null()
    if left.any():
        found = Interned(answers)
        singly = [found.position(judge.answer(question)) for question in asked.questions(left)]
        positions = positions.scatter(left.arg_true(), pl.Series(singly, dtype=POSITION))
    return AnswerBatch(asked, positions, answers)


def paired(old: AnswerBatch, new: AnswerBatch) -> tuple[pl.Series, list[tuple[Answer, Answer]]]:
    """The pairs of answers that the same rows have, and the position of each row's pair."""
    both = pl.DataFrame({"old": old.positions, "new": new.positions})
    positions, keys = distinct_rows(both, both["old"].is_null(), spare=False)
    return positions, [(old.answers[before], new.answers[after]) for before, after in keys]


def _compiled(asked: QuestionBatch, judge: Judge) -> AnswersByRow:
    if judge.rule not in judge.book.rule_names:
        return AnswersByRow.none(len(asked.batch))
    days = RulesByRow(asked.day, [_rules_on(judge, day) for day in asked.days])
    found = (
        (part.places, part.compiled(digits_matter=True))
        for part in parts(judge.rule, asked.inputs, days)
    )
    return joined(found, len(asked.batch))


def _rules_on(judge: Judge, day: date | None) -> Rules | Error:
    try:
        return judge.rules_on(day) if day else InputError("the row has no day")
    except Error as error:
        return error
