"""An instrument's trading day: which time is measured, which auctions are held, what is excused.

Times are nanoseconds from midnight.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from fwbrules.engine.answer import ask
from fwbrules.engine.caveat import Caveat, draft
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, NotInForce, Undetermined, excerpt
from fwbrules.measuring.clock import clock, since_midnight
from fwbrules.measuring.resolution import DAY
from fwbrules.measuring.terms import QuotingTerms, Settled
from fwbrules.model.obligation import TRADING_DAY

OPENING, INTRADAY, CLOSING = "opening_auction", "intraday_auction", "closing_auction"
CONTINUOUS, VOLATILITY = "continuous", "volatility_interruption"
SUSPENDED, CLOSED = "suspended", "closed"
SCHEDULED = (OPENING, INTRADAY, CLOSING)
PHASES = (*SCHEDULED, CONTINUOUS, VOLATILITY, SUSPENDED, CLOSED)
AUCTION_KINDS = {
    "auctions": SCHEDULED,
    "opening_auctions": (OPENING,),
    "volatility_interruptions": (VOLATILITY,),
}
"""The phases that each count of `Totals` covers."""
NIGHT = -1
"""When the day's first segment begins: before any quote, so that none stands overnight."""

_DEFAULT_SCHEDULE = Caveat(
    "default_schedule",
    "without a phases table the nominal trading hours are assumed, and volatility interruptions "
    "and stressed markets are unknown",
)


class PhaseRow(NamedTuple):
    time: int
    phase: str
    stressed: bool = False
    file: str | None = None
    line: int | None = None
    is_own: bool = False
    """It names the instrument, and is not one for all."""


class Exclusion(NamedTuple):
    """Excused time from `start` up to `end`, in one instrument or, without `isin`, in all."""

    start: int
    end: int
    reason: str
    isin: str | None


class Window(NamedTuple):
    """The part of the day within which an obligation is measured."""

    start: int = NIGHT
    end: int = DAY


class Segment(NamedTuple):
    """It lasts until the next. `is_measured`: continuous trading in the window, not excused."""

    start: int
    is_measured: bool
    stressed: bool


class AuctionCall(NamedTuple):
    """From the start of an auction's call to its price determination."""

    phase: str
    start: int
    end: int


class Rest(NamedTuple):
    """What is still to come of a day: the time to be measured, and the phase of each auction."""

    trading_ns: int
    auctions: tuple[str, ...]


class TradingDay(NamedTuple):
    rows: list[PhaseRow]
    segments: list[Segment]
    calls: list[AuctionCall]
    """Every auction and volatility interruption."""
    auctions: list[AuctionCall]
    """Those of them that touch the window and are not excused."""
    excused_auctions: int
    trading_ns: int
    stressed_ns: int
    excused_ns: int
    excuses: tuple[str, ...]
    leaves_out: bool
    """Whether time is suspended or excused between the opening and the closing auction."""
    closes: int
    """When continuous trading ends, or else the window."""
    rest: Rest | None


class BookHours(NamedTuple):
    """What the book says of an obligation's day in one instrument."""

    window: Window
    assumed: tuple[PhaseRow, ...]
    """The phases, where no table gives them. There are none if the book has no hours."""
    caveats: tuple[Caveat, ...]
    """Those of the window."""
    caveats_of_assumed: tuple[Caveat, ...]


@lru_cache(maxsize=8)
def timetable_of(rules: Rules) -> "Timetable":
    return Timetable(rules)


