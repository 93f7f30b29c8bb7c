"""The rows of an instrument file, and which of them holds on a day."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, NamedTuple, Protocol, TypeVar

from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError, excerpt, expect
from fwbrules.values.conversion import to_quantity
from fwbrules.values.dates import named_date
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Unknown

STALE_LIMITS = "stale_limits"
"""The code of the caveat on limits that were published for another week."""
UNDATED_LIMITS = "undated_limits"
"""The code of the caveat on published limits whose week is not known."""


def why_withheld(doubt: Caveat | None, accept: Collection[str], strict: bool = False) -> str | None:
    """Why limits with this doubt give no answer, and what to do about it; None if they do."""
    if doubt is None or doubt.code in accept:
        return None
    if doubt.code == STALE_LIMITS:
        return f"{doubt.text}; supply the file of each week, or accept {doubt.code}"
    if strict:
        return f"{doubt.text}; supply the file as it was published, or accept {doubt.code}"
    return None


class TickTable(NamedTuple):
    """An instrument's published ticks."""

    ticks: Mapping[Decimal, Decimal]
    """Each tick, by the lowest price that has it."""
    band: int | None = None
    """The regulation's liquidity band; None for a table of the venue's own."""
    fault: str | None = None
    """Why the table cannot be read. The rest of the instrument's row still serves."""


@dataclass(frozen=True, eq=False)
class Instrument(Mapping[str, Any]):
    """One row of an instrument file. As a mapping it is the book's inputs, ready for `**`."""

    isin: str
    line: int
    inputs: Mapping[str, Any]
    name: str | None = None
    mnemonic: str | None = None
    currency: str | None = None
    valid_from: date | None = None
    valid_to: date | None = None
    role: str | None = None
    """The firm's role, where its own list says. One that the book lacks stands as written."""
    members: Mapping[str, tuple[str, ...]] = FrozenDict()
    """By role, the IDs of the members that hold it, where the venue's file says."""
    agencies: tuple[tuple[str, str], ...] = ()
    """The principal and the agent of each mandate that one member serves for another."""
    status: str | None = None
    """The venue's word for its status, unless it is active."""
    tick_table: TickTable | None = field(default=None, repr=False)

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
        """The member's roles in it, followed by `principal` or `agent` for a shared mandate."""
        member = member.strip().upper()
        held = [role for role, members in self.members.items() if member in members]
        if any(principal == member for principal, _ in self.agencies):
            held.append("principal")
        if any(agent == member for _, agent in self.agencies):
            held.append("agent")
        return tuple(held)


class Skipped(NamedTuple):
    """A row that gives no answer, and why."""

    line: int
    isin: str | None
    reason: str


class Week(NamedTuple):
    """The days for which a venue has set the limits in its file."""

    first: date
    last: date
    citation: str

    def holds(self, day: date) -> bool:
        return self.first <= day <= self.last


