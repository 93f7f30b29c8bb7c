"""`fwbrules.frames.failures`: each failing condition of each row, with its figures.

The figures are the two sides of the comparison that decided. They are compiled like the rule
itself, and worked out for the rows that fail.
"""

import ast
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice, product
from os import PathLike
from typing import Any, NamedTuple

import polars as pl

from fwbrules.columnar.answers import FramePart, parts, without_rules
from fwbrules.columnar.compiled import AnswersByRow
from fwbrules.columnar.expressions import Query, Scaled, TooWide
from fwbrules.columnar.frame import DECIMAL_DIGITS, Frame, FrameCall, series, value_series
from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book, Day
from fwbrules.engine.compiled.alternatives import Alternatives, Met, Pick, Ratio, Stop, Term, holds
from fwbrules.engine.compiled.frontend import formula_compiler
from fwbrules.engine.compiled.operators import by_unit
from fwbrules.engine.compiled.tree import FALSE, ONE, Node, and_, first, not_, or_
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError
from fwbrules.model.bodies import AllOf, Condition
from fwbrules.tables.distinct import POSITION, distinct_rows
from fwbrules.values.literals import describe, for_caller
from fwbrules.values.numbers import EXACT
from fwbrules.values.units import common

_COLUMNS = ("row", "name", "actual", "limit", "unit", "citation", "caveats", "error")
_FIGURES = ("actual", "limit")
_TEXTS = ("name", "unit", "citation", "error")
_ROWS_AT_ONCE = 10_000
_INT64_DIGITS = 18


def failures(
    book: Book | str | PathLike[str],
    rule: str,
    frame: Frame,
    *,
    on: Day,
    events: Mapping[str, Day] | None = None,
    strict: bool = False,
    known_on: Day | None = None,
    accept: Collection[str] = (),
) -> Frame:
    """A row for each condition of `rule` that fails in a row of `frame`, which `evaluate` takes.

    The columns are `row` (its position in the frame, from 0), `name`, `actual`, `limit`, `unit`,
    `citation`, `caveats` and `error`. A row that has no answer is listed once, with its `error`
    and no `name`, so an empty result means that every row meets the rule.

    >>> rates = pl.DataFrame({"continuous_rate": [50.0, 48.5]})
    >>> found = failures("xetra", "market_maker_requirements_met", rates, on="2021-01-08")
    >>> found.select("row", "name", "actual", "limit", "unit").rows()
    [(1, 'continuous', Decimal('48.5'), Decimal('50'), '%')]
    """
    stance = Stance(events=events, strict=strict, known_on=known_on, accept=accept)
    call = FrameCall(book, rule, frame, on, stance)
    if not call.book.is_all_of(rule):
        raise InputError(f"{rule} is not made of conditions, so none can fail; use evaluate")
    rows = call.as_polars()
    pieces: list[pl.DataFrame] = []
    if rows.height:
        days = call.days(rows)
        for part in parts(rule, call.inputs(rows), days):
            pieces += _of_part(part)
        places, (positions, answers) = without_rules(days)
        pieces.append(_of_answers(places, [answers[at] for at in positions], ()))
    return call.like_the_frame(_assembled(pieces))  # type: ignore[no-any-return]


def _of_part(part: FramePart) -> Iterator[pl.DataFrame]:
    """Pieces of the result, each with some of its columns."""
    body = part.rules[part.rule].body if part.rule in part.rules else None
    conditions = body.conditions if isinstance(body, AllOf) else ()
    compiled = part.compiled()
    left = compiled.positions.is_null()
    found = []
    for condition in conditions:
        fails = [condition.name in answer.failures for answer in compiled.answers]
        if any(fails):
            wanted = pl.Series(fails).gather(compiled.positions).fill_null(False)
            unfit, pieces = _FailingCondition(part, condition, compiled).pieces(wanted)
            left = left.scatter(unfit, True)
            found += pieces
    for piece in found:
        kept = piece.filter(~left.gather(piece["row"]))
        yield kept.with_columns(row=part.places.gather(kept["row"]))
    places = part.places.filter(left)
    answers = part.interpreted(left)
    for start in range(0, len(places), _ROWS_AT_ONCE):  # each answer holds its whole evaluation
        some = places.slice(start, _ROWS_AT_ONCE)
        yield _of_answers(some, list(islice(answers, len(some))), conditions)


