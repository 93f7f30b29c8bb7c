"""The way into measuring, for any book, and what only Xetra adds: its ratings and their columns."""

import os
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Executor
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Protocol, cast, runtime_checkable

from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError, excerpt, expect
from fwbrules.loading.books import as_book
from fwbrules.measuring import columns
from fwbrules.measuring.columns import ResultColumn, ResultColumns, Tabulated, attributes, need
from fwbrules.measuring.plan import Request
from fwbrules.measuring.reading.sources import Given
from fwbrules.measuring.results import Performance
from fwbrules.measuring.run import Progress, measured
from fwbrules.tables import TableOptions
from fwbrules.values.frozen import FrozenDict
from fwbrules.xetra.instruments.reading import read_needed
from fwbrules.xetra.ratings import FEES, MARKET_MAKER, SPONSOR, Quarter, RatedMonth, quarters_of

if TYPE_CHECKING:
    import polars as pl

By = Literal["day", "month", "quarter"]


@runtime_checkable
class _Submitting(Protocol):
    """An `Executor`, or what acts like one."""

    submit: object


def measure(
    quotes: Given,
    instruments: Given,
    *,
    phases: Given = None,
    trades: Given = None,
    market: Given = None,
    exclusions: Given = None,
    obligations: Collection[str] = (),
    isins: Collection[str] = (),
    role: str | None = None,
    member: str | None = None,
    timezone: str | Mapping[str, str] | None = None,
    since: Day | None = None,
    until: Day | None = None,
    book: Book | str | os.PathLike[str] = "xetra",
    events: Mapping[str, Day] | None = None,
    strict: bool = False,
    known_on: Day | None = None,
    accept: Collection[str] = (),
    options: TableOptions | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    both_roles: bool = False,
    lost_time: bool = False,
) -> "Measurement":
    """Measure a book's obligations in quote logs, and put the figures to its rules.

    Each table is a file, a folder, a Polars or pandas frame, or a list of them. `obligations` and
    `isins` pick some; by default all that apply are measured, in every instrument. With `role`,
    every instrument is measured in that role; without, in that of its row or of the `member`'s
    mandate. `timezone` is that of times which state none, or maps tables' names to theirs. `since`
    and `until` narrow the days; `until` may be a moment, and the logs may then be growing.

    A verdict that a gap in the data could change is undetermined, unless `accept` names the gap.

    Each day is one job for `executor`, and `progress` is told how many of how many are done. With
    `both_roles`, a sponsor's instruments are measured under the Market Maker's rules too, as
    RPTMM001 needs. With `lost_time`, `totals.lost` has the time without a valid quote by cause.

    >>> from fwbrules import frames
    >>> logs = {name: f"examples/logs/{name}.csv" for name in ("quotes", "instruments", "phases")}
    >>> month = frames.measure(**logs).months[1]
    >>> month.isin, month.requirements_met.value, month.requirements_met.failures
    ('DE000EXAMP28', False, ('continuous', 'auctions', 'opening_auctions'))
    """
    expect("role", role, str | None, "the id of a role")
    expect("member", member, str | None, "a member ID")
    expect("timezone", timezone, str | Mapping | None, "a zone such as UTC or Europe/London")
    expect("executor", executor, _Submitting | None, "a concurrent.futures.Executor")
    expect("progress", progress, Callable | None, "a function")
    request = Request(
        book=as_book(book),
        quotes=quotes,
        instruments=instruments,
        read_instruments=read_needed,
        phases=phases,
        trades=trades,
        market=market,
        exclusions=exclusions,
        obligations=_words("obligations", obligations),
        isins=_words("isins", isins),
        role=role,
        both_roles=both_roles,
        member=member,
        timezone=timezone,
        since=since,
        until=until,
        lost_time=lost_time,
        stance=Stance(events=events, strict=strict, known_on=known_on, accept=accept),
        options=options,
    )
    return measured(request, Measurement, executor, progress)


def _words(name: str, given: Collection[str]) -> list[str]:
    expect(name, given, Collection, "a list of texts")
    words = [given] if isinstance(given, str) else list(given)
    for word in words:
        expect(name, word, str, "a list of texts")
    return words


