"""One instrument's month on one sheet: what was promised beside what was achieved, day by day.

It is meant to be sent to the issuer, so it leaves out what is only the firm's business: each
answer that is no verdict, unless the obligation names it `for_issuer`, the causes of lost time, and
what the rest of the month still needs.
"""

import ast
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from fwbrules.engine.answer import ask
from fwbrules.engine.rules import Rules
from fwbrules.measuring.assessing import Measured, has_duty_in_auctions
from fwbrules.measuring.needs import margins
from fwbrules.measuring.periods import Day, Month
from fwbrules.measuring.presenting import findings, grounds, wording
from fwbrules.measuring.presenting.markup import cell, table, tag
from fwbrules.measuring.presenting.money import is_money
from fwbrules.measuring.terms import QuotingTerms
from fwbrules.measuring.thresholds import daily_minimum_rate, minimum_pooled_rate, waiver
from fwbrules.model.formula import Formula
from fwbrules.model.obligation import QUOTE_INPUTS
from fwbrules.prose.document import Block, Group, Heading, Html, Paragraph, Styled, html
from fwbrules.values.functions import WEEKDAYS
from fwbrules.values.literals import Value, describe
from fwbrules.values.numbers import number_text
from fwbrules.values.operations import divide, multiply
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE, UNITS

_PRICES, _SIZES = {"bid", "ask"}, {"bid_size", "ask_size"}


class QuotePromise(NamedTuple):
    """In a normal market, and in the book's own units."""

    spread: tuple[Quantity, ...]
    size: tuple[Quantity, ...]


@lru_cache(maxsize=256)
def promise_of(rules: Rules, terms: QuotingTerms) -> QuotePromise:
    """Each figure that the rule for a quote compares with its prices or with its sizes."""
    inputs = dict(terms.quote_inputs)
    if stressed := rules.book.measuring.stressed:
        inputs[stressed] = False
    spread: list[Quantity] = []
    size: list[Quantity] = []
    for sides in _comparisons(rules, terms.quote_rule):
        names = {node.id for side in sides for node in ast.walk(side) if isinstance(node, ast.Name)}
        figures = _limits(*sides, rules, inputs)
        if names & _SIZES:  # a share of a size only holds the two sides against each other
            size += (figure for figure in figures if figure.unit.kind != "ratio")
        elif names >= _PRICES:
            spread += (figure for figure in figures if figure.unit.symbol)
    if terms.obligation.spread_limit:
        limit = ask(rules, terms.obligation.spread_limit, inputs).exact
        spread = [limit] if isinstance(limit, Quantity) else []
    return QuotePromise(_distinct(spread), _distinct(size))


def _comparisons(rules: Rules, rule: str) -> list[tuple[ast.expr, ast.expr]]:
    """The two sides of each in the rule, and in the rules that it reads."""
    names = (name for name in (rule, *rules.dependencies(rule)) if name in rules)
    formulas = [part for name in names for part in rules[name].parts() if isinstance(part, Formula)]
    if any(formula.applications for formula in formulas):
        return []  # a rule that is applied to other values does not compare what it names
    nodes = (node for formula in formulas for node in ast.walk(formula.tree))
    chains = ([n.left, *n.comparators] for n in nodes if isinstance(n, ast.Compare))
    return [sides for chain in chains for sides in pairwise(chain)]


def _limits(
    left: ast.expr, right: ast.expr, rules: Rules, inputs: Mapping[str, Value]
) -> list[Quantity]:
    """The figures of one side of a comparison. If both have some, neither is a limit by itself."""
    for measured, limit in ((left, right), (right, left)):
        if not isinstance(measured, ast.BinOp) or _fixed(measured, rules, inputs):
            continue
        if isinstance(measured.op, ast.Div) and _fixed(measured.right, rules, inputs):
            scaled = ast.BinOp(limit, ast.Mult(), measured.right)  # as for a spread in ticks
            return _limits(measured.left, scaled, rules, inputs)
    first, second = (_figures(side, rules, inputs) for side in (left, right))
    return [] if first and second else [each for each in first or second if each.amount]


