"""How far a report pins down AQTB and ATWSBS, which it does not print.

Both depend on each day's minimum size and maximum spread, while the report has only the month's
totals. So they lie between what the month's smallest and largest limits would give.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.reports.case import Case
from fwbrules.reports.cells import rounded
from fwbrules.reports.possibilities import Choice
from fwbrules.reports.printed import ALL
from fwbrules.reports.spans import Span
from fwbrules.values.quantity import Quantity

_SHARES = ("month.auction_shares", "month.volatility_shares", "month.continuous_shares")
_ANY_BONUS = Span(Fraction(0), Fraction(10**15))
_HALVINGS = 10
_DAILY = "each day's figures, since the {} changed during the month"


class Bounded(NamedTuple):
    """A figure's ends, and what is `lacking` if more than rounding keeps them apart."""

    span: Span
    lacking: str | None = None


def grade_inputs(case: Case) -> list[Choice]:
    """`aqtb` and `atwsbs`, with a value for every grade that they may earn."""
    rules, printed = case.rules, case.printed
    times = ("month.quoting_time", "month.effective_trading_time")
    quoting, trading = map(printed.span, times)
    if not (quoting and trading and trading.low):
        lacking = printed.lack(times[bool(quoting)])
        return [
            _grades(rules, "quoting_time_grade", "aqtb", Bounded(ALL, lacking)),
            _grades(rules, "spread_grade", "atwsbs", Bounded(ALL, lacking), or_none=True),
        ]
    bonus, ratio = _bonus(case), _spread_ratio(case)

    def at(rule: str, end: int, bonus_end: int) -> Fraction:
        given = {"quoting_time": quoting[end], "effective_trading_time": trading[1 - end]}
        given |= {"spread_ratio": ratio.span[end], "bonus_time": bonus.span[bonus_end]}
        return _number(rules.evaluate(rule, **given).exact)

    aqtb = Bounded(Span(at("aqtb", 0, 0), at("aqtb", 1, 1)), bonus.lacking)
    atwsbs = Bounded(Span(at("atwsbs", 0, 1), at("atwsbs", 1, 0)), ratio.lacking or bonus.lacking)
    return [
        _grades(rules, "quoting_time_grade", "aqtb", aqtb),
        _grades(rules, "spread_grade", "atwsbs", atwsbs, or_none=not quoting.low),
    ]


def _number(value: object) -> Fraction:
    return Fraction(value.number) if isinstance(value, Quantity) else Fraction(0)


def _grades(rules: Rules, rule: str, name: str, known: Bounded, or_none: bool = False) -> Choice:
    def grade(figure: Fraction) -> object:
        return rules.evaluate(rule, **{name: figure}).exact

    by_grade = {grade(figure): figure for figure in _steps(grade, known.span, _HALVINGS)}
    choice = Choice.of(name, [*by_grade.values(), *[None] * or_none], known.lacking)
    low, high = (rounded(end, 2) for end in known.span)
    if known.span == ALL or high > 10 * ALL.high:  # nothing bounds it
        return choice._replace(summary=f"at least {low} %" if low else "")
    return choice._replace(summary=f"{low} %" if low == high else f"{low} to {high} %")


def _steps(grade: Callable[[Fraction], object], span: Span, halvings: int) -> Iterator[Fraction]:
    """A figure on each step of `grade` within `span`."""
    if halvings and grade(span.low) != grade(span.high):
        middle = (span.low + span.high) / 2
        yield from _steps(grade, Span(span.low, middle), halvings - 1)
        yield from _steps(grade, Span(middle, span.high), halvings - 1)
    else:
        yield from span


def _limits(case: Case, rule: str, **further: object) -> list[Quantity]:
    """What `rule` gave on the month's days; nothing if that is unknown for any."""
    listed = {}
    for rules in case.month:
        if (listing := case.listing(rules.on)) is not None:
            listed[rules.fingerprint, listing.line] = rules, listing
    try:
        found = [r.evaluate(rule, **{**each, **further}).exact for r, each in listed.values()]
    except Error:
        return []
    return [limit for limit in found if isinstance(limit, Quantity)]


def _bonus(case: Case) -> Bounded:
    shares = 0
    for address in _SHARES:
        if not isinstance(count := case.printed.value(address), int):
            return Bounded(_ANY_BONUS, case.printed.lack(address))
        shares += count
    sizes = {_number(size) for size in _limits(case, "min_quote_size")}
    if shares and not sizes:
        return Bounded(_ANY_BONUS, case.from_instruments("min_quote_size"))
    bonuses = [
        _number(case.rules.evaluate("bonus_time", traded_shares=shares, min_quote_size=size).exact)
        for size in sizes or [1]
    ]
    span = Span(min(bonuses), max(bonuses))
    return Bounded(span, _DAILY.format("minimum size") if span.low < span.high else None)


def _spread_ratio(case: Case) -> Bounded:
    limits = _limits(case, "sponsor_spread_limit", stressed_market=False)
    if not limits:
        return Bounded(ALL, case.from_instruments("max_spread"))
    lacking = _DAILY.format("maximum spread") if len(set(limits)) > 1 else None
    if (stress := case.printed.value("month.stressed_time")) != 0:
        wider = _limits(case, "sponsor_spread_limit", stressed_market=True)
        if set(wider) != set(limits) and stress is None:
            lacking = lacking or case.printed.lack("month.stressed_time")
        elif set(wider) != set(limits):
            lacking = _DAILY.format("maximum spread")
        limits += wider
    units = {limit.unit.symbol for limit in limits}
    address = "month.spread_percent" if units == {"%"} else "month.spread_absolute"
    spread = case.printed.span(address)
    if len(units) > 1 or not spread:
        return Bounded(ALL, lacking or case.printed.lack(address))
    numbers = list(map(_number, limits))
    low, high = spread.low / max(numbers), spread.high / min(numbers)
    return Bounded(Span(ALL.high * low, ALL.high * high), lacking)
