"""Which instruments there are to measure, from when to when, and with which inputs.

A venue's files give the limits and, for a member, the mandates. The firm's own lists lie on top of
them, field by field.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError, excerpt
from fwbrules.instruments import Instrument, Instruments, file_on
from fwbrules.instruments.lists import declared_inputs
from fwbrules.values.literals import Value


@dataclass(frozen=True, eq=False)
class Listing:
    """An instrument as the instrument files describe it from `first` to `last`."""

    isin: str
    role: str | None
    """The firm's role in it, if the files say."""
    inputs: Mapping[str, Value]
    """The book's inputs, validated."""
    first: date = date.min
    last: date = date.max
    name: str | None = None
    mnemonic: str | None = None
    currency: str | None = None
    caveats: tuple[Caveat, ...] = ()

    def holds_on(self, day: date) -> bool:
        return self.first <= day <= self.last


class Listings:
    """Each instrument's listings, the earliest first, by ISIN in the order of the files."""

    def __init__(
        self, by_isin: Mapping[str, Sequence[Listing]], warnings: Sequence[str] = ()
    ) -> None:
        self.by_isin = by_isin
        self.warnings = list(warnings)

    def on(self, day: date) -> list[Listing]:
        return [each for rows in self.by_isin.values() for each in rows if each.holds_on(day)]

    def why_not(self, isin: str, day: date) -> str:
        """Why an instrument has no listing on a day."""
        name = excerpt(isin)
        if not (listings := self.by_isin.get(isin)):
            return f"isin {name} is not among the instruments"
        if day < listings[0].first:
            return f"{name} is not measured on {day}: it is listed from {listings[0].first}"
        if day > listings[-1].last:
            return f"{name} is not measured on {day}: it is listed until {listings[-1].last}"
        return f"{name} is not measured on {day}: it is in a gap between two mandates"


_DAY = timedelta(days=1)
_DESCRIPTION = ("name", "mnemonic", "currency")


def merged(
    files: Sequence[Instruments],
    book: Book,
    member: str | None = None,
    quoted: Callable[[], set[str]] | None = None,
) -> Listings:
    """The instruments of the firm's own lists, and those that `member` holds in a venue's files.

    Without a member, a venue's files contribute the instruments that were `quoted`, or else all.
    """
    for file in files:
        if file.first_fault and not file.published:
            raise InputError(file.first_fault.reason, file.file, file.first_fault.line)
    return _MergedListings(files, book, member, quoted)


class _Layer(NamedTuple):
    """A row that goes into a listing."""

    file: Instruments
    row: Instrument


