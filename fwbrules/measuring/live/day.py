"""One day of a monitor: the events so far, in each instrument."""

from collections.abc import Callable, Iterable
from datetime import datetime
from itertools import chain

from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.clock import wall_clock
from fwbrules.measuring.listings import Listing, Listings
from fwbrules.measuring.live.quotes import (
    GivenInputs,
    QuoteJudge,
    QuoteJudges,
    StandingQuote,
    is_withdrawn,
)
from fwbrules.measuring.live.status import LiveStatus, status
from fwbrules.measuring.live.stopwatch import Stopwatch
from fwbrules.measuring.timetable import PhaseRow, Timetable, phase_in_effect

Quotes = dict[str | None, StandingQuote | None]
"""By account, each of which has its own quote. None is one that was withdrawn."""


class Quoting:
    """The firm's quoting in one instrument today."""

    def __init__(self, judge: QuoteJudge, timetable: Timetable, phases: list[PhaseRow]) -> None:
        self.judge = judge
        self.judges: dict[tuple[str, ...], QuoteJudge] = {(): judge}
        """By the names of the further inputs that come with a quote."""
        self.quotes: Quotes = {}
        self.stopwatch = Stopwatch()
        self.phases = list(phases)
        self.stressed = bool(phases) and phase_in_effect(phases).stressed
        self.latest = phases[-1].time if phases else 0
        """The time of its last event."""
        hours = timetable.hours(judge.terms)
        self._edges_of_hours = [*hours.window, *(row.time for row in hours.assumed)]

    def note_validity(self, time: int) -> None:
        """Any valid quote counts."""
        valid: bool | None = False
        for quote in self.quotes.values():
            if quote and valid is not True and quote.valid is not False:
                valid = quote.valid
        if valid is not self.stopwatch.valid:
            edges = chain(self._edges_of_hours, (row.time for row in self.phases))
            self.stopwatch.change(time, valid, edges)
        self.latest = time

    def judged_again(self, stressed: bool) -> Quotes:
        if stressed == self.stressed:
            return self.quotes
        return {
            account: quote and quote._replace(valid=quote.judge.is_valid(quote.figures, stressed))
            for account, quote in self.quotes.items()
        }


class LiveDay:
    """Each method that takes an event validates all of it before it changes anything."""

    def __init__(self, rules: Rules, listings: Listings, judges: QuoteJudges) -> None:
        self.day = rules.on
        self._rules, self._listings, self._judges = rules, listings, judges
        self._timetable = Timetable(rules)
        self._listed = {listing.isin: listing for listing in listings.on(rules.on)}
        self._quoting: dict[str, Quoting | None] = {}
        """By ISIN, from its first use. None is an instrument to which no obligation applies."""
        self._common_phases: list[PhaseRow] = []

    def isins(self) -> tuple[str, ...]:
        return tuple(isin for isin in self._listed if self._instrument(isin))

    def quote(self, time: int, isin: str, figures: dict[str, object], inputs: GivenInputs) -> None:
        if (quoting := self._instrument(isin)) is None:
            return
        if time < quoting.latest:
            raise self._late("the quote", time, quoting.latest, isin)
        account, judge = None, quoting.judge
        if inputs:
            account, inputs = self._judges.account_and_inputs(inputs)
            judge = self._judge(quoting, tuple(inputs))
            figures.update(inputs)
        quote = None
        if is_withdrawn(figures):
            judge.validate_rest(figures)
        else:
            quote = StandingQuote(figures, judge, judge.is_valid(figures, quoting.stressed))
        if not judge.counts(quote and figures, inputs):
            return

        if account is None:  # then it is the quote of every account
            for each in quoting.quotes or [None]:
                quoting.quotes[each] = quote
        else:
            quoting.quotes.pop(None, None)
            quoting.quotes[account] = quote
        quoting.note_validity(time)

    def phase(self, time: int, phase: str, isin: str | None, stressed: bool) -> None:
        row = PhaseRow(time, phase, stressed, is_own=isin is not None)
        if self._common_phases and time < self._common_phases[-1].time:
            raise self._late("the phase", time, self._common_phases[-1].time, "all instruments")
        reached: Iterable[Quoting | None] = self._quoting.values()
        if isin is not None:
            reached = [self._instrument(isin)]
        changes = []
        for quoting in filter(None, reached):
            if time < quoting.latest:
                raise self._late("the phase", time, quoting.latest, quoting.judge.terms.isin)
            is_stressed = phase_in_effect([*quoting.phases, row]).stressed
            changes.append((quoting, is_stressed, quoting.judged_again(is_stressed)))

        if isin is None:
            self._common_phases.append(row)
        for quoting, is_stressed, quotes in changes:
            quoting.phases.append(row)
            quoting.stressed, quoting.quotes = is_stressed, quotes
            quoting.note_validity(time)

    def status(
        self, isin: str, time: int, moment: Callable[[int], datetime], strict: bool
    ) -> LiveStatus:
        if (quoting := self._instrument(isin)) is None:
            message = f"no obligation that is monitored applies to {excerpt(isin)} on {self.day}"
            raise InputError(message, input="isin")
        if time < quoting.latest:
            raise self._late("the moment asked for", time, quoting.latest, isin)
        quotes = [quote for quote in quoting.quotes.values() if quote]
        return status(
            quoting.judge,
            self._timetable,
            quoting.phases,
            quotes,
            quoting.stopwatch,
            time,
            moment,
            strict,
        )

    def _instrument(self, isin: str) -> Quoting | None:
        if not isinstance(isin, str):
            raise InputError(f"isin must be text (got {excerpt(isin)})", input="isin")
        if isin not in self._quoting:
            isin = isin.strip().upper()
        if isin not in self._quoting:
            judge = self._judges.judge(self._rules, self._listing(isin), frozenset())
            phases = self._common_phases
            self._quoting[isin] = Quoting(judge, self._timetable, phases) if judge else None
        return self._quoting[isin]

    def _listing(self, isin: str) -> Listing:
        if isin not in self._listed:
            raise InputError(self._listings.why_not(isin, self.day), input="isin")
        return self._listed[isin]

    def _judge(self, quoting: Quoting, further: tuple[str, ...]) -> QuoteJudge:
        if further not in quoting.judges:
            listing = self._listing(quoting.judge.terms.isin)
            judge = self._judges.judge(self._rules, listing, frozenset(further))
            quoting.judges[further] = judge or quoting.judge
        return quoting.judges[further]

    def _late(self, what: str, time: int, latest: int, where: str) -> InputError:
        given, last = (
            wall_clock(each, self.day, self._rules.book.timezone) for each in (time, latest)
        )
        message = f"{what}, at {given} on {self.day}, lies before the event at {last} in {where}"
        return InputError(message, input="time")
