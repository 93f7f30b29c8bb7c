"""How far a report pins down the two figures behind a rating, which it does not print.

AQTB and ATWSBS depend on each day's minimum size and maximum spread, while a report has only the
month's totals. So they lie between what the month's smallest and largest limits would give, unless
the daily reports are at hand.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.reports.printed import ALL, Interval, PrintedFigures, total
from fwbrules.reports.row_inputs import Choice, RowInputs
from fwbrules.values.numbers import rounded
from fwbrules.values.quantity import Quantity

_SHARES = ("auction_shares", "volatility_shares", "continuous_shares")
_ANY_BONUS = Interval(Fraction(0), Fraction(10**15))
_HALVINGS = 10
_DAILY = "RPTDS001 of each day, since the {} changed during the month"


class Bounded(NamedTuple):
    """The least and the most that a figure may be, and what is lacking to narrow it down."""

    span: Interval
    lacking: str | None = None


class PrintedPeriod(NamedTuple):
    """A day or a month: the figures printed for it, and the rules of each of its days."""

    printed: PrintedFigures
    period: str
    days: Sequence[Rules]


def grade_inputs(inputs: RowInputs) -> list[Choice]:
    """`aqtb` and `atwsbs`, with a value for every grade that they may earn."""
    rules, printed = inputs.rules, inputs.printed
    quoting = printed.span("month.quoting_time")
    trading = printed.span("month.effective_trading_time")
    if not (quoting and trading and trading.low):
        lacking = printed.lack("month.effective_trading_time" if quoting else "month.quoting_time")
        return [
            _grades(rules, "quoting_time_grade", "aqtb", Bounded(ALL, lacking)),
            _grades(rules, "spread_grade", "atwsbs", Bounded(ALL, lacking), or_none=True),
        ]
    bonus, ratio = _bonus_and_ratio(inputs)

    least = {
        "quoting_time": quoting.low,
        "effective_trading_time": trading.high,
        "spread_ratio": ratio.span.low,
    }
    most = {
        "quoting_time": quoting.high,
        "effective_trading_time": trading.low,
        "spread_ratio": ratio.span.high,
    }

    def at(rule: str, given: dict[str, Fraction], bonus_time: Fraction) -> Fraction:
        return _number(rules.evaluate(rule, **given, bonus_time=bonus_time).exact)

    # The bonus raises AQTB and lowers ATWSBS.
    low, high = bonus.span
    aqtb = Bounded(Interval(at("aqtb", least, low), at("aqtb", most, high)), bonus.lacking)
    spreads = Interval(at("atwsbs", least, high), at("atwsbs", most, low))
    atwsbs = Bounded(spreads, _first_lack([ratio, bonus]))
    return [
        _grades(rules, "quoting_time_grade", "aqtb", aqtb),
        _grades(rules, "spread_grade", "atwsbs", atwsbs, or_none=not quoting.low),
    ]


def _number(value: object) -> Fraction:
    return Fraction(value.number) if isinstance(value, Quantity) else Fraction(0)


def _grades(rules: Rules, rule: str, name: str, known: Bounded, or_none: bool = False) -> Choice:
    """A value of the input `name` for each grade that `rule` may give within `known`."""

    @cache
    def grade(figure: Fraction) -> object:
        return rules.evaluate(rule, **{name: figure}).exact

    by_grade = {grade(figure): figure for figure in _steps(grade, known.span, _HALVINGS)}
    values: list[Fraction | None] = list(by_grade.values())
    if or_none:
        values.append(None)
    choice = Choice.of(name, values, known.lacking)
    low, high = (rounded(end, 2) for end in known.span)
    if known.span == ALL or high > 10 * ALL.high:  # nothing bounds it
        return choice._replace(summary=f"at least {low} %" if low else "")
    return choice._replace(summary=f"{low} %" if low == high else f"{low} to {high} %")


def _steps(
    grade: Callable[[Fraction], object], span: Interval, halvings: int
) -> Iterator[Fraction]:
    """A figure on each step of `grade` within `span`."""
    if halvings and grade(span.low) != grade(span.high):
        middle = (span.low + span.high) / 2
        yield from _steps(grade, Interval(span.low, middle), halvings - 1)
        yield from _steps(grade, Interval(middle, span.high), halvings - 1)
    else:
        yield from span


def _bonus_and_ratio(inputs: RowInputs) -> tuple[Bounded, Bounded]:
    """The month's bonus and spread ratio: from the daily reports, if those narrow them down."""
    month = PrintedPeriod(inputs.printed, "month", inputs.month)
    bonus, ratio = _bonus(inputs, month), _spread_ratio(inputs, month)
    rows = [(inputs.printed.by_day.get(rules.on), rules) for rules in inputs.month]
    days = [PrintedPeriod(row, "day", [rules]) for row, rules in rows if row]
    times = [time for day in days if (time := day.printed.span("day.quoting_time"))]
    if not (bonus.lacking or ratio.lacking) or len(times) < len(rows) or not total(times).low:
        return bonus, ratio
    bonuses = [_bonus(inputs, day) for day in days]
    quoted = [(_spread_ratio(inputs, d), t) for d, t in zip(days, times, strict=True) if t.low]
    low, high = total([Interval(r.span.low * t.low, r.span.high * t.high) for r, t in quoted])
    bonus = Bounded(total([each.span for each in bonuses]), _first_lack(bonuses))
    weighted = Interval(low / total(times).high, high / total(times).low)
    return bonus, Bounded(weighted, _first_lack([each for each, _ in quoted]))