class _Decider(NamedTuple):
    """A comparison that is the reason for a failure wherever `guard` holds."""

    guard: Node
    actual: Term
    limit: Term


class _FailingCondition:
    """Works out the figures of one condition, for the rows of a part in which it fails."""

    def __init__(self, part: FramePart, condition: Condition, answers: AnswersByRow) -> None:
        self._part, self._condition, self._answers = part, condition, answers
        self._compiled = formula_compiler(part.rules.version, part.rule, part.given)
        self._is_read = not_(part.is_empty)
        self._stuck = FALSE
        # Where several comparisons fail, the last is given as the reason.
        self._deciders = list(self._deciding(condition.formula.tree, self._is_read))[::-1]

    def _value(self, node: ast.expr, reached: Node) -> Alternatives:
        value = self._compiled(node)
        self._stuck = or_(self._stuck, and_(reached, value.when(Stop.STUCK)))
        return value

    def _deciding(self, node: ast.expr, reached: Node) -> Iterator[_Decider]:
        """Mirrors the function of that name in `engine.failure`."""
        match node:
            case ast.BoolOp(op=ast.Or()):
                for operand in node.values:
                    yield from self._deciding(operand, reached)
            case ast.BoolOp():
                for operand in node.values:
                    yield from self._compared(operand, reached)
                    reached = and_(reached, holds(self._value(operand, reached)))
            case ast.IfExp():
                test = holds(self._value(node.test, reached))
                yield from self._deciding(node.body, and_(reached, test))
                yield from self._deciding(node.orelse, and_(reached, not_(test)))
            case _:
                yield from self._compared(node, reached)

    def _compared(self, node: ast.expr, reached: Node) -> Iterator[_Decider]:
        if not isinstance(node, ast.Compare) or isinstance(node.ops[0], ast.Is | ast.IsNot):
            return
        unmet = and_(reached, not_(holds(self._value(node, reached))))
        sides = (_terms(self._value(side, reached)) for side in (node.left, *node.comparators))
        for (this, actual), (that, limit) in product(*sides):
            if (guard := and_(unmet, this, that)) is not FALSE:
                yield _Decider(guard, actual, limit)

    def _reads_drafts(self) -> list[Node]:
        """For each draft, where the condition reads its text. The citation then names it."""
        reads: dict[object, Node] = {}
        if self._part.rules.version.has_drafts:
            for effect, when in self._compiled(self._condition.formula.tree).effects.items():
                if isinstance(effect, Met) and effect.caveat.code == "draft":
                    reads[effect.caveat] = or_(reads.get(effect.caveat, FALSE), when)
        return [and_(self._is_read, when) for when in reads.values()]

    def pieces(self, wanted: pl.Series) -> tuple[pl.Series, list[pl.DataFrame]]:
        """The places of the rows that the interpreter must answer, and the failures of the rest."""
        places, rows = wanted.arg_true(), self._part.rows.filter(wanted)
        if places.is_empty():
            return places, []
        choices = [
            first([decider.guard for decider in self._deciders]),
            *(first([reads]) for reads in self._reads_drafts()),
        ]
        sides = [side for decider in self._deciders for side in (decider.actual, decider.limit)]
        try:
            query = Query(rows, [self._stuck, *choices, *(n for s in sides for n in _nodes(s))])
        except TooWide:
            return places, []
        left, found = query.collect()
        figures = list(zip(found, query.results[1:], strict=True))[len(choices) :]
        positions, keys = distinct_rows(found[:, : len(choices)], left, spare=False)
        pieces = []
        for at, key in enumerate(keys):
            if key:
                chosen = positions == at
                piece = self._piece(places.filter(chosen), reads_drafts=0 in key[1:])
                if key[0] < len(self._deciders):
                    own = [(c.filter(chosen), s) for c, s in figures[4 * key[0] : 4 * key[0] + 4]]
                    piece = piece.with_columns(**_figures(self._deciders[key[0]], own))
                pieces.append(piece)
        return places.filter(left), pieces

    def _piece(self, places: pl.Series, *, reads_drafts: bool) -> pl.DataFrame:
        name, citation = self._condition.name, self._condition.grounds.citation
        if reads_drafts:  # these rows read the same drafts, so the first stands for all
            is_first = pl.int_range(len(self._part.rows), eager=True) == places[0]
            (answer,) = self._part.interpreted(is_first)
            assert answer.result is not None
            citation = next(each.citation for each in answer.result.failures if each.name == name)
        positions, answers = self._answers
        caveats = series("caveats", answers).gather(positions.gather(places))
        piece = pl.DataFrame({"row": places, "caveats": caveats})
        return piece.with_columns(name=pl.lit(name), citation=pl.lit(str(citation)))


