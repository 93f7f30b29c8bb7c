"""A day's rows of quotes or trades: numbered by instrument, and less those that do not count."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import cast

import polars as pl

from fwbrules.columnar.answers import verdicts
from fwbrules.engine.answer import ask
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, Undetermined, excerpt
from fwbrules.measuring.day.job import Cohort, DayJob, Stray
from fwbrules.measuring.reading.guards import refuse_scaled_prices
from fwbrules.measuring.reading.validating import joined
from fwbrules.measuring.resolution import PRICE_DECIMALS
from fwbrules.measuring.terms import ACCOUNT, account_word
from fwbrules.model.obligation import QUOTE_INPUTS, Obligation
from fwbrules.values.literals import Unknown, Value, describe

NO_QUOTE = pl.DataFrame(
    {"instrument": 0, "time": 0, "stands": False, **dict.fromkeys(QUOTE_INPUTS, 1)}
).cast({"instrument": pl.UInt32})
"""What holds until an instrument's first quote of the day. Any figures will do."""
PRICES = ("bid", "ask")

_OWN = ("instrument", "time", "line", "piece", "stands", "side", "price", "size", "booked_on")


class DayRows:
    """The rows of one log. `instrument` is the position of each in `isins`, `piece` its file's."""

    def __init__(self, job: DayJob, isins: Sequence[str]) -> None:
        self._job, self._isins = job, isins
        self._frames: list[pl.DataFrame] = []
        self._strays: list[tuple[str, pl.DataFrame]] = []
        self.files: list[str] = []

    def add(self, rows: pl.DataFrame, file: str) -> None:
        unused = (each.name for each in rows if each.dtype == pl.Null and each.name not in _OWN)
        rows = rows.drop(name for name in unused if name not in QUOTE_INPUTS)
        rows = _with_accounts(rows, self._job.rules, file).with_columns(piece=len(self.files))
        self.files.append(file)
        positions = _positions(rows["isin"], self._isins)
        if positions.has_nulls():
            tidy = rows["isin"].cast(pl.String).str.strip_chars().str.to_uppercase()
            rows, positions = rows.with_columns(tidy), _positions(tidy, self._isins)
            strays = rows.filter(positions.is_null() & ~pl.col("isin").is_in(self._job.idle))
            if self._job.only:
                strays = strays.filter(pl.col("isin").is_in(self._job.only))
            self._strays.append((file, strays))
        rows = rows.drop("isin").with_columns(instrument=positions)
        self._frames.append(rows.drop_nulls("instrument") if positions.has_nulls() else rows)

    def strays(self, only_counting: bool) -> Iterator[Stray]:
        """Of each file, the first row in an instrument that is not measured."""
        rules = self._job.rules
        for file, rows in self._strays:
            if only_counting and len(rows):
                anyone = rows.with_columns(instrument=pl.lit(0, pl.UInt32))
                counts = (_counts(anyone, rules, each, [{}]) for each in self._job.obligations)
                rows = rows.filter(pl.any_horizontal(False, *(c.fill_null(True) for c in counts)))
            for isin, line in rows[:1, ["isin", "line"]].rows():
                if not isin:
                    raise InputError("isin is empty", file, line)
                yield Stray(isin, file, line)

    def whole(self) -> pl.DataFrame | None:
        self._frames = [joined(self._frames)] if self._frames else []
        return self._frames[0] if self._frames else None

    def of(self, cohort: Cohort) -> pl.DataFrame | None:
        """Those in its instruments, numbered as it numbers them."""
        rows, isins = self.whole(), [terms.isin for terms in cohort.terms]
        if rows is None or isins == self._isins:
            return rows
        number = {isin: place for place, isin in enumerate(isins)}
        numbers = pl.Series([number.get(isin) for isin in self._isins], dtype=pl.UInt32)
        rows = rows.with_columns(instrument=numbers.gather(rows["instrument"]))
        return rows.drop_nulls("instrument")


