"""A row's flags and ratings, recomputed."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from operator import attrgetter

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.result import Result
from fwbrules.errors import InputError, NotInForce, Undetermined
from fwbrules.values.literals import describe
from fwbrules.xetra.reports.case import Case
from fwbrules.xetra.reports.findings import RATING, STRESS, Finding, day_and_month_differ, finding
from fwbrules.xetra.reports.grades import grade_inputs
from fwbrules.xetra.reports.possibilities import Choice, Possible, possible
from fwbrules.xetra.reports.printed import ALL, Cell, Span, Unmeasured

_LONG_DECIMALS = re.compile(r"(?<=\.\d{4})\d+")


def recomputed(case: Case) -> Iterator[Finding]:
    """A finding for each cell that a rule gives."""
    grades = cache(partial(grade_inputs, case))
    for cell in case.printed.cells:
        figure = cell.column.figure
        try:
            if figure.name == "stress_violation":
                yield _stress(case, cell)
            elif figure.kind == "flag":
                yield _judged(case, cell, _flag(case, str(figure.rule), cell.column.period))
            elif figure.kind == "rating":
                yield _rating(case, cell, grades)
            elif figure.rule and cell.span:
                yield _threshold(case.rules.evaluate(figure.rule), cell, cell.span)
        except (Undetermined, NotInForce, InputError) as error:
            yield finding("not_checkable", cell, error.message)


def _flag(case: Case, rule: str, period: str | None, *further: Choice) -> Possible:
    choices = [*case.rates(period), *case.instrument, *further]
    return possible(case.rules, rule, choices, lambda result: None if result else "V")


def _threshold(result: Result, cell: Cell, span: Span) -> Finding:
    if span.low <= result.value <= span.high:
        return finding("agrees", cell, caveats=result.caveats)
    cause = f"{result.rule} is {result.text}"
    expected = [str(result.value)]
    return finding("disagreement", cell, cause, expected, result.citation, result.caveats)


def _by_another_reading(found: Finding, reading: Caveat) -> Finding:
    if found.outcome == "disagreement":
        found = found._replace(outcome="not_checkable", cause=reading.text)
    return found._replace(caveats=(*found.caveats, reading))


def _stress(case: Case, cell: Cell) -> Finding:
    month, day = (_stress_over(case, cell, period) for period in ("month", "day"))
    only_the_day = month.outcome == "disagreement" and day.outcome in ("agrees", "too_close")
    is_open = month.outcome == "agrees" and cell.value != "N" and day_and_month_differ(case.printed)
    return _by_another_reading(month, STRESS) if only_the_day or is_open else month


def _stress_over(case: Case, cell: Cell, period: str) -> Finding:
    printed = case.printed
    minimum = printed.value("min_stressed_rate")
    time, rate = (printed.value(f"{period}.stressed_{name}") for name in ("time", "rate"))
    if time == 0 and not rate:
        scheme = Possible({None: None})
    else:
        rates = ALL if minimum is None else [minimum]
        asked = Choice.of("min_stressed_rate", rates, printed.lack("min_stressed_rate"))
        scheme = _flag(case, "stress_scheme_met", period, asked)
    if printed.role != "market_maker":
        fees = _flag(case, "fee_reimbursed", "month")
        excused = {"N": fees.outcomes[None]} if None in fees.outcomes else {}
        if printed.role is None:
            fees.lacking.add(printed.lack("licence"))
        elif "V" not in fees.outcomes:
            scheme = Possible()
        elif cell.value == "N" and not excused:
            scheme.outcomes = dict.fromkeys(scheme.outcomes, fees.outcomes["V"])
        lacking, tried = scheme.lacking | fees.lacking, scheme.tried | fees.tried
        scheme = Possible(scheme.outcomes | excused, lacking, tried)
    if minimum is None and cell.value is None and list(scheme.outcomes) != [None]:
        # Without the scheme's rate the whole column is left empty.
        return finding("not_checkable", cell, f"needs {printed.lack('min_stressed_rate')}")
    return _judged(case, cell, scheme)


def _rating(case: Case, cell: Cell, grades: Callable[[], list[Choice]]) -> Finding:
    rules = case.rules
    rules["single_rating"]  # raises if the book has no rating for that day
    if cell.value is None and (waiver := rules.evaluate("requirements_waived")):
        cause = "ratings may be withheld in a month whose requirements are waived"
        return finding("not_checkable", cell, cause, citation=waiver.citation)
    choices = [
        _requirements_met(case, cell),
        *case.rates("month"),
        *case.instrument,
        case.whole_period(is_rated=cell.value is not None),
        *grades(),
    ]
    found = possible(rules, "single_rating", choices, attrgetter("value"))
    unmeasured = [each for each in sorted(found.lacking) if isinstance(each, Unmeasured)]
    if cell.value is None and unmeasured:  # a rating that cannot be determined is left empty
        return finding("not_checkable", cell, f"needs {unmeasured[0]}")
    if cell.column.figure.name == "rating_without_plus":
        found.outcomes = {r and r.replace("+", ""): each for r, each in found.outcomes.items()}
    if cell.text.startswith("B") and f"A{cell.text[1:]}" in found.outcomes:
        lowest = rules.evaluate("quoting_time_grade", **grades()[0].options[0])
        if lowest.value == "B":
            return _by_another_reading(_judged(case, cell, found), RATING)
    return _judged(case, cell, found)


def _requirements_met(case: Case, rating: Cell) -> Choice:
    """As recomputed. Where the rates leave it open, the rating is held to the row's own flag."""
    flags = _flag(case, "sponsor_requirements_met", "month")
    met = [flag is None for flag in flags.outcomes]
    if len(met) > 1 and case.printed.value("month.sponsor_violation"):
        met = [False]
    elif len(met) > 1 and rating.value:
        met = [True]
    return Choice.of("sponsor_requirements_met", met, "; and ".join(sorted(flags.lacking)) or None)


def _judged(case: Case, cell: Cell, found: Possible) -> Finding:
    results = [result for result in found.outcomes.values() if result is not None]
    if list(found.outcomes) == [cell.value]:
        return finding("agrees", cell, caveats=results[0].caveats if results else ())
    expected = sorted(outcome or "empty" for outcome in found.outcomes)
    if cell.value in found.outcomes and found.lacking:
        cause = "needs " + "; and ".join(sorted(found.lacking))
        return finding("not_checkable", cell, cause, expected)
    if not results:
        return finding("disagreement", cell, "the market was never stressed", expected)
    result = next((each for each in results if each.failures), results[0])
    cause, citation = _cause(case, result, found)
    if cell.value not in found.outcomes:
        return finding("disagreement", cell, cause, expected, citation, result.caveats)
    cause = f"within the printed rounding, {cause}"
    return finding("too_close", cell, cause, expected, citation, result.caveats)


def _cause(case: Case, result: Result, found: Possible) -> tuple[str, str | None]:
    """Why a rule gives this answer, in one line, and where that is written."""
    if result.failures:
        cause = f"{result.rule} fails " + "; ".join(map(str, result.failures))
    elif result.exact is True and not result.inputs:
        waiver = case.rules["requirements_waived"]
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
