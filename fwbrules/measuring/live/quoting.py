"""The firm's quoting in one instrument today: its standing quotes, its phases and its time.

The time is kept on a stopwatch, in memory that does not grow with the quotes.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from fwbrules.measuring.auctions import AuctionJudge
from fwbrules.measuring.live.quotes import QuoteJudge, StandingQuote
from fwbrules.measuring.thresholds import daily_minimum_rate
from fwbrules.measuring.timetable import PhaseRow, Timetable, phase_in_effect


class Lap(NamedTuple):
    """The day up to just before `time`, whatever its phases. All are nanoseconds from midnight."""

    time: int = 0
    valid_ns: int = 0
    undetermined_ns: int = 0
    valid: bool | None = False
    """Whether a valid quote stood just before `time`; None if the rules do not say."""
    since: int = 0
    """When `valid` took that value."""
    not_invalid_since: int = 0
    """When the last stretch without a valid quote ended, if undetermined quotes were valid."""

    def continued(self, until: int, valid: bool | None) -> "Lap":
        """This lap, and then a stretch in which `valid` holds. One of no length breaks no run."""
        if (length := until - self.time) <= 0:
            return self
        return Lap(
            until,
            self.valid_ns + (length if valid else 0),
            self.undetermined_ns + (length if valid is None else 0),
            valid,
            self.since if valid is self.valid else self.time,
            self.time if self.valid is False else self.not_invalid_since,
        )


class Stopwatch:
    """It keeps a lap for each edge of a phase, so the time within any phase is a difference."""

    def __init__(self) -> None:
        self.valid: bool | None = False
        """What has held since the last change."""
        self._last = Lap()
        self._at_edges: dict[int, Lap] = {}

    def change(self, time: int, valid: bool | None, edges: Iterable[int]) -> None:
        """From `time` on, `valid` holds. `edges` are all the times that may be asked for later."""
        last = self._last
        for edge in edges:
            if last.time <= edge < time:
                self._at_edges[edge] = last.continued(edge, self.valid)
        self._last = last.continued(time, self.valid)
        self.valid = valid

    def lap(self, time: int) -> Lap:
        """At an edge, or at any time since the last change."""
        if time < self._last.time:
            return self._at_edges[time]
        return self._last.continued(time, self.valid)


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
