"""The inputs of a measurement, read and divided into a job for each day."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fwbrules.engine.book import Book, Day
from fwbrules.engine.caveat import Caveat, is_refused
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError, Undetermined, excerpt
from fwbrules.instruments import Instruments
from fwbrules.measuring.day.job import DayJob, Stray
from fwbrules.measuring.gaps import accepted_in_measuring, known_to_rules
from fwbrules.measuring.listings import Listing, Listings, merged
from fwbrules.measuring.reading import layouts, side_tables
from fwbrules.measuring.reading.logs import Log
from fwbrules.measuring.reading.sources import File, Given, Inputs
from fwbrules.measuring.reading.times import moment_of, zones_by_table
from fwbrules.measuring.resolution import DAY
from fwbrules.measuring.terms import Scope, columns_read
from fwbrules.model.obligation import QUOTE_INPUTS, Obligation
from fwbrules.output import writing_scratch
from fwbrules.tables import OpenFile, TableOptions
from fwbrules.tables.inputs import columns_for
from fwbrules.tables.options import or_detected
from fwbrules.values.dates import named_date
from fwbrules.values.quantity import Quantity

InstrumentReader = Callable[[Sequence[Any], Book, Collection[date]], list[Instruments]]
"""Reads those instrument files that the days need. Each is given as a function that opens it."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """What is to be measured; see `frames.measure`."""

    book: Book
    quotes: Given
    instruments: Given
    read_instruments: InstrumentReader
    phases: Given = None
    trades: Given = None
    market: Given = None
    exclusions: Given = None
    obligations: Collection[str] = ()
    isins: Collection[str] = ()
    role: str | None = None
    both_roles: bool = False
    member: str | None = None
    timezone: str | Mapping[str, str] | None = None
    since: Day | None = None
    until: Day | None = None
    lost_time: bool = False
    stance: Stance = field(default_factory=Stance)
    options: TableOptions | None = None

    @property
    def accepted(self) -> tuple[str, ...]:
        return accepted_in_measuring(self.stance.get("accept", ()))

    def refuses(self, caveats: Iterable[Caveat]) -> bool:
        strict, accept = bool(self.stance.get("strict")), self.accepted
        return any(is_refused(caveat, strict, accept) for caveat in caveats)


class Plan:
    def __init__(self, request: Request, inputs: Inputs) -> None:
        book = self.book = request.book
        Scope(book, request.obligations, request.role)  # refuses them before any log is read
        self._request = request
        self._stance = request.stance | {"accept": known_to_rules(request.accepted)}
        since, until, zone = request.since, request.until, book.timezone
        self.first = date.min if since is None else named_date("since", since, zone)
        self.last = date.max if until is None else named_date("until", until, zone)
        if moment_of(since, zone):
            message = f"since takes a day without a time, such as {self.first}: days are measured"
            raise InputError(f"{message} from their start", input="since")
        self.moment = moment_of(until, zone)
        """That of the `last` day up to which it is measured, if not to its end."""
        self._only = frozenset(isin.strip().upper() for isin in request.isins)
        zones = zones_by_table(request.timezone, zone)
        currency, further = _currency(book), columns_for(columns_read(book))
        self.quotes = Log(
            request.quotes, layouts.quotes(currency, further), inputs, zones["quotes"]
        )
        self.phases = self.trades = None
        if request.phases is not None:
            self.phases = Log(request.phases, layouts.PHASES, inputs, zones["phases"])
        if request.trades is not None:
            self.trades = Log(request.trades, layouts.trades(currency), inputs, zones["trades"])
        self.listings = self._read_listings(inputs)
        logged = self.quotes.columns.intersection(column.name for column in further)
        self.scope = Scope(book, request.obligations, request.role, logged, self._incidental())
        isins = self.listings.by_isin
        self.market = {}
        if request.market is not None:
            self.market = side_tables.read_market(request.market, inputs, isins, currency)
        self._exclusions = []
        if request.exclusions is not None:
            self._exclusions = side_tables.read_exclusions(
                request.exclusions, inputs, isins, zones["exclusions"]
            )
        inputs.refuse_unused_columns()
        self.warnings = [*inputs.warnings, *self.listings.warnings]

    def _read_listings(self, inputs: Inputs) -> Listings:
        request = self._request
        if isinstance(request.instruments, Instruments):
            files = [request.instruments]
        else:
            files = self._read_instruments(inputs)
        quoted = (lambda: set(self._only)) if self._only else self.quotes.isins
        listings = merged(files, self.book, request.member, quoted)
        if unlisted := self._only - listings.by_isin.keys():
            raise InputError(listings.why_not(min(unlisted), self.last))
        return listings

    def _read_instruments(self, inputs: Inputs) -> list[Instruments]:
        used: list[TableOptions] = []

        @contextmanager
        def opened(file: File) -> Iterator[tuple[OpenFile, TableOptions]]:
            with inputs.source(file) as (source, options):
                used.append(options)
                yield source, options

        named = inputs.files(self._request.instruments, "instruments")
        openers = [partial(opened, file) for file in named]
        files = self._request.read_instruments(openers, self.book, self.days())
        inputs.warnings += (warning for file in files for warning in file.warnings)
        for options in used:
            inputs.note_used(options, [name for file in files for name in file.columns])
        return files

    def _incidental(self) -> set[str]:
        """The obligations that are measured too where they bind only an included role.

        Unless all are asked for, they are those for which one instrument suffices, and which bind
        the firm in some instrument anyway.
        """
        if self._request.both_roles:
            return set(self.book.obligation_names)
        listed = (each for rows in self.listings.by_isin.values() for each in rows)
        roles = {self._request.role or listing.role for listing in listed}
        texts = (each for change in self.book.changes for each in change.obligations.values())
        return {e.id for e in texts if e.one_instrument_suffices and roles & {*(e.binds or ())}}

    def logged_days(self) -> list[date]:
        """Those with phases, and those with quotes, which must have phases too."""
        quoted, calendar = self.quotes.days, self.book.calendar
        if self.phases or not quoted or not calendar:
            return sorted({*quoted, *(self.phases.days if self.phases else ())})
        first, last = max(min(quoted), self.first), max(quoted)
        self.rules(first)  # a day before the book begins is named as that, with its line
        return sorted({*quoted, *calendar.between(first, last)})

    def days(self) -> list[date]:
        """Those of them that are asked for."""
        return [day for day in self.logged_days() if self.first <= day <= self.last]

    def rules(self, day: date) -> Rules:
        try:
            return self.book.on(day, **self._stance)
        except Undetermined as error:
            logs = filter(None, (self.quotes, self.phases))
            first = next((piece for log in logs for piece in log.days.get(day, ())), None)
            if first is None:
                raise
            raise Undetermined(error.message, first.file, first.read()["line"][0]) from None

    def listed(self, day: date) -> list[Listing]:
        return [each for each in self.listings.on(day) if each.isin in self._only or not self._only]

    def job(self, day: date) -> DayJob:
        rules, listed = self.rules(day), self.listed(day)
        terms = self.scope.terms(rules, listed)
        bound = {each.isin for each in terms}
        return DayJob(
            day,
            rules,
            self.scope.obligations(rules),
            terms,
            idle=[listing.isin for listing in listed if listing.isin not in bound],
            only=self._only,
            reference_prices=reference_prices(listed),
            quotes=self.quotes.days.get(day, []),
            phases=self.phases.days.get(day, []) if self.phases else None,
            trades=self.trades.days.get(day, []) if self.trades else None,
            exclusions=side_tables.on_day(self._exclusions, day),
            knows_stress=self.phases is not None and "stressed" in self.phases.columns,
            until=self.moment if self.moment is not None and day == self.last else DAY,
            lost_time=self._request.lost_time,
        )

    def assumed_columns(self, rules: Rules, obligation: Obligation) -> tuple[Caveat, ...]:
        """The caveat on a log that may hold, under other headers, what makes a quote count."""
        if not obligation.counts or not self.quotes.unread:
            return ()
        read = rules.inputs(obligation.counts).items()
        names = [n for n, each in read if each.has_default and n not in self.quotes.columns]
        if not names:
            return ()
        unread = excerpt(", ".join(self.quotes.unread), 200)
        text = (
            f"the quotes have no column {' or '.join(names)}, so each was taken as met in every "
            f"row; if one of {unread} holds it, name that with --column {names[0]}=HEADER"
        )
        return (Caveat("columns_assumed", text),)

    @property
    def due(self) -> date | None:
        """The last whole day that was asked for by name, which the logs must therefore reach."""
        if self.last == date.max:
            return None
        return self.last if self.moment is None else self.last - timedelta(days=1)

    def why_not(self, isin: str, day: date) -> str:
        """Why an instrument is not measured on a day."""
        if not (listed := [each for each in self.listings.on(day) if each.isin == isin]):
            return self.listings.why_not(isin, day)
        if not self.scope.terms(self.rules(day), listed):
            return f"no obligation that is measured applies to {excerpt(isin)} on {day}"
        if self.phases:
            return f"{excerpt(isin)} has no phases on {day}"
        return f"{day} has no phases: it is not an exchange day from the first to the last quote"

    @contextmanager
    def explaining(self, day: date) -> Iterator[None]:
        try:
            yield
        except Stray as stray:
            raise InputError(self.why_not(stray.isin, day), stray.file, stray.line) from None


def _currency(book: Book) -> str | None:
    """That of the book's prices."""
    declared = (book.inputs, *(text.inputs for text in book.texts))
    bid = next((inputs[QUOTE_INPUTS[0]] for inputs in declared if QUOTE_INPUTS[0] in inputs), None)
    return bid.units[0].symbol or None if bid else None


def reference_prices(listed: Iterable[Listing]) -> dict[str, Fraction]:
    prices = ((each.isin, each.inputs.get("reference_price")) for each in listed)
    return {isin: Fraction(price.number) for isin, price in prices if isinstance(price, Quantity)}


@contextmanager
def planned(request: Request) -> Iterator[Plan]:
    with TemporaryDirectory(prefix="fwbrules-") as scratch, writing_scratch(scratch):
        is_growing = moment_of(request.until, request.book.timezone) is not None
        inputs = Inputs(or_detected(request.options), Path(scratch), is_growing)
        with inputs.naming_cut_lines():
            yield Plan(request, inputs)
