"""Days and months as rows: the one list of columns behind CSV, XLSX, JSON and frames."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from fwbrules.engine.answer import Answer
from fwbrules.engine.inference import what_rules_give
from fwbrules.measuring.assessing import Measured
from fwbrules.measuring.needs import columns_of_needs, input_figure, needs, tests_of
from fwbrules.measuring.periods import Month
from fwbrules.measuring.results import Performance
from fwbrules.model.obligation import MONTH_FIGURES
from fwbrules.values.kinds import TRUTH
from fwbrules.values.literals import Unknown
from fwbrules.values.units import Unit

if TYPE_CHECKING:
    import polars as pl


class Tabulated(NamedTuple):
    """`kinds` has each column's name and type. A cell is of that type, or None."""

    kinds: dict[str, type]
    cells: Iterator[list[Any]]


class ResultColumn(NamedTuple):
    """A column: the type of its cells, and how to get one from a day or a month."""

    kind: type
    read: Callable[[Any], Any]


ResultColumns = dict[str, ResultColumn]

_needs = lru_cache(maxsize=8)(needs)  # a row's columns ask for the same in turn


def attributes(kind: type, path: str, names: str) -> ResultColumns:
    """Columns whose cells lie at `path`, in which `{}` stands for the column's name."""
    return {name: ResultColumn(kind, attrgetter(path.format(name))) for name in names.split()}


def reasons(period: Measured, without: Collection[str] = ()) -> tuple[str, ...]:
    """Why each of its answers that is undetermined is so."""
    answers = {rule: each for rule, each in period.answers.items() if rule not in without}
    if isinstance(period, Month) and not period.verdicts:
        answers["requirements_met"] = period.requirements_met
    return tuple(f"{rule}: {answer.reason}" for rule, answer in answers.items() if answer.reason)


_TIMES = attributes(Fraction, "totals.{}", "effective_trading_time quoting_time")
_RATE = attributes(Fraction, "{}", "continuous_rate")
_DETAILS = {
    **attributes(Fraction, "totals.{}", "spread_percent spread_absolute spread_ratio"),
    **attributes(Fraction, "totals.{}", "average_bid_size average_ask_size"),
    **attributes(int, "totals.{}", "auctions auctions_quoted"),
    **attributes(int, "totals.{}", "opening_auctions opening_auctions_quoted"),
    **attributes(int, "totals.{}", "volatility_interruptions volatility_interruptions_quoted"),
    **attributes(int, "totals.{}", "traded_shares"),
}
_SHARE = attributes(Fraction, "{}", "passive_share")
_VALUE = attributes(Fraction, "totals.{}", "passive_value")
_CIRCUMSTANCES = {
    **attributes(Fraction, "totals.{}", "stressed_time stressed_quoting_time stressed_rate"),
    **attributes(Fraction, "totals.{}", "excused_time"),
    **attributes(int, "totals.{}", "excused_auctions"),
    **attributes(tuple, "{}", "excuses"),
    **attributes(str, "listing.{}", "role name"),
}
TRAIL = {
    "caveats": ResultColumn(tuple, lambda row: tuple(dict.fromkeys(c.code for c in row.caveats))),
    **attributes(str, "{}", "fingerprint"),
}
_REST_OF_DAY = attributes(Fraction, "{}", "remaining_time time_missable")
_OBLIGATION = {"obligation": ResultColumn(str, attrgetter("obligation.id"))}
_UNKNOWN = attributes(tuple, "{}", "unknown_inputs")


def day_layout(performance: Performance) -> ResultColumns:
    def undetermined(day: Measured) -> tuple[str, ...]:
        return (day.doubt,) if day.doubt else reasons(day)

    layout = {
        **attributes(date, "{}", "date"),
        **attributes(str, "{}", "isin"),
        **_TIMES,
        **_RATE,
        **_DETAILS,
        **_SHARE,
        **_CIRCUMSTANCES,
        "undetermined": ResultColumn(tuple, undetermined),
        **TRAIL,
        **_REST_OF_DAY,
        **_OBLIGATION,
        **_VALUE,
    }
    return layout | _of_obligations(performance, performance.days, layout) | _UNKNOWN


def month_layout(performance: Performance) -> ResultColumns:
    head = attributes(str, "{}", "month isin") | _OBLIGATION
    tail = {
        "requirements_met": ResultColumn(bool, attrgetter("requirements_met.passed")),
        **attributes(tuple, "requirements_met.{}", "failures"),
        "days": ResultColumn(int, lambda month: len(month.days)),
        **attributes(int, "totals.{}", "quoted_days"),
        **attributes(int, "{}", "remaining_days"),
        **_TIMES,
        **_RATE,
        **attributes(Fraction, "totals.{}", "auction_rate opening_auction_rate volatility_rate"),
        **_DETAILS,
        **_VALUE,
        **_SHARE,
        **_CIRCUMSTANCES,
        **_of_needs(performance.months),
        "firm_requirements_met": ResultColumn(bool, performance.firm_verdict),
        "undetermined": ResultColumn(tuple, reasons),
        **_UNKNOWN,
        **TRAIL,
        **_REST_OF_DAY,
    }
    own = _of_obligations(performance, performance.months, head | tail)
    return {**head, **own, **{name: each for name, each in tail.items() if name not in own}}