@dataclass(frozen=True, eq=False, repr=False)
class Instruments(Mapping[str, Instrument]):
    """The instruments of a file, by ISIN. `find` gives the row that holds on a day.

    `instruments[isin]` asks for no day, so it refuses an instrument that has several dated rows.
    """

    file: str
    published: bool
    """Whether it is the venue's file, and not a list of the user's own."""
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
    currency: str | None = None
    """The one that is meant where an instrument trades in several."""
    week: Week | None = None
    """The days on which its limits hold, if it is the venue's file and states its day."""
    weekly_inputs: tuple[str, ...] = ()
    """The names of the limits that the venue sets anew each week."""
    timezone: str | None = None

    def __getitem__(self, isin: str) -> Instrument:
        rows = self.rows[isin]
        if len({row.valid_from for row in rows}) > 1:
            message = f"{excerpt(isin)} has rows for several days; use find(isin, day) to pick one"
            raise InputError(message, self.file, rows[-1].line)
        return self.preferred(rows)

    def __contains__(self, isin: object) -> bool:
        return isin in self.rows

    def __iter__(self) -> Iterator[str]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Instruments {self.file}: {len(self)} read, {len(self.skipped)} skipped>"

    @property
    def listings(self) -> list[Instrument]:
        """Every row. Some instruments have one for each currency in which they trade."""
        return [row for rows in self.rows.values() for row in rows]

    @property
    def names(self) -> dict[str, str]:
        """By ISIN, the latest name that the file gives."""
        return {row.isin: row.name for row in self.listings if row.name}

    def find(
        self,
        isin: str,
        day: date | str,
        currency: str | None = None,
        *,
        accept: Collection[str] = (),
    ) -> Instrument:
        """The instrument's row on `day`, or an `InputError` that says why there is none.

        A day outside the week of a published file is refused, unless `accept` has `stale_limits`.

        >>> from fwbrules import read_instruments
        >>> instruments = read_instruments("examples/t7-instruments.csv")
        >>> instruments.find("DE000EXAMP28", "2021-08-02")["max_spread"]
        '3 %'
        """
        expect("isin", isin, str, "text")
        day = named_date("day", day, self.timezone)
        row = self.row_on(isin, day, currency)
        if reason := why_withheld(self.doubt_on(day), accept):
            raise InputError(f"on {day}, {reason}")
        return row

    def row_on(self, isin: str, day: date, currency: str | None = None) -> Instrument:
        """As `find`, but without regard to the file's week."""
        rows = self.valid_on(isin, day)
        meant = [row for row in rows if row.trades_in(currency)]
        if len(meant) == 1:
            return meant[0]
        if rows:
            currencies = excerpt(" and ".join(str(row.currency) for row in rows))
            raise InputError(
                f"{excerpt(isin)} trades in {currencies}; a column currency must say which"
            )
        if isin.upper() in self.rows:
            raise InputError(f"{self.file} has no row for {excerpt(isin)} that is valid on {day}")
        raise self._absent(isin)

    def valid_on(self, isin: str, day: date) -> list[Instrument]:
        """For each currency, the row that holds on `day`: from its `valid_from` until the next."""
        rows = self.rows.get(isin.upper(), ())
        begun = {row.currency: row for row in rows if (row.valid_from or day) <= day}
        return [row for row in begun.values() if day <= (row.valid_to or day)]

    def preferred(self, rows: Sequence[Instrument]) -> Instrument:
        """The row that is meant where no currency is named: the last in the file's own."""
        at_home = [row for row in rows if row.currency and row.currency == self.currency]
        return (at_home or rows)[-1]

    def doubt_on(self, day: date) -> Caveat | None:
        """The caveat on a venue's limits that are of another week, or of one that is not known."""
        week = self.week
        if week is None and self.weekly_inputs:
            text = f"{self.file} does not say in which week its limits hold"
            return Caveat(UNDATED_LIMITS, text)
        if week is None or week.holds(day):
            return None
        return Caveat(
            STALE_LIMITS,
            f"the limits in {self.file} hold only from {week.first} to {week.last} "
            f"[{week.citation}]",
        )

    def inputs_on(
        self, row: Instrument, day: date, accept: Collection[str], strict: bool
    ) -> tuple[dict[str, Any], Caveat | None]:
        """The row's inputs on `day`, and the doubt about its limits then.

        Limits that are withheld are unknown, so no verdict can rest on them.
        """
        inputs, doubt = dict(row), self.doubt_on(day)
        if reason := why_withheld(doubt, accept, strict):
            inputs |= {name: Unknown(reason) for name in self.weekly_inputs if name in inputs}
        return inputs, doubt

    def tick(self, isin: str, price: object) -> Decimal:
        """The published tick at a price, or an `InputError`.

        >>> from fwbrules import read_instruments
        >>> read_instruments("examples/t7-ticks.csv").tick("DE000EXAMP28", "21.50")
        Decimal('0.02')
        """
        expect("isin", isin, str, "text")
        if isin.upper() not in self:
            raise self._absent(isin)
        row = self.preferred(self.rows[isin.upper()])
        if row.tick_table is None:
            raise InputError(f"{row.isin} has no tick table", self.file, row.line)
        currency = row.currency or self.currency
        try:
            given = to_quantity(price)
            if given.number < 0 or given.unit.symbol not in ("", currency):
                raise ValueError(f"must be at least 0 {currency}")
        except ValueError as error:
            raise InputError(f"price {error} (got {excerpt(price)})") from None
        if row.tick_table.fault:
            raise InputError(row.tick_table.fault, self.file, row.line)
        ticks = row.tick_table.ticks
        return ticks[max(low for low in ticks if low <= given.number)]

    def mandates(self, member: str) -> list[Instrument]:
        """The rows in which `member` has a role, or an `InputError` if there is none."""
        if not self.published:
            raise InputError("only the exchange's instrument file names members", self.file)
        found = [row for row in self.listings if row.roles(member)]
        if not found:
            known = {each for row in self.listings for ids in row.members.values() for each in ids}
            near = get_close_matches(member[:100].upper(), known, n=1, cutoff=0.7)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise InputError(f"the member {excerpt(member)} has no mandate{hint}", self.file)
        return found

    def _absent(self, isin: str) -> InputError:
        for row in self.skipped:
            if row.isin == isin.upper():
                place = f"{self.file}:{row.line}"
                return InputError(f"{excerpt(isin)} is unreadable at {place}: {row.reason}")
        return InputError(f"isin {excerpt(isin)} is not in {self.file}")


class _Dated(Protocol):
    @property
    def on(self) -> date | None: ...

    @property
    def week(self) -> Week | None: ...


_File = TypeVar("_File", bound=_Dated)


def file_on(files: Sequence[_File], day: date) -> _File:
    """Of several published files, the one that serves `day`.

    Those of the day's own week go before all others. Among them it is the latest up to that day,
    or else the earliest.
    """
    of_its_week = [file for file in files if file.week and file.week.holds(day)]
    candidates = sorted(of_its_week or files, key=lambda file: file.on or date.min)
    so_far = [file for file in candidates if (file.on or day) <= day]
    return so_far[-1] if so_far else candidates[0]