def _figures(node: ast.AST, rules: Rules, inputs: Mapping[str, Value]) -> list[Quantity]:
    """Those that a term names or spells with a unit. A factor goes into what it multiplies."""
    if isinstance(node, ast.Constant):
        figure = _fixed(node, rules, inputs)
        return [figure] if figure and figure.unit.symbol else []
    if figure := _fixed(node, rules, inputs):
        return [figure]
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        for one, other in ((node.left, node.right), (node.right, node.left)):
            if factor := _fixed(one, rules, inputs):
                return [multiply(factor, each) for each in _figures(other, rules, inputs)] or [
                    factor
                ]
    parts = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
    return [figure for part in parts for figure in _figures(part, rules, inputs)]


def _fixed(node: ast.AST, rules: Rules, inputs: Mapping[str, Value]) -> Quantity | None:
    """The value of a figure that no quote moves, or of a product or quotient of such."""
    value: object = None
    if isinstance(node, ast.Name) and node.id not in QUOTE_INPUTS:
        value = ask(rules, node.id, inputs).exact if node.id in rules else inputs.get(node.id)
    elif isinstance(node, ast.Constant):
        value = node.value
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        a, b = (_fixed(side, rules, inputs) for side in (node.left, node.right))
        if a and b and b.amount:
            value = multiply(a, b) if isinstance(node.op, ast.Mult) else divide(a, b)
    elif isinstance(node, ast.Call) and ast.unparse(node.func) == "amount":
        share, whole = (_fixed(each, rules, inputs) for each in node.args)
        if share and whole:
            value = multiply(share, whole) if share.unit.kind == "ratio" else share
    return value if isinstance(value, Quantity) else None


def _distinct(figures: Iterable[Quantity]) -> tuple[Quantity, ...]:
    return tuple({describe(figure): figure for figure in figures}.values())


_PRESENCE = "continuous_rate"
_KEY = (
    "Presence is the share of the measured time in which a valid quote stood. A quote that is too "
    "wide or too small does not count, so it lowers the presence. Spread and size are the means of "
    "the valid quotes, weighted by time; a relative spread is of the bid, and the limits are those "
    "of a normal market. ▼ marks a day below the promised presence, which is no breach by itself "
    "where only the month is judged. * marks a day with excused time, and ? one that is in doubt."
)


_Promised = Callable[[Day], Sequence[Quantity]]
"""The limits that hold for one figure on a day."""


def sheet(months: Sequence[Month], heading: str | None) -> Block:
    """`months` are those of one instrument and calendar month, one for each obligation."""
    dates = sorted({day.date for month in months for day in month.days})
    missing = {day for month in months for day in month.coverage.missing}
    blocks: list[Block] = [
        Heading(2, heading) if heading else "",
        Group("div", {"class": "promises"}, [_card(month) for month in months]),
        Heading(3, "Day by day"),
        _days(months, sorted({*dates, *missing})),
        Paragraph(_KEY, ["small"]),
    ]
    return Group("section", {"class": "sheet"}, blocks)


def _card(month: Month) -> Block:
    """One obligation over the month: whether it is kept, and each promise beside its figure."""
    head = [tag("th", text) for text in ("", "promised", "achieved")]
    blocks: list[Block] = [
        Heading(3, month.obligation.title),
        _verdict(month),
        table("promised", [head], _promises(month)),
        *(Styled(line, "warning") for line in grounds.waivers([month])),
    ]
    return Group("div", {"class": "card"}, blocks)


def _verdict(month: Month) -> Block:
    answer = month.requirements_met
    so_far = " so far" if month.remaining_days or month.rest else ""
    if answer.reason:
        return Paragraph("Undetermined: the notes say why", ["outcome", "open"])
    if answer.passed is None:
        return ""
    if answer.passed and any(waiver(month.rules, month.terms, rule) for rule in month.verdicts):
        return Paragraph("Met, as the requirements were waived", ["outcome", "open"])
    if answer.passed:
        return Paragraph(f"Met{so_far}", ["outcome", "kept"])
    return Paragraph(f"Not met{so_far}", ["outcome", "failed"])


