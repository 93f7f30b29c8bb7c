"""A row's flags and ratings, recomputed."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from operator import attrgetter

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.result import Result
from fwbrules.errors import InputError, NotInForce, Undetermined
from fwbrules.reports.findings import RATING, STRESS, Finding, day_and_month_differ, finding
from fwbrules.reports.printed import ALL, Cell, Interval
from fwbrules.reports.rating_bounds import grade_inputs
from fwbrules.reports.row_inputs import Choice, Possible, RowInputs, possible
from fwbrules.values.literals import describe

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
