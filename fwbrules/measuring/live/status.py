"""How an instrument stands at one moment."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.failure import Failure
from fwbrules.engine.rules import Rules
from fwbrules.measuring import gaps, thresholds
from fwbrules.measuring.auctions import Participation, auction_counts
from fwbrules.measuring.clock import wall_clock
from fwbrules.measuring.live.quotes import StandingQuote
from fwbrules.measuring.live.quoting import Quoting, Stopwatch
from fwbrules.measuring.resolution import SECOND
from fwbrules.measuring.timetable import (
    CLOSED,
    CONTINUOUS,
    NIGHT,
    OPENING,
    AuctionCall,
    PhaseRow,
    TradingDay,
    continued,
    phase_in_effect,
    trading_day,
)
from fwbrules.measuring.totals import NO_QUOTE_CAUSE, Totals
from fwbrules.values.numbers import to_decimal

_NO_PHASES = Caveat("no_phases", "the book has no hours, and no phase has been given for the day")


class NoQuote(NamedTuple):
    """The failure of an instrument in which no two-sided quote stands. It reads as a `Failure`."""

    citation: str
    name: str = NO_QUOTE_CAUSE
    reason: str = "no two-sided quote stands"
    actual: None = None
    limit: None = None
    unit: None = None

    def __str__(self) -> str:
        return f"{self.name}: {self.reason}"


@dataclass(frozen=True)
class LiveStatus:
    """An instrument at one moment, as `Monitor.status` gives it.

    Times are in seconds and the rate is in per cent. A figure is None where it is undetermined.
    The counts of auctions are None if the obligation has no rule on auctions.
    """

    isin: str
    obligation: str
    at: datetime
    phase: str
    is_measured: bool
    """Whether this moment counts towards the rate."""
    valid: bool | None
    """Whether a valid quote stands; None if that is undetermined, for `reason`."""
    since: datetime
    """When `valid` took this value, or else midnight. It has a zone if `at` has one."""
    failures: tuple[Failure | NoQuote, ...]
    """Why the quote is not valid. With several accounts, those of one of their quotes."""
    reason: str | None
    caveats: tuple[Caveat, ...]
    quoting_time: Decimal | None
    effective_trading_time: Decimal
    continuous_rate: Decimal | None
    """So far today; None until some time has been measured."""
    time_missable: Decimal | None
    """What the day may yet lose and still reach the minimum rate; below 0 once it cannot."""
    auctions: int | None = None
    auctions_quoted: int | None = None
    opening_auctions: int | None = None
    opening_auctions_quoted: int | None = None
    volatility_interruptions: int | None = None
    """None without phases, since the book's hours cannot know of any."""
    volatility_interruptions_quoted: int | None = None


def status(
    quoting: Quoting,
    time: int,
    moment: Callable[[int], datetime],
    refuses: Callable[[Caveat], bool],
) -> LiveStatus:
    """`time` is in nanoseconds from midnight, which `moment` turns into the caller's form.

    `refuses` tells whether a caveat withholds the verdict.
    """
    terms, hours, stopwatch = quoting.terms, quoting.hours, quoting.stopwatch
    rows, caveats = _rows(quoting, time)
    is_end_known = rows[-1].phase == CLOSED
    if not is_end_known:
        rows.append(PhaseRow(time + 1, CLOSED))
    day = trading_day(rows, hours.window, until=time)
    now = phase_in_effect([row for row in day.rows if row.time <= time])
    caveats += [*hours.caveats, *terms.caveats[now.stressed or day.stressed_ns > 0]]
    if day.leaves_out:
        caveats += quoting.timetable.caveats_of_leaving_out()
    counts, caveats_of_auctions = _auctions(quoting, day)

    quote = quoting.best_quote()
    verdict = _verdict(quoting, quote, now.stressed, refuses)
    failures: tuple[Failure | NoQuote, ...] = ()
    if quote is None:
        failures = (NoQuote(terms.obligation.citation),)
    elif verdict.result is not None:
        failures = verdict.result.failures
    totals = Totals(trading_ns=day.trading_ns, quoting_ns=_quoting_ns(day, stopwatch))
    return LiveStatus(
        terms.isin,
        terms.obligation.id,
        moment(time),
        now.phase,
        is_measured=now.phase == CONTINUOUS and hours.window.start <= time < hours.window.end,
        valid=verdict.value,
        since=moment(stopwatch.lap(time + 1).since),
        failures=failures,
        reason=verdict.reason,
        caveats=tuple(dict.fromkeys((*caveats, *caveats_of_auctions, *verdict.caveats))),
        quoting_time=_decimal(totals.quoting_time),
        effective_trading_time=to_decimal(totals.effective_trading_time),
        continuous_rate=_decimal(totals.time_rate),
        time_missable=_decimal(_missable(quoting, day, totals)) if is_end_known else None,
        **counts,
    )