def _promises(month: Month) -> Iterator[list[str]]:
    """Presence, spread and size, and then whatever else the verdicts ask or the book answers."""
    asked = {n: m for rule in reversed(month.verdicts) for n, m in margins(month, rule).items()}
    feeds = month.assessment.inputs
    of_presence = [n for n in asked if (feeds[n].name, feeds[n].aggregate) == (_PRESENCE, "mean")]
    if of_presence:
        margin = asked.pop(of_presence[0])
        yield _promise("Presence", wording.demand(margin), _presence(month), margin.is_missed)
    pooled = minimum_pooled_rate(month.rules, month.terms, month.assessment)
    if pooled is not None:
        of_time = [asked.pop(n) for n in month.assessment.given_total("quoting_time") if n in asked]
        promised = f"at least {describe(Quantity.of(pooled, UNITS['%']))}"
        achieved = _rate(month, month.totals.time_rate)
        is_missed = any(margin.is_missed for margin in of_time)
        yield _promise("Presence over the whole month", promised, achieved, is_missed)
    if not of_presence and pooled is None:
        promised = _over_days(month, "each day at least", _promised_presence)
        yield _promise("Presence", promised, _presence(month))
    yield _promise("Spread", _over_days(month, "at most", _promised_spread), _spread(month))
    promised = _over_days(month, "at least", _promised_size)
    yield _promise("Size, bid / ask", promised, _size(month))
    for name, margin in asked.items():
        achieved = wording.with_unit(month, name) or "none held"
        title = wording.title(month, name)
        yield _promise(title, wording.demand(margin), achieved, margin.is_missed)
    for name in month.obligation.for_issuer:
        if name not in month.verdicts:
            reason = findings.reason_for_none(month.answers[name], month.rules)
            achieved = cell(wording.cell(month, name) or "none", reason or "", colspan="2")
            yield [tag("th", wording.title(month, name), scope="row"), achieved]


def _promise(title: str, promised: str, achieved: str, is_missed: bool = False) -> list[str]:
    kind = "failed" if is_missed else ""
    return [tag("th", title, scope="row"), cell(promised or "–"), cell(achieved, kind=kind)]


def _over_days(month: Month, bound: str, promised: _Promised) -> str:
    """What was promised for the month's days. A limit that moved is given as its range."""
    by_unit = defaultdict(list)
    for day in month.days:
        for limit in promised(day):
            by_unit[limit.unit].append(limit)
    ranges = []
    for limits in by_unit.values():
        low, high = min(limits, key=attrgetter("amount")), max(limits, key=attrgetter("amount"))
        is_fixed = low.amount == high.amount
        ranges.append(
            describe(low) if is_fixed else f"{number_text(low.number)} to {describe(high)}"
        )
    if not ranges:
        return ""
    if len({_text(promised(day)) for day in month.days}) == 1:
        return f"{bound} {_text(promised(month.days[0]))}"
    return f"{bound} {' or '.join(ranges)}, varying"


def _text(limits: Iterable[Quantity]) -> str:
    return ", ".join(map(describe, limits))


def _promised_presence(day: Day) -> Sequence[Quantity]:
    minimum = daily_minimum_rate(day.rules, day.terms)
    return [Quantity.of(minimum, UNITS["%"])] if minimum else []


def _promised_spread(day: Day) -> Sequence[Quantity]:
    return promise_of(day.rules, day.terms).spread


def _promised_size(day: Day) -> Sequence[Quantity]:
    return promise_of(day.rules, day.terms).size


def _presence(period: Measured) -> str:
    return _rate(period, period.continuous_rate)


def _rate(period: Measured, rate: Fraction | None) -> str:
    if period.totals.quoting_ns is None:
        return "?"
    return "–" if rate is None else f"{wording.rate(rate)} %"


def _spread(period: Day | Month) -> str:
    """In the unit of its limit; in per cent if there is none, or several."""
    totals = period.totals
    if totals.spread_percent is None:
        return "?" if totals.quoting_ns is None else "–"
    days = period.days if isinstance(period, Month) else (period,)
    units = {limit.unit for day in days for limit in _promised_spread(day)}
    unit = units.pop() if len(units) == 1 else UNITS["%"]
    if unit.kind != "ratio":
        return f"{wording.share(totals.spread_absolute, 3)} {unit.symbol}".strip()
    in_unit = totals.spread_percent / 100 / Fraction(unit.scale)
    return f"{wording.share(in_unit)} {unit.symbol}"


