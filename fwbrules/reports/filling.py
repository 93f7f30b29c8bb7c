"""Reports from a measurement. Only this module of the package depends on measuring."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import reduce
from typing import TYPE_CHECKING, Any, TypeVar

from fwbrules.plurals import some
from fwbrules.reports.layout import ROLES, Figure, ReportColumn, ReportLayout, layouts
from fwbrules.reports.report import QuotedDays, Report, ReportRow, as_printed
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.numbers import rounded

if TYPE_CHECKING:
    from fwbrules.engine.answer import Answer
    from fwbrules.xetra.measurement.facts import Period
    from fwbrules.xetra.measurement.months import Month
    from fwbrules.xetra.measurement.totals import Trading

_Note = TypeVar("_Note")
_ONE_ROLE = "RPTMM001 lacks the sponsored instruments; measure with both_roles=True"


def reports_from(
    months: Sequence["Month"],
    member: str,
    day: date,
    *,
    add_id: str | None = None,
    member_name: str | None = None,
    min_stressed_rate: Decimal | None = None,
) -> list[Report]:
    """The reports that apply to `months`, which were measured up to `day`.

    A flag or rating that is undetermined stays empty, and the report's `warnings` say why.
    """
    current = [month for month in months if month.month == f"{day:%Y-%m}"]
    reports = []
    lacking = [_ONE_ROLE] if any(month.as_market_maker is None for month in current) else []
    for layout in layouts().values():
        listed = current
        if "sponsor" not in layout.roles:  # every sponsor is a Market Maker too (Guide §2)
            listed = list(dict.fromkeys(month.as_market_maker or month for month in current))
        fillers = [_Filler(m, min_stressed_rate) for m in listed if _covers(layout, m, day)]
        rows = tuple(ReportRow(FrozenDict(filler.cells(layout))) for filler in fillers)
        if rows:
            warnings = (*_warnings(layout, fillers), *lacking)
            reports.append(Report(layout, day, member, rows, add_id, member_name, None, warnings))
    return reports


def _covers(layout: ReportLayout, month: "Month", day: date) -> bool:
    listing = month.listing
    has_month = any(column.period == "month" for column in layout.columns)
    is_current = has_month or month.date == day
    product = listing.product or month.rules.book.inputs["product"].default
    return is_current and listing.role in layout.roles and product in layout.products


def caveats_of(months: Sequence["Month"]) -> Iterator[str]:
    """What a report has no place for. Readings that hold every day are left out."""
    found = (
        (caveat.text, month.isin)
        for month in months
        for caveat in month.caveats
        if caveat.code != "inferred" or caveat.rule == "excused_time_left_out"
    )
    return (f"{who}: {text}" for text, who in _concerned(found))


def _warnings(layout: ReportLayout, fillers: Sequence["_Filler"]) -> Iterator[str]:
    found = ((doubt, filler.month.isin) for filler in fillers for doubt in filler.doubts.items())
    for (column, reason), who in _concerned(found):
        yield f"{layout.code}: {column} is undetermined, and left empty, for {who}: {reason}"


def _concerned(found: Iterable[tuple[_Note, str]]) -> Iterator[tuple[_Note, str]]:
    """Each note once, with words for the ISINs that it came with."""
    isins: dict[_Note, list[str]] = {}
    for note, isin in found:
        isins.setdefault(note, []).append(isin)
    return ((note, some(those, shown=1)) for note, those in isins.items())


def _continuous(trading: "Trading", part: str) -> Any:
    """Trades in excused time earn the rating's bonus too, so the three phases add up to all."""
    auctions = (trading.auctions, trading.volatility_interruptions)
    return getattr(trading.m_account, part) - sum(getattr(each, part, 0) for each in auctions)


class _Filler:
    """One instrument's row in one report."""

    def __init__(self, month: "Month", min_stressed_rate: Decimal | None) -> None:
        self.month, self._min_stressed_rate = month, min_stressed_rate
        self.doubts: dict[str, str] = {}
        """By column, why a verdict is undetermined."""

    def cells(self, layout: ReportLayout) -> Mapping[str, Any]:
        return {column.key: self._cell(column) for column in layout.columns}

    def _cell(self, column: ReportColumn) -> Any:
        period = self.month.days[-1] if column.period == "day" else self.month
        figure = column.figure
        if figure.is_verdict:
            return self._verdict(column, period)
        if figure.name == "min_stressed_rate" and (given := self._min_stressed_rate) is not None:
            usual = rounded(given, figure.decimals)
            return usual if usual == given else given
        return as_printed(figure, self._figure(figure, period))

    def _figure(self, figure: Figure, period: "Period") -> Any:
        name, month, totals = figure.name, self.month, period.totals
        match name:
            case "liquidity_class":
                found = period.ask(name).value
                return None if found is None else int(found)
            case "licence":
                return next(word for word, role in ROLES.items() if role == period.listing.role)
            case "spread_format":
                return period.spread_unit and ("P" if period.spread_unit == "%" else "A")
            case "quoted_days":
                return QuotedDays(totals.quoted_days, month.exchange_days)
            case "mean_trading_time":
                return totals.effective_trading_time / len(month.days)
            case "mean_quoting_time":
                return totals.quoting_time and totals.quoting_time / len(month.days)
            case "passive_ratio":
                part, whole = totals.passive_value, period.market_passive_value
                return 100 * part / whole if whole and part is not None else None
            case "min_market_maker_rate":
                return period.ask(name).figure
            case "min_stressed_rate":
                return None
            case "continuous_trades" | "continuous_shares" | "continuous_value":
                summed = name.removeprefix("continuous_").replace("shares", "units")
                return totals.trading and _continuous(totals.trading, summed)
        path = (figure.measured or f"totals.{name}").split(".")
        return reduce(lambda held, step: held and getattr(held, step), path, period)

    def _verdict(self, column: ReportColumn, period: "Period") -> str | None:
        match column.figure.name:
            case "stress_violation":
                return self._stress(column)
            case "incentive_violation":
                return self._flag(column, period.fee_reimbursed)
            case "rating" | "rating_without_plus" as name:
                rating: str | None = self._value(column, self.month.rating)
                return rating and (rating if name == "rating" else rating.replace("+", ""))
        return self._flag(column, period.requirements_met)

    def _value(self, column: ReportColumn, answer: "Answer") -> Any:
        if answer.reason:
            self.doubts[column.name] = answer.reason
        return answer.value

    def _flag(self, column: ReportColumn, answer: "Answer") -> str | None:
        return "V" if self._value(column, answer) is False else None

    def _stress(self, column: ReportColumn) -> str | None:
        month, minimum = self.month, self._min_stressed_rate
        if self._value(column, month.fee_reimbursed):
            return "N"
        totals, doubts = month.totals, list(filter(None, [self.doubts.get(column.name)]))
        rate = totals.stressed_rate
        if totals.stressed_ns is not None and totals.stressed_quoting_ns == totals.stressed_ns:
            return None
        if rate is None:
            doubts.append(month.doubt or "the phases do not say when markets were stressed")
        if minimum is None:
            doubts.append("the sources lack the rate; give --min-stressed-rate")
        if doubts:
            self.doubts[column.name] = "; ".join(doubts)
            return None
        met = month.ask("stress_scheme_met", stressed_rate=rate, min_stressed_rate=minimum)
        return self._flag(column, met)