def _terms(value: Alternatives) -> list[tuple[Node, Term]]:
    """What a value can be, with its quantities as a `Ratio` for each unit."""
    return [
        (and_(guard, inner), part)
        for guard, term in value.alternatives
        for inner, part in by_unit(term).alternatives
    ]


def _nodes(term: Term) -> tuple[Node, Node]:
    return (term.top, term.bottom) if isinstance(term, Ratio) else (term.position, ONE)


_Worked = tuple[pl.Series, Scaled]
"""A node's column, and the decimal places that its integers stand for."""


def _figures(decider: _Decider, worked: Sequence[_Worked]) -> dict[str, pl.Series | pl.Expr]:
    """`actual`, `limit` and `unit`, from the two nodes of each side."""
    _, actual, limit = decider
    if isinstance(actual, Ratio) and isinstance(limit, Ratio):
        unit = common(actual.unit, limit.unit)
        if unit:
            actual, limit = actual._replace(unit=unit), limit._replace(unit=unit)
    symbol = actual.unit.symbol if isinstance(actual, Ratio) else ""
    return {
        "actual": _side(actual, *worked[:2]),
        "limit": _side(limit, *worked[2:]),
        "unit": pl.lit(symbol or None, pl.String),
    }


def _side(term: Term, top: _Worked, bottom: _Worked) -> pl.Series:
    if isinstance(term, Pick):
        return _column([for_caller(value) for value in term.values]).gather(top[0])
    wholes, scaled = top
    exponent = term.unit.scale.adjusted()
    places = scaled.places + exponent
    is_plain = term.bottom is ONE and term.unit.scale == Decimal(1).scaleb(exponent)
    if is_plain and 0 <= places < DECIMAL_DIGITS and scaled.most < 10**DECIMAL_DIGITS:
        step = pl.Series([Decimal(1).scaleb(-places)], dtype=pl.Decimal(DECIMAL_DIGITS, places))
        return wholes.cast(pl.Decimal(DECIMAL_DIGITS, 0)) * step
    # A quotient, or a unit such as minutes: Python divides each distinct pair exactly.
    pairs = pl.DataFrame({"top": wholes, "bottom": bottom[0]})
    positions, keys = distinct_rows(pairs, wholes.is_null(), spare=False)
    values = [
        term.quantity(EXACT.scaleb(above, -scaled.places), EXACT.scaleb(below, -bottom[1].places))
        for above, below in keys
    ]
    return _column([for_caller(value) for value in values]).gather(positions)


