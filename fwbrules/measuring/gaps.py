"""Gaps in a firm's data, and the ways in which one might be filled.

A verdict is given only if no gap could change it. To find out, we fill the gap in each of three
extreme ways, and ask the rule again. Where all give the answer of the data as it is, that stands.
"""

from collections.abc import Collection
from enum import Enum, auto
from fractions import Fraction

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import CODES, GAP_CODES, Caveat, accepted
from fwbrules.measuring.resolution import PERCENT_DECIMALS, PRICE_DECIMALS
from fwbrules.measuring.totals import Totals, Trading, Turnover, added

DAYS_MISSING, LOG_ENDS_EARLY = "days_missing", "log_ends_early"
MARKET_MISSING, NO_TRADES, STALE_LIMITS = "market_missing", "no_trades", "stale_limits"
REMEDIES = {
    DAYS_MISSING: "supply the logs of the missing days",
    LOG_ENDS_EARLY: "supply the rest of the log",
    MARKET_MISSING: "supply those rows",
    NO_TRADES: "supply the trades with --trades",
    STALE_LIMITS: "supply the instrument file of that week",
}
CAVEATS_OF_LOGS = (
    "agency",
    "closed_day",
    "columns_assumed",
    "day_unfinished",
    "default_schedule",
    "mandate_gap",
    "never_quoted",
    "not_active",
    "role_changed",
    "unfinished",
)
"""The codes of the doubts about logs and instruments that withhold only under `strict`."""

# More than any real day has.
_MANY_INTERRUPTIONS, _MANY_SHARES, _MUCH_MONEY = 1_000, 10**10, 10**13
_BUSY = Turnover(1, _MANY_SHARES, Fraction(_MUCH_MONEY))
BUSY_TRADING = Trading(counted=_BUSY, passive=_BUSY, member=_BUSY)


def accepted_in_measuring(codes: Collection[str]) -> tuple[str, ...]:
    """The codes that a caller accepts, validated: those of rules, of gaps and of logs."""
    return accepted(codes, (*CODES, *GAP_CODES, *CAVEATS_OF_LOGS))


def known_to_rules(codes: Collection[str]) -> set[str]:
    """Those of them that `Book.on` takes."""
    return set(codes) & {*CODES, *GAP_CODES}


class Guess(Enum):
    """What the firm may have done where the data does not tell."""

    ABSENT = auto()  # no quote, and no trade
    BARELY = auto()  # always a valid quote, as wide and small as can be, and no trade
    FLAWLESS = auto()  # always a valid quote, as tight and large as can be, and many trades


def guessed_quoting(guess: Guess, whole: Totals, logged: Totals) -> Totals:
    """A day's `whole` totals, with the guess for all that the `logged` part does not cover."""
    unlogged = _less(whole.trading_ns, logged.trading_ns)
    stressed = _less(whole.stressed_ns, logged.stressed_ns)
    part = Totals(
        trading_ns=unlogged,
        stressed_ns=stressed,
        auctions=_less(whole.auctions, logged.auctions),
        opening_auctions=_less(whole.opening_auctions, logged.opening_auctions),
        volatility_interruptions=_less(
            whole.volatility_interruptions, logged.volatility_interruptions
        ),
    )
    return added([logged, _quoted(guess, part)])._replace(
        trading=whole.trading,
        stressed_ns=whole.stressed_ns,
        excused_ns=whole.excused_ns,
        volatility_interruptions=whole.volatility_interruptions,
    )


def guessed_day(guess: Guess, usual: Totals) -> Totals:
    """A day of which nothing is known. It is as long as `usual`, and may have been turbulent."""
    trading = BUSY_TRADING if guess is Guess.FLAWLESS else Trading()
    day = Totals(
        trading_ns=usual.trading_ns,
        stressed_ns=usual.trading_ns,
        auctions=usual.auctions,
        opening_auctions=usual.opening_auctions,
        volatility_interruptions=_MANY_INTERRUPTIONS,
        trading=None if usual.trading is None else trading,
    )
    return _quoted(guess, day)


def guessed_market(guess: Guess, own: Totals) -> Fraction | None:
    """The passive value of all members: the firm's own and no more, or a vast one."""
    return own.passive_value if guess is Guess.FLAWLESS else Fraction(_MUCH_MONEY)


def _less(whole: int | None, part: int | None) -> int:
    return (whole or 0) - (part or 0)


def _quoted(guess: Guess, held: Totals) -> Totals:
    """`held` has the time and the auctions, of which none is quoted."""
    if guess is Guess.ABSENT:
        return held
    time = held.trading_ns
    quoted = held._replace(
        quoting_ns=time,
        stressed_quoting_ns=held.stressed_ns,
        auctions_quoted=held.auctions,
        opening_auctions_quoted=held.opening_auctions,
        volatility_interruptions_quoted=held.volatility_interruptions,
    )
    if guess is Guess.FLAWLESS:
        return quoted._replace(bid_size_sum=time * _MANY_SHARES, ask_size_sum=time * _MANY_SHARES)
    return quoted._replace(
        percent_sum=time * 100 * 10**PERCENT_DECIMALS,
        absolute_sum=time * _MUCH_MONEY * 10**PRICE_DECIMALS,
        ratio_sum=Fraction(time),
    )


def withheld(answer: Answer, gaps: list[Caveat]) -> Answer:
    """In place of an answer that the gaps could change."""
    firsts = {gap.code: gap for gap in reversed(gaps)}
    reasons = (
        f"{gap.text}, which could change the answer; {REMEDIES[code]}, "
        f"or take the data at its word with --accept {code}"
        for code, gap in reversed(firsts.items())
    )
    return Answer(caveats=answer.caveats, reason="; ".join(reasons))
