"""A report's row as inputs to the rules, and every answer that those inputs allow.

A printed figure is rounded, and some inputs are in no report at all. So each input is a choice of
the values that it may have. The rules that reports rest on rise or fall with each figure, so the
two ends of a figure stand for all that lies between them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from typing import Any, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.instruments import Instrument, Instruments, file_on
from fwbrules.instruments.instrument import why_withheld
from fwbrules.reports.layout import figures
from fwbrules.reports.printed import ALL, Interval, PrintedFigures
from fwbrules.reports.report import QuotedDays
from fwbrules.values.literals import Unknown, Value
from fwbrules.xetra import days_of_month
from fwbrules.xetra.instruments.t7 import is_domestic

_RATES = ("continuous_rate", "passive_share", "stressed_rate")
_AUCTION_RATES = ("auction_rate", "opening_auction_rate", "volatility_rate")
PROPERTIES = ("liquidity_class", "segment", "domestic", "enlight", "rating_ordered")


class Choice(NamedTuple):
    """The values that one or more inputs may have."""

    options: Sequence[Mapping[str, Any]]
    lacking: str | None = None
    """What would settle it. Without that, the options differ only by the printed rounding."""
    summary: str = ""
    """The options in words, if they say anything."""

    @classmethod
    def of(cls, name: str, values: Iterable[object], lacking: str | None = None) -> "Choice":
        return cls([{name: value} for value in values], lacking)

    @property
    def is_open(self) -> bool:
        return len(self.options) > 1


@dataclass
class Possible:
    """What a cell may hold, each with an answer that leads to it."""

    outcomes: dict[str | None, Result | None] = field(default_factory=dict)
    lacking: set[str] = field(default_factory=set)
    """What would narrow the outcomes down."""
    tried: dict[str, str] = field(default_factory=dict)
    """The inputs whose value in an answer is only one that was tried, with their summaries."""


def possible(
    rules: Rules, rule: str, choices: Sequence[Choice], as_cell: Callable[[Result], str | None]
) -> Possible:
    """Try the options of each choice that the rule reads on the path it takes.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-03-31")
    >>> rate = Choice.of("continuous_rate", ["49.995", "50.005"])
    >>> found = possible(rules, "market_maker_requirements_met", [rate], lambda r: r.text)
    >>> list(found.outcomes)
    ['false', 'true']
    """
    parsed = [c._replace(options=[rules.parse(rule, each) for each in c.options]) for c in choices]
    lacking: set[str] = set()

    def explore(
        values: dict[str, Value], unsettled: list[Choice], result: Result | None = None
    ) -> dict[str | None, Result]:
        result = rules.answer(rule, values) if result is None else result
        read = (each for each in unsettled if result.inputs.keys() & each.options[0].keys())
        choice = next(read, None)
        if choice is None:
            return {as_cell(result): result}
        rest = [each for each in unsettled if each is not choice]
        found = explore(values, rest, result)
        for option in choice.options[1:]:
            other = explore({**values, **option}, rest)
            if choice.lacking and other.keys() != found.keys():
                lacking.add(choice.lacking)
            for outcome, answer in other.items():
                # A failure that some option avoids is no reason to give.
                if outcome not in found or len(answer.failures) < len(found[outcome].failures):
                    found[outcome] = answer
        return found

    first = {name: value for each in parsed for name, value in each.options[0].items()}
    outcomes = explore(first, [each for each in parsed if each.is_open])
    tried = {
        name: choice.summary
        for choice in choices
        if choice.summary or (choice.lacking and choice.is_open)
        for name in choice.options[0]
    }
    return Possible({**outcomes}, lacking, tried)


class RowInputs:
    """What one row, with the instrument file, settles of the rules' inputs and what it leaves open.

    `rules` are those of the row's day, and `month` those of each exchange day of the month so far.
    """

    def __init__(
        self,
        printed: PrintedFigures,
        rules: Rules,
        month: Sequence[Rules],
        files: Sequence[Instruments],
    ) -> None:
        self.printed, self.rules, self.month = printed, rules, month
        self.days = [each.on for each in month]
        self._files = files
        self.caveats: dict[Caveat, None] = {}
        """Those on the limits that were used."""
        self.rates = cache(self._rates)

    def listing(self, day: date) -> Instrument | None:
        """The instrument's row in the file that serves that day."""
        if not self._files:
            return None
        currency = str(self.printed.value("currency") or "")
        rows = file_on(self._files, day).valid_on(self.printed.row.isin, day)
        return next((row for row in rows if row.trades_in(currency)), None)

    def limits_on(self, day: date) -> dict[str, Any] | None:
        """The inputs that give that day's limits. Those of another week are unknown."""
        if (row := self.listing(day)) is None:
            return None
        file = file_on(self._files, day)
        given, doubt = file.inputs_on(row, day, self.rules.accept, self.rules.strict)
        if doubt:
            self.caveats[doubt] = None
        return given

    def from_instruments(self, what: str) -> str:
        """Words for something that the instrument file would settle."""
        if not self._files:
            return "--instruments"
        is_listed = self.listing(self.rules.on) is not None
        return f"{what if is_listed else 'a row'} in {file_on(self._files, self.rules.on).file}"

    def lacking_limit(self, what: str, days: Sequence[Rules]) -> str:
        """Words for a limit that is not known on all of `days`."""
        if self._files:
            for day in (rules.on for rules in days):
                doubt = file_on(self._files, day).doubt_on(day)
                if doubt and why_withheld(doubt, self.rules.accept, self.rules.strict):
                    return f"a T7 file of the week of {day}, or --accept {doubt.code}"
        return self.from_instruments(what)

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
        is_own = any(not file.published for file in self._files)
        return is_own and self.listing(self.rules.on) is not None

    def whole_period(self, is_rated: bool) -> Choice:
        """Whether the mandate lasts the whole month, without which there is no rating.

        Before the month's end, a missing rating may mean that the mandate is about to end.
        """
        name, days = "supported_whole_period", days_of_month(self.rules.book, self.rules.on)
        if self._has_own_listing:
            listed = [row for row in map(self.listing, days) if row is not None]
            roles = {row.role or "sponsor" for row in listed}
            return Choice.of(name, [len(listed) == len(days) and len(roles) == 1])
        quoted = self.printed.value("month.quoted_days")
        is_running = self.rules.on == self.printed.report.day
        enough = len(self.days if is_rated else days)
        if isinstance(quoted, QuotedDays) and quoted.quoted >= enough and is_running:
            return Choice.of(name, [True])
        return Choice.of(name, (True, False), self.from_instruments("valid_from"))

    def _rates(self, period: str | None) -> list[Choice]:
        """The rates as printed, and at both ends of their rounding. One not printed may be any."""
        rates = {name: self._rate(period, name) for name in (*_RATES, *_AUCTION_RATES)}
        spans = {name: rate for name, rate in rates.items() if isinstance(rate, Interval)}
        ends = [
            {name: min((s.low + s.high) / 2, ALL.high) for name, s in spans.items()},
            {name: min(s.low, ALL.high) for name, s in spans.items()},
            {name: min(s.high, ALL.high) for name, s in spans.items()},
        ]
        return [Choice(ends), *(rate for rate in rates.values() if isinstance(rate, Choice))]

    def _rate(self, period: str | None, name: str) -> Interval | Choice:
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
