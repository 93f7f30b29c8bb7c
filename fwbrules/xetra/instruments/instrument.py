"""Instruments, as read from a file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple

from fwbrules.errors import InputError, excerpt, expect
from fwbrules.tables.numbers import read_number
from fwbrules.values.foreign import to_quantity
from fwbrules.xetra import shipped

# The tick tables in the exchange's instrument file.


_LAYOUT = shipped("fwbrules.xetra.instruments", "t7.yaml")["ticks"]
TICK_HEADERS = [
    header.format(n=n)
    for n in range(1, int(_LAYOUT["pairs"]) + 1)
    for header in (_LAYOUT["tick"], _LAYOUT["first_limit" if n == 1 else "limit"])
]


@lru_cache(maxsize=64)  # thousands of rows share a few tables
def read_ticks(cells: tuple[str, ...]) -> Mapping[Decimal, Decimal]:
    """Each tick by the lowest price that has it, from the cells under `TICK_HEADERS`."""
    mark = "," if "," in cells[0] else "."
    numbers = (_number(*each, mark) for each in zip(TICK_HEADERS, cells, strict=True))
    ticks, low = {}, Decimal(0)
    for header in TICK_HEADERS[1::2]:
        ticks[low], limit = next(numbers), next(numbers)
        if limit >= Decimal(_LAYOUT["no_limit"]) and not any(cells[2 * len(ticks) :]):
            return ticks
        if limit <= low:
            raise InputError(f"{header} must be above {low} (got {limit})")
        low = limit
    raise InputError(f"the tick table ends at a price of {low}")


def _number(header: str, cell: str, mark: str) -> Decimal:
    with suppress(KeyError, ValueError):
        if (number := Decimal(read_number(cell).readings[mark])) > 0:
            return number
    raise InputError(f"{header} must be a number above 0 (got {excerpt(cell or 'nothing')})")


HOME_CURRENCY = "EUR"


@dataclass(frozen=True, eq=False)
class Instrument(Mapping[str, Any]):
    """One row of an instrument file. As a mapping it is the book's inputs, ready for `**`."""

    isin: str
    line: int
    inputs: Mapping[str, Any]
    name: str | None = None
    mnemonic: str | None = None
    currency: str | None = None
    sponsors: tuple[str, ...] = ()
    """The member IDs of its Designated Sponsors."""
    market_makers: tuple[str, ...] = ()
    valid_from: date | None = None
    valid_to: date | None = None
    role: str | None = None
    """`sponsor` or `market_maker`, where a list of the user's own says which."""
    agencies: tuple[tuple[str, str], ...] = ()
    """The principal and the agent of each mandate that one member serves for another."""
    status: str | None = None
    """The exchange's word for its status, unless it is active."""
    tick_cells: tuple[str, ...] = field(default=(), repr=False)
    """Its tick table, kept as text so that a bad cell spoils nothing else."""
    tick_band: int | None = None
    """The regulation's liquidity band; None for a table of the exchange's own."""

    def __getitem__(self, name: str) -> Any:
        return self.inputs[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.inputs)

    def __len__(self) -> int:
        return len(self.inputs)

    def trades_in(self, currency: str | None) -> bool:
        """Also true if either side names no currency."""
        return not currency or self.currency in (None, currency.upper())

    def roles(self, member: str) -> tuple[str, ...]:
        """Which of `sponsor` and `market_maker` the member is, then of `principal` and `agent`."""
        held = {"sponsor": self.sponsors, "market_maker": self.market_makers}
        held |= zip(("principal", "agent"), zip(*self.agencies, strict=True), strict=False)
        return tuple(role for role, members in held.items() if member.strip().upper() in members)


def in_euros(rows: Sequence[Instrument]) -> Instrument:
    """Where no currency is named, an ETP's last row in euros is meant; failing that, its last."""
    return ([row for row in rows if row.currency == HOME_CURRENCY] or rows)[-1]