def _kinds_of_period(periods: Sequence[Measured]) -> Iterable[Measured]:
    """One for each text of an obligation."""
    return {period.obligation: period for period in periods}.values()


def _of_obligations(
    performance: Performance, periods: Sequence[Measured], fixed: ResultColumns
) -> ResultColumns:
    """Each input under its name and each answer under its rule's id, in the rows that have them."""
    kinds: dict[str, type] = {}
    firm: ResultColumns = {}
    for period in _kinds_of_period(periods):
        for name, feed in period.assessment.inputs.items():
            declared, figure = period.declared(name), MONTH_FIGURES.get(feed.name)
            is_whole = declared.whole or feed.aggregate == "count"
            is_truth = figure is not None and figure.unit == "yes/no"
            kinds.setdefault(name, bool if is_truth else int if is_whole else Fraction)
        for rule in period.assessment.asked:
            gives = what_rules_give(period.rules.version)[rule]
            is_number = any(isinstance(kind, Unit) for kind in gives)
            kinds.setdefault(rule, bool if TRUTH in gives else Fraction if is_number else str)
        if period.obligation.one_instrument_suffices and len(period.verdicts) == 1:
            rule = period.verdicts[0]
            firm[f"firm_{rule}"] = ResultColumn(bool, _firm_reader(performance, rule))
    own = {
        name: ResultColumn(kind, _reader(name, kind, fixed.get(name)))
        for name, kind in kinds.items()
    }
    # A name that the table needs for itself, such as `role`, stays the table's.
    return {n: each for n, each in own.items() if n in MONTH_FIGURES or n not in fixed} | firm


def _reader(name: str, kind: type, otherwise: ResultColumn | None) -> Callable[[Measured], Any]:
    """Where the period has no such input, or it is not known, a figure of that name shows."""

    def read(period: Measured) -> Any:
        if name in period.assessment.asked:
            return cell_of(period.answers[name], kind)
        feed = period.assessment.inputs.get(name)
        if feed is None or isinstance(period.inputs[name], Unknown):
            return otherwise.read(period) if otherwise else None
        if feed.name in MONTH_FIGURES and period.figure(feed.name) is None:
            return None  # without a trades table the rules are given 0
        if kind is bool:
            return period.inputs[name]
        figure = input_figure(period, name)
        return None if figure is None else kind(figure)

    return read


def _firm_reader(performance: Performance, rule: str) -> Callable[[Measured], bool | None]:
    def read(period: Measured) -> bool | None:
        if rule not in period.verdicts or (met := performance.firm_verdict(period)) is None:
            return None
        return met != (period.rules[rule].verdict == "breach")

    return read


def cell_of(answer: Answer, kind: type) -> Any:
    """A number is bare, in the rule's unit."""
    if answer.value is None:
        return None
    return answer.figure if kind is Fraction else answer.value if kind is bool else answer.text


def _of_needs(months: Sequence[Month]) -> ResultColumns:
    """Those for the first verdict have plain names. Any other answer's begin with its id."""
    layout = {}
    for month in _kinds_of_period(months):
        for place, rule in enumerate(tests_of(month)):
            for name, feed in month.assessment.inputs.items():
                if name in month.rules.inputs(rule):
                    for column, kind in columns_of_needs(name, feed).items():
                        if place == 0:
                            layout[column] = need(column, kind)
                        else:
                            layout[f"{rule}_{column}"] = need(column, kind, rule)
    return layout


def need(column: str, kind: type, rule: str | None = None) -> ResultColumn:
    """One of the `needs` for a rule, or else for a month's first yes/no answer."""

    def read(month: Month) -> Any:
        if not (month.remaining_days or month.rest):
            return None
        tests = [each for each in tests_of(month) if rule in (None, each)]
        return _needs(month, tests[0]).get(column) if tests else None

    return ResultColumn(kind, read)


def tabulated(layout: Mapping[str, ResultColumn], records: Iterable[object]) -> Tabulated:
    readers = [field.read for field in layout.values()]
    cells = ([read(record) for read in readers] for record in records)
    return Tabulated({name: field.kind for name, field in layout.items()}, cells)


def as_frame(table: Tabulated) -> "pl.DataFrame":
    import polars as pl

    types = {Fraction: pl.Float64, int: pl.Int64, tuple: pl.List(pl.String)}
    cells = [[float(c) if type(c) is Fraction else c for c in row] for row in table.cells]
    schema: dict[str, Any] = {name: types.get(kind, kind) for name, kind in table.kinds.items()}
    return pl.DataFrame(cells, schema, orient="row")
