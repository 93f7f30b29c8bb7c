"""What the rest of an unfinished month must bring. The thresholds are the rulebook's."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor
from typing import TYPE_CHECKING, NamedTuple

from fwbrules.xetra.measurement.day.trading_day import default_schedule
from fwbrules.xetra.measurement.reading.layouts import OPENING, SCHEDULED

if TYPE_CHECKING:
    from fwbrules.xetra.measurement.months.month import Month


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


def for_minimum(month: "Month") -> Needs:
    if month.listing.role == "market_maker":
        return Needs(_rate_needed(month, "min_market_maker_rate"))
    return _needs(month, "min", "requirements_waived")


def for_reimbursement(month: "Month") -> Needs:
    if month.listing.role == "market_maker":
        return Needs()
    needs = _needs(month, "reimbursement", "reimbursement_waived")
    if needs == Needs() or month.passive_share is None:
        return needs
    shares = [day.passive_share for day in month.days]
    return needs._replace(passive_share_needed=_mean_needed(month, shares, "min_passive_share"))


def _needs(month: "Month", level: str, waiver: str) -> Needs:
    if not month.remaining_days or month.ask(waiver).value:
        return Needs()
    totals, phases = month.totals, [row.phase for row in default_schedule()]
    daily = sum(phase in SCHEDULED for phase in phases)
    return Needs(
        _rate_needed(month, f"{level}_continuous_rate"),
        _missable(month, totals.auctions, totals.auctions_quoted, daily, f"{level}_auction_rate"),
        _missable(
            month,
            totals.opening_auctions,
            totals.opening_auctions_quoted,
            phases.count(OPENING),
            f"{level}_opening_auction_rate",
        ),
        *_interruptions(month, f"{level}_volatility_rate"),
    )


def _rate_needed(month: "Month", rule: str) -> Fraction | None:
    if month.totals.quoting_ns is None:
        return None
    return _mean_needed(month, [day.continuous_rate for day in month.days], rule)


def _mean_needed(month: "Month", daily: Sequence[Fraction | None], rule: str) -> Fraction | None:
    left = month.remaining_days
    if not left or (threshold := month.ask(rule).figure) is None:
        return None
    known = [figure for figure in daily if figure is not None]
    return max(Fraction(0), (threshold * (len(known) + left) - sum(known)) / left)


def _missable(month: "Month", held: int, quoted: int | None, daily: int, rule: str) -> int | None:
    threshold, coming = month.ask(rule).figure, daily * month.remaining_days
    if threshold is None or quoted is None:
        return None
    return min(coming, quoted + coming - ceil((held + coming) * threshold / 100))


def _interruptions(month: "Month", rule: str) -> tuple[int | None, int | None]:
    """How many may be missed, and how many must be quoted. Nobody knows how many will come."""
    held = month.totals.volatility_interruptions
    quoted = month.totals.volatility_interruptions_quoted
    threshold = month.ask(rule).figure
    if not threshold or held is None or quoted is None:
        return None, None
    if (shortfall := threshold * held - 100 * quoted) <= 0:
        return floor(-shortfall / threshold), 0
    return 0, ceil(shortfall / (100 - threshold)) if threshold < 100 else None
