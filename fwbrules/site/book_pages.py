"""The pages of one book."""

from collections.abc import Iterator, Mapping, Sequence

from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules
from fwbrules.prose.document import (
    Block,
    Grid,
    Group,
    Heading,
    Items,
    Link,
    Mark,
    Markdown,
    Paragraph,
)
from fwbrules.site.amendments import amendment_pages
from fwbrules.site.coverage import limits_page
from fwbrules.site.days import Days, runs
from fwbrules.site.edition import HISTORY, LIMITS, OVERVIEW, Edition, glossary, linked
from fwbrules.site.history_chart import timeline
from fwbrules.site.page import (
    DISCLAIMER,
    DRAFT,
    READING,
    UNKNOWN,
    UNSEARCHED,
    Page,
    Section,
    marked,
    small,
)
from fwbrules.site.picker import before_the_book, picker
from fwbrules.site.role_sheets import glance_page
from fwbrules.site.rule_details import details, versions
from fwbrules.site.rule_text import rule_text

_LEGEND: list[Block] = [
    Markdown(
        "In a sentence, *italics* are facts of your case, a link is another rule, and **bold** is "
        "a figure as in force on the picked day. Square brackets group what belongs together."
    ),
    (
        (READING, " marks what the sources do not state and the book infers. "),
        (UNKNOWN, " marks what they leave open. "),
        (Link("Readings and limits", LIMITS), " lists them all."),
    ),
]


def book_pages(
    book: Book, events: Mapping[str, Day] | None = None, known_on: Day | None = None
) -> list[Page | Section]:
    """The overview, a page for each topic and role, the limits, and the amendments.

    >>> import fwbrules
    >>> overview, first_topic, *_ = book_pages(fwbrules.load("xetra"))
    >>> first_topic.path
    'quote-parameters.md'
    """
    edition = Edition(book, events, known_on)
    glances = [glance_page(edition, role) for role in edition.role_pages]
    return [
        _overview(edition),
        *(_topic(edition, topic, names) for topic, names in edition.topics.items()),
        *[Section("At a glance", glances)] * bool(glances),
        limits_page(edition),
        Section("Amendments", amendment_pages(edition)),
    ]


def _overview(edition: Edition) -> Page:
    book = edition.book
    contents = runs(edition.spans, lambda rules: _contents(edition, rules))
    blocks: list[Block] = [
        Heading(1, book.title),
        book.note or "",
        *picker(edition, sorted(book.rule_names)),
        Items([Link(*page) for page in edition.role_pages.values()]),
        Heading(2, "Topics"),
        Group("nav", UNSEARCHED, [days.part([grid]) for days, grid, _ in contents]),
        _nothing(edition),
        Heading(2, "Timeline"),
        timeline(edition),
        (
            "Each source has a page that shows what it changed: ",
            Link("all amendments", HISTORY),
            ".",
        ),
        Heading(2, "How to read the rules"),
        *_LEGEND,
        DISCLAIMER,
    ]
    return Page(OVERVIEW, book.title, blocks)


def _contents(edition: Edition, rules: Rules) -> Grid:
    rows = []
    for topic, names in edition.topics.items():
        states = ["in force" if name in rules else rules.absent[name].label for name in names]
        counts = sorted(set(states), key=lambda state: (state != "in force", state))
        summary = ", ".join(
            f"{states.count(state)} {'with ' * state.startswith('no ')}{state}" for state in counts
        )
        drafted = any(c.draft and {*c.rules, *c.repeals} & {*names} for c in edition.book.changes)
        rows.append((Link(topic, edition.topic_pages[topic]), marked(summary, DRAFT, drafted)))
    return Grid(["Topic", "Rules"], rows)


def _topic(edition: Edition, topic: str, names: Sequence[str]) -> Page:
    sections = (part for name in names for part in _rule(edition, name))
    book = Group("div", {"class": "fwb-printed"}, [edition.book.title])
    title = "Draft: " * edition.drafted.issuperset(names) + topic
    introduction = linked(edition, edition.words.topics.get(topic, {}).get("introduction", ""))
    blocks = [Heading(1, title), book, introduction, *picker(edition, names), *sections]
    return Page(edition.topic_pages[topic], title, [*blocks, *glossary(edition, blocks)])


def _rule(edition: Edition, name: str) -> Iterator[Block]:
    """A part for each run of days on which the rule, with its thresholds, reads the same."""
    yield Heading(2, "Draft: " * (name in edition.drafted) + edition.last_text(name).title, name)
    texts = runs(edition.spans, lambda rules: list(rule_text(edition, rules, name)))
    stated = (days for days, _, spans in texts if name in spans[0].rules)
    searched = next(stated, texts[0][0])
    for days, text, spans in texts:
        label = "" if days == Days() else Paragraph(f"As shown here {days}", ["fwb-days"])
        below = runs(spans, lambda rules: details(edition, rules, name))
        folds = (some.part(more, len(below) > 1) for some, more, _ in below if more)
        attributes = {"class": "fwb-text"} | ({} if days == searched else UNSEARCHED)
        yield days.only([label, *text, *folds], attributes, "section")
    yield _nothing(edition)
    yield versions(edition, name)


def _nothing(edition: Edition) -> Block:
    early = before_the_book(edition)
    text = Mark("No text", "absent"), " ", small("The book begins after this day.")
    return early.only([text], {"hidden": "hidden"} | UNSEARCHED, "section") if early else ""
