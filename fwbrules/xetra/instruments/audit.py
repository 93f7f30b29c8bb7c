"""The exchange's published limits and ticks, against the rules of their day."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise, zip_longest
from math import isqrt
from typing import Any, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, NotInForce, Undetermined
from fwbrules.instruments import Instrument, Instruments, Skipped, TickTable
from fwbrules.loading.books import load
from fwbrules.model.bodies import Literal, LookupTable, bound_of
from fwbrules.model.comparisons import comparisons
from fwbrules.values.literals import Value, describe, for_caller
from fwbrules.values.quantity import Quantity
from fwbrules.xetra import require_book
from fwbrules.xetra.instruments import t7
from fwbrules.xetra.instruments.limits import CLASS, LIMITS, PRICE, SIZE, SPREAD


class Discrepancy(NamedTuple):
    """An instrument whose published limits or ticks the rules do not give."""

    instrument: Instrument
    close: str | None
    reason: str
    caveats: tuple[Caveat, ...]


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
    caveats: Counter[Caveat] = field(default_factory=Counter)
    """Each with the number of checks that rest on it."""
    ticks_checked: int = 0
    """Rows with one of the regulation's bands, whether or not their limits were checked."""
    tick_findings: list[Discrepancy] = field(default_factory=list)
    ticks_undetermined: list[Skipped] = field(default_factory=list)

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


def audit_file(instruments: Instruments, rules: Rules, closes: Mapping[str, str]) -> Audit:
    """Check each classed equity: against its close if it has one, else against every price."""
    require_auditable(instruments)
    require_book(rules.book, "an audit", [PRICE, CLASS, *LIMITS])
    report = Audit(unreadable=list(instruments.skipped))
    auditor = _Auditor(rules)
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
            caveats = tuple(auditor.caveats)
            report.caveats.update(caveats)
            report.checked += 1
            if close is not None:
                report.price_checked += 1
            if fault:
                report.findings.append(Discrepancy(row, close, fault, caveats))
    _audit_ticks(instruments, rules, report)
    return report


def _not_covered(row: Instrument) -> str | None:
    if row["product"] != "equity":
        return "not an equity, so its limits are set per instrument"
    if CLASS not in row:
        return "an equity without a liquidity class"
    if not all(name in row for name in LIMITS):
        return "an equity whose spread or size is empty or a placeholder"
    return None


class _Auditor:
    """Holds rows against the rules.

    Without a close it searches for a price that gives the published spread and size. The spread
    changes only at the prices that the rules name, and between two of those the size never rises
    with the price. So each such stretch is searched by halving.
    """

    def __init__(self, rules: Rules) -> None:
        self.caveats: dict[Caveat, None] = {}
        """Those of the answers that were used for the last row."""
        self._rules = rules
        self._stretches = _price_stretches(rules)
        self._spreads: dict[object, Result] = {}

    def fault(self, row: Instrument, close: str | None) -> str | None:
        """Why the row's limits are not those of the rules, if they are not."""
        self.caveats = {}
        inputs = {name: value for name, value in row.items() if name not in LIMITS}
        try:
            spread, size = (self._rules.parse(name, {name: row[name]})[name] for name in LIMITS)
        except InputError as error:
            return f"the published {error.message}"
        published = f"published {describe(spread)} and {describe(size)}, but in class {row[CLASS]}"
        if close is not None:
            derived = self._limits(inputs, close)
            if derived == [spread, size]:
                return None
            return f"{published} the close {close} gives {' and '.join(map(describe, derived))}"
        for price in self._prices(inputs, size, spread):
            if self._limits(inputs, price) == [spread, size]:
                return None
        return f"{published} {self._instead(inputs, size)}"

    def _limits(self, inputs: Mapping[str, Any], price: str | Decimal) -> list[Value]:
        results = [self._rules.evaluate(name, **inputs, **{PRICE: price}) for name in LIMITS]
        for result in results:
            self.caveats.update(dict.fromkeys(result.caveats))
        return [result.exact for result in results]

    def _prices(self, inputs: Mapping[str, Any], size: Value, spread: Value) -> Iterator[Decimal]:
        """The prices that give `size`: one from each stretch that has `spread`, or from any."""
        assert isinstance(size, Quantity)
        doubt = None
        for stretch in self._stretches:
            try:
                if spread is not None and self._spread(inputs, stretch) != spread:
                    continue
                if price := _price_giving(size, stretch, self._rules, inputs):
                    yield price
            except Undetermined as error:
                doubt = doubt or error
        if doubt and spread is not None:
            raise doubt

    def _spread(self, inputs: Mapping[str, Any], stretch: range) -> Value:
        key = (stretch, *inputs.items())
        if key not in self._spreads:
            price = _price_of(stretch.start)
            self._spreads[key] = self._rules.evaluate(SPREAD, **inputs, **{PRICE: price})
        self.caveats.update(dict.fromkeys(self._spreads[key].caveats))
        return self._spreads[key].exact

    def _instead(self, inputs: Mapping[str, Any], size: Value) -> str:
        """Which spreads would go with the published size."""
        spreads = (self._limits(inputs, price)[0] for price in self._prices(inputs, size, None))
        fitting = " or ".join(dict.fromkeys(map(describe, spreads)))
        return f"that size goes with {fitting}" if fitting else "no price gives that size"


