"""How far a report pins down AQTB and ATWSBS, which it does not print.

Both depend on each day's minimum size and maximum spread, while the report has only the month's
totals. So they lie between what the month's smallest and largest limits would give, unless the
daily reports are at hand.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.values.quantity import Quantity
from fwbrules.values.rounding import rounded
from fwbrules.xetra.reports.case import Case
from fwbrules.xetra.reports.possibilities import Choice
from fwbrules.xetra.reports.printed import ALL, Figures, Span, Unmeasured, total

_SHARES = ("auction_shares", "volatility_shares", "continuous_shares")
_ANY_BONUS = Span(Fraction(0), Fraction(10**15))
_HALVINGS = 10
_DAILY = "RPTDS001 of each day, since the {} changed during the month"


class Bounded(NamedTuple):
    """A figure's ends, and what is `lacking` if more than rounding keeps them apart."""

    span: Span
    lacking: str | None = None


class Stretch(NamedTuple):
    """A day or a month: the figures printed for it, and the rules of each of its days."""

    printed: Figures
    period: str
    days: Sequence[Rules]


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
    bonus, ratio = _bonus_and_ratio(case)

    def at(rule: str, end: int, bonus_end: int) -> Fraction:
        given = {"quoting_time": quoting[end], "effective_trading_time": trading[1 - end]}
        given |= {"spread_ratio": ratio.span[end], "bonus_time": bonus.span[bonus_end]}
        return _number(rules.evaluate(rule, **given).exact)

    aqtb = Bounded(Span(at("aqtb", 0, 0), at("aqtb", 1, 1)), bonus.lacking)
    atwsbs = Bounded(Span(at("atwsbs", 0, 1), at("atwsbs", 1, 0)), _first_lack([ratio, bonus]))
    return [
        _grades(rules, "quoting_time_grade", "aqtb", aqtb),
        _grades(rules, "spread_grade", "atwsbs", atwsbs, or_none=not quoting.low),
    ]


def _number(value: object) -> Fraction:
    return Fraction(value.number) if isinstance(value, Quantity) else Fraction(0)


def _grades(rules: Rules, rule: str, name: str, known: Bounded, or_none: bool = False) -> Choice:
    @cache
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


def _bonus_and_ratio(case: Case) -> tuple[Bounded, Bounded]:
    month = Stretch(case.printed, "month", case.month)
    bonus, ratio = _bonus(case, month), _spread_ratio(case, month)
    rows = [(case.printed.by_day.get(rules.on), rules) for rules in case.month]
    days = [Stretch(row, "day", [rules]) for row, rules in rows if row]
    times = [time for day in days if (time := day.printed.span("day.quoting_time"))]
    if not (bonus.lacking or ratio.lacking) or len(times) < len(rows) or not total(times).low:
        return bonus, ratio
    bonuses = [_bonus(case, day) for day in days]
    quoted = [(_spread_ratio(case, d), t) for d, t in zip(days, times, strict=True) if t.low]
    low, high = total([Span(r.span.low * t.low, r.span.high * t.high) for r, t in quoted])
    bonus = Bounded(total([each.span for each in bonuses]), _first_lack(bonuses))
    weighted = Span(low / total(times).high, high / total(times).low)
    return bonus, Bounded(weighted, _first_lack([each for each, _ in quoted]))


def _first_lack(figures: Sequence[Bounded]) -> str | None:
    """What was never measured comes first, since it also explains an empty rating."""
    lacking = [each.lacking for each in figures if each.lacking]
    return max(lacking, key=lambda lack: isinstance(lack, Unmeasured), default=None)


def _limits(case: Case, stretch: Stretch, rule: str, **further: object) -> set[Quantity]:
    """What `rule` gave on the stretch's days; nothing if that is unknown for any."""
    listed = {}
    for rules in stretch.days:
        if (listing := case.listing(rules.on)) is not None:
            listed[rules.fingerprint, listing.line] = rules, listing
    try:
        found = [r.evaluate(rule, **{**each, **further}).exact for r, each in listed.values()]
    except Error:
        return set()
    return {limit for limit in found if isinstance(limit, Quantity)}


def _bonus(case: Case, stretch: Stretch) -> Bounded:
    shares = 0
    for address in (f"{stretch.period}.{name}" for name in _SHARES):
        if not isinstance(count := stretch.printed.value(address), int):
            return Bounded(_ANY_BONUS, stretch.printed.lack(address))
        shares += count
    if not shares:
        return Bounded(total([]))
    if early := [rules.on for rules in stretch.days if "bonus_time" not in rules]:
        return Bounded(_ANY_BONUS, Unmeasured(f"a rule for the bonus on {early[0]}"))
    if not (sizes := _limits(case, stretch, "min_quote_size")):
        return Bounded(_ANY_BONUS, case.from_instruments("min_quote_size"))
    bonuses = [
        _number(case.rules.evaluate("bonus_time", traded_shares=shares, min_quote_size=size).exact)
        for size in sizes
    ]
    lacking = _DAILY.format("minimum size") if len(sizes) > 1 else None
    return Bounded(Span(min(bonuses), max(bonuses)), lacking)


def _spread_ratio(case: Case, stretch: Stretch) -> Bounded:
    printed, period, _ = stretch
    if not (limits := _limits(case, stretch, "sponsor_spread_limit", stressed_market=False)):
        return Bounded(ALL, case.from_instruments("max_spread"))
    lacking = _DAILY.format("maximum spread") if len(limits) > 1 else None
    if (stress := printed.value(f"{period}.stressed_time")) != 0:
        wider = _limits(case, stretch, "sponsor_spread_limit", stressed_market=True) - limits
        if wider and stress is None:
            lacking = lacking or printed.lack(f"{period}.stressed_time")
        elif wider:
            lacking = lacking or "the spread under stress, which no report prints"
        limits |= wider
    units = {limit.unit.symbol for limit in limits}
    address = f"{period}.{'spread_percent' if units == {'%'} else 'spread_absolute'}"
    spread = printed.span(address)
    if len(units) > 1 or not spread:
        return Bounded(ALL, lacking or printed.lack(address))
    numbers = list(map(_number, limits))
    ratio = Span(spread.low / max(numbers), spread.high / min(numbers))
    return Bounded(ratio.scaled(ALL.high), lacking)