class DayQuotes:
    """The quotes of one day. In its rows, `stands` is false if one withdraws the quote."""

    def __init__(self, job: DayJob) -> None:
        """Raises `Stray` for a quote that counts in an instrument that is not measured."""
        isins = list(dict.fromkeys(terms.isin for each in job.cohorts for terms in each.terms))
        self._job, self._rows = job, DayRows(job, isins)
        self.has_two_sided = False
        """Whether any row has both sides, whether it counts or not."""
        self.times: list[pl.Series] = []
        """Those of all rows, in whichever instrument."""
        self.warnings: list[InputError] = []
        for piece in job.quotes:
            rows = job.so_far(piece)
            refuse_scaled_prices(rows, job.reference_prices, piece.file)
            self._add(rows, piece.file)
        if stray := next(self._rows.strays(only_counting=True), None):
            raise stray

    def _add(self, rows: pl.DataFrame, file: str) -> None:
        if "side" in rows:
            price, size = pl.col("^(fine_)?price$"), pl.col("size")
            prices = (price.name.replace("price", side) for side in PRICES)
            rows = rows.with_columns(*prices, bid_size=size, ask_size=size)
        is_priced = (rows["bid"] > 0) & (rows["ask"] > 0)
        is_sized = rows["bid_size"].is_not_null() & rows["ask_size"].is_not_null()
        rows = rows.hstack([(is_priced & is_sized).fill_null(False).alias("stands")])
        self.has_two_sided |= "side" not in rows and rows["stands"].any()
        self.times.append(rows["time"])
        self.warnings += self._doubts(rows, file)
        self._rows.add(_with_any_figures(rows), file)

    def _doubts(self, rows: pl.DataFrame, file: str) -> Iterator[InputError]:
        """A column that decides whether a quote counts has holes; or most rows are half a quote."""
        rules = self._job.rules
        deciding = (rules.inputs(each.counts) for each in self._job.obligations if each.counts)
        for name, declared in {n: each for read in deciding for n, each in read.items()}.items():
            if name in rows and declared.has_default and 0 < rows[name].null_count() < len(rows):
                text = f"{name} is empty, and is taken as {describe(declared.default)}"
                lines = rows["line"].filter(rows[name].is_null() & rows["stands"])
                yield from (
                    InputError(f"{text}; so are others like it", file, n) for n in lines[:1]
                )
        if 2 * rows["stands"].sum() < len(rows):
            bid, ask = ((rows[side] > 0).fill_null(False) for side in PRICES)
            if 2 * len(lines := rows["line"].filter(bid ^ ask)) > len(rows):
                text = "most rows of this day are one-sided, and each such row withdraws the quote"
                how = "a row for each side needs side, price, size"
                yield InputError(f"{text}; {how}", file, lines[0])

    def of(self, cohort: Cohort) -> pl.DataFrame:
        """The whole quotes that count under its obligation."""
        if (rows := self._rows.of(cohort)) is None:
            return NO_QUOTE.clear()
        obligation, inputs = cohort.obligation, [terms.inputs for terms in cohort.terms]
        counts = _counts(rows, cohort.rules, obligation, inputs)
        if counts.has_nulls():
            raise self._undetermined(rows.filter(counts.is_null()).row(0, named=True), cohort)
        rows = _with_lanes(rows if counts.all() else rows.filter(counts))
        if "side" in rows:
            rows = _paired(rows)
            self.has_two_sided |= rows["stands"].any()
        read = logged_inputs(rows, cohort.rules, cohort.terms[0].quote_rule)
        return _without_holes(rows, read, cohort.rules, cohort.terms[0].quote_rule, inputs)

    @cached_property
    def span(self) -> tuple[int, int] | None:
        """The times of the log's first and last row."""
        edges = [edge for each in self.times if len(each) for edge in (each.min(), each.max())]
        times = cast(list[int], edges)
        return (min(times), max(times)) if times else None

    def file_of(self, row: Mapping[str, int]) -> str:
        return self._rows.files[row["piece"]]

    def _undetermined(self, row: Mapping[str, int], cohort: Cohort) -> Undetermined:
        rule, terms = cohort.obligation.counts or "", cohort.terms[row["instrument"]]
        read = (name for name in cohort.rules.inputs(rule) if name not in QUOTE_INPUTS)
        cells = {name: row[name] for name in read if row.get(name) is not None}
        reason = ask(cohort.rules, rule, terms.inputs, **cells).reason or f"{rule} is not known"
        return Undetermined(excerpt(reason, 400), self.file_of(row), row["line"])


def counted_trades(trades: DayRows, cohort: Cohort) -> pl.DataFrame | None:
    """The trades in its instruments, with `counts`. A rule that needs a quote spares them all."""
    if (rows := trades.of(cohort)) is None:
        return None
    inputs = [terms.inputs for terms in cohort.terms]
    counts = _counts(rows, cohort.rules, cohort.obligation, inputs).fill_null(True)
    return rows.with_columns(counts=counts)


def logged_inputs(rows: pl.DataFrame, rules: Rules, rule: str) -> list[str]:
    """The columns beside the quote itself that the rule reads."""
    return [n for n in rules.inputs(rule) if n in rows and n not in QUOTE_INPUTS and n not in _OWN]


