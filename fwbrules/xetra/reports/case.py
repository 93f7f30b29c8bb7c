"""A row as inputs to the rules: what its figures and the instrument file settle, and what not."""

from collections.abc import Sequence
from datetime import date
from functools import cache, cached_property

from fwbrules.engine.rules import Rules
from fwbrules.values.literals import Unknown
from fwbrules.xetra import days_of_month
from fwbrules.xetra.instruments import Instrument, Instruments
from fwbrules.xetra.instruments.t7 import is_domestic
from fwbrules.xetra.reports.content import QuotedDays
from fwbrules.xetra.reports.layout import figures
from fwbrules.xetra.reports.possibilities import Choice
from fwbrules.xetra.reports.printed import ALL, Figures, Span

_RATES = ("continuous_rate", "passive_share", "stressed_rate")
_AUCTION_RATES = ("auction_rate", "opening_auction_rate", "volatility_rate")
PROPERTIES = ("liquidity_class", "segment", "domestic", "enlight", "rating_ordered")


class Case:
    """One row under `rules`. `month` has the rules of each exchange day of the month so far."""

    def __init__(
        self,
        printed: Figures,
        rules: Rules,
        month: Sequence[Rules],
        instruments: Instruments | None,
    ) -> None:
        self.printed, self.rules, self.month = printed, rules, month
        self.days = [each.on for each in month]
        self._instruments = instruments
        self.rates = cache(self._rates)

    def listing(self, day: date) -> Instrument | None:
        """The instrument file's row for that day."""
        if self._instruments is None:
            return None
        currency = str(self.printed.value("currency") or "")
        rows = self._instruments.valid_on(self.printed.row.isin, day)
        return next((row for row in rows if row.trades_in(currency)), None)

    def from_instruments(self, what: str) -> str:
        """Words for something that the instrument file would settle."""
        if self._instruments is None:
            return "--instruments"
        is_listed = self.listing(self.rules.on) is not None
        return f"{what if is_listed else 'a row'} in {self._instruments.file}"

    @cached_property
    def instrument(self) -> list[Choice]:
        """The instrument's properties. What the report prints goes before the instrument file."""
        listing = self.listing(self.rules.on)
        known = {k: v for k, v in (listing or {}).items() if not isinstance(v, Unknown)}
        if printed_class := self.printed.value("liquidity_class"):
            known["liquidity_class"] = printed_class
        known.setdefault("domestic", is_domestic(self.printed.row.isin) or None)
        products = self.printed.report.layout.products
        if known.get("product") in products:
            products = (known["product"],)
        choices = [Choice.of("product", products, self.from_instruments("product"))]
        for name in PROPERTIES:
            declared = self.rules.book.inputs[name]
            if known.get(name) is not None:
                choices.append(Choice.of(name, [known[name]]))
            elif not (declared.has_default and self._has_own_listing):
                options = declared.choices or (False, True)
                choices.append(Choice.of(name, options, self.from_instruments(name)))
        return choices

    @property
    def _has_own_listing(self) -> bool:
        """A user's own list says all: what it leaves out has its default, as when measuring."""
        is_own = self._instruments is not None and not self._instruments.published
        return is_own and self.listing(self.rules.on) is not None

    def whole_period(self, is_rated: bool) -> Choice:
        """Before the month's end, a missing rating may mean that the mandate is about to end."""
        name, days = "supported_whole_period", days_of_month(self.rules.book, self.rules.on)
        if self._has_own_listing:
            roles = {None if r is None else r.role or "sponsor" for r in map(self.listing, days)}
            return Choice.of(name, [len(roles) == 1 and None not in roles])
        quoted = self.printed.value("month.quoted_days")
        is_running = self.rules.on == self.printed.report.day
        enough = len(self.days if is_rated else days)
        if isinstance(quoted, QuotedDays) and quoted.quoted >= enough and is_running:
            return Choice.of(name, [True])
        return Choice.of(name, (True, False), self.from_instruments("valid_from"))

    def _rates(self, period: str | None) -> list[Choice]:
        """The rates as printed and at both ends of their rounding; one that is lacking is open."""
        rates = {name: self._rate(period, name) for name in (*_RATES, *_AUCTION_RATES)}
        spans = {name: rate for name, rate in rates.items() if isinstance(rate, Span)}
        ends = [
            {name: min((s.low + s.high) / 2, ALL.high) for name, s in spans.items()},
            {name: min(s.low, ALL.high) for name, s in spans.items()},
            {name: min(s.high, ALL.high) for name, s in spans.items()},
        ]
        return [Choice(ends), *(rate for rate in rates.values() if isinstance(rate, Choice))]

    def _rate(self, period: str | None, name: str) -> Span | Choice:
        printed, address = self.printed, f"{period}.{name}"
        span = printed.span(address)
        if period == "month" and not span:
            span = printed.from_days(name, self.days)
        if name in _AUCTION_RATES:
            held = f"{period}.{figures()[name].ratio[1]}"
            count = printed.value(held)
            if count == 0:
                return Choice.of(name, [None])
            # Without counts, a month with no interruption may show as an empty cell or as 0.
            if name == "volatility_rate" and printed.printed(address):
                if not span and not printed.printed(held):
                    return Choice.of(name, [None])
                if count is None and printed.value(address) == 0:
                    return Choice.of(name, [0, None], printed.lack(held))
        return span or Choice.of(name, ALL, printed.lack(address))