def _size(period: Day | Month) -> str:
    """In money if that is what was promised, and else as a number of shares."""
    totals = period.totals
    if totals.average_bid_size is None:
        return "?" if totals.quoting_ns is None else "–"
    days = period.days if isinstance(period, Month) else (period,)
    units = dict.fromkeys(limit.unit for day in days for limit in _promised_size(day))
    parts = []
    for unit in units or [BARE]:
        if is_money(unit):
            sides, symbol = (totals.average_bid_value, totals.average_ask_value), unit.symbol
        else:
            sides, symbol = (totals.average_bid_size, totals.average_ask_size), ""
        bid, ask = (wording.rate(side, 0) or "?" for side in sides)
        parts.append(f"{bid} / {ask} {symbol}".strip())
    return ", ".join(dict.fromkeys(parts))


class _DayColumn(NamedTuple):
    heading: str
    cell: Callable[[Day], str]
    promised: str = ""


def _columns(month: Month, has_room: bool) -> list[_DayColumn]:
    """A promise that never changed stands in the heading, unless there is room for its column."""
    columns = []
    figures: list[tuple[str, Callable[[Day], str], _Promised, str]] = [
        ("Presence", _presence_cell, _promised_presence, "at least"),
        ("Spread", lambda day: cell(_spread(day)), _promised_spread, "at most"),
        ("Size", lambda day: cell(_size(day)), _promised_size, "at least"),
    ]
    for name, achieved, promised, bound in figures:
        limits = {_text(promised(day)) for day in month.days}
        if not any(limits):
            columns.append(_DayColumn(name, achieved))
        elif has_room or len(limits) > 1:
            columns += (_DayColumn(name, achieved), _DayColumn("promised", _limit(promised), bound))
        else:
            columns.append(_DayColumn(name, achieved, f"{bound} {limits.pop()}"))
    if has_room:
        columns.insert(0, _DayColumn("", _bar))
    if has_duty_in_auctions(month.obligation):
        columns.append(_DayColumn("Auctions", _auctions, "quoted"))
    return columns


def _limit(promised: _Promised) -> Callable[[Day], str]:
    return lambda day: cell(_text(promised(day)), kind="limit")


def _is_below(day: Day) -> bool:
    minimum, rate = daily_minimum_rate(day.rules, day.terms), day.continuous_rate
    return minimum is not None and rate is not None and rate < minimum


def _presence_cell(day: Day) -> str:
    """A day that the data cannot settle has no mark but a question mark."""
    text = _presence(day) + (" *" if day.excuses else "")
    if wording.gaps_in_quoting(day):
        return cell(f"? {text}", kind="open", title="The notes say why this day is in doubt.")
    return cell(f"▼ {text}", kind="failed") if _is_below(day) else cell(text)


def _bar(day: Day) -> str:
    """The presence, with a line at the promise."""

    def part(kind: str, percent: Fraction | None) -> str:
        style = {"class": kind, "style": f"width: {wording.rate(percent, 1)}%"}
        return html.element("span", "", style) if percent else ""

    reached = part("below" if _is_below(day) else "clear", day.continuous_rate)
    inner = reached + part("line", daily_minimum_rate(day.rules, day.terms))
    return html.element("td", html.element("div", inner), {"class": "bar"})


def _auctions(day: Day) -> str:
    held, quoted = day.totals.counts("auctions")
    return cell(wording.tally(held, quoted) if held else "–")


def _heading(column: _DayColumn) -> str:
    return html.element("th", html.inline(column.heading) + tag("small", column.promised))


def _days(months: Sequence[Month], dates: Sequence[date]) -> Html:
    columns = {month: _columns(month, has_room=len(months) == 1) for month in months}
    head = [[tag("th", "Day"), *(_heading(column) for own in columns.values() for column in own)]]
    if len(months) > 1:
        titles = (
            tag("th", month.obligation.title, "group", colspan=str(len(own)))
            for month, own in columns.items()
        )
        head.insert(0, [tag("th", ""), *titles])
    days = {month: {day.date: day for day in month.days} for month in months}
    rows = []
    for on in dates:
        row = [tag("th", f"{WEEKDAYS[on.weekday()][:3]} {on}", scope="row")]
        for month, own in columns.items():
            if day := days[month].get(on):
                row += (column.cell(day) for column in own)
            else:
                text = "not measured" if on in month.coverage.missing else "no duty"
                row.append(tag("td", text, "absent", colspan=str(len(own))))
        rows.append(row)
    return table("daily", head, rows)
