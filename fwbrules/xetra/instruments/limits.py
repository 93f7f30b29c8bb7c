"""The limits that each instrument's quotes must keep to, and how they change from file to file."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import Error, InputError, NotInForce, Undetermined
from fwbrules.instruments import Instrument, Instruments
from fwbrules.instruments.instrument import why_withheld
from fwbrules.values.conversion import to_quantity
from fwbrules.values.literals import describe
from fwbrules.values.quantity import Quantity

SPREAD, SIZE = LIMITS = ("max_spread", "min_quote_size")
CLASS, PRICE = "liquidity_class", "reference_price"
_DIVERGENCE = "max_size_divergence"
_SPREAD_LIMITS = {"sponsor": "sponsor_spread_limit", "market_maker": "market_maker_spread_limit"}


@dataclass(frozen=True)
class QuoteLimits:
    """One instrument's limits. One that is not known is None."""

    instrument: Instrument
    member_roles: tuple[str, ...]
    role: str
    """Whose stressed spread this is: the sponsor's, unless the firm is only a Market Maker."""
    basis: Literal["published", "supplied", "derived"]
    max_spread: Quantity | None
    min_quote_size: Quantity | None
    stressed_spread: Quantity | None
    max_size_divergence: Quantity | None
    tick: Decimal | None
    caveats: tuple[Caveat, ...]
    fingerprint: str | None
    error: Error | None
    """Why a limit is lacking or does not hold on the day."""


class LimitsFile:
    """The limits that an instrument file and the closes give on a day.

    Published limits need no day. Without one, only what the rules add to them is left out.
    """

    def __init__(
        self,
        instruments: Instruments,
        closes: Mapping[str, str],
        day: date | None,
        book: Book,
        stance: Stance,
    ) -> None:
        self.instruments, self.day = instruments, day
        self.rules: Rules | None = None if day is None else book.on(day, **stance)
        self._closes = closes
        self._answers: dict[object, Answer] = {}

    def limits(self, member: str | None = None) -> list[QuoteLimits]:
        """Those of a member's mandates, or of all instruments that the file lists on the day."""
        return [self._limits(row, member) for row in self._rows(member)]

    def _rows(self, member: str | None) -> list[Instrument]:
        file = self.instruments
        if file.published:
            return [row for row in file.listings if member is None or row.roles(member)]
        day = self._required_rules().on
        rows = [row for isin in file for row in file.valid_on(isin, day)]
        if file and not rows:
            raise InputError(f"no row is valid on {day}", file.file)
        return rows

    def _required_rules(self) -> Rules:
        if self.rules is None:
            message = "the file does not state its day; name it with --on"
            raise InputError(message, self.instruments.file)
        return self.rules

    def _limits(self, row: Instrument, member: str | None) -> QuoteLimits:
        close = self._closes.get(row.isin)
        basis: Literal["published", "supplied", "derived"]
        if self.instruments.published and not (close and CLASS in row):
            basis = "published"
            spread, size = (_published(row, name) for name in LIMITS)
        else:
            inputs = self._inputs(row, close)
            basis = "supplied" if all(name in inputs for name in LIMITS) else "derived"
            spread, size = (self._ask(name, **inputs) for name in LIMITS)

        held = row.roles(member) if member else ()
        first_held = held[0] if held else None
        role = "market_maker" if "market_maker" in (row.role, first_held) else "sponsor"
        stressed = divergence = Answer()
        if self.rules is not None and _quantity(spread) is not None:
            under_stress = {SPREAD: spread.exact, "stressed_market": True}
            stressed = self._added(_SPREAD_LIMITS[role], **under_stress)
            divergence = self._added(_DIVERGENCE)

        answers = spread, size, stressed, divergence
        caveats = [caveat for answer in answers for caveat in answer.caveats]
        errors = [answer.error for answer in answers if answer.error]
        if self.day and basis == "published" and (doubt := self.instruments.doubt_on(self.day)):
            caveats.append(doubt)
            rules = self._required_rules()
            if reason := why_withheld(doubt, rules.accept, rules.strict):
                errors.append(Undetermined(reason))
        tick = None
        try:
            tick = self._tick(row, close)
        except InputError as error:
            errors.append(error)
        bad_input = [error for error in errors if isinstance(error, InputError)]
        return QuoteLimits(
            instrument=row,
            member_roles=held,
            role=role,
            basis=basis,
            max_spread=_quantity(spread),
            min_quote_size=_quantity(size),
            stressed_spread=_quantity(stressed),
            max_size_divergence=_quantity(divergence),
            tick=tick,
            caveats=tuple(dict.fromkeys(caveats)),
            fingerprint=None if self.rules is None else self.rules.fingerprint,
            error=next(iter(bad_input or errors), None),
        )

    def _inputs(self, row: Instrument, close: str | None) -> dict[str, object]:
        """A close replaces the limits that the exchange published, but not a user's own."""
        inputs = dict(row)
        if self.instruments.published:
            inputs = {name: value for name, value in inputs.items() if name not in LIMITS}
        if close:
            inputs[PRICE] = close
        return inputs

    def _ask(self, rule: str, /, **inputs: object) -> Answer:
        rules = self._required_rules()
        try:
            return Answer.of(rules.evaluate(rule, **inputs))
        except (InputError, NotInForce, Undetermined) as error:
            return Answer.lacking(error)

    def _added(self, rule: str, /, **inputs: object) -> Answer:
        """A limit that only the rules give, if the book has it. Most instruments share theirs."""
        if rule not in self._required_rules().book.rule_names:
            return Answer()
        key = (rule, *map(repr, inputs.values()))
        if key not in self._answers:
            self._answers[key] = self._ask(rule, **inputs)
        return self._answers[key]

    def _tick(self, row: Instrument, close: str | None) -> Decimal | None:
        """A close names no currency, so it gives the tick of only one of an ETP's rows."""
        file = self.instruments
        if close and row.tick_table and row is file.preferred(file.rows[row.isin]):
            return file.tick(row.isin, close)
        return None


