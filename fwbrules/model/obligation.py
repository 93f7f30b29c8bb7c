"""Obligations: what is measured in a firm's quotes, and which rules are put to the figures."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from fwbrules.model.bodies import Grounds
from fwbrules.model.source import Citation, Place
from fwbrules.values.frozen import FrozenDict

QUOTE_INPUTS = ("bid", "ask", "bid_size", "ask_size")
"""The inputs that every row of a quote log fills."""
TRADING_DAY = "trading_day"
"""The input that is given the day being measured, in any rule that reads it."""


class Measurable(NamedTuple):
    """A figure that measuring gives.

    `unit` is `s`, `%`, `money`, `shares`, `count` or `yes/no`.
    """

    title: str
    unit: str


FIGURES: Mapping[str, Measurable] = FrozenDict(
    {
        "effective_trading_time": Measurable("time measured", "s"),
        "quoting_time": Measurable("time with a valid quote", "s"),
        "continuous_rate": Measurable("share of the time with a valid quote", "%"),
        "spread_percent": Measurable("mean spread in per cent of the bid", "%"),
        "spread_absolute": Measurable("mean spread", "money"),
        "spread_ratio": Measurable("mean spread as a share of its limit", "%"),
        "average_bid_size": Measurable("mean bid size", "shares"),
        "average_ask_size": Measurable("mean ask size", "shares"),
        "auctions": Measurable("number of scheduled auctions", "count"),
        "auctions_quoted": Measurable("number of scheduled auctions quoted", "count"),
        "auction_rate": Measurable("share of the scheduled auctions quoted", "%"),
        "opening_auctions": Measurable("number of opening auctions", "count"),
        "opening_auctions_quoted": Measurable("number of opening auctions quoted", "count"),
        "opening_auction_rate": Measurable("share of the opening auctions quoted", "%"),
        "volatility_interruptions": Measurable("number of volatility interruptions", "count"),
        "volatility_interruptions_quoted": Measurable(
            "number of volatility interruptions quoted", "count"
        ),
        "volatility_rate": Measurable("share of the volatility interruptions quoted", "%"),
        "stressed_time": Measurable("time measured in a stressed market", "s"),
        "stressed_quoting_time": Measurable("time with a valid quote in a stressed market", "s"),
        "stressed_rate": Measurable("share of the stressed time with a valid quote", "%"),
        "excused_time": Measurable("excused time", "s"),
        "traded_shares": Measurable("number of shares traded", "shares"),
        "passive_value": Measurable("value of the passive trades", "money"),
        "passive_share": Measurable("share of the market's passive value", "%"),
    }
)
"""Those of a day, which a month has too."""
MONTH_FIGURES: Mapping[str, Measurable] = FrozenDict(
    {
        **FIGURES,
        "whole_month": Measurable("whether the obligation held on every exchange day", "yes/no"),
    }
)


class Mention(NamedTuple):
    """A rule that is named under `key`, and the kind of answer that it must give."""

    key: str
    rule: str
    kind: Literal["yes/no", "time", "number", "any"]
    place: Place


class Feed(NamedTuple):
    """What an input is given: the figure `name`, or an aggregate of it over a month's days.

    In an aggregate, `name` may also be one of the day's answers.
    """

    name: str
    aggregate: Literal["mean", "sum", "count"] | None
    place: Place


@dataclass(frozen=True)
class Assessment:
    """The rules that are put to a day or to a month, and the figures that they are given."""

    inputs: Mapping[str, Feed] = FrozenDict()
    answers: tuple[str, ...] = ()
    incentives: tuple[str, ...] = ()
    """Yes/no rules that earn something. To miss one is no breach."""

    @property
    def asked(self) -> tuple[str, ...]:
        return (*self.answers, *self.incentives)

    def given_total(self, figure: str) -> list[str]:
        """The inputs that are given a figure as it is or as a sum, and not as a mean."""
        feeds = self.inputs.items()
        return [name for name, feed in feeds if feed.name == figure and feed.aggregate != "mean"]


class AuctionTest(NamedTuple):
    """The rule for taking part in an auction, and the two inputs that it is given."""

    valid: str
    held: str
    """Whether a valid quote stood at the price determination."""
    delay: str | None
    """The time from the start of the call until valid quotes stood without a break."""


@dataclass(frozen=True, eq=False, repr=False)
class Obligation:
    """An obligation to quote, as one change states it. It names rules, and holds no figure."""

    id: str
    title: str
    grounds: Grounds
    binds: tuple[str, ...] | None
    """The roles whose instruments are measured; None for all."""
    valid: str
    """The yes/no rule for a quote."""
    counts: str | None
    """The yes/no rule without which a row of the quotes or trades is ignored."""
    applies: str | None
    """The yes/no rule on the instrument's row."""
    start: str | None
    """The rule for the time of day from which it is measured, written as `from`."""
    end: str | None
    """The rule for the time of day up to which it is measured, written as `to`."""
    spread_limit: str | None
    """The rule against which `spread_ratio` is measured."""
    auction: AuctionTest | None
    one_instrument_suffices: bool
    """Whether the firm keeps it by keeping it in any one instrument."""
    day: Assessment
    month: Assessment
    headings: Mapping[str, str]
    """The answers and inputs that a reader is shown, in order, each with a short heading."""
    for_issuer: tuple[str, ...]
    """The answers, beside the verdicts, that may stand in a report which leaves the firm."""
    place: Place
    written: Mapping[str, Any]
    """Its YAML, every scalar as text."""

    @property
    def citation(self) -> Citation:
        return self.grounds.citation

    @property
    def basis(self) -> str:
        return self.grounds.basis

    @property
    def note(self) -> str | None:
        return self.grounds.note

    @property
    def filled(self) -> frozenset[str]:
        """The inputs that measuring gives, and which no instrument's row can supply."""
        names = {*QUOTE_INPUTS, TRADING_DAY, *self.day.inputs, *self.month.inputs}
        if self.auction:
            names.update(filter(None, (self.auction.held, self.auction.delay)))
        return frozenset(names)

    def mentions(self) -> Iterator[Mention]:
        """Each rule that it names."""

        def named(key: str, rule: str | None, kind: Any) -> Iterator[Mention]:
            if rule is not None:
                yield Mention(key, rule, kind, self.place_of(key.partition(".")[0]))

        yield from named("valid", self.valid, "yes/no")
        yield from named("counts", self.counts, "yes/no")
        yield from named("applies", self.applies, "yes/no")
        yield from named("from", self.start, "time")
        yield from named("to", self.end, "time")
        yield from named("spread_limit", self.spread_limit, "number")
        yield from named("auction.valid", self.auction.valid if self.auction else None, "yes/no")
        kinds = {
            feed.name: "yes/no" if feed.aggregate == "count" else "number"
            for feed in self.month.inputs.values()
            if feed.aggregate
        }
        for rule in self.day.answers:
            yield from named("day.answers", rule, kinds.get(rule, "any"))
        for rule in self.month.answers:
            yield from named("month.answers", rule, "any")
        for period, assessment in (("day", self.day), ("month", self.month)):
            for rule in assessment.incentives:
                yield from named(f"{period}.incentives", rule, "yes/no")

    def place_of(self, key: str) -> Place:
        """The line of one of its keys."""
        written = next((each for each in self.written if each == key), None)
        return getattr(written, "place", self.place)

    def __repr__(self) -> str:
        return f"<Obligation {self.id}: {self.citation}>"


class Session(NamedTuple):
    """A phase of the book's timetable, with the rules for the times of its start and end."""

    phase: str
    start: str
    end: str
    place: Place


@dataclass(frozen=True)
class MeasuringSettings:
    """What all of a book's obligations share: the key `measuring` of its `book.yaml`."""

    timetable: tuple[Session, ...] = ()
    """The phases that are assumed where no table gives them."""
    stressed: str | None = None
    """The input that is given the flag `stressed` of the phases."""
    excused: str | None = None
    """The yes/no rule by which suspended and excused time is left out."""
    place: Place | None = None

    def mentions(self) -> Iterator[Mention]:
        """Each rule that they name. An auction whose rule is not in force is not held."""
        for session in self.timetable:
            for rule in (session.start, session.end):
                yield Mention(f"timetable.{session.phase}", rule, "time", session.place)
        if self.excused and self.place:
            yield Mention("excused", self.excused, "yes/no", self.place)


NO_SETTINGS = MeasuringSettings()
