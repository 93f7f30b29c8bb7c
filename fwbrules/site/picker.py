"""The date picker, and what must be said of a day as a whole."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from fwbrules.plurals import counted
from fwbrules.prose.document import Block, Group, Html, Inline, Mark
from fwbrules.site.edition import AN_EVENT, AWAITING, Edition
from fwbrules.site.page import DRAFT, UNSEARCHED
from fwbrules.site.spans import Days, runs

_DAY = timedelta(days=1)
_FORM = """\
<form class="fwb-picker" data-starts="{starts}" data-search-exclude="true" autocomplete="off" \
hidden><div>
<label><span>Rules in force on</span> <input type="date" name="on" max="9999-12-31"></label>
<button type="button" name="earlier" title="Before this page last changed">‹ Earlier</button>
<button type="button" name="later" title="The next change of this page">Later ›</button>
<button type="button" name="latest" title="The latest version">Latest</button>
</div><output></output></form>
<noscript data-search-exclude="true"><p>The date picker needs JavaScript. Without it, every \
version shows with its days, the latest first.</p></noscript>
<script src="rulebook.js" data-search-exclude="true"></script>"""


def before_the_book(edition: Edition) -> Days | None:
    first = edition.spans[0].days.first
    return None if first == date.min else Days(last=first - _DAY)


def picker(edition: Edition, names: Sequence[str]) -> Iterator[Block]:
    """The picker and the day's notices, for a page that shows the rules `names`."""
    yield Html(_FORM.format(starts=" ".join(str(span.days.first) for span in edition.spans)))
    notices = [
        days.only([text], {"class": "fwb-notice"}) for days, text in _notices(edition, names)
    ]
    if notices:
        yield Group("aside", UNSEARCHED, notices)


def _notices(edition: Edition, names: Sequence[str]) -> Iterator[tuple[Days, Inline]]:
    book = edition.book
    for title in dict.fromkeys(change.source.title for change in book.changes if change.draft):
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
    for gap in (gap for gap in book.gaps if not gap.rules or set(gap.rules) & set(names)):
        text = f"The book has a gap {edition.extent(gap)}. {gap.note}"
        yield Days(gap.first, gap.last), (Mark("May be out of date", "caveat"), " ", text)
    if (verified := book.verified_through) and verified != date.max:
        mark = Mark(f"Verified through {verified}", "caveat")
        yield Days(verified + _DAY), (mark, " A later amendment would be missing.")
    for days, count, _ in runs(
        edition.spans,
        lambda rules: sum(rules.absent[n].kind == "pending" for n in names if n not in rules),
    ):
        if count:
            text = (
                f" {str(days).capitalize()}, the text of {counted(count, 'rule')} here depends on "
            )
            yield days, (AWAITING, text, AN_EVENT, ".")
