"""The live monitor: an obligation, measured quote by quote inside a trading system."""

import os
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from threading import Lock
from typing import Any

from fwbrules.engine.book import Book, Day
from fwbrules.engine.caveat import is_refused
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError, excerpt, expect, suggestion
from fwbrules.instruments import Instruments
from fwbrules.loading.books import as_book
from fwbrules.measuring.gaps import accepted_in_measuring, known_to_rules
from fwbrules.measuring.listings import merged
from fwbrules.measuring.live.day import LiveDay
from fwbrules.measuring.live.moments import Moments
from fwbrules.measuring.live.quotes import QuoteJudges
from fwbrules.measuring.live.status import LiveStatus, status
from fwbrules.measuring.timetable import PHASES
from fwbrules.values.conversion import unboxed
from fwbrules.xetra.instruments import read_instruments

Amount = Decimal | Fraction | int | float | str | None
InstrumentFile = Instruments | str | os.PathLike[str]

_CLOCK_SKEW = timedelta(minutes=5)
"""How far the clock of a feed may run ahead of this machine's, as midnight nears."""


class Monitor:
    """Whether each instrument has a valid quote now, and how its day stands. Needs no Polars.

    `instruments` is a list of your own or a published instrument file, or several of them, each as
    a path or as `read_instruments` gives it. `obligation` picks one where several apply. The other
    options are those of `frames.measure`.

    A time is a `datetime` or ISO text; without a zone it is on the book's clock. An event that is
    bad or late raises `InputError` and changes nothing. Any thread may call any method.

    >>> import fwbrules
    >>> monitor = fwbrules.Monitor("xetra", "examples/logs/instruments.csv")
    >>> quote = dict(bid="21.40", bid_size=400, ask="21.60", ask_size=400)
    >>> monitor.quote("2021-03-01 09:01", "DE000EXAMP28", **quote)
    >>> status = monitor.status("DE000EXAMP28", "2021-03-01 09:10")
    >>> status.valid, status.quoting_time, status.continuous_rate
    (True, Decimal('540'), Decimal('90'))
    """

    def __init__(
        self,
        book: Book | str | os.PathLike[str],
        instruments: InstrumentFile | Sequence[InstrumentFile],
        *,
        obligation: str | None = None,
        role: str | None = None,
        member: str | None = None,
        events: Mapping[str, Day] | None = None,
        strict: bool = False,
        known_on: Day | None = None,
        accept: Collection[str] = (),
    ) -> None:
        for name, text in (("obligation", obligation), ("role", role), ("member", member)):
            expect(name, text, str | None, "text")
        self._book = as_book(book)
        codes = accepted_in_measuring(accept)
        self._stance = Stance(events=events, known_on=known_on, accept=known_to_rules(codes))
        # `strict` withholds `valid`, while time is counted all the same.
        self._refuses = partial(is_refused, strict=strict, accept=codes)
        self._book.on(date.max, **self._stance)  # refuses a bad option before the first event
        self._judges = QuoteJudges(self._book, obligation, role)
        given: list[Any] = [instruments]
        if isinstance(instruments, list | tuple):
            given = list(instruments)
        files = [
            each if isinstance(each, Instruments) else read_instruments(each, book=self._book)
            for each in given
        ]
        self._listings = merged(files, self._book, member)
        self.warnings = (
            *(text for file in files for text in file.warnings),
            *self._listings.warnings,
        )
        """What was doubtful in the instrument files."""
        self._moments = Moments(self._book.timezone)
        self._today: LiveDay | None = None
        self._looked_at: LiveDay | None = None
        self._lock = Lock()

    def isins(self, day: Day = "today") -> tuple[str, ...]:
        """The instruments in which the obligation applies, on a day that is not over."""
        with self._lock:
            return self._day(self._book.day(day, "day")).isins()

    def quote(
        self,
        time: datetime | str,
        isin: str,
        *,
        bid: Amount = None,
        bid_size: Amount = None,
        ask: Amount = None,
        ask_size: Amount = None,
        **inputs: object,
    ) -> None:
        """A whole quote, which replaces the last. A side that is empty or priced 0 withdraws it.

        `inputs` are any further columns that a log would have, such as `account`.
        """
        figures: dict[str, object]
        figures = {"bid": bid, "bid_size": bid_size, "ask": ask, "ask_size": ask_size}
        with self._lock:
            day, elapsed = self._moments.placed("time", time, is_event=True)
            today = self._day_of_event(day)
            today.quote(elapsed, isin, figures, inputs)
            self._today = today

    def phase(
        self, time: datetime | str, phase: str, isin: str | None = None, *, stressed: bool = False
    ) -> None:
        """The start of a phase, in one instrument or in all. It lasts until the next.

        An instrument follows the book's hours only on a day on which it is given no phase.
        """
        if not isinstance(phase, str) or phase not in PHASES:
            hint = suggestion(excerpt(phase), PHASES) or f"; there are {', '.join(PHASES)}"
            raise InputError(f"no phase '{excerpt(phase)}'{hint}", input="phase")
        expect("stressed", unboxed(stressed), bool, "True or False")
        with self._lock:
            day, elapsed = self._moments.placed("time", time, is_event=True)
            today = self._day_of_event(day)
            today.phase(elapsed, phase, isin, bool(stressed))
            self._today = today

    def status(self, isin: str, at: datetime | str | None = None) -> LiveStatus:
        """How an instrument stands at a moment that is not before its last event.

        A live service leaves out `at`, as a quote may overtake any moment that it names. The status
        is then of this machine's present, or of the instrument's last event if that is later.
        Asking changes nothing, so an event from just before may still follow.
        """
        with self._lock:
            asked = self._moments.now() if at is None else at
            day, elapsed = self._moments.placed("at", asked)
            if at is not None:
                quoting = self._day(day).quoting(isin, elapsed)
            else:
                if self._today and self._today.day > day:
                    day, elapsed = self._today.day, 0
                quoting = self._day(day).quoting(isin)
                elapsed = max(elapsed, quoting.latest)
            return status(quoting, elapsed, self._moments.in_the_form_of(asked, day), self._refuses)

    def _day_of_event(self, day: date) -> LiveDay:
        """An event of a later day ends this one, so a wrong date must not get through.

        A monitor that is in the future already runs a simulation, and is not held to the clock.
        """
        if self._today is None:
            return self._day(day)
        if day == self._today.day:
            return self._today
        now = self._moments.now()
        if self._today.day <= (now + _CLOCK_SKEW).date() < day:
            message = (
                f"time lies on {day}, but by this machine's clock it is only {now.date()}; "
                "to simulate days to come, begin a new monitor on the first of them"
            )
            raise InputError(message, input="time")
        return self._day(day)

    def _day(self, day: date) -> LiveDay:
        """Today, or a later day on which nothing has happened yet."""
        if self._today and day == self._today.day:
            return self._today
        if self._today and day < self._today.day:
            message = f"{day} is over: there has been an event on {self._today.day}"
            raise InputError(message, input="time")
        if self._looked_at is None or self._looked_at.day != day:
            rules = self._book.on(day, **self._stance)
            self._looked_at = LiveDay(rules, self._listings, self._judges)
        return self._looked_at
