"""The date picker, and the notices that stand at the top of a page."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

from fwbrules.engine.rules import Rules
from fwbrules.model.change import Gap
from fwbrules.plurals import counted
from fwbrules.prose.document import Block, Group, Html, Inline, Mark, html
from fwbrules.site.days import Days, runs
from fwbrules.site.edition import AN_EVENT, AWAITING, Edition
from fwbrules.site.page import ADOPTED, DRAFT, UNSEARCHED, small

_DAY = timedelta(days=1)
_NOTICE = {"class": "fwb-notice"}
_NOT_THE_LATEST = Mark("Not today's rules", "caveat")
_FORM = Path(__file__).with_name("picker.html").read_text(encoding="utf-8").strip()


def _before_the_book(edition: Edition) -> Days | None:
    first = edition.versions[0].days.first
    return None if first == date.min else Days(last=first - _DAY)


def picker(edition: Edition, names: Sequence[str]) -> Iterator[Block]:
    """The picker and the day's notices, for a page that shows the rules `names`."""
    starts = " ".join(str(version.days.first) for version in edition.versions)
    yield Html(_FORM.format(starts=starts, zone=html.text(edition.book.timezone or "")))
    dated = [(Days(), text) for text in _of_the_edition(edition)]
    dated += _of_the_day(edition, names)
    if dated:
        yield Group("aside", UNSEARCHED, [days.only([text], _NOTICE) for days, text in dated])


def undated_notices(edition: Edition) -> Block:
    """For a page without a picker: what holds whatever the day."""
    texts = list(_of_the_edition(edition))
    texts += ((_NOT_THE_LATEST, " ", _gap_text(edition, gap)) for gap in _open_gaps(edition))
    if not texts:
        return ""
    return Group("aside", UNSEARCHED, [Group("div", _NOTICE, [text]) for text in texts])


def verification(edition: Edition) -> str:
    """How far the book was checked, and by whom if that was not its authors."""
    book = edition.book
    if not book.verified_through:
        return "It is not known up to which day the text is current."
    by = f" by {book.verified_by}" if book.verified_by else ""
    return f"The book was checked against its sources through {book.verified_through}{by}."


def _of_the_edition(edition: Edition) -> Iterator[Inline]:
    """How these pages differ from those of the book as it is published."""
    book = edition.book
    for title in edition.draft_titles:
        yield DRAFT, f" These pages show the book with a draft laid on top: {title}."
    for title in dict.fromkeys(change.source.title for change in book.adopted):
        yield ADOPTED, f" These pages take as law a change that the book itself lacks: {title}."
    if book.verified_by:
        yield verification(edition)
    if edition.known_on:
        yield f"These pages hold only the changes announced by {edition.known_on}."
    for event, day in edition.events.items():
        yield f"These pages take this to have happened on {day}: {book.events[event]}"


def _of_the_day(edition: Edition, names: Sequence[str]) -> Iterator[tuple[Days, Inline]]:
    book = edition.book
    if any(change.effective.kind == "unknown" for change in book.changes):
        text = "A text of this book bears no date, so it is not known whether it applied on a day."
        yield Days(), (Mark("Undated", "caveat"), " ", text)
    if early := _before_the_book(edition):
        text = f"The book has no text for any day before {early.last + _DAY}."
        yield early, (Mark("No text", "absent"), " ", text)
    for gap in book.gaps:
        if not gap.rules or set(gap.rules).intersection(names):
            mark = Mark("May be out of date", "caveat")
            yield Days(gap.first, gap.last), (mark, " ", _gap_text(edition, gap))
    first = edition.versions[0].days.first
    for gap in _open_gaps(edition):
        if first < gap.first:
            yield Days(first, gap.first - _DAY), (_NOT_THE_LATEST, " ", _gap_text(edition, gap))
    if book.verified_through and book.verified_through != date.max:
        mark = Mark(f"Verified through {book.verified_through}", "caveat")
        yield Days(book.verified_through + _DAY), (mark, " A later amendment would be missing.")
    for days, count, _ in runs(edition.versions, lambda rules: _count_awaiting(rules, names)):
        if count:
            text = (
                f" {str(days).capitalize()}, the text of {counted(count, 'rule')} here depends on "
            )
            yield days, (AWAITING, text, AN_EVENT, ".")


def _count_awaiting(rules: Rules, names: Sequence[str]) -> int:
    return sum(rules.absent[name].kind == "pending" for name in names if name in rules.absent)


def _open_gaps(edition: Edition) -> list[Gap]:
    """Those from which on the whole book is known to be out of date, as when it was replaced."""
    return [gap for gap in edition.book.gaps if gap.last == date.max and not gap.rules]


def _gap_text(edition: Edition, gap: Gap) -> str:
    return f"The book has a gap {edition.extent(gap)}. {edition.voice.note(gap.note)}"


def no_text_yet(edition: Edition) -> Block:
    """What shows on a day before the book begins."""
    early = _before_the_book(edition)
    if not early:
        return ""
    text = Mark("No text", "absent"), " ", small("The book begins after this day.")
    return early.only([text], {"hidden": "hidden"} | UNSEARCHED, "section")
