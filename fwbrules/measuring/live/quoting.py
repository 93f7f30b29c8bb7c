"""The firm's quoting in one instrument today: its standing quotes, its phases and its time."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from itertools import chain

from fwbrules.measuring.auctions import AuctionJudge
from fwbrules.measuring.live.quotes import QuoteJudge, StandingQuote
from fwbrules.measuring.live.stopwatch import Stopwatch
from fwbrules.measuring.thresholds import daily_minimum_rate
from fwbrules.measuring.timetable import PhaseRow, Timetable, phase_in_effect

Quotes = Mapping[str | None, StandingQuote | None]
"""By account, each of which has its own quote. None is one that was withdrawn."""


class Quoting:
    """Times are nanoseconds from midnight. `phases` are those that were given before it began."""

    def __init__(
        self,
        judge: QuoteJudge,
        auction_judge: AuctionJudge,
        timetable: Timetable,
        phases: list[PhaseRow],
    ) -> None:
        self.rules, self.terms = judge.rules, judge.terms
        self.judge = judge
        self.further_judges: dict[tuple[str, ...], QuoteJudge] = {}
        """For quotes that come with further inputs, by the names of those."""
        self.auction_judge = auction_judge
        self.timetable = timetable
        self.hours = timetable.hours(self.terms)
        self.phases = list(phases)
        self.stressed = bool(phases) and phase_in_effect(phases).stressed
        self.latest = phases[-1].time if phases else 0
        """The time of its last event."""
        self.stopwatch = Stopwatch()
        self._quotes: dict[str | None, StandingQuote | None] = {}
        self._edges_of_hours = [*self.hours.window, *(row.time for row in self.hours.assumed)]

    @cached_property
    def minimum_rate(self) -> Fraction | None:
        return daily_minimum_rate(self.rules, self.terms)

    def best_quote(self) -> StandingQuote | None:
        """A valid quote if there is one, or else an undetermined one, or else any."""
        best = None
        for quote in self._quotes.values():
            if quote is None:
                continue
            if quote.valid:
                return quote
            if best is None or quote.valid is None:
                best = quote
        return best

    def place(self, time: int, account: str | None, quote: StandingQuote | None) -> None:
        """A quote without an account is that of every account."""
        if account is None:
            for each in self._quotes or [None]:
                self._quotes[each] = quote
        else:
            self._quotes.pop(None, None)
            self._quotes[account] = quote
        self._note_validity(time)

    def quotes_after(self, row: PhaseRow) -> Quotes:
        """The standing quotes, judged again if this phase begins or ends a stressed market."""
        stressed = phase_in_effect([*self.phases, row]).stressed
        quotes = dict(self._quotes)
        for account, quote in self._quotes.items():
            if quote and stressed != self.stressed:
                valid = quote.judge.is_valid(quote.figures, stressed)
                quotes[account] = quote._replace(valid=valid)
        return quotes

    def begin_phase(self, row: PhaseRow, quotes: Quotes) -> None:
        """`quotes` are those of `quotes_after`, which can raise, while this cannot."""
        self.phases.append(row)
        self.stressed = phase_in_effect(self.phases).stressed
        self._quotes.update(quotes)
        self._note_validity(row.time)

    def _note_validity(self, time: int) -> None:
        best = self.best_quote()
        valid = best.valid if best else False
        if valid is not self.stopwatch.valid:
            edges = chain(self._edges_of_hours, (row.time for row in self.phases))
            self.stopwatch.change(time, valid, edges)
        self.latest = time
