"""A row's flags and ratings, recomputed.

A report does not print the two figures behind a rating. AQTB and ATWSBS depend on each day's
minimum size and maximum spread, while a report has only the month's totals. So they lie between
what the month's smallest and largest limits would give, unless the daily reports are at hand.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from operator import attrgetter
from typing import NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, NotInForce, Undetermined
from fwbrules.reports.findings import RATING, STRESS, Finding, day_and_month_differ, finding
from fwbrules.reports.printed import ALL, Cell, Interval, PrintedFigures, total
from fwbrules.reports.row_inputs import Choice, Possible, RowInputs, possible
from fwbrules.values.literals import describe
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


_LONG_DECIMALS = re.compile(r"(?<=\.\d{4})\d+")


def recomputed(inputs: RowInputs) -> Iterator[Finding]:
    """A finding for each cell that a rule gives."""
    grades = cache(partial(grade_inputs, inputs))
    for cell in inputs.printed.cells:
        figure = cell.column.figure
        try:
            if cell.is_undetermined:
                yield finding("not_checkable", cell, "the report leaves it undetermined")
            elif figure.name == "stress_violation":
                yield _stress(inputs, cell)
            elif figure.kind == "flag":
                yield _judged(inputs, cell, _flag(inputs, str(figure.rule), cell.column.period))
            elif figure.kind == "rating":
                found = _rating(inputs, cell, grades)
                yield found._replace(caveats=(*found.caveats, *inputs.caveats))
            elif figure.rule and cell.span:
                yield _threshold(inputs.rules.evaluate(figure.rule), cell, cell.span)
        except (Undetermined, NotInForce, InputError) as error:
            yield finding("not_checkable", cell, error.message)


def _flag(inputs: RowInputs, rule: str, period: str | None, *further: Choice) -> Possible:
    """What a flag may show: nothing where `rule` is met, and V where it is violated."""
    choices = [*inputs.rates(period), *inputs.instrument, *further]
    return possible(inputs.rules, rule, choices, lambda result: None if result else "V")


def _threshold(result: Result, cell: Cell, span: Interval) -> Finding:
    if span.low <= result.value <= span.high:
        return finding("agrees", cell, caveats=result.caveats)
    cause = f"{result.rule} is {result.text}"
    expected = [str(result.value)]
    return finding("disagreement", cell, cause, expected, result.citation, result.caveats)


def _by_another_reading(found: Finding, reading: Caveat) -> Finding:
    if found.outcome == "disagreement":
        found = found._replace(outcome="not_checkable", cause=reading.text)
    return found._replace(caveats=(*found.caveats, reading))


def _stress(inputs: RowInputs, cell: Cell) -> Finding:
    """The flag is read as judging the month, but one that fits the day is not called wrong."""
    month, day = (_stress_over(inputs, cell, period) for period in ("month", "day"))
    only_the_day = month.outcome == "disagreement" and day.outcome in ("agrees", "too_close")
    is_open = (
        month.outcome == "agrees" and cell.value != "N" and day_and_month_differ(inputs.printed)
    )
    return _by_another_reading(month, STRESS) if only_the_day or is_open else month


def _stress_over(inputs: RowInputs, cell: Cell, period: str) -> Finding:
    """The flag for stressed markets, held against the figures of the day or of the month."""
    printed = inputs.printed
    minimum = printed.value("min_stressed_rate")
    time, rate = (printed.value(f"{period}.stressed_{name}") for name in ("time", "rate"))
    if time == 0 and not rate:
        scheme = Possible({None: None})
    else:
        rates = ALL if minimum is None else [minimum]
        asked = Choice.of("min_stressed_rate", rates, printed.lack("min_stressed_rate"))
        scheme = _flag(inputs, "stress_scheme_met", period, asked)
    if printed.role != "market_maker":
        fees = _flag(inputs, "fee_reimbursed", "month")
        excused = {"N": fees.outcomes[None]} if None in fees.outcomes else {}
        if printed.role is None:
            fees.lacking.add(printed.lack("licence"))
        elif "V" not in fees.outcomes:
            scheme = Possible()
        elif cell.value == "N" and not excused:
            scheme.outcomes = dict.fromkeys(scheme.outcomes, fees.outcomes["V"])
        lacking, tried = scheme.lacking | fees.lacking, scheme.tried | fees.tried
        scheme = Possible(scheme.outcomes | excused, lacking, tried)
    return _judged(inputs, cell, scheme)


def _rating(inputs: RowInputs, cell: Cell, grades: Callable[[], list[Choice]]) -> Finding:
    rules = inputs.rules
    rules["single_rating"]  # raises if the book has no rating for that day
    if cell.value is None and (waiver := rules.evaluate("requirements_waived")):
        cause = "ratings may be withheld in a month whose requirements are waived"
        return finding("not_checkable", cell, cause, citation=waiver.citation)
    choices = [
        _requirements_met(inputs, cell),
        *inputs.rates("month"),
        *inputs.instrument,
        inputs.whole_period(is_rated=cell.value is not None),
        *grades(),
    ]
    found = possible(rules, "single_rating", choices, attrgetter("value"))
    if cell.column.figure.name == "rating_without_plus":
        found.outcomes = {
            rating.replace("+", "") if rating else None: result
            for rating, result in found.outcomes.items()
        }
    if cell.text.startswith("B") and f"A{cell.text[1:]}" in found.outcomes:
        lowest = rules.evaluate("quoting_time_grade", **grades()[0].options[0])
        if lowest.value == "B":
            return _by_another_reading(_judged(inputs, cell, found), RATING)
    return _judged(inputs, cell, found)


def _requirements_met(inputs: RowInputs, rating: Cell) -> Choice:
    """As recomputed. Where the rates leave it open, the rating is held to the row's own flag."""
    flags = _flag(inputs, "sponsor_requirements_met", "month")
    met = [flag is None for flag in flags.outcomes]
    if len(met) > 1 and inputs.printed.value("month.sponsor_violation") == "V":
        met = [False]
    elif len(met) > 1 and rating.value:
        met = [True]
    return Choice.of("sponsor_requirements_met", met, "; and ".join(sorted(flags.lacking)) or None)


