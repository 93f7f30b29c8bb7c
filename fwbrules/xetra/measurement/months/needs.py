"""What the rest of an unfinished month must bring. The thresholds are the rulebook's."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

from fwbrules.measuring.reading.layouts import AUCTION_KINDS
from fwbrules.xetra.measurement.day.trading_day import TIMETABLE
from fwbrules.xetra.measurement.facts import Day, Period


class Needs(NamedTuple):
    """A rate above 100, or a count below 0, can no longer be reached."""

    continuous_rate_needed: Fraction | None = None
    auctions_missable: int | None = None
    opening_auctions_missable: int | None = None
    volatility_interruptions_missable: int | None = None
    """How many of those to come may be missed, even if no other is quoted."""
    volatility_interruptions_needed: int | None = None
    """How many more must occur and be quoted. None if no number would do."""
    passive_share_needed: Fraction | None = None


class Unfinished(Period):
    """A period that has had its `days`, and may have `remaining_days` to come."""

    days: tuple[Day, ...]
    remaining_days: int

    @property
    def time_missable(self) -> Fraction | None:
        return self._time_missable(self.days)

    @cached_property
    def needed_for_minimum(self) -> Needs:
        if self.listing.role == "market_maker":
            return Needs(self._rate_needed("min_market_maker_rate"))
        return self._needs("min", "requirements_waived")

    @cached_property
    def needed_for_reimbursement(self) -> Needs:
        if self.listing.role == "market_maker":
            return Needs()
        needs = self._needs("reimbursement", "reimbursement_waived")
        if needs == Needs() or self.passive_share is None:
            return needs
        shares = [day.passive_share for day in self.days]
        return needs._replace(passive_share_needed=self._mean_needed(shares, "min_passive_share"))

    def _needs(self, level: str, waiver: str) -> Needs:
        if not (self.remaining_days or self.rest) or self.ask(waiver).value:
            return Needs()
        return Needs(
            self._rate_needed(f"{level}_continuous_rate"),
            self._missable("auctions", f"{level}_auction_rate"),
            self._missable("opening_auctions", f"{level}_opening_auction_rate"),
            *self._interruptions(f"{level}_volatility_rate"),
        )

    def _rate_needed(self, rule: str) -> Fraction | None:
        if self.totals.quoting_ns is None:
            return None
        *earlier, last = (day.continuous_rate for day in self.days)
        if not (to_come := self.remaining_time):
            return self._mean_needed([*earlier, last], rule)
        part = to_come / (to_come + self.days[-1].totals.effective_trading_time)
        return self._mean_needed([*earlier, (last or 0) * (1 - part)], rule, part)

    def _mean_needed(
        self, daily: Sequence[Fraction | None], rule: str, part: Fraction | int = 0
    ) -> Fraction | None:
        """`part` is how much of the last day is still to come."""
        left = self.remaining_days
        if not left + part or (threshold := self.ask(rule).figure) is None:
            return None
        known = [figure for figure in daily if figure is not None]
        return max(Fraction(0), (threshold * (len(known) + left) - sum(known)) / (left + part))

    def _missable(self, kind: str, rule: str) -> int | None:
        (held, quoted), phases = self.totals.counts(kind), AUCTION_KINDS[kind]
        coming = self.remaining_days * sum(phase in phases for phase in TIMETABLE.values())
        coming += sum(phase in phases for phase in self.rest.auctions) if self.rest else 0
        if (threshold := self.ask(rule).figure) is None or held is None or quoted is None:
            return None
        return min(coming, quoted + coming - ceil((held + coming) * threshold / 100))

    def _interruptions(self, rule: str) -> tuple[int | None, int | None]:
        """How many may be missed, and how many must be quoted. Nobody knows how many will come."""
        held, quoted = self.totals.counts("volatility_interruptions")
        if not (threshold := self.ask(rule).figure) or held is None or quoted is None:
            return None, None
        if (shortfall := threshold * held - 100 * quoted) <= 0:
            return floor(-shortfall / threshold), 0
        return 0, ceil(shortfall / (100 - threshold)) if threshold < 100 else None
