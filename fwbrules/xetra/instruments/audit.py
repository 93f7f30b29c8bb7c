"""The exchange's published limits, against the rules of their day."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise, zip_longest
from math import isqrt
from typing import Any, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, NotInForce, Undetermined
from fwbrules.loading.books import load
from fwbrules.model.bodies import Literal, LookupTable, bound_of
from fwbrules.model.comparisons import comparisons
from fwbrules.values.literals import Value, describe, for_caller
from fwbrules.values.quantity import Quantity
from fwbrules.xetra import require_book
from fwbrules.xetra.instruments import t7
from fwbrules.xetra.instruments.instrument import Instrument, Instruments, Skipped, read_ticks
from fwbrules.xetra.instruments.limits import CLASS, LIMITS, PRICE, SIZE, SPREAD

# The search for a reference price at which the rules give a published spread and size.
#
# The spread changes only at the prices that the rules name, and between two of those the size never
# rises with the price. So each stretch is searched by halving. A price that is found has been put
# through the rules themselves.


# Prices are searched as whole numbers of steps, far finer and wider than any exchange quotes.
_PLACES = 10
_HIGHEST = 10 ** (2 * _PLACES)


def price_of(steps: int) -> Decimal:
    return Decimal(f"{steps}e-{_PLACES}")


def stretches(rules: Rules) -> list[range]:
    """All prices, cut at each one that the limits' rules name. Such a price is its own stretch."""
    edges = sorted({0, _HIGHEST, *(step for step in _named_prices(rules) if 0 < step < _HIGHEST)})
    between = [range(low + 1, high) for low, high in pairwise(edges)]
    return [*reversed(between), *(range(edge, edge + 1) for edge in edges[1:-1])]


def _named_prices(rules: Rules) -> Iterator[int]:
    units = rules.book.inputs[PRICE].units
    names = {name for limit in LIMITS for name in (limit, *rules.dependencies(limit))}
    for part in (part for name in names if name in rules for part in rules[name].parts()):
        named: list[object] = [part.value] if isinstance(part, Literal) else []
        if isinstance(part, LookupTable):
            keys = (key for axis in part.axes if axis.name == PRICE for key in axis.keys)
            named = [bound_of(key) for key in keys]
        for value in named:
            if isinstance(value, Quantity) and (
                value.unit in units or isinstance(part, LookupTable)
            ):
                yield int(Fraction(value.amount) * 10**_PLACES)


def price_giving(
    size: Quantity, stretch: range, rules: Rules, inputs: Mapping[str, Any]
) -> Decimal | None:
    """A price in `stretch` that gives `size`. Raises `Undetermined` if only such a price could."""
    low, high = stretch.start, stretch.stop - 1
    doubt = None
    while low <= high:
        middle = isqrt(low * high)
        try:
            found = rules.evaluate(SIZE, **inputs, **{PRICE: price_of(middle)}).exact
        except Undetermined as error:
            high, doubt = middle - 1, error
            continue
        if found == size:
            return price_of(middle)
        if not isinstance(found, Quantity):
            return None
        if found.amount > size.amount:
            low = middle + 1
        else:
            high, doubt = middle - 1, None
    if doubt:
        raise doubt
    return None


class Discrepancy(NamedTuple):
    """An instrument whose published limits or ticks the rules do not give."""

    instrument: Instrument
    close: str | None
    reason: str


@dataclass
class Audit:
    """Every row is counted once: as `checked`, or in one of the three lists of skipped rows."""

    checked: int = 0
    price_checked: int = 0
    findings: list[Discrepancy] = field(default_factory=list)
    not_covered: list[Skipped] = field(default_factory=list)
    """Rows for which the rules derive no limits."""
    undetermined: list[Skipped] = field(default_factory=list)
    unreadable: list[Skipped] = field(default_factory=list)
    caveats: dict[Caveat, None] = field(default_factory=dict)
    ticks_checked: int = 0
    """Rows with one of the regulation's bands, whether or not their limits were checked."""
    tick_findings: list[Discrepancy] = field(default_factory=list)

    @property
    def consistent(self) -> int:
        return self.checked - len(self.findings)

    @property
    def skipped(self) -> list[Skipped]:
        rows = (*self.not_covered, *self.undetermined, *self.unreadable)
        return sorted(rows, key=lambda row: row.line)


def require_auditable(instruments: Instruments) -> None:
    if not instruments.published:
        message = "this is not the exchange's instrument file: it lacks the published limits"
        raise InputError(message, instruments.file)
    if (header := t7.header_of(CLASS)) not in instruments.columns:
        raise InputError(
            f"the file has no {header} column, so its limits cannot be checked against the rules; "
            "`fwbrules limits` still lists them",
            instruments.file,
        )


