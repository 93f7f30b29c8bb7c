"""The pages of one book."""

from collections import Counter
from collections.abc import Iterator, Sequence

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
from fwbrules.site.edition import HISTORY, LIMITS, OVERVIEW, Edition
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
from fwbrules.site.role_sheets import role_sheet
from fwbrules.site.rule_details import details, text_history
from fwbrules.site.rule_text import rule_text
from fwbrules.site.words import glossary, linked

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


def book_pages(edition: Edition) -> list[Page | Section]:
    """The overview, a page for each topic and role, the limits, and the amendments.

    >>> import fwbrules
    >>> overview, first_topic, *_ = book_pages(Edition(fwbrules.load("xetra")))
    >>> first_topic.path
    'quote-parameters.md'
    """
    entries: list[Page | Section] = [_overview(edition)]
    entries += (_topic(edition, topic, names) for topic, names in edition.topics.items())
    if sheets := [role_sheet(edition, role) for role in edition.role_pages]:
        entries.append(Section("At a glance", sheets))
    return [*entries, limits_page(edition), Section("Amendments", amendment_pages(edition))]


def _overview(edition: Edition) -> Page:
    book = edition.book
    contents = runs(edition.versions, lambda rules: _contents(edition, rules))
    blocks: list[Block] = [
        Heading(1, book.title),
        book.note or "",
        *picker(edition, sorted(book.rule_names)),
        Items([Link(*page) for page in edition.role_pages.values()]),
        Heading(2, "Topics"),
        Group("nav", UNSEARCHED, [days.part([grid]) for days, grid, _ in contents]),
        _no_text_yet(edition),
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
    """Each topic, with how many of its rules are in force and why the others are not."""
    drafts = [change for change in edition.book.changes if change.draft]
    drafted = {name for change in drafts for name in (*change.rules, *change.repeals)}
    rows = []
    for topic, names in edition.topics.items():
        states = Counter("in force" if n in rules else rules.absent[n].label for n in names)
        counts = []
        for state in sorted(states, key=lambda state: (state != "in force", state)):
            words = f"with {state}" if state.startswith("no ") else state
            counts.append(f"{states[state]} {words}")
        summary = marked(", ".join(counts), DRAFT, not drafted.isdisjoint(names))
        rows.append((Link(topic, edition.topic_pages[topic]), summary))
    return Grid(["Topic", "Rules"], rows)


def _topic(edition: Edition, topic: str, names: Sequence[str]) -> Page:
    title = f"Draft: {topic}" if edition.drafted.issuperset(names) else topic
    blocks: list[Block] = [
        Heading(1, title),
        Group("div", {"class": "fwb-printed"}, [edition.book.title]),
        linked(edition, edition.words.topics.get(topic, {}).get("introduction", "")),
        *picker(edition, names),
    ]
    for name in names:
        blocks += _rule(edition, name)
    return Page(edition.topic_pages[topic], title, [*blocks, *glossary(edition, blocks)])


def _rule(edition: Edition, name: str) -> Iterator[Block]:
    """A part for each run of days on which the rule, with its thresholds, reads the same."""
    title = edition.last_text(name).title
    yield Heading(2, f"Draft: {title}" if name in edition.drafted else title, name)
    texts = runs(edition.versions, lambda rules: list(rule_text(edition, rules, name)))
    stated = (days for days, _, versions in texts if name in versions[0].rules)
    searched = next(stated, texts[0][0])
    for days, text, versions in texts:
        label = "" if days == Days() else Paragraph(f"As shown here {days}", ["fwb-days"])
        # The folds below a text can change within its days, as when a rule that it reads does.
        below = runs(versions, lambda rules: details(edition, rules, name))
        folds = [some.part(blocks, len(below) > 1) for some, blocks, _ in below if blocks]
        attributes = {"class": "fwb-text"}
        if days != searched:
            attributes |= UNSEARCHED
        yield days.only([label, *text, *folds], attributes, "section")
    yield _no_text_yet(edition)
    yield text_history(edition, name)


def _no_text_yet(edition: Edition) -> Block:
    """What shows on a day before the book begins."""
    early = before_the_book(edition)
    if not early:
        return ""
    text = Mark("No text", "absent"), " ", small("The book begins after this day.")
    return early.only([text], {"hidden": "hidden"} | UNSEARCHED, "section")
