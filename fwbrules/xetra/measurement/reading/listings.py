"""Which instruments are measured, from when to when, in which role and with which parameters.

The exchange's files give parameters and, for a member, mandates. The firm's own lists lie on top of
them, field by field.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from typing import cast

from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError, excerpt
from fwbrules.instruments import Instrument, Instruments
from fwbrules.measuring.reading.sources import File, Given, Inputs
from fwbrules.values.literals import Unknown, Value
from fwbrules.xetra.instruments import read_instruments
from fwbrules.xetra.measurement.facts import Listing, Role

_DAY = timedelta(days=1)
_DESCRIPTION = ("name", "mnemonic", "currency")
_NEEDED = ("liquidity_class", "reference_price", "segment", "domestic")
_GIVE_THE_CLASS = ("xlm_25k", "liquidity_category", "new_issue")
# A list's column of one of these names must not stand in for what is measured.
_MEASURED = frozenset(
    ("bid", "ask", "bid_size", "ask_size", "stressed_market", "sponsor_requirements_met")
) | {"aqtb", "atwsbs"}


def read_files(given: Given, inputs: Inputs, book: Book) -> list[Instruments]:
    if isinstance(given, Instruments):
        return [given]
    return [_read(file, inputs, book) for file in inputs.files(given, "instruments")]


def _read(file: File, inputs: Inputs, book: Book) -> Instruments:
    with inputs.source(file) as (source, options):
        found = read_instruments(source, book=book, options=options)
    inputs.note_used(options, list(found.columns))
    inputs.warnings += found.warnings
    if (fault := found.first_fault) and not found.published:
        raise InputError(fault.reason, source.name, fault.line)
    return found


class Listings:
    """Each instrument's listings, the earliest first, by ISIN in the order of the files."""

    def __init__(
        self,
        files: Sequence[Instruments],
        book: Book,
        role: Role | None,
        member: str | None,
        quoted: Callable[[], set[str]],
    ) -> None:
        self._inputs = {name: each for name, each in book.inputs.items() if name not in _MEASURED}
        self._role = role
        self._own = [file for file in files if not file.published]
        self._published = sorted((f for f in files if f.published), key=lambda f: f.on or date.min)
        self._member = member if self._published else None
        isins = [isin for file in self._own for isin in file]
        if self._member:
            isins += self._mandates(self._member)
        elif self._published:
            isins += sorted(i for i in quoted() if any(i in file for file in self._published))
        self.by_isin = {isin: list(self._listings(isin)) for isin in dict.fromkeys(isins)}

    def on(self, day: date) -> list[Listing]:
        rows = (listing for each in self.by_isin.values() for listing in each)
        return [listing for listing in rows if listing.first <= day <= listing.last]

    @property
    def warnings(self) -> Iterator[str]:
        for file in self._published:
            if self._member and file.skipped:
                count, first = len(file.skipped), file.skipped[0]
                text = f"{first.reason}; mandates in unreadable rows ({count}) are not measured"
                yield str(InputError(text, file.file, first.line))
        if self._published and not self._member and not self._own:
            yield "without --member only the instruments that were quoted are measured"

    def why_not(self, isin: str, day: date) -> str:
        """Why an instrument is not measured on a day."""
        name = excerpt(isin)
        if listings := self.by_isin.get(isin):
            first, last = listings[0].first, listings[-1].last
            if day < first or day > last:
                span = f"from {first}" if day < first else f"until {last}"
                return f"{name} is not measured on {day}: it is listed {span}"
            return f"{name} is not measured on {day}: it is in a gap between two mandates"
        for file in self._published:
            if isin in file:
                return f"{excerpt(self._member)} has no mandate in {name} in {file.file}"
            for row in (row for row in file.skipped if row.isin == isin):
                return f"{name} is unreadable at {file.file}:{row.line}: {row.reason}"
        return f"isin {name} is not among the instruments"

    def _mandates(self, member: str) -> list[str]:
        rows = (row for file in self._published for row in file.listings)
        held = [row.isin for row in rows if row.roles(member)]
        if not held:
            self._published[-1].mandates(member)  # raises, and suggests a similar ID
        return held

    def _listings(self, isin: str) -> Iterator[Listing]:
        own = [file for file in self._own if isin in file]
        published = [file for file in self._published if isin in file]
        starts = {date.min, *(file.on for file in published if file.on)}
        for file in own:
            for row in file.rows[isin]:
                first, last = row.valid_from or date.min, row.valid_to or date.max
                if last < first:
                    raise InputError("valid_to lies before valid_from", file.file, row.line)
                starts.update([first, last + _DAY] if last < date.max else [first])
        days = sorted(starts)
        for first, last in zip(days, [*(day - _DAY for day in days[1:]), date.max], strict=True):
            layers = self._published_row(published, isin, first) + _own_rows(own, isin, first)
            if own:
                is_listed = _own_lists_hold(own, isin, first)
            else:
                is_listed = not self._member or bool(layers[0][1].roles(self._member))
            if is_listed:
                yield self._merged(layers, first, last)

    def _published_row(
        self, files: list[Instruments], isin: str, day: date
    ) -> list[tuple[str, Instrument]]:
        """That of the latest file by `day`. The earliest file also answers for the days before."""
        if not files:
            return []
        file = ([each for each in files if (each.on or day) <= day] or files[:1])[-1]
        mandates = [row for row in file.rows[isin] if self._member and row.roles(self._member)]
        return [(file.file, file.preferred(mandates or file.rows[isin]))]

    def _merged(self, layers: list[tuple[str, Instrument]], first: date, last: date) -> Listing:
        inputs: dict[str, Value] = {}
        described: dict[str, str] = {}
        role, caveats = "sponsor", list[Caveat]()
        for file, row in layers:
            try:
                inputs |= {n: self._inputs[n].parse(row[n]) for n in row if n in self._inputs}
            except InputError as error:
                raise InputError(error.message, file, row.line) from None
            described.update(
                {name: getattr(row, name) for name in _DESCRIPTION if getattr(row, name)}
            )
            if row.role not in (None, "sponsor", "market_maker"):
                message = f"role must be one of sponsor, market_maker (got {excerpt(row.role)})"
                raise InputError(message, file, row.line)
            roles = row.roles(self._member) if self._member else ()
            role = row.role or (roles[0] if roles else role)
            caveats += _caveats(row, self._member)
        for name in _NEEDED:
            if name != "liquidity_class" or inputs.keys().isdisjoint(_GIVE_THE_CLASS):
                inputs.setdefault(name, Unknown("the instruments do not give it"))
        isin = layers[0][1].isin
        return Listing(
            isin,
            self._role or cast(Role, role),
            inputs,
            first,
            last,
            caveats=tuple(caveats),
            **described,
        )