def audit(instruments: Instruments, rules: Rules, closes: Mapping[str, str]) -> Audit:
    """Check each classed equity: against its close if it has one, else against every price."""
    require_auditable(instruments)
    require_book(rules.book, "an audit", [PRICE, CLASS, *LIMITS])
    report = Audit(unreadable=list(instruments.skipped))
    auditor = _Auditor(rules, report.caveats)
    for row in instruments.listings:
        if reason := _not_covered(row):
            report.not_covered.append(Skipped(row.line, row.isin, reason))
            continue
        close = closes.get(row.isin)
        try:
            fault = auditor.fault(row, close)
        except InputError as error:
            report.unreadable.append(Skipped(row.line, row.isin, error.message))
        except (NotInForce, Undetermined) as error:
            report.undetermined.append(Skipped(row.line, row.isin, error.message))
        else:
            report.checked += 1
            report.price_checked += close is not None
            report.findings += [Discrepancy(row, close, fault)] if fault else []
    _audit_ticks(instruments, rules.on, report)
    return report


def _audit_ticks(instruments: Instruments, day: date, report: Audit) -> None:
    @cache
    def fault(band: int, cells: tuple[str, ...]) -> str | None:
        rules = load("mifid").on(day)
        bounds = (c.value for c, *_ in comparisons(rules["tick_size"].parts()) if c.name == "price")
        lows = sorted({0, *map(for_caller, bounds)})
        due = [rules.evaluate("tick_size", liquidity_band=band, price=low) for low in lows]
        report.caveats.update(dict.fromkeys(due[0].caveats))
        try:
            published = read_ticks(cells).items()
        except InputError as error:
            return error.message
        for pair in zip_longest(published, zip(lows, (r.value for r in due), strict=True)):
            if pair[0] != pair[1]:
                theirs, ours = (f"{p[1]} from a price of {p[0]}" if p else "no more" for p in pair)
                return f"the ticks have {theirs}, but band {band} has {ours} [{due[0].citation}]"
        return None

    for row in instruments.listings:
        if row.tick_band and any(row.tick_cells):
            report.ticks_checked += 1
            reason = fault(row.tick_band, row.tick_cells)
            report.tick_findings += [Discrepancy(row, None, reason)] if reason else []


def _not_covered(row: Instrument) -> str | None:
    if row["product"] != "equity":
        return "not an equity, so its limits are set per instrument"
    if CLASS not in row:
        return "an equity without a liquidity class"
    if not all(name in row for name in LIMITS):
        return "an equity whose spread or size is empty or a placeholder"
    return None


class _Auditor:
    def __init__(self, rules: Rules, caveats: dict[Caveat, None]) -> None:
        self._rules = rules
        self._caveats = caveats
        self._stretches = stretches(rules)
        self._spreads: dict[object, Result] = {}

    def fault(self, row: Instrument, close: str | None) -> str | None:
        """Why the row's limits are not those of the rules, if they are not."""
        inputs = {name: value for name, value in row.items() if name not in LIMITS}
        try:
            spread, size = (self._rules.parse(name, {name: row[name]})[name] for name in LIMITS)
        except InputError as error:
            return f"the published {error.message}"
        published = f"published {describe(spread)} and {describe(size)}, but in class {row[CLASS]}"
        for price in self._prices(inputs, size, spread) if close is None else [close]:
            if (given := self._limits(inputs, price)) == [spread, size]:
                return None
        if close is None:
            return f"{published} {self._instead(inputs, size)}"
        return f"{published} the close {close} gives {' and '.join(map(describe, given))}"

    def _limits(self, inputs: Mapping[str, Any], price: str | Decimal) -> list[Value]:
        results = [self._rules.evaluate(name, **inputs, **{PRICE: price}) for name in LIMITS]
        self._caveats.update(dict.fromkeys(c for result in results for c in result.caveats))
        return [result.exact for result in results]

    def _prices(self, inputs: Mapping[str, Any], size: Value, spread: Value) -> Iterator[Decimal]:
        """The prices that give `size`, one from each stretch that has `spread`."""
        assert isinstance(size, Quantity)
        doubt = None
        for stretch in self._stretches:
            try:
                if spread is None or self._spread(inputs, stretch) == spread:
                    price = price_giving(size, stretch, self._rules, inputs)
                    yield from [price] if price else []
            except Undetermined as error:
                doubt = doubt or error
        if doubt and spread is not None:
            raise doubt

    def _spread(self, inputs: Mapping[str, Any], stretch: range) -> Value:
        key = (stretch, *inputs.items())
        if key not in self._spreads:
            price = price_of(stretch.start)
            self._spreads[key] = self._rules.evaluate(SPREAD, **inputs, **{PRICE: price})
        return self._spreads[key].exact

    def _instead(self, inputs: Mapping[str, Any], size: Value) -> str:
        spreads = (self._limits(inputs, price)[0] for price in self._prices(inputs, size, None))
        fitting = " or ".join(dict.fromkeys(map(describe, spreads)))
        return f"that size goes with {fitting}" if fitting else "no price gives that size"