class Timetable:
    """The hours of one day, worked out once for all instruments that share them."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._read: dict[str, list[str]] = {}
        self._hours: dict[tuple[str, Settled], BookHours] = {}

    def hours(self, terms: QuotingTerms) -> BookHours:
        obligation, rules = terms.obligation, self._rules
        if obligation.id not in self._read:
            named = [obligation.start, obligation.end]
            named += (rule for each in rules.book.measuring.timetable for rule in each[1:3])
            read = (name for rule in named if rule for name in rules.inputs(rule))
            self._read[obligation.id] = list(dict.fromkeys(read))
        given = tuple((n, terms.inputs[n]) for n in self._read[obligation.id] if n in terms.inputs)
        if (obligation.id, given) not in self._hours:
            self._hours[obligation.id, given] = self._worked_out(terms, given)
        return self._hours[obligation.id, given]

    def without_phases(self, terms: QuotingTerms) -> tuple[PhaseRow, ...]:
        """The phases to assume: none on a day on which the exchange is closed."""
        obligation, book = terms.obligation, self._rules.book
        if not (obligation.start and obligation.end) and not book.measuring.timetable:
            raise InputError(
                f"the obligation {obligation.id} has no hours: {book.name} states neither its "
                "'from' and 'to' nor a timetable, so give the venue's phases with --phases"
            )
        if book.calendar is None:
            raise InputError(
                f"{book.name} names no calendar, so its exchange days are not known; "
                "name one in book.yaml, or give the venue's phases with --phases"
            )
        return self.hours(terms).assumed if book.calendar.is_open(self._rules.on) else ()

    def auctions_a_day(self, terms: QuotingTerms, phases: Sequence[str]) -> int | None:
        """How many auctions of these phases the timetable has; None if it does not serve."""
        hours = self.hours(terms)
        if not hours.assumed or not hours.caveats_of_assumed:
            return None
        return sum(
            call.phase in phases for call in trading_day(hours.assumed, hours.window).auctions
        )

    def caveats_of_leaving_out(self) -> tuple[Caveat, ...]:
        """Those of a day in which time is suspended or excused."""
        if (rule := self._rules.book.measuring.excused) is None:
            return ()
        if not (left_out := self._rules.evaluate(rule)):
            raise InputError(f"suspended or excused time can be measured only if {rule}")
        return left_out.caveats

    def _worked_out(self, terms: QuotingTerms, given: Settled) -> BookHours:
        obligation, caveats = terms.obligation, list[Caveat]()
        start, end = (self._time(r, given, caveats) for r in (obligation.start, obligation.end))
        window = Window(NIGHT if start is None else start, DAY if end is None else end)
        if window.end <= window.start:
            span = f"from {clock(window.start)} to {clock(window.end)} on {self._rules.on}"
            raise obligation.place.fault(
                f"{obligation.id} must end after it starts, not run {span}"
            )
        if start is not None and end is not None:
            rows = PhaseRow(start, CONTINUOUS), PhaseRow(end, CLOSED)
            return BookHours(window, rows, tuple(caveats), ())
        return BookHours(window, *self._scheduled(given, tuple(caveats)))

    def _scheduled(
        self, given: Settled, of_window: tuple[Caveat, ...]
    ) -> tuple[tuple[PhaseRow, ...], tuple[Caveat, ...], tuple[Caveat, ...]]:
        spans, caveats = [], list[Caveat]()
        for phase, *rules, _ in self._rules.book.measuring.timetable:
            start, end = (self._time(rule, given, caveats, may_be_absent=True) for rule in rules)
            if start is not None and end is not None and start < end:
                spans.append(AuctionCall(phase, start, end))
        # `default_schedule` says of the hours all that their own readings would.
        others = (caveat for caveat in caveats if caveat.code != "inferred")
        return tuple(_rows_of(spans)), of_window, (_DEFAULT_SCHEDULE, *others)

    def _time(
        self, rule: str | None, given: Settled, caveats: list[Caveat], may_be_absent: bool = False
    ) -> int | None:
        """What a rule gives, if not `none`. Its caveats are added to `caveats`."""
        if rule is None:
            return None
        rules = self._rules
        day = {TRADING_DAY: rules.on} if TRADING_DAY in rules.inputs(rule) else {}
        answer = ask(rules, rule, dict(given), **day)
        if may_be_absent and isinstance(answer.error, NotInForce) and rule in rules.absent:
            if (absence := rules.absent[rule]).kind == "repealed" and absence.change.draft:
                caveats.append(draft(rule, absence.change))
            return None
        if answer.reason:
            raise Undetermined(f"the hours of {rules.on} are not known: {answer.reason}")
        caveats += answer.caveats
        if answer.exact is None:
            return None
        if not isinstance(answer.exact, time):
            raise rules[rule].place.fault(f"{rule} must give a time of day (got {answer.text})")
        return since_midnight(datetime.combine(rules.on, answer.exact), rules.book.timezone)


def _rows_of(spans: Sequence[AuctionCall]) -> Iterator[PhaseRow]:
    """An auction goes before continuous trading, and none is held at midday after a short day."""
    trading = [each for each in spans if each.phase == CONTINUOUS]
    closes = max((each.end for each in trading), default=NIGHT)
    calls = [each for each in spans if each.phase != CONTINUOUS]
    calls = [each for each in calls if each.phase != INTRADAY or each.start < closes]
    for edge in sorted({edge for each in calls + trading for edge in (each.start, each.end)}):
        phases = (each.phase for each in calls + trading if each.start <= edge < each.end)
        yield PhaseRow(edge, next(phases, CLOSED))


def continued(rows: Sequence[PhaseRow], usual: Sequence[PhaseRow], until: int) -> list[PhaseRow]:
    """Phases that are still being written go on as `usual`, from just after `until`."""
    last = max(reversed(rows), key=attrgetter("time"))
    has_closed = last.phase == CLOSED and any(row.phase != CLOSED for row in rows)
    if until == DAY or has_closed or not usual:
        return list(rows)
    start = max(last.time, until) + 1
    if start > usual[-1].time and last.phase == CONTINUOUS:
        return list(rows)
    return [*rows, *(row._replace(time=max(row.time, start)) for row in usual)]


def trading_day(
    rows: Sequence[PhaseRow],
    window: Window,
    exclusions: Sequence[Exclusion] = (),
    isin: str | None = None,
    until: int = DAY,
) -> TradingDay:
    """`rows` are in the order of their files; of equal times the later wins."""
    phases = list({row.time: row for row in _in_effect(rows)}.values())
    if (last := phases[-1]).phase != CLOSED:
        day = f"the day of {excerpt(isin)}" if isin else "this day"
        message = f"{day} ends in {last.phase}; its last phase must be closed"
        raise InputError(message, last.file, last.line)
    opens = min((row.time for row in rows if row.phase == CONTINUOUS), default=0)
    closes = min((row.time for row in rows if row.phase == CLOSING), default=last.time)
    opens, closes = max(opens, window.start), min(closes, window.end)
    segments, leaves_out = [], False
    trading = stressed = excused = to_come = 0
    for start, end, row in _cut(phases, [window, *exclusions], until):
        is_excused = any(each.start <= start < each.end for each in exclusions)
        is_trading = row.phase == CONTINUOUS and window.start <= start < window.end
        is_measured = is_trading and not is_excused
        segments.append(Segment(start, is_measured and start < until, row.stressed))
        if start >= until:
            to_come += end - start if is_measured else 0
            continue
        leaves_out |= (is_excused or row.phase == SUSPENDED) and opens < end and start < closes
        if is_measured:
            trading += end - start
            stressed += end - start if row.stressed else 0
        elif is_trading:
            excused += end - start
    calls = list(_calls(phases))
    within = [call for call in calls if _overlap(call, window)]
    auctions = [call for call in within if not any(_overlap(call, each) for each in exclusions)]
    coming = tuple(call.phase for call in auctions if call.end > until)
    is_over = until >= last.time or (until >= window.end and not coming)
    return TradingDay(
        phases,
        segments,
        calls=[call for call in calls if call.end <= until],
        auctions=[call for call in auctions if call.end <= until],
        excused_auctions=sum(call.end <= until and call not in auctions for call in within),
        trading_ns=trading,
        stressed_ns=stressed,
        excused_ns=excused,
        excuses=tuple(dict.fromkeys(each.reason for each in exclusions)),
        leaves_out=leaves_out,
        closes=closes,
        rest=None if is_over else Rest(to_come, coming),
    )


def _overlap(call: AuctionCall, span: Window | Exclusion) -> bool:
    return span.start < call.end and call.start < span.end


def phase_in_effect(rows: Sequence[PhaseRow]) -> PhaseRow:
    """That of the rows which holds after the last of them."""
    return list(_in_effect(rows))[-1]


def _in_effect(rows: Sequence[PhaseRow]) -> Iterator[PhaseRow]:
    """In time order. Of the rows for all, only the close ends an instrument's own suspension."""
    ordered, is_suspended = sorted((PhaseRow(NIGHT, CLOSED), *rows), key=attrgetter("time")), False
    close = max(row.time for row in ordered if not row.is_own)
    for row in ordered:
        if row.is_own or not is_suspended or (row.time, row.phase) == (close, CLOSED):
            is_suspended = row.is_own and row.phase == SUSPENDED
            yield row


def _cut(
    phases: list[PhaseRow], spans: Sequence[Window | Exclusion], until: int
) -> Iterator[tuple[int, int, PhaseRow]]:
    """The day, cut wherever a phase, the window or an exclusion begins or ends."""
    times = [row.time for row in phases]
    edges = (edge for each in spans for edge in (each.start, each.end))
    starts = sorted({*times, *edges, until} - {DAY})
    for start, end in zip(starts, [*starts[1:], DAY], strict=True):
        yield start, end, phases[bisect_right(times, start) - 1]


def _calls(phases: list[PhaseRow]) -> Iterator[AuctionCall]:
    call = None
    for row in phases:
        # A volatility interruption in a call only extends that call.
        if call and row.phase not in (call.phase, VOLATILITY):
            yield AuctionCall(call.phase, call.time, row.time)
            call = None
        if call is None and row.phase in (*SCHEDULED, VOLATILITY):
            call = row