def _judged(inputs: RowInputs, cell: Cell, found: Possible) -> Finding:
    """Hold a cell against all that the rules may give for it."""
    results = [result for result in found.outcomes.values() if result is not None]
    if list(found.outcomes) == [cell.value]:
        return finding("agrees", cell, caveats=results[0].caveats if results else ())
    expected = sorted(outcome or "empty" for outcome in found.outcomes)
    if cell.value in found.outcomes and found.lacking:
        cause = "needs " + "; and ".join(sorted(found.lacking))
        return finding("not_checkable", cell, cause, expected, caveats=_of_drafts(results))
    if not results:
        return finding("disagreement", cell, "the market was never stressed", expected)
    result = next((each for each in results if each.failures), results[0])
    cause, citation = _cause(inputs, result, found)
    if cell.value not in found.outcomes:
        return finding("disagreement", cell, cause, expected, citation, result.caveats)
    cause = f"within the printed rounding, {cause}"
    return finding("too_close", cell, cause, expected, citation, result.caveats)


def _of_drafts(results: Sequence[Result]) -> list[Caveat]:
    found = (caveat for result in results for caveat in result.caveats)
    return list(dict.fromkeys(caveat for caveat in found if caveat.code == "draft"))


def _cause(inputs: RowInputs, result: Result, found: Possible) -> tuple[str, str | None]:
    """Why a rule gives this answer, in one line, and where that is written."""
    if result.failures:
        cause = f"{result.rule} fails " + "; ".join(map(str, result.failures))
    elif result.exact is True and not result.inputs:
        waiver = inputs.rules["requirements_waived"]
        return "the month counts as met whatever the rates", waiver.citation
    else:
        read = {
            name: found.tried.get(name, f"{describe(each.value)} {each.unit or ''}".rstrip())
            for name, each in result.inputs.items()
        }
        known = ", ".join(f"{name} {text}" for name, text in read.items() if text)
        is_rating = not isinstance(result.exact, bool)
        answer = " or ".join(sorted(map(describe, found.outcomes))) if is_rating else result.text
        cause = f"{result.rule} is {answer} with {known}"
    return _LONG_DECIMALS.sub("…", cause), result.citation