def _published(row: Instrument, name: str) -> Answer:
    return Answer(to_quantity(row[name])) if name in row else Answer()


def _quantity(answer: Answer) -> Quantity | None:
    return answer.exact if isinstance(answer.exact, Quantity) else None


class LimitChange(NamedTuple):
    """One difference between two files."""

    instrument: Instrument
    kind: Literal["added", "removed", "changed", "undetermined"]
    what: str
    """The name of the figure that changed, or else `mandate` or `instrument`."""
    old: str
    new: str
    caveats: tuple[Caveat, ...]


def changes(old: LimitsFile, new: LimitsFile, member: str | None) -> Iterator[LimitChange]:
    """What differs for a member's mandates, or for all instruments.

    A row that cannot be read or worked out is undetermined, and never taken as added or removed.
    """
    are_published = old.instruments.published and new.instruments.published
    subject = "mandate" if member else "instrument"
    before, after = _by_listing(old.limits(member), new.limits(member))
    for key in after | before:
        was, now = before.get(key), after.get(key)
        sides = [each for each in (was, now) if each]
        row = sides[-1].instrument
        caveats = tuple(dict.fromkeys(caveat for each in sides for caveat in each.caveats))
        doubts = [_doubt(was, row.isin, old.instruments), _doubt(now, row.isin, new.instruments)]
        if any(doubts):
            old_text, new_text = doubts[0] or _summary(was), doubts[1] or _summary(now)
            yield LimitChange(row, "undetermined", subject, old_text, new_text, caveats)
        elif was is None or now is None:
            kind: Literal["added", "removed"] = "removed" if was else "added"
            yield LimitChange(row, kind, subject, _summary(was), _summary(now), caveats)
        else:
            old_figures, new_figures = _compared(was, are_published), _compared(now, are_published)
            for name, figure in new_figures.items():
                if figure != old_figures[name]:
                    texts = _text(old_figures[name]), _text(figure)
                    yield LimitChange(row, "changed", name, *texts, caveats)
            if are_published and was.instrument.tick_table != now.instrument.tick_table:
                yield LimitChange(row, "changed", "ticks", *_first_ticks_apart(was, now), caveats)


def _by_listing(*sides: Sequence[QuoteLimits]) -> Iterator[dict[object, QuoteLimits]]:
    """Each side by ISIN and, only where one has several rows, by currency too."""
    several = set()
    for side in sides:
        counts = Counter(each.instrument.isin for each in side)
        several |= {isin for isin, count in counts.items() if count > 1}

    def key(row: Instrument) -> object:
        return (row.isin, row.currency) if row.isin in several else row.isin

    for side in sides:
        yield {key(each.instrument): each for each in side}


def _doubt(limits: QuoteLimits | None, isin: str, file: Instruments) -> str | None:
    if limits:
        return limits.error.message if limits.error else None
    unreadable = (row for row in file.skipped if row.isin == isin)
    return next((f"{file.file}:{row.line}: {row.reason}" for row in unreadable), None)


def _compared(limits: QuoteLimits, are_published: bool) -> dict[str, object]:
    """Only the exchange's files all have the same fields beside the two limits."""
    size = limits.min_quote_size
    figures: dict[str, object] = {
        SPREAD: limits.max_spread,
        SIZE: None if size is None else size.number,
    }
    if are_published:
        figures |= {
            "stressed_spread": limits.stressed_spread,
            _DIVERGENCE: limits.max_size_divergence,
            CLASS: limits.instrument.get(CLASS),
            "member_roles": " ".join(limits.member_roles),
            "status": limits.instrument.status or "active",
        }
    return figures


def _text(figure: object) -> str:
    if isinstance(figure, Quantity):
        return describe(figure)
    return "none" if figure in (None, "") else str(figure)


def _summary(limits: QuoteLimits | None) -> str:
    if limits is None:
        return ""
    spread, size = _compared(limits, are_published=False).values()
    return f"spread {_text(spread)}, size {_text(size)}"


def _first_ticks_apart(was: QuoteLimits, now: QuoteLimits) -> tuple[str, str]:
    """Each side's tick at the lowest price at which the two tables differ."""
    tables = [each.instrument.tick_table for each in (was, now)]
    old, new = (table.ticks if table else {} for table in tables)
    apart = [low for low in old.keys() | new.keys() if old.get(low) != new.get(low)]
    if not apart:
        old_band, new_band = (f"band {_text(table and table.band)}" for table in tables)
        return old_band, new_band
    price = min(apart)

    def tick(ticks: Mapping[Decimal, Decimal]) -> str:
        lows = [low for low in ticks if low <= price]
        return f"{ticks[max(lows)]} at a price of {price}" if lows else "none"

    return tick(old), tick(new)