def _rows(quoting: Quoting, time: int) -> tuple[list[PhaseRow], list[Caveat]]:
    """The day's phases, as far as they are known or expected, and the doubts about them."""
    rules, hours = quoting.rules, quoting.hours
    if given := quoting.phases:
        return continued(given, hours.assumed, time), _late_start(rules, given[0], hours.assumed)
    if not hours.assumed or rules.book.calendar is None:
        return [PhaseRow(NIGHT, CLOSED)], [_NO_PHASES]
    rows = quoting.timetable.without_phases(quoting.terms) or [PhaseRow(NIGHT, CLOSED)]
    return list(rows), list(hours.caveats_of_assumed)


def _late_start(rules: Rules, first: PhaseRow, usual: Sequence[PhaseRow]) -> list[Caveat]:
    """Phases replace the book's hours for the whole day, so all before the first is closed."""
    has_opened = any(row.phase == CONTINUOUS and row.time < first.time for row in usual)
    if not has_opened or first.phase == OPENING:
        return []
    start = wall_clock(first.time, rules.on, rules.book.timezone)
    return [Caveat("no_phases", f"the day's first phase is of {start}, so no time before counts")]


def _auctions(quoting: Quoting, day: TradingDay) -> tuple[dict[str, int | None], list[Caveat]]:
    """The counts so far, by the names of their fields, and what they rest on."""
    if not quoting.terms.obligation.auction:
        return {}, []
    entries = (_participation(call, quoting.stopwatch) for call in day.auctions)
    doubt = "a quote is undetermined"
    judged = [quoting.auction_judge(entry, quoting.terms, doubt) for entry in entries]
    counts = auction_counts(day.auctions, judged)
    if not quoting.phases:
        counts["volatility_interruptions"] = counts["volatility_interruptions_quoted"] = None
    return counts, [caveat for answer in judged for caveat in answer.caveats]


def _verdict(
    quoting: Quoting, quote: StandingQuote | None, stressed: bool, refuses: Callable[[Caveat], bool]
) -> Answer:
    rules, terms = quoting.rules, quoting.terms
    if terms.doubt:
        return Answer(reason=terms.doubt)
    if quote is None:
        return Answer(False)
    answer = quote.judge.answer(quote.figures, stressed)
    rests_on = (*terms.caveats[stressed], *answer.caveats)
    stale = [each for each in rests_on if each.code == gaps.STALE_LIMITS]
    if stale and gaps.STALE_LIMITS not in rules.accept:
        return gaps.withheld(answer, stale)
    if refused := [each for each in rests_on if refuses(each)]:
        return Answer(reason=f"there is no answer without a caveat ({refused[0]})")
    return answer


def _quoting_ns(day: TradingDay, stopwatch: Stopwatch) -> int | None:
    total = 0
    for segment, following in pairwise(day.segments):
        if segment.is_measured:
            start, end = stopwatch.lap(segment.start), stopwatch.lap(following.start)
            if end.undetermined_ns > start.undetermined_ns:
                return None
            total += end.valid_ns - start.valid_ns
    return total


def _participation(call: AuctionCall, stopwatch: Stopwatch) -> Participation:
    lap = stopwatch.lap(call.end)
    if not lap.valid:
        return Participation(call, lap.valid, 0, 0)
    delays = (max(0, since - call.start) for since in (lap.since, lap.not_invalid_since))
    return Participation(call, True, *delays)


def _missable(quoting: Quoting, day: TradingDay, totals: Totals) -> Fraction | None:
    minimum, quoted = quoting.minimum_rate, totals.quoting_time
    if day.rest is None or minimum is None or quoted is None:
        return None
    to_come = Fraction(day.rest.trading_ns, SECOND)
    return thresholds.time_missable(minimum, quoted, totals.effective_trading_time, to_come)


def _decimal(figure: Fraction | None) -> Decimal | None:
    return None if figure is None else to_decimal(figure)
