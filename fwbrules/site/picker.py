"""The date picker, and what must be said of a day as a whole."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

from fwbrules.plurals import counted
from fwbrules.prose.document import Block, Group, Html, Inline, Mark
from fwbrules.site.days import Days, runs
from fwbrules.site.edition import AN_EVENT, AWAITING, Edition
from fwbrules.site.page import DRAFT, UNSEARCHED

_DAY = timedelta(days=1)
_FORM = Path(__file__).with_name("picker.html").read_text(encoding="utf-8").strip()


def before_the_book(edition: Edition) -> Days | None:
    first = edition.versions[0].days.first
    return None if first == date.min else Days(last=first - _DAY)


def picker(edition: Edition, names: Sequence[str]) -> Iterator[Block]:
    """The picker and the day's notices, for a page that shows the rules `names`."""
    yield Html(
        _FORM.format(starts=" ".join(str(version.days.first) for version in edition.versions))
    )
    notices = [
        days.only([text], {"class": "fwb-notice"}) for days, text in _notices(edition, names)
    ]
    if notices:
        yield Group("aside", UNSEARCHED, notices)


def _notices(edition: Edition, names: Sequence[str]) -> Iterator[tuple[Days, Inline]]:
    book = edition.book
    for title in edition.draft_titles:
        yield Days(), (DRAFT, f" These pages show the book with a draft laid on top: {title}.")
    if edition.known_on:
        yield Days(), f"These pages hold only the changes announced by {edition.known_on}."
    for event, day in edition.events.items():
        yield Days(), f"These pages take this to have happened on {day}: {book.events[event]}"
    if any(change.effective.kind == "unknown" for change in book.changes):
        text = "A text of this book bears no date, so it is not known whether it applied on a day."
        yield Days(), (Mark("Undated", "caveat"), " ", text)
    if early := before_the_book(edition):
        text = f"The book has no text for any day before {early.last + _DAY}."
        yield early, (Mark("No text", "absent"), " ", text)
    for gap in book.gaps:
        if gap.rules and set(gap.rules).isdisjoint(names):
            continue
        text = f"The book has a gap {edition.extent(gap)}. {edition.voice.note(gap.note)}"
        yield Days(gap.first, gap.last), (Mark("May be out of date", "caveat"), " ", text)
    if (verified := book.verified_through) and verified != date.max:
        mark = Mark(f"Verified through {verified}", "caveat")
        yield Days(verified + _DAY), (mark, " A later amendment would be missing.")
    for days, count, _ in runs(
        edition.versions,
        lambda rules: sum(rules.absent[n].kind == "pending" for n in names if n not in rules),
    ):
        if count:
            text = (
                f" {str(days).capitalize()}, the text of {counted(count, 'rule')} here depends on "
            )
            yield days, (AWAITING, text, AN_EVENT, ".")