# Prices are searched as whole numbers of steps, far finer and wider than any exchange quotes.
_PLACES = 10
_HIGHEST = 10 ** (2 * _PLACES)


def _price_of(steps: int) -> Decimal:
    return Decimal(f"{steps}e-{_PLACES}")


def _price_stretches(rules: Rules) -> list[range]:
    """All prices, cut at each one that the limits' rules name. Such a price is its own stretch."""
    edges = sorted({0, _HIGHEST, *(step for step in _named_prices(rules) if 0 < step < _HIGHEST)})
    between = [range(low + 1, high) for low, high in pairwise(edges)]
    return [*reversed(between), *(range(edge, edge + 1) for edge in edges[1:-1])]


def _named_prices(rules: Rules) -> Iterator[int]:
    units = rules.book.inputs[PRICE].units
    names = {name for limit in LIMITS for name in (limit, *rules.dependencies(limit))}
    named: list[object] = []
    for part in (part for name in names if name in rules for part in rules[name].parts()):
        if isinstance(part, LookupTable):
            axes = (axis for axis in part.axes if axis.name == PRICE)
            named += (bound_of(key) for axis in axes for key in axis.keys)
        elif isinstance(part, Literal) and getattr(part.value, "unit", None) in units:
            named.append(part.value)
    for value in named:
        if isinstance(value, Quantity):
            yield int(Fraction(value.amount) * 10**_PLACES)


def _price_giving(
    size: Quantity, stretch: range, rules: Rules, inputs: Mapping[str, Any]
) -> Decimal | None:
    """A price in `stretch` that gives `size`. Raises `Undetermined` if only such a price could."""
    low, high = stretch.start, stretch.stop - 1
    doubt = None
    while low <= high:
        middle = isqrt(low * high)
        try:
            found = rules.evaluate(SIZE, **inputs, **{PRICE: _price_of(middle)}).exact
        except Undetermined as error:
            high, doubt = middle - 1, error
            continue
        if found == size:
            return _price_of(middle)
        if not isinstance(found, Quantity):
            return None
        if found.amount > size.amount:
            low = middle + 1
        else:
            high, doubt = middle - 1, None
    if doubt:
        raise doubt
    return None


def _audit_ticks(instruments: Instruments, rules: Rules, report: Audit) -> None:
    """Hold each table that claims one of the regulation's bands against that band."""
    regulation = cache(partial(_regulation_ticks, rules))
    for row in instruments.listings:
        if not (row.tick_table and row.tick_table.band):
            continue
        try:
            due = regulation(row.tick_table.band)
        except Undetermined as error:
            report.ticks_undetermined.append(Skipped(row.line, row.isin, error.message))
            continue
        caveats = due[Decimal(0)].caveats
        report.caveats.update(caveats)
        report.ticks_checked += 1
        if reason := row.tick_table.fault or _tick_fault(row.tick_table, due):
            report.tick_findings.append(Discrepancy(row, None, reason, caveats))


def _regulation_ticks(audited: Rules, band: int) -> dict[Decimal, Result]:
    """The band's tick at each price at which RTS 11 begins a new row."""
    rules = load("mifid").on(
        audited.on, strict=audited.strict, known_on=audited.known_on, accept=audited.accept
    )
    compared = (each for each, *_ in comparisons(rules["tick_size"].parts()))
    lows = {Decimal(0), *(for_caller(each.value) for each in compared if each.name == "price")}
    return {
        low: rules.evaluate("tick_size", liquidity_band=band, price=low) for low in sorted(lows)
    }


def _tick_fault(table: TickTable, due: Mapping[Decimal, Result]) -> str | None:
    expected = [(low, result.value) for low, result in due.items()]
    for theirs, ours in zip_longest(table.ticks.items(), expected):
        if theirs != ours:
            return (
                f"the ticks have {_tick_words(theirs)}, but band {table.band} has "
                f"{_tick_words(ours)} [{due[Decimal(0)].citation}]"
            )
    return None


def _tick_words(step: tuple[Decimal, Decimal] | None) -> str:
    if step is None:
        return "no more"
    low, tick = step
    return f"{tick} from a price of {low}"