def _column(values: Sequence[object]) -> pl.Series:
    """Decimals if all the values are numbers that fit, and else their text."""
    numbers = value_series("figure", values)
    if numbers.dtype.is_decimal() or numbers.dtype == pl.Null:
        return numbers
    return pl.Series([_text(value) for value in values], dtype=pl.String)


def _text(value: Any) -> str | None:
    if value is None:
        return None
    return f"{EXACT.normalize(value):f}" if isinstance(value, Decimal) else describe(value)


def _of_answers(
    places: pl.Series, answers: Sequence[Answer], conditions: Sequence[Condition]
) -> pl.DataFrame:
    """The piece for rows that were answered singly."""
    citations = {condition.name: condition.grounds.citation for condition in conditions}
    entries: list[dict[str, Any]] = []
    for row, answer in zip(places, answers, strict=True):
        if answer.error:
            entries.append({"row": row, "answer": answer, "error": str(answer.error)})
        found = () if answer.result is None else answer.result.failures
        figures = {failure.name: failure for failure in found}
        for name in answer.failures:
            entry: dict[str, Any] = {"row": row, "answer": answer, "name": name}
            if failure := figures.get(name):
                entry |= {"actual": failure.actual, "limit": failure.limit, "unit": failure.unit}
                entry["citation"] = str(failure.citation)
            else:  # an empty cell fails it
                entry["citation"] = str(citations[name])
            entries.append(entry)

    def cells(name: str) -> list[Any]:
        return [entry.get(name) for entry in entries]

    return pl.DataFrame(
        [
            pl.Series("row", cells("row"), POSITION),
            *(pl.Series(name, cells(name), pl.String) for name in _TEXTS),
            *(_column(cells(name)).alias(name) for name in _FIGURES),
            series("caveats", cells("answer")),
        ]
    )


def _assembled(pieces: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """One table. A row's pieces come in the order of its conditions, which the sort keeps."""
    pieces = [piece for piece in pieces if len(piece)] or [_of_answers(pl.Series([]), [], ())]
    for name in _FIGURES:
        pieces = [it if name in it else it.with_columns(**{name: None}) for it in pieces]
        columns = _alike([piece[name] for piece in pieces])
        pieces = [piece.with_columns(it) for piece, it in zip(pieces, columns, strict=True)]
    blank = pl.DataFrame(schema=dict.fromkeys(_TEXTS, pl.String))
    table = pl.concat([*pieces, blank], how="diagonal").select(_COLUMNS)
    return table.sort("row", maintain_order=True)


def _alike(columns: Sequence[pl.Series]) -> list[pl.Series]:
    """The columns as decimals with the fewest places that hold them all, or else as text."""
    numbers = [column for column in columns if column.dtype.is_decimal() and column.count()]
    if all(column.dtype != pl.String or not column.count() for column in columns):
        places = max(map(_places, numbers), default=0)
        with suppress(pl.exceptions.InvalidOperationError):  # some number has too many digits
            return [column.cast(pl.Decimal(DECIMAL_DIGITS, places)) for column in columns]
    return [_as_text(column) for column in columns]


def _places(numbers: pl.Series) -> int:
    """How many decimals it takes to write each of them."""
    assert isinstance(numbers.dtype, pl.Decimal)
    wholes, scale = numbers.to_physical().drop_nulls(), numbers.dtype.scale
    narrow = wholes.cast(pl.Int64, strict=False)
    if scale <= _INT64_DIGITS and not narrow.has_nulls():
        wholes = narrow

    def serve(places: int) -> bool:
        return bool((wholes % pl.Series([10 ** (scale - places)], dtype=wholes.dtype) == 0).all())

    return bisect_left(range(scale), True, key=serve)


def _as_text(column: pl.Series) -> pl.Series:
    text = column.cast(pl.String)
    if isinstance(column.dtype, pl.Decimal) and column.dtype.scale:
        return text.str.strip_chars_end("0").str.strip_suffix(".")
    return text