class _MergedListings(Listings):
    def __init__(
        self,
        files: Sequence[Instruments],
        book: Book,
        member: str | None,
        quoted: Callable[[], set[str]] | None,
    ) -> None:
        self._inputs = declared_inputs(book)
        self._own = [file for file in files if not file.published]
        published = (file for file in files if file.published)
        self._published = sorted(published, key=lambda file: file.on or date.min)
        self._member = member if self._published else None
        isins = [isin for file in self._own for isin in file]
        if self._member:
            isins += self._mandates(self._member)
        elif quoted is None:
            isins += (isin for file in self._published for isin in file)
        elif self._published:
            isins += sorted(filter(self._is_published, quoted()))
        by_isin = {isin: list(self._listings(isin)) for isin in dict.fromkeys(isins)}
        super().__init__(by_isin, list(self._warnings(takes_all=quoted is None)))

    def why_not(self, isin: str, day: date) -> str:
        if not self.by_isin.get(isin):
            name = excerpt(isin)
            for file in self._published:
                if isin in file:
                    return f"{excerpt(self._member)} has no mandate in {name} in {file.file}"
                for row in file.skipped:
                    if row.isin == isin:
                        return f"{name} is unreadable at {file.file}:{row.line}: {row.reason}"
        return super().why_not(isin, day)

    def _is_published(self, isin: str) -> bool:
        return any(isin in file for file in self._published)

    def _warnings(self, takes_all: bool) -> Iterator[str]:
        for file in self._published:
            if self._member and file.skipped:
                count, first = len(file.skipped), file.skipped[0]
                text = f"{first.reason}; mandates in unreadable rows ({count}) are not measured"
                yield str(InputError(text, file.file, first.line))
        if self._published and not self._member and not self._own:
            if takes_all:
                yield "without a member, every instrument of the exchange's file counts as yours"
            else:
                yield "without --member only the instruments that were quoted are measured"

    def _mandates(self, member: str) -> list[str]:
        rows = (row for file in self._published for row in file.listings)
        held = [row.isin for row in rows if row.roles(member)]
        if not held:
            self._published[-1].mandates(member)  # raises, and suggests a similar ID
        return held

    def _listings(self, isin: str) -> Iterator[Listing]:
        own = [file for file in self._own if isin in file]
        published = [file for file in self._published if isin in file]
        starts = sorted({date.min, *_turning_days(own, published, isin)})
        ends = [*(day - _DAY for day in starts[1:]), date.max]
        for first, last in zip(starts, ends, strict=True):
            layers = _own_layers(own, isin, first)
            if published:
                layers.insert(0, self._published_layer(file_on(published, first), isin))
            if own:
                is_listed = _own_lists_hold(own, isin, first)
            else:
                is_listed = not self._member or bool(layers[0].row.roles(self._member))
            if is_listed:
                yield self._listing(layers, first, last)

    def _published_layer(self, file: Instruments, isin: str) -> _Layer:
        rows = file.rows[isin]
        mandates = [row for row in rows if self._member and row.roles(self._member)]
        return _Layer(file, file.preferred(mandates or rows))

    def _listing(self, layers: Sequence[_Layer], first: date, last: date) -> Listing:
        inputs: dict[str, Value] = {}
        described: dict[str, str] = {}
        role = None
        caveats = list(_doubts(layers, first))
        for layer in layers:
            row = layer.row
            inputs |= self._parsed(layer)
            described |= {name: getattr(row, name) for name in _DESCRIPTION if getattr(row, name)}
            held = row.roles(self._member) if self._member else ()
            role = row.role or (held[0] if held else role)
            caveats += _caveats(row, self._member)
        isin = layers[0].row.isin
        return Listing(isin, role, inputs, first, last, caveats=tuple(caveats), **described)

    def _parsed(self, layer: _Layer) -> dict[str, Value]:
        known = {name: cell for name, cell in layer.row.items() if name in self._inputs}
        try:
            return {name: self._inputs[name].parse(cell) for name, cell in known.items()}
        except InputError as error:
            raise InputError(error.message, layer.file.file, layer.row.line) from None


def _turning_days(
    own: Sequence[Instruments], published: Sequence[Instruments], isin: str
) -> Iterator[date]:
    """Each day on which something else may hold for the instrument than on the day before."""
    for file in published:
        if file.on:
            yield file.on
        if file.week:
            yield from (file.week.first, file.week.last + _DAY)
    for file in own:
        for row in file.rows[isin]:
            first, last = _start(row), row.valid_to or date.max
            if last < first:
                raise InputError("valid_to lies before valid_from", file.file, row.line)
            yield first
            if last < date.max:
                yield last + _DAY


def _start(row: Instrument) -> date:
    return row.valid_from or date.min


def _own_layers(files: Sequence[Instruments], isin: str, day: date) -> list[_Layer]:
    """Each list's row that holds on `day`, the latest on top."""
    layers = []
    for file in files:
        if rows := file.valid_on(isin, day):
            layers.append(_Layer(file, file.preferred(rows)))
    return sorted(layers, key=lambda layer: _start(layer.row))


def _own_lists_hold(files: Sequence[Instruments], isin: str, day: date) -> bool:
    """The row that began last decides. A list with no dates at all only adds parameters."""
    dated = [f for f in files if any(row.valid_from or row.valid_to for row in f.rows[isin])]
    begun = [row for file in dated or files for row in file.rows[isin] if _start(row) <= day]
    latest = max(map(_start, begun), default=None)
    return any(day <= (row.valid_to or day) for row in begun if _start(row) == latest)


def _doubts(layers: Sequence[_Layer], day: date) -> Iterator[Caveat]:
    """The caveat on the week of a venue's limits, unless the firm's lists replace them all."""
    (file, row), *above = layers
    if caveat := file.doubt_on(day):
        replaced = {name for layer in above for name in layer.row}
        if any(name in row and name not in replaced for name in file.weekly_inputs):
            yield caveat


def _caveats(row: Instrument, member: str | None) -> Iterator[Caveat]:
    if row.status:
        text = f"the exchange gives its status as {excerpt(row.status)}, yet it is measured"
        yield Caveat("not_active", f"{text}; excuse the days on which it did not trade")
    for principal, agent in row.agencies:
        if member and member.strip().upper() in (principal, agent):
            text = f"is read as one that {excerpt(agent)} serves for {excerpt(principal)}"
            yield Caveat("agency", f"the mandate {text}, so the logs must hold the agent's quotes")
