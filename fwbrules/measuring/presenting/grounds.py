"""What a measurement rests on, as it stands above and below the figures."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.measuring.columns import reasons
from fwbrules.measuring.gaps import REMEDIES
from fwbrules.measuring.needs import tests_of
from fwbrules.measuring.periods import Day, Month
from fwbrules.measuring.presenting.wording import (
    FEW,
    plain,
    title,
    voice_of,
)
from fwbrules.measuring.results import Performance
from fwbrules.measuring.thresholds import waiver
from fwbrules.model.change import Change
from fwbrules.plurals import counted, some
from fwbrules.prose.document import Block, Group, Heading, Inline, Items, Styled
from fwbrules.release import __version__
from fwbrules.values.literals import Unknown

_OUTCOMES = {True: "met", False: "not met", None: "undetermined"}


def in_words(lines: Iterable[str], book: Book) -> list[str]:
    """Each with the title of every rule and input that it names."""
    return [voice_of(book).note(line) for line in lines]


def waivers(months: Sequence[Month]) -> Iterator[str]:
    concerned = defaultdict(list)
    for month in months:
        found = (waiver(month.rules, month.terms, rule) for rule in tests_of(month))
        for rule in dict.fromkeys(filter(None, found)):
            text = month.rules[rule]
            line = f"Waiver: {text.title} [{text.citation}]. {text.note or ''}"
            concerned[line.strip()].append(month.isin)
    for line, isins in concerned.items():
        yield line if len(isins) == len(months) else f"{line} ({some(isins, FEW)})"


def suppositions(book: Book, days: Sequence[Day] = ()) -> Iterator[str]:
    """What stands above the figures if they are not those under the rules in force."""
    for draft in (change for change in book.changes if change.draft):
        yield (
            f"What-if: measured under the draft “{draft.source.title}” ({draft.place.file}), "
            "which is not in force."
        )
        rules = max(days, key=lambda day: day.date).rules if days else None
        if rules and not (
            draft.is_known(rules.known_on) and draft.effective.start(rules.events) <= rules.on
        ):
            yield "It does not apply on these days, so it moves no figure."
            continue
        if rules and (extent := _extent(draft, rules, sorted({day.date for day in days}))):
            yield extent
        supplied = defaultdict(set)
        for listing, rules in {day.listing: day.rules for day in days}.items():
            for name in (n for n, v in listing.inputs.items() if not isinstance(v, Unknown)):
                if name in rules and draft.rules.keys() & {name, *rules.dependencies(name)}:
                    supplied[name].add(listing.isin)
        for name, isins in supplied.items():
            who = some(sorted(isins), FEW)
            what = voice_of(book).last_texts[name].title
            yield f"The draft does not move “{what}” where the instrument file supplies it: {who}."


def _extent(draft: Change, rules: Rules, dates: Sequence[date]) -> str | None:
    """What keeps a draft from covering all the measured days, if anything does."""
    event = draft.effective.event
    if event and event not in rules.events:
        return (
            f"It is awaiting the event “{plain(event)}”, so each answer that it could change is "
            f"undetermined. Give the event's day as --event {event}=DATE."
        )
    start = draft.effective.start(rules.events)
    if start <= dates[0]:
        return None
    covered = sum(day >= start for day in dates)
    return (
        f"It starts on {start}, so it covers only {covered:,} of the {counted(len(dates), 'day')} "
        "measured. A month's own thresholds are those of its last day."
    )


def of_the_firm(months: Sequence[Month], *sides: Performance) -> Iterator[Inline]:
    """A section's waivers, and the verdict on the firm under each side."""
    yield from (Styled(line, "warning") for line in waivers(months))
    if (obligation := months[0].obligation).one_instrument_suffices:
        outcomes = dict.fromkeys(_OUTCOMES[each.firm_verdict(months[0])] for each in sides)
        duty = f"The firm's duty, for which one instrument suffices [{obligation.citation}]"
        yield f"{duty}: {' → '.join(outcomes)}"


def notes(
    months: Sequence[Month], *, for_page: bool = False, for_issuer: bool = False
) -> Iterator[str]:
    """Each reason for an empty answer, each exclusion and each caveat, once.

    A page names only the first few of the gaps that have one code, and each rule by its title.
    """
    concerned: dict[str | Caveat, dict[str, None]] = defaultdict(dict)
    for month in months:
        private = month.private if for_issuer else frozenset()
        found: list[str | Caveat] = [f"undetermined: {why}" for why in reasons(month, private)]
        found += (f"excused: {excuse}" for excuse in month.excuses)
        found += (caveat for caveat in month.caveats if caveat.rule not in private)
        for note in found:
            concerned[note][month.isin] = None
    everyone = len({month.isin for month in months})
    gaps = Counter[str]()
    for note, isins in concerned.items():
        if for_page and isinstance(note, Caveat) and note.code in REMEDIES:
            gaps[note.code] += 1
            if gaps[note.code] > FEW:
                continue
        if isinstance(note, str):
            text = note
        else:
            text = caveat_in_words(note, months[-1]) if for_page else f"Caveat, {note}"
        yield text if len(isins) == everyone else f"{text} ({some([*isins], FEW)})"
    for code, count in gaps.items():
        if count > FEW:
            yield f"Caveat, {plain(code)}: {count - FEW:,} more like those above"


def caveat_in_words(caveat: Caveat, month: Month) -> str:
    """For the reader of a page, who knows no code and no rule's id."""
    if caveat.reading and caveat.rule:
        return f"A reading, in “{title(month, caveat.rule)}”: {caveat.reading}"
    return f"Caveat, {plain(caveat.code)}: {caveat.text}"


def readings(performance: Performance) -> Iterator[str]:
    """What the book says of the way in which it measures, each note once."""
    obligations = {month.obligation: None for month in performance.months}
    citations = defaultdict(list)
    for each in obligations:
        citations[each.note].append(f"{each.title} [{each.citation}]")
    for note, measured in citations.items():
        yield f"Measured: {'; '.join(dict.fromkeys(measured))}. {note or ''}".strip()


def method(*sides: Performance) -> Iterator[str]:
    """What was measured, with its citation, and by which rules."""
    yield from readings(sides[-1])
    prints = (", ".join(dict.fromkeys(day.fingerprint for day in each.days)) for each in sides)
    book = f"the book “{sides[0].book.title}”, fingerprint {' → '.join(prints)}"
    yield f"Measured by fwbrules {__version__} under {book}."


def closing(
    *sides: Performance, first: Iterable[str] = (), for_issuer: bool = False
) -> Iterator[Block]:
    """The end of a page: its notes, after any that come `first`, and what it rests on."""
    months = [month for each in sides for month in each.months]
    found = notes(months, for_page=True, for_issuer=for_issuer)
    listed = in_words(dict.fromkeys([*first, *found]), sides[-1].book)
    blocks: list[Block] = [Heading(2, "Notes"), Items(listed)] if listed else []
    yield Group("section", {"class": "notes"}, [*blocks, " ".join(method(*sides))])