def _counts(
    rows: pl.DataFrame, rules: Rules, obligation: Obligation, inputs: Sequence[Mapping[str, Value]]
) -> pl.Series:
    """Whether each row counts; null where the rule does not say."""
    if (rule := obligation.counts) is None:
        return pl.repeat(True, len(rows), eager=True)
    read, declared = logged_inputs(rows, rules, rule), rules.inputs(rule)
    quoted = [name for name in QUOTE_INPUTS if name in declared and name in rows]
    open_ = {
        n: Unknown("the log does not give it") for n, i in declared.items() if not i.has_default
    }
    settled = [{**open_, **each} for each in inputs]
    if not read and not quoted and not any(name in each for each in inputs for name in declared):
        value = ask(rules, rule, open_).value
        return pl.repeat(value, len(rows), dtype=pl.Boolean, eager=True)
    cells = _without_holes(rows.select("instrument", *read, *quoted), read, rules, rule, inputs)
    places = dict.fromkeys(PRICES, PRICE_DECIMALS)
    counts = verdicts(rules, rule, cells, by="instrument", settled=settled, places=places)
    return counts | ~rows["stands"] if quoted else counts  # a withdrawal has no figures to fail on


def _without_holes(
    rows: pl.DataFrame,
    names: Sequence[str],
    rules: Rules,
    rule: str,
    inputs: Sequence[Mapping[str, Value]],
) -> pl.DataFrame:
    """An empty cell is that of the instrument's row, or else the input's default."""
    for name in (name for name in names if rows[name].has_nulls()):
        declared = rules.inputs(rule)[name]
        values = (each.get(name, declared.default) for each in inputs)
        known = [None if isinstance(value, Unknown) else value for value in values]
        if rows[name].dtype != pl.Boolean:
            known = [None if value is None else describe(value) for value in known]
        fallback = pl.Series(known, dtype=rows[name].dtype).gather(rows["instrument"])
        rows = rows.with_columns(pl.col(name).fill_null(fallback))
    return rows


def _positions(cells: pl.Series, isins: Sequence[str]) -> pl.Series:
    # Looked up by code, since a cast from categories to an enum compares the text of every row.
    both = pl.Series(isins, dtype=pl.Categorical), cells.cast(pl.Categorical)
    known, codes = (each.to_physical() for each in both)
    size = 1 + max(cast(int, each.max() or 0) for each in (known, codes))
    table = pl.repeat(None, size, dtype=pl.UInt32, eager=True)
    return table.scatter(known, pl.int_range(len(isins), dtype=pl.UInt32, eager=True)).gather(codes)


def _with_accounts(rows: pl.DataFrame, rules: Rules, file: str) -> pl.DataFrame:
    """`booked_on` is the account as logged. `account` becomes the book's word, as M for M1."""
    if ACCOUNT not in rows:
        return rows
    if rows[ACCOUNT].null_count() == len(rows):
        return rows.drop(ACCOUNT)
    logged = rows[ACCOUNT].cast(pl.String)
    spellings = logged.unique(maintain_order=True).drop_nulls().to_list()
    rows = rows.with_columns(booked_on=logged.replace({each: each.upper() for each in spellings}))
    words = {}
    for cell in spellings:
        try:
            words[cell] = account_word(rules.book, cell)
        except InputError as error:
            raise InputError(error.message, file, rows["line"].filter(logged == cell)[0]) from None
    return rows.with_columns(logged.replace(words))


def _with_lanes(rows: pl.DataFrame) -> pl.DataFrame:
    """Each account has its own quote. If some instrument has several, `lane` numbers them from 1.

    It is null in a row that names no account, which is then one of every account.
    """
    if "booked_on" not in rows or rows["booked_on"].drop_nulls().n_unique() < 2:
        return rows
    lanes = rows.select(lane=pl.col("booked_on").rank("dense").over("instrument")).to_series()
    return rows.hstack([lanes]) if lanes.max() != 1 else rows


def _paired(rows: pl.DataFrame) -> pl.DataFrame:
    """Whole quotes, from rows of which each replaces one side and leaves the other."""
    rows = rows.sort("time", maintain_order=True).with_row_index()
    quote = ["instrument", "lane"] if "lane" in rows else ["instrument"]
    bid, ask = (
        pl.when(pl.col("side").ne_missing(other)).then("index").forward_fill().over(quote)
        for other in ("sell", "buy")
    )
    stands = (pl.col("stands").gather(bid) & pl.col("stands").gather(ask)).fill_null(False)
    bids, asks = (pl.col(f"^(fine_)?{side}(_size)?$") for side in PRICES)
    return _with_any_figures(rows.with_columns(bids.gather(bid), asks.gather(ask), stands))


def _with_any_figures(rows: pl.DataFrame) -> pl.DataFrame:
    """Where no quote stands any figures will do, and the rule is quicker without nulls."""
    figures = pl.when("stands").then(pl.col(QUOTE_INPUTS)).otherwise(1)
    return rows if rows["stands"].all() else rows.with_columns(figures)