class Skipped(NamedTuple):
    """A row that gives no answer, and why."""

    line: int
    isin: str | None
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class Instruments(Mapping[str, Instrument]):
    """The instruments of a file by ISIN; of several rows for one, the latest in euros."""

    file: str
    published: bool
    """Whether it is the exchange's file, and not a list of the user's own."""
    on: date | None
    """The day that the file states."""
    columns: frozenset[str]
    rows: Mapping[str, Sequence[Instrument]]
    """Each instrument's rows, the earliest first."""
    skipped: tuple[Skipped, ...] = ()
    """The rows that could not be read. Their instruments are left out altogether."""
    warnings: tuple[str, ...] = ()
    first_fault: Skipped | None = None
    """The first of `skipped` that is not merely left out along with another row."""

    def __getitem__(self, isin: str) -> Instrument:
        return in_euros(self.rows[isin])

    def __iter__(self) -> Iterator[str]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Instruments {self.file}: {len(self)} read, {len(self.skipped)} skipped>"

    @property
    def listings(self) -> list[Instrument]:
        """Every row. Some ETPs have one for each currency in which they trade."""
        return [row for rows in self.rows.values() for row in rows]

    def valid_on(self, isin: str, day: date) -> list[Instrument]:
        """For each currency, the row that holds on `day`: from its `valid_from` until the next."""
        rows = self.rows.get(isin.upper(), ())
        begun = {row.currency: row for row in rows if (row.valid_from or day) <= day}
        return [row for row in begun.values() if day <= (row.valid_to or day)]

    def find(self, isin: str, day: date, currency: str | None = None) -> Instrument:
        """The one row that is meant, or an `InputError` that says why there is none."""
        rows = self.valid_on(isin, day)
        meant = [row for row in rows if row.trades_in(currency)]
        if len(meant) == 1:
            return meant[0]
        name = excerpt(isin)
        if rows:
            currencies = excerpt(" and ".join(str(row.currency) for row in rows))
            raise InputError(f"{name} trades in {currencies}; a column currency must say which")
        if isin.upper() in self.rows:
            raise InputError(f"{self.file} has no row for {name} that is valid on {day}")
        for row in self.skipped:
            if row.isin == isin.upper():
                raise InputError(f"{name} is unreadable at {self.file}:{row.line}: {row.reason}")
        raise InputError(f"isin {name} is not in {self.file}")

    def tick(self, isin: str, price: object) -> Decimal:
        """The published tick at a price, or an `InputError`. Of several listings, the euro's.

        >>> from fwbrules import read_instruments
        >>> read_instruments("examples/t7-ticks.csv").tick("DE000EXAMP28", "21.50")
        Decimal('0.02')
        """
        expect("isin", isin, str, "text")
        row = self[isin.upper()] if isin.upper() in self else self.find(isin, date.max)
        if not any(row.tick_cells):
            raise InputError(f"{row.isin} has no tick table", self.file, row.line)
        try:
            given, ticks = to_quantity(price), read_ticks(row.tick_cells)
            if given.number < 0 or given.unit.symbol not in ("", row.currency or HOME_CURRENCY):
                raise ValueError(f"must be at least 0 {row.currency or HOME_CURRENCY}")
        except InputError as error:
            raise InputError(error.message, self.file, row.line) from None
        except ValueError as error:
            raise InputError(f"price {error} (got {excerpt(price)})") from None
        return ticks[max(low for low in ticks if low <= given.number)]

    def mandates(self, member: str) -> list[Instrument]:
        """The instruments in which `member` has a role, or an `InputError` if there is none."""
        if not self.published:
            raise InputError("only the exchange's instrument file names members", self.file)
        found = [instrument for instrument in self.listings if instrument.roles(member)]
        if not found:
            known = {m for each in self.listings for m in each.sponsors + each.market_makers}
            near = get_close_matches(member[:100].upper(), known, n=1, cutoff=0.7)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise InputError(f"the member {excerpt(member)} has no mandate{hint}", self.file)
        return found
