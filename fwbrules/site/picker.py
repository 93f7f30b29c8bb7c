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
<form class="fwb-picker" data-starts="{starts}" data-search-exclude="true" hidden>
<label>Rules in force on <input type="date" name="on" max="9999-12-31"></label>
<button type="button" name="earlier" title="The version before this one">‹ Earlier</button>
<button type="button" name="later" title="The version after this one">Later ›</button>
<button type="button" name="latest" title="The latest version">Latest</button>
<output></output>
</form>
<noscript data-search-exclude="true"><p>The date picker needs JavaScript. Without it, every \
version shows with its days, the latest first.</p></noscript>"""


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
    if book.drafts:
        yield Days(), (DRAFT, " These pages show the book with a draft laid on top.")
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
        text = f"The text may be out of date {gap.extent}. {gap.note}"
        days = Days(gap.first, gap.last)
        if gap.last == date.max:  # it may say that the latest version, shown first, was replaced
            days = Days(min(gap.first, edition.spans[-1].days.first))
        yield days, (Mark("Gap", "caveat"), " ", text)
    if (verified := book.verified_through) and verified != date.max:
        text = f"The book was checked through {verified}. A later amendment would be missing."
        yield Days(verified + _DAY), (Mark("Beyond verified", "caveat"), " ", text)
    for days, count, _ in runs(
        edition.spans,
        lambda rules: sum(rules.absent[n].kind == "pending" for n in names if n not in rules),
    ):
        if count:
            text = (
                f" {str(days).capitalize()}, the text of {counted(count, 'rule')} here depends on "
            )
            yield days, (AWAITING, text, AN_EVENT, ".")