class Measurement(Performance):
    """`days`, `months` and `quarters` are exact records; `frame` gives any of them as a table.

    There is a day and a month for each instrument and obligation. Their `answers` hold, by rule,
    what the obligation asks for, and `requirements_met` says whether it is kept.

    >>> from fwbrules import frames
    >>> measured = frames.measure("examples/logs/quotes.csv", "examples/logs/instruments.csv")
    >>> measured.days[0], measured.days[0].totals.effective_trading_time
    (<Day 2021-03-01 of DE000EXAMP10>, Fraction(30480, 1))
    """

    month_type = RatedMonth
    answer_columns = FrozenDict(
        {
            "sponsor_requirements_met": "requirements_met",
            "market_maker_requirements_met": "requirements_met",
            "single_rating": "rating",
        }
    )

    @cached_property
    def months(self) -> tuple[RatedMonth, ...]:
        """By month, instrument and obligation. The last may be the month so far."""
        months, every = cast(list[tuple[RatedMonth, ...]], [self._shown_months, self.every_month])
        as_makers = {(m.month, m.isin): m for m in every if m.obligation.id == MARKET_MAKER}
        for month in months:
            month.as_market_maker = as_makers.get((month.month, month.isin))
        return months

    @cached_property
    def quarters(self) -> tuple[Quarter, ...]:
        """Only a Designated Sponsor has them."""
        return tuple(quarters_of(self.months))

    @cached_property
    def market_maker_firm(self) -> dict[str, bool | None]:
        """By month, Exchange Rules §80(1): whether the firm met its duty in some security."""
        own = (month for month in self.months if month.obligation.id == MARKET_MAKER)
        return {month.month: self.firm_verdict(month) for month in own}

    def layout(self, by: By) -> ResultColumns:
        if by == "day":
            return columns.day_layout(self)
        if by == "quarter":
            return _QUARTER
        if by != "month":
            raise InputError(f"by must be day, month or quarter (got {excerpt(by)})")
        general = columns.month_layout(self)
        if not any(month.obligation.id in (SPONSOR, MARKET_MAKER) for month in self.months):
            return general
        known = general | _OF_RATINGS
        first = {name: known[name] for name in _MONTH_ORDER.split()}
        return first | {n: each for n, each in general.items() if not n.startswith(f"{FEES}_")}

    def rows(self, by: By = "month") -> Tabulated:
        """The column names, and each row's exact cells."""
        layout = self.layout(by)
        return columns.tabulated(layout, getattr(self, f"{by}s"))

    def frame(self, by: By = "month") -> "pl.DataFrame":
        """A row for each day, month or quarter, with the columns of `--format csv`.

        Its figures are floats, for display and analysis; the verdicts were reached before.

        >>> from fwbrules import frames
        >>> measured = frames.measure("examples/logs/quotes.csv", "examples/logs/instruments.csv")
        >>> measured.frame("day").select("date", "isin", "auctions").row(0)
        (datetime.date(2021, 3, 1), 'DE000EXAMP10', 3)
        """
        return columns.as_frame(self.rows(by))


_NEEDS = {
    "continuous_rate_needed": Fraction,
    "auctions_missable": int,
    "opening_auctions_missable": int,
    "volatility_interruptions_missable": int,
    "volatility_interruptions_needed": int,
}
_OF_RATINGS = {
    **attributes(Fraction, "{}.figure", "aqtb atwsbs"),
    **attributes(bool, "{}.value", "fee_reimbursed"),
    **attributes(str, "{}.value", "rating"),
    **attributes(tuple, "fee_reimbursed.failures", "reimbursement_failures"),
    **attributes(bool, "whole_month", "supported_whole_period"),
    **attributes(Fraction, "{}", "bonus_time"),
    **{name: need(name, kind) for name, kind in _NEEDS.items()},
    **{f"reimbursement_{name}": need(name, kind, FEES) for name, kind in _NEEDS.items()},
    "passive_share_needed": need("passive_share_needed", Fraction, FEES),
}
_MONTH_ORDER = f"""
    month isin continuous_rate auction_rate opening_auction_rate volatility_rate passive_share
    aqtb atwsbs requirements_met fee_reimbursed rating failures reimbursement_failures
    days quoted_days remaining_days supported_whole_period effective_trading_time quoting_time
    bonus_time spread_percent spread_absolute spread_ratio average_bid_size average_ask_size
    auctions auctions_quoted opening_auctions opening_auctions_quoted
    volatility_interruptions volatility_interruptions_quoted traded_shares
    stressed_time stressed_quoting_time stressed_rate excused_time excused_auctions excuses
    role name {" ".join(_NEEDS)} {" ".join(f"reimbursement_{name}" for name in _NEEDS)}
    passive_share_needed firm_requirements_met undetermined caveats fingerprint
    remaining_time time_missable
"""
"""Xetra's columns come first, in the order on which users' spreadsheets rely."""
_QUARTER = {
    **attributes(str, "{}", "quarter"),
    "equities": ResultColumn(int, lambda quarter: len(quarter.equities)),
    **attributes(Fraction, "{}", "compliant_share mean_aqtb mean_atwsbs enlight_share plus_share"),
    **attributes(str, "{}.value", "rating"),
    **attributes(tuple, "{}", "undetermined"),
    **columns.TRAIL,
}
