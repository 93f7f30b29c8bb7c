"""The pages of one book."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fwbrules.engine.rules import Rules
from fwbrules.model.roles import Roles
from fwbrules.prose.document import (
    Block,
    Grid,
    Group,
    Heading,
    Items,
    Link,
    Markdown,
    joined,
)
from fwbrules.site.amendments import amendment_pages
from fwbrules.site.coverage import limits_page
from fwbrules.site.days import runs
from fwbrules.site.edition import HISTORY, LIMITS, MEASURED, OVERVIEW, TITLES, Edition
from fwbrules.site.history_chart import timeline
from fwbrules.site.obligations import obligations_page
from fwbrules.site.page import (
    DISCLAIMER,
    DRAFT,
    READING,
    UNKNOWN,
    UNSEARCHED,
    Page,
    Section,
    for_print,
    marked,
    small,
)
from fwbrules.site.picker import no_text_yet, picker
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
    """The overview, a page for each topic, the obligations, each role's sheet, the limits, and
    the amendments.

    >>> import fwbrules
    >>> overview, first_topic, *_ = book_pages(Edition(fwbrules.load("xetra")))
    >>> first_topic.path
    'quote-parameters.md'
    """
    entries: list[Page | Section] = [_overview(edition)]
    entries += (_topic(edition, topic, names) for topic, names in edition.topics.items())
    if edition.obligations:
        entries.append(obligations_page(edition))
    if sheets := [role_sheet(edition, role) for role in edition.role_pages]:
        entries.append(Section("At a glance", sheets))
    return [*entries, limits_page(edition), Section("Amendments", amendment_pages(edition))]


def _overview(edition: Edition) -> Page:
    book = edition.book
    shortcuts = list(edition.role_pages.values())
    if edition.obligations:
        shortcuts.append(Link(TITLES[MEASURED], MEASURED))
    contents = runs(edition.versions, lambda rules: _contents(edition, rules))
    blocks: list[Block] = [
        Heading(1, book.title),
        book.note or "",
        *picker(edition, sorted(book.rule_names)),
        Items(shortcuts),
        Heading(2, "Topics"),
        Group("nav", UNSEARCHED, [days.part([grid]) for days, grid, _ in contents]),
        no_text_yet(edition),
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
    title = edition.topic_titles[topic]
    blocks: list[Block] = [
        Heading(1, title),
        for_print(edition.book.title, title),
        linked(edition, edition.words.topics.get(topic, {}).get("introduction", "")),
        _sheets_of(edition, names),
        *picker(edition, names),
    ]
    for name in names:
        blocks += _rule(edition, name)
    return Page(edition.topic_pages[topic], title, [*blocks, *glossary(edition, blocks)])


def _sheets_of(edition: Edition, names: Sequence[str]) -> Block:
    """Links to the sheet of each role that one of these rules binds."""
    binds = Roles(edition.book).binds
    bound = {role for text, roles in binds.items() if text.id in names for role in roles or ()}
    links = [link for role, link in edition.role_pages.items() if role in bound]
    if not links:
        return ""
    line = small("On one sheet: ", joined("; ", links), ".")
    return Group("div", {"class": "fwb-sheets"} | UNSEARCHED, [line])


def _rule(edition: Edition, name: str) -> Iterator[Block]:
    """A part for each run of days on which the rule, with its thresholds, reads the same."""
    yield Heading(2, edition.headed(edition.last_text(name).title, [name]), name)
    texts = runs(edition.versions, lambda rules: list(rule_text(edition, rules, name)))
    stated = (days for days, _, versions in texts if name in versions[0].rules)
    searched = next(stated, texts[0][0])
    for days, text, versions in texts:
        # The folds below a text can change within its days, as when a rule that it reads does.
        below = runs(versions, lambda rules: details(edition, rules, name))
        folds = [some.part(blocks, len(below) > 1) for some, blocks, _ in below if blocks]
        yield days.text([*text, *folds], is_searched=days == searched)
    yield no_text_yet(edition)
    yield text_history(edition, name)
