"""Reports from a measurement. Only this module of the package depends on measuring."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import reduce
from typing import TYPE_CHECKING, Any

from fwbrules.engine.answer import codes
from fwbrules.engine.caveat import Caveat
from fwbrules.plurals import some
from fwbrules.reports.layout import ROLES, Figure, ReportColumn, ReportLayout, layouts
from fwbrules.reports.report import UNDETERMINED_MARK, QuotedDays, Report, ReportRow, as_printed
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import unit_of
from fwbrules.values.numbers import rounded

if TYPE_CHECKING:
    from fwbrules.engine.answer import Answer
    from fwbrules.measuring.periods import Day
    from fwbrules.measuring.totals import Trading
    from fwbrules.xetra.ratings import RatedMonth

_ONE_ROLE = "RPTMM001 lacks the sponsored instruments; measure with both_roles=True"


def reports_from(
    months: Sequence["RatedMonth"],
    member: str,
    day: date,
    *,
    add_id: str | None = None,
    member_name: str | None = None,
    min_stressed_rate: Decimal | None = None,
) -> list[Report]:
    """The reports that apply to `months`, which were measured up to `day`.

    A flag or rating that is undetermined is `"?"`, and the report's `warnings` say why. One that
    was measured under a draft names it in `draft`.
    """
    current = [month for month in months if month.month == f"{day:%Y-%m}"]
    current = [month for month in current if month.obligation.id in ROLES.values()]
    reports = []
    draft = _drafts(current)
    for layout in layouts().values():
        listed = current
        if "sponsor" not in layout.roles:  # every sponsor is a Market Maker too (Guide §2)
            listed = list(dict.fromkeys(month.as_market_maker or month for month in current))
        fillers = [_Filler(m, min_stressed_rate) for m in listed if _covers(layout, m, day)]
        rows = tuple(ReportRow(FrozenDict(filler.cells(layout))) for filler in fillers)
        if not rows:
            continue
        warnings = list(_warnings(layout, fillers))
        if any(month.as_market_maker is None for month in current):
            warnings.append(_ONE_ROLE)
        caveats = [caveat for filler in fillers for caveat in noted_caveats(filler.month)]
        if any(filler.doubts for filler in fillers):
            caveats.append(Caveat("undetermined", f"a cell is {UNDETERMINED_MARK}"))
        reports.append(
            Report(
                layout,
                day,
                member,
                rows,
                add_id,
                member_name,
                warnings=tuple(warnings),
                draft=draft,
                caveats=codes(caveats),
            )
        )
    return reports


def _drafts(months: Sequence["RatedMonth"]) -> str | None:
    changes = months[0].rules.book.changes if months else ()
    titles = dict.fromkeys(change.source.title for change in changes if change.draft)
    return "; ".join(titles) or None


def _covers(layout: ReportLayout, month: "RatedMonth", day: date) -> bool:
    listing = month.listing
    has_month = any(column.period == "month" for column in layout.columns)
    is_current = has_month or month.date == day
    product = listing.inputs.get("product")
    if not isinstance(product, str):
        product = month.rules.book.inputs["product"].default
    return is_current and listing.role in layout.roles and product in layout.products


def noted_caveats(month: "RatedMonth") -> list[Caveat]:
    """Those that are worth a reader's notice: all but the readings that hold on every day."""
    return [
        caveat
        for caveat in dict.fromkeys([*month.rules.common_caveats, *month.caveats])
        if caveat.code != "inferred" or caveat.rule == "excused_time_left_out"
    ]


def _warnings(layout: ReportLayout, fillers: Sequence["_Filler"]) -> Iterator[str]:
    """Each reason for an undetermined column once, with the instruments concerned."""
    isins = defaultdict(list)
    for filler in fillers:
        for doubt in filler.doubts.items():
            isins[doubt].append(filler.month.isin)
    for (column, reason), those in isins.items():
        who = some(those, shown=1)
        yield f"{layout.code}: {column} is undetermined ({UNDETERMINED_MARK}) for {who}: {reason}"


def _continuous(trading: "Trading", part: str) -> Any:
    """Trades in excused time earn the rating's bonus too, so the three phases add up to all."""
    auctions = (trading.auctions, trading.volatility_interruptions)
    return getattr(trading.counted, part) - sum(getattr(each, part, 0) for each in auctions)


class _Filler:
    """One instrument's row in one report."""

    def __init__(self, month: "RatedMonth", min_stressed_rate: Decimal | None) -> None:
        self.month, self._min_stressed_rate = month, min_stressed_rate
        self.doubts: dict[str, str] = {}
        """By column, why a verdict is undetermined."""

    def cells(self, layout: ReportLayout) -> Mapping[str, Any]:
        return {column.key: self._cell(column) for column in layout.columns}

    def _cell(self, column: ReportColumn) -> Any:
        period = self.month.days[-1] if column.period == "day" else self.month
        figure = column.figure
        if figure.is_verdict:
            verdict = self._verdict(column, period)
            return UNDETERMINED_MARK if column.name in self.doubts else verdict
        if figure.name == "min_stressed_rate" and (given := self._min_stressed_rate) is not None:
            usual = rounded(given, figure.decimals)
            return usual if usual == given else given
        return as_printed(figure, self._figure(figure, period))

    def _figure(self, figure: Figure, period: "Day | RatedMonth") -> Any:
        name, month, totals = figure.name, self.month, period.totals
        match name:
            case "liquidity_class":
                found = period.ask(name).value
                return None if found is None else int(found)
            case "licence":
                return next(word for word, role in ROLES.items() if role == period.listing.role)
            case "spread_format":
                if (unit := unit_of(period.ask("max_spread").exact)) is None:
                    return None
                return "P" if unit == "%" else "A"
            case "quoted_days":
                return QuotedDays(totals.quoted_days, month.coverage.exchange_days)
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

    def _verdict(self, column: ReportColumn, period: "Day | RatedMonth") -> str | None:
        match column.figure.name:
            case "stress_violation":
                return self._stress(column)
            case "incentive_violation":
                as_month = getattr(period, "as_month", period)  # a day has the month's thresholds
                return self._flag(column, as_month.judged("fee_reimbursed"))
            case "rating" | "rating_without_plus" as name:
                rating: str | None = self._value(column, self.month.rating)
                if rating and name == "rating_without_plus":
                    return rating.replace("+", "")
                return rating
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
            return None  # no stress was missed, so no minimum was
        if rate is None:
            doubts.append(month.doubt or "the phases do not say when markets were stressed")
        if minimum is None:
            doubts.append("the sources lack the rate; give --min-stressed-rate")
        if doubts:
            self.doubts[column.name] = "; ".join(doubts)
            return None
        met = month.ask("stress_scheme_met", stressed_rate=rate, min_stressed_rate=minimum)
        return self._flag(column, met)
