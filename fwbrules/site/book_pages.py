"""The pages of one book."""

from collections.abc import Iterator, Mapping, Sequence

from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules
from fwbrules.prose.markup import escape, table
from fwbrules.site.amendments import amendment_pages
from fwbrules.site.coverage import limits_page
from fwbrules.site.details import details, versions
from fwbrules.site.edition import HISTORY, LIMITS, OVERVIEW, Edition
from fwbrules.site.history_chart import timeline
from fwbrules.site.page import (
    DISCLAIMER,
    READING,
    UNKNOWN,
    Page,
    Section,
    blocks,
    element,
    mark,
    small,
)
from fwbrules.site.picker import before_the_book, picker
from fwbrules.site.spans import Days, runs
from fwbrules.site.statement import statement

_UNSEARCHED = 'data-search-exclude="true"'


def book_pages(book: Book, events: Mapping[str, Day] | None = None) -> list[Page | Section]:
    """The overview, a page for each topic, the limits, and the amendments.

    >>> import fwbrules
    >>> overview, first_topic, *_ = book_pages(fwbrules.load("xetra"))
    >>> first_topic.path
    'quote-parameters.md'
    """
    edition = Edition(book, events)
    return [
        _overview(edition),
        *(_topic(edition, topic, names) for topic, names in book.topics.items()),
        limits_page(edition),
        Section("Amendments", amendment_pages(edition)),
    ]


def _overview(edition: Edition) -> Page:
    book = edition.book
    contents = runs(edition.spans, lambda rules: _contents(edition, rules))
    markdown = blocks(
        f"# {escape(book.title)}",
        escape(book.note or ""),
        picker(edition, sorted(book.rule_names)),
        "## Topics",
        element("nav", _UNSEARCHED, blocks(*(_labelled(days, text) for days, text, _ in contents))),
        _nothing(edition),
        "## Timeline",
        timeline(edition),
        f"Each [amendment]({HISTORY}) has a page that shows what it changed.",
        "## How to read the rules",
        "In a sentence, *italics* are facts of your case, a link is another rule, and **bold** is "
        "a figure as in force on the picked day. Square brackets group what belongs together.",
        f"{READING} marks what the sources do not state and the book infers. {UNKNOWN} marks what "
        f"they leave open. [Readings and limits]({LIMITS}) lists them all.",
        DISCLAIMER,
    )
    return Page(OVERVIEW, book.title, markdown)


def _contents(edition: Edition, rules: Rules) -> str:
    rows = []
    for topic, names in edition.book.topics.items():
        states = ["in force" if name in rules else rules.absent[name].label for name in names]
        counts = sorted(set(states), key=lambda state: (state != "in force", state))
        summary = ", ".join(
            f"{states.count(state)} {'with ' * state.startswith('no ')}{state}" for state in counts
        )
        rows.append([f"[{escape(topic)}]({edition.topic_pages[topic]})", summary])
    return table(["Topic", "Rules"], rows)


def _topic(edition: Edition, topic: str, names: Sequence[str]) -> Page:
    sections = (part for name in names for part in _rule(edition, name))
    book = element("div", 'class="fwb-printed"', escape(edition.book.title))
    markdown = blocks(f"# {escape(topic)}", book, picker(edition, names), *sections)
    return Page(edition.topic_pages[topic], topic, markdown, "first")


def _rule(edition: Edition, name: str) -> Iterator[str | None]:
    """A part for each run of days on which the rule, with its thresholds, reads the same."""
    yield f"## {escape(edition.last_text(name).title)} {{#{name}}}"
    texts = runs(edition.spans, lambda rules: statement(edition, rules, name))
    stated = (days for days, _, spans in texts if name in spans[0].rules)
    searched = next(stated, texts[0][0])
    for days, text, spans in texts:
        below = runs(spans, lambda rules: details(edition, rules, name))
        content = blocks(
            None if days == Days() else f"As shown here {days}\n{{.fwb-days}}",
            text,
            *(_labelled(part, more, len(below) > 1) for part, more, _ in below if more),
        )
        attributes = 'class="fwb-text"' + f" {_UNSEARCHED}" * (days != searched)
        yield days.only(content, attributes, "section")
    yield _nothing(edition)
    yield versions(edition, name)


def _labelled(days: Days, markdown: str, needs_label: bool = True) -> str:
    """A dated part whose days need saying only where no picker chooses among the parts."""
    label = f"{str(days).capitalize()}\n{{.fwb-days .fwb-unpicked}}" if needs_label else None
    return days.only(blocks(label, markdown), 'class="fwb-part"')


def _nothing(edition: Edition) -> str | None:
    early = before_the_book(edition)
    text = f"{mark('No text', 'absent')} {small('The book begins after this day.')}"
    return early.only(text, f'hidden="hidden" {_UNSEARCHED}', "section") if early else None