def _first_lack(figures: Sequence[Bounded]) -> str | None:
    return next((each.lacking for each in figures if each.lacking), None)


def _limits(inputs: RowInputs, shown: PrintedPeriod, rule: str, **further: object) -> set[Quantity]:
    """What `rule` gave on the period's days; nothing if that is unknown for any."""
    listed = {}
    for rules in shown.days:
        if (given := inputs.limits_on(rules.on)) is not None:
            listed[rules.fingerprint, repr(given)] = rules, given | further
    try:
        found = [rules.evaluate(rule, **given).exact for rules, given in listed.values()]
    except Error:
        return set()
    return {limit for limit in found if isinstance(limit, Quantity)}


def _bonus(inputs: RowInputs, shown: PrintedPeriod) -> Bounded:
    shares = 0
    for address in (f"{shown.period}.{name}" for name in _SHARES):
        if not isinstance(count := shown.printed.value(address), int):
            return Bounded(_ANY_BONUS, shown.printed.lack(address))
        shares += count
    if not shares:
        return Bounded(total([]))
    if early := [rules.on for rules in shown.days if "bonus_time" not in rules]:
        return Bounded(_ANY_BONUS, f"a rule for the bonus on {early[0]}")
    if not (sizes := _limits(inputs, shown, "min_quote_size")):
        return Bounded(_ANY_BONUS, inputs.lacking_limit("min_quote_size", shown.days))
    bonuses = [
        _number(
            inputs.rules.evaluate("bonus_time", traded_shares=shares, min_quote_size=size).exact
        )
        for size in sizes
    ]
    lacking = _DAILY.format("minimum size") if len(sizes) > 1 else None
    return Bounded(Interval(min(bonuses), max(bonuses)), lacking)


def _spread_ratio(inputs: RowInputs, shown: PrintedPeriod) -> Bounded:
    printed, period = shown.printed, shown.period
    if not (limits := _limits(inputs, shown, "sponsor_spread_limit", stressed_market=False)):
        return Bounded(ALL, inputs.lacking_limit("max_spread", shown.days))
    lacking = _DAILY.format("maximum spread") if len(limits) > 1 else None
    if (stress := printed.value(f"{period}.stressed_time")) != 0:
        wider = _limits(inputs, shown, "sponsor_spread_limit", stressed_market=True) - limits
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
    ratio = Interval(spread.low / max(numbers), spread.high / min(numbers))
    return Bounded(ratio.scaled(ALL.high), lacking)
