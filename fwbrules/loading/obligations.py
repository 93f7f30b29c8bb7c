"""A change's obligations, a book's settings for measuring, and the names that they get wrong."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from fwbrules.errors import RulebookError, suggestion
from fwbrules.loading.nodes import Fields, Scalar
from fwbrules.model.bodies import Grounds
from fwbrules.model.change import Change, Repeal
from fwbrules.model.contents import Contents
from fwbrules.model.obligation import (
    FIGURES,
    MONTH_FIGURES,
    NO_SETTINGS,
    Assessment,
    AuctionTest,
    Feed,
    MeasuringSettings,
    Obligation,
    Session,
)
from fwbrules.model.source import Citation, Place, Source
from fwbrules.values.frozen import FrozenDict


def read_obligation(name: Scalar, node: Fields, source: Source, change: Fields) -> Obligation:
    basis = node.text("basis") or "stated"
    binds = node.get("binds", change.get("binds"))
    headings = node.get("headings", Fields())
    return Obligation(
        id=str(name),
        title=node.text("title") or "",
        grounds=Grounds(Citation(source, node.text("cite") or ""), basis, node.text("note")),
        binds=_roles(binds),
        valid=str(node["valid"]),
        counts=node.text("counts"),
        applies=node.text("applies"),
        start=node.text("from"),
        end=node.text("to"),
        spread_limit=node.text("spread_limit"),
        auction=_auction_test(node["auction"]) if "auction" in node else None,
        one_instrument_suffices=node.flag("one_instrument_suffices"),
        day=_assessment(node.get("day", Fields())),
        month=_assessment(node.get("month", Fields())),
        headings=FrozenDict({str(key): headings.text(key) or "" for key in headings}),
        for_issuer=tuple(map(str, node.get("for_issuer", ()))),
        place=name.place,
        written=node,
    )


def _roles(binds: str | Sequence[str] | None) -> tuple[str, ...] | None:
    if binds is None:
        return None
    return (str(binds),) if isinstance(binds, str) else tuple(map(str, binds))


def _auction_test(node: Fields) -> AuctionTest:
    return AuctionTest(str(node["valid"]), str(node["held"]), node.text("delay"))


def _assessment(node: Fields) -> Assessment:
    inputs = {str(name): _feed(name, feed) for name, feed in node.get("inputs", {}).items()}
    return Assessment(
        inputs=FrozenDict(inputs),
        answers=tuple(map(str, node.get("answers", ()))),
        incentives=tuple(map(str, node.get("incentives", ()))),
    )


def _feed(name: Scalar, node: Fields | Scalar) -> Feed:
    if not isinstance(node, Fields):
        return Feed(str(node), None, name.place)
    ((key, figure),) = node.items()
    aggregate: Any = str(key)
    return Feed(str(figure), aggregate, name.place)


def read_settings(book: Fields) -> MeasuringSettings:
    if "measuring" not in book:
        return NO_SETTINGS
    node = book["measuring"]
    timetable = tuple(
        Session(str(each["phase"]), str(each["from"]), str(each["to"]), each.place)
        for each in node.get("timetable", ())
    )
    place = book.key("measuring").place
    return MeasuringSettings(timetable, node.text("stressed"), node.text("excused"), place)


def with_repeals_sorted(changes: Sequence[Change]) -> list[Change]:
    """One key repeals both rules and obligations, and only the whole book tells which is which."""
    obligations = {name for change in changes for name in change.obligations}
    found = []
    for change in changes:
        if ended := {name: each for name, each in change.repeals.items() if name in obligations}:
            rules = {name: each for name, each in change.repeals.items() if name not in ended}
            repeals, repealed = FrozenDict(rules), FrozenDict(ended)
            found.append(replace(change, repeals=repeals, repealed_obligations=repealed))
        else:
            found.append(change)
    return found


def obligation_faults(book: Contents, unread: Collection[str]) -> Iterator[RulebookError]:
    """Rules, inputs, roles and figures that do not exist. `unread` names what had a fault."""
    rules, inputs = book.rule_names.union(unread), book.input_names.union(unread)
    settings = book.measuring
    for key, rule, _, place in settings.mentions():
        yield from _unknown(f"measuring.{key}", "rule", rule, rules, place)
    if settings.stressed and settings.place:
        yield from _unknown(
            "measuring.stressed", "input", settings.stressed, inputs, settings.place
        )
    yield from _stated_twice(book)
    for obligation in (each for change in book.changes for each in change.obligations.values()):
        name = obligation.id
        if name in rules:
            yield obligation.place.fault(f"the obligation {name} has the id of a rule")
        for key, rule, _, place in obligation.mentions():
            yield from _unknown(f"{name}.{key}", "rule", rule, rules, place)
        for role in obligation.binds or ():
            place = obligation.place_of("binds")
            yield from _unknown(f"{name}.binds", "role", role, book.written_roles, place)
        if auction := obligation.auction:
            for given in filter(None, (auction.held, auction.delay)):
                place = obligation.place_of("auction")
                yield from _unknown(f"{name}.auction", "input", given, inputs, place)
        yield from _feed_faults(obligation, inputs)
        day, month = obligation.day, obligation.month
        shown = {*day.inputs, *day.asked, *month.inputs, *month.asked}
        for heading in obligation.headings:
            place = obligation.place_of("headings")
            yield from _unknown(f"{name}.headings", "input or answer", heading, shown, place)
        for rule in obligation.for_issuer:
            place = obligation.place_of("for_issuer")
            yield from _unknown(
                f"{name}.for_issuer", "answer of the month", rule, month.asked, place
            )


def _feed_faults(obligation: Obligation, inputs: Collection[str]) -> Iterator[RulebookError]:
    for period, assessment in (("day", obligation.day), ("month", obligation.month)):
        for given, feed in assessment.inputs.items():
            key = f"{obligation.id}.{period}.inputs"
            yield from _unknown(key, "input", given, inputs, feed.place)
            known: Collection[str]
            if feed.aggregate == "count":
                what, known = "answer of the day", obligation.day.asked
            elif feed.aggregate:
                what, known = "figure or answer of the day", {*FIGURES, *obligation.day.asked}
            else:
                what, known = "figure", FIGURES if period == "day" else MONTH_FIGURES
            yield from _unknown(key, what, feed.name, known, feed.place)


def _unknown(
    key: str, what: str, name: str, known: Collection[str], place: Place
) -> Iterator[RulebookError]:
    if name not in known:
        yield place.fault(f"{key} names the unknown {what} '{name}'{suggestion(name, known)}")


def _stated_twice(book: Contents) -> Iterator[RulebookError]:
    seen: dict[object, Place] = {}
    for change in book.changes:
        touched: list[tuple[str, Obligation | Repeal]]
        touched = [*change.obligations.items(), *change.repealed_obligations.items()]
        for name, stated in touched:
            key = name, change.effective, change.outside, change.draft
            if key in seen and not change.corrects:
                message = f"two changes to {name} on one day ({change.effective})"
                yield stated.place.fault(f"{message}; the other is at {seen[key]}")
            seen[key] = stated.place
