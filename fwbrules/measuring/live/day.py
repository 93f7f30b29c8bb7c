"""One day of a monitor: the events so far, in each instrument."""

from collections.abc import Iterable

from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.auctions import AuctionJudge
from fwbrules.measuring.clock import wall_clock
from fwbrules.measuring.listings import Listing, Listings
from fwbrules.measuring.live.quotes import (
    GivenInputs,
    QuoteJudge,
    QuoteJudges,
    StandingQuote,
    is_withdrawn,
)
from fwbrules.measuring.live.quoting import Quoting
from fwbrules.measuring.timetable import PhaseRow, Timetable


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
        self._auction_judges: dict[str, AuctionJudge] = {}
        """By the id of the obligation."""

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
        if judge.counts(figures if quote else None, inputs):
            quoting.place(time, account, quote)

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
                raise self._late("the phase", time, quoting.latest, quoting.terms.isin)
            changes.append((quoting, quoting.quotes_after(row)))

        if isin is None:
            self._common_phases.append(row)
        for quoting, quotes in changes:
            quoting.begin_phase(row, quotes)

    def quoting(self, isin: str, at: int | None = None) -> Quoting:
        """Raises `InputError` if the instrument is not monitored, or had an event after `at`."""
        if (quoting := self._instrument(isin)) is None:
            message = f"no obligation that is monitored applies to {excerpt(isin)} on {self.day}"
            raise InputError(message, input="isin")
        if at is not None and at < quoting.latest:
            raise self._late("the moment asked for", at, quoting.latest, isin, "at")
        return quoting

    def _instrument(self, isin: str) -> Quoting | None:
        if not isinstance(isin, str):
            raise InputError(f"isin must be text (got {excerpt(isin)})", input="isin")
        if isin not in self._quoting:
            isin = isin.strip().upper()
        if isin not in self._quoting:
            self._quoting[isin] = self._begun(self._listing(isin))
        return self._quoting[isin]

    def _begun(self, listing: Listing) -> Quoting | None:
        if (judge := self._judges.judge(self._rules, listing, frozenset())) is None:
            return None
        obligation = judge.terms.obligation.id
        auction_judge = self._auction_judges.setdefault(obligation, AuctionJudge(self._rules))
        return Quoting(judge, auction_judge, self._timetable, self._common_phases)

    def _listing(self, isin: str) -> Listing:
        if isin not in self._listed:
            raise InputError(self._listings.why_not(isin, self.day), input="isin")
        return self._listed[isin]

    def _judge(self, quoting: Quoting, further: tuple[str, ...]) -> QuoteJudge:
        if further not in quoting.further_judges:
            listing = self._listing(quoting.terms.isin)
            judge = self._judges.judge(self._rules, listing, frozenset(further))
            quoting.further_judges[further] = judge or quoting.judge
        return quoting.further_judges[further]

    def _late(
        self, what: str, time: int, latest: int, where: str, argument: str = "time"
    ) -> InputError:
        given, last = (
            wall_clock(each, self.day, self._rules.book.timezone) for each in (time, latest)
        )
        message = f"{what}, at {given} on {self.day}, lies before the event at {last} in {where}"
        return InputError(message, input=argument)
