"""The inputs of a measurement, read and divided into a job for each day."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from fwbrules.engine.book import Book, Day
from fwbrules.engine.caveat import CODES, Caveat, accepted
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError, Undetermined, excerpt
from fwbrules.loading.books import as_book
from fwbrules.measuring.reading import layouts
from fwbrules.measuring.reading.logs import Log
from fwbrules.measuring.reading.sources import Given, Inputs
from fwbrules.measuring.reading.times import moment_of, zones_by_table
from fwbrules.measuring.resolution import DAY
from fwbrules.output import writing_scratch
from fwbrules.tables import Column, TableOptions
from fwbrules.tables.options import or_detected
from fwbrules.values.moments import named_date
from fwbrules.xetra import exchange_days
from fwbrules.xetra.measurement.day.demands import QUOTE_RULES, Terms, terms_of
from fwbrules.xetra.measurement.day.job import DayJob, Stray
from fwbrules.xetra.measurement.facts import Listing, Role
from fwbrules.xetra.measurement.reading import side_tables
from fwbrules.xetra.measurement.reading.listings import Listings, read_files

_CAVEATS_OF_LOGS = (
    *("agency", "closed_day", "days_missing", "default_schedule", "log_ends_early", "mandate_gap"),
    *("market_missing", "never_quoted", "no_trades", "not_active", "role_changed", "unfinished"),
    "day_unfinished",
)


@dataclass(frozen=True)
class Request:
    """What is to be measured; see `measure`."""

    quotes: Given
    instruments: Given
    phases: Given = None
    trades: Given = None
    market: Given = None
    exclusions: Given = None
    role: Role | None = None
    member: str | None = None
    timezone: str | Mapping[str, str] | None = None
    book: Book | str | os.PathLike[str] = "xetra"
    stance: Stance = field(default_factory=Stance)
    options: TableOptions | None = None

    @property
    def accepted(self) -> tuple[str, ...]:
        return accepted(self.stance.get("accept", ()), (*CODES, *_CAVEATS_OF_LOGS))

    def refuses(self, caveats: Iterable[Caveat]) -> bool:
        return bool(self.stance.get("strict")) and any(c.code not in self.accepted for c in caveats)


class Plan:
    def __init__(self, request: Request, scratch: Path, until: Day | None) -> None:
        if request.role not in (None, *QUOTE_RULES):
            raise InputError(f"role must be sponsor or market_maker (got {excerpt(request.role)})")
        self._stance = request.stance | {"accept": set(request.accepted).intersection(CODES)}
        self.book = as_book(request.book)
        zones = zones_by_table(request.timezone, self.book.timezone)
        self.last = date.max if until is None else named_date("until", until, self.book.timezone)
        self.moment = moment_of(until, self.book.timezone)
        """That of the `last` day up to which it is measured, if not to its end."""
        inputs = Inputs(or_detected(request.options), scratch, self.moment is not None)
        files = read_files(request.instruments, inputs, self.book)
        quotes = layouts.quotes("EUR", [Column("liquidity_provision_flag", "boolean")])
        self.quotes = Log(request.quotes, quotes, inputs, zones["quotes"])
        self.phases, self.trades = (
            None if given is None else Log(given, layout, inputs, zones[layout.name])
            for given, layout in (
                (request.phases, layouts.PHASES),
                (request.trades, layouts.trades("EUR")),
            )
        )
        self.listings = Listings(files, self.book, request.role, request.member, self.quotes.isins)
        isins = self.listings.by_isin
        self.market = {}
        if request.market is not None:
            self.market = side_tables.read_market(request.market, inputs, isins)
        self._exclusions = []
        if request.exclusions is not None:
            self._exclusions = side_tables.read_exclusions(
                request.exclusions, inputs, isins, zones["exclusions"]
            )
        inputs.refuse_unused_columns()
        self.warnings = [*inputs.warnings, *self.listings.warnings]
        self._terms: dict[tuple[Listing, object, object], Terms] = {}

    def days(self) -> list[date]:
        """Those with phases, and those with quotes, which must have phases too."""
        quoted = self.quotes.days
        if self.phases or not quoted:
            return sorted({*quoted, *(self.phases.days if self.phases else ())})
        self.rules(min(quoted))
        return sorted({*quoted, *exchange_days(self.book, min(quoted), max(quoted))})

    def rules(self, day: date) -> Rules:
        try:
            return self.book.on(day, **self._stance)
        except Undetermined as error:
            for log in filter(None, (self.quotes, self.phases)):
                for piece in log.days.get(day, ()):
                    raise Undetermined(error.message, piece.file, piece.read()["line"][0]) from None
            raise

    def job(self, day: date, both_roles: bool = False, lost_time: bool = False) -> DayJob:
        rules, listed = self.rules(day), self.listings.on(day)
        twins = [each.as_market_maker for each in listed if both_roles]
        keys = [(listing, rules.version, rules.caveats) for listing in listed + twins]
        self._terms = {key: self._terms.get(key) or terms_of(key[0], rules) for key in keys}
        terms = list(self._terms.values())
        return DayJob(
            day,
            rules,
            terms[: len(listed)],
            terms[len(listed) :],
            self.quotes.days.get(day, []),
            self.phases.days.get(day, []) if self.phases else None,
            self.trades.days.get(day, []) if self.trades else None,
            side_tables.on_day(self._exclusions, day),
            knows_stress=self.phases is not None and "stressed" in self.phases.columns,
            until=self.moment if self.moment is not None and day == self.last else DAY,
            lost_time=lost_time,
        )

    def why_not(self, isin: str, day: date) -> str:
        """Why an instrument is not measured on a day."""
        if all(listing.isin != isin for listing in self.listings.on(day)):
            return self.listings.why_not(isin, day)
        if self.phases:
            return f"{excerpt(isin)} has no phases on {day}"
        return f"{day} has no phases: it is not an exchange day from the first to the last quote"

    @contextmanager
    def explaining(self, day: date) -> Iterator[None]:
        try:
            yield
        except Stray as stray:
            raise InputError(self.why_not(stray.isin, day), stray.file, stray.line) from None


@contextmanager
def planned(request: Request, until: Day | None = None) -> Iterator[Plan]:
    with TemporaryDirectory(prefix="fwbrules-") as scratch, writing_scratch(scratch):
        yield Plan(request, Path(scratch), until)