def _caveats(row: Instrument, member: str | None) -> Iterator[Caveat]:
    if row.status:
        text = f"the exchange gives its status as {excerpt(row.status)}, yet it is measured"
        yield Caveat("not_active", f"{text}; excuse the days on which it did not trade")
    for principal, agent in row.agencies:
        if member and member.strip().upper() in (principal, agent):
            text = (
                f"the mandate is read as one that {excerpt(agent)} serves for {excerpt(principal)}"
            )
            yield Caveat("agency", f"{text}, so the logs must hold the agent's quotes")


def _start(row: Instrument) -> date:
    return row.valid_from or date.min


def _own_rows(files: list[Instruments], isin: str, day: date) -> list[tuple[str, Instrument]]:
    """Each list's row that holds on `day`, the latest on top."""
    rows = [
        (file.file, file.preferred(valid)) for file in files if (valid := file.valid_on(isin, day))
    ]
    return sorted(rows, key=lambda layer: _start(layer[1]))


def _own_lists_hold(files: list[Instruments], isin: str, day: date) -> bool:
    """The row that began last decides. A list with no dates at all only adds parameters."""
    dated = [f for f in files if any(row.valid_from or row.valid_to for row in f.rows[isin])]
    begun = [row for file in dated or files for row in file.rows[isin] if _start(row) <= day]
    latest = max(map(_start, begun), default=None)
    return any(day <= (row.valid_to or day) for row in begun if _start(row) == latest)
