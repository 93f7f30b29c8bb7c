"""A book as the site lays it out: its versions, and the page of each rule and amendment."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from fwbrules.engine.book import Book, Day
from fwbrules.errors import Undetermined
from fwbrules.loading.pages import read_words, word_faults
from fwbrules.model.change import Amendment, Change, Effective, Gap
from fwbrules.model.roles import Roles
from fwbrules.model.rule import Rule
from fwbrules.prose.document import (
    Inline,
    Link,
    Mark,
)
from fwbrules.prose.presentation import spoken
from fwbrules.prose.voice import listed
from fwbrules.site.days import DatedVersion, Days
from fwbrules.site.page import DRAFT, MarkdownVoice, file_name, marked

OVERVIEW, LIMITS, HISTORY = "index.md", "limits.md", "history.md"
AWAITING = Mark("Awaiting an event", "caveat")
AN_EVENT = Link("an event whose day is not known", f"{LIMITS}#awaited-events")


class Edition:
    """What every page needs to know of a book. All pages of a book lie in one folder, so a
    page's name is also the link to it."""

    def __init__(
        self, book: Book, events: Mapping[str, Day] | None = None, known_on: Day | None = None
    ) -> None:
        for fault in word_faults(book):
            raise fault
        self.words = read_words(book)
        self.known_on = book.on(date.max, known_on=known_on).known_on
        known = tuple(change for change in book.changes if change.is_known(self.known_on))
        if not any(change.rules for change in known):
            raise Undetermined(f"no rule of {book.name} was known on {self.known_on}")
        # A draft's own day says nothing of how far the law beneath it was checked.
        book = replace(book, changes=known)
        self.book = book = replace(book, name=book.title or book.name)  # for caveats and refusals
        self.versions = [
            DatedVersion(Days(first, last), book.on(first, events=events))
            for first, last in book.spans(events)
        ]
        self.latest = self.versions[-1].rules
        self.events = self.latest.events
        self.amendments = sorted(book.history(), key=lambda a: self.start(a.effective))
        # MkDocs reads a README as an index.
        taken = {OVERVIEW, LIMITS, HISTORY, "readme.md", "404.md"}
        self.topics = self._topics()
        self.topic_pages = {topic: file_name(topic, taken) for topic in self.topics}
        self.draft_titles = list(dict.fromkeys(c.source.title for c in known if c.draft))
        self.drafted = book.rule_names.difference(*(c.rules for c in known if not c.draft))
        self._rule_pages = {
            name: self.topic_pages[topic] for topic, names in self.topics.items() for name in names
        }
        roles = {role: f"{title} at a glance" for role, title in Roles(book).titles.items()}
        self.role_pages = {role: (title, file_name(title, taken)) for role, title in roles.items()}
        self.sources = [(title, file_name(title, taken), own) for title, own in self._sources()]
        self._amendment_pages = {
            change: f"{page}#stage-{number}" if len(stages) > 1 else page
            for _, page, stages in self.sources
            for number, stage in enumerate(stages, 1)
            for change in stage.changes
        }
        self.voice = MarkdownVoice(book, self.href)

    def _topics(self) -> dict[str, list[str]]:
        """In the order of reading. A rule that no topic lists follows in that of its first text."""
        topics = {title: list(own.get("rules", ())) for title, own in self.words.topics.items()}
        placed = {name for names in topics.values() for name in names}
        for title, names in self.book.topics.items():
            topics.setdefault(title, []).extend(name for name in names if name not in placed)
        known = {t: [n for n in names if n in self.book.rule_names] for t, names in topics.items()}
        return {str(title): list(map(str, names)) for title, names in known.items() if names}

    def _sources(self) -> Iterator[tuple[str, list[Amendment]]]:
        """The title of each source, and what it did from each start."""
        found: dict[str, dict[object, Amendment]] = {}
        for part in self.amendments:
            first = part.changes[0]
            title = "Earlier texts" if self.predates(first) else part.source.title
            stages = found.setdefault(f"Draft: {title}" if part.draft else title, {})
            key = (part.effective, part.source, first.corrects)
            if same := stages.get(key):
                rules, repeals = {**same.rules, **part.rules}, {**same.repeals, **part.repeals}
                changes = same.changes + part.changes
                part = Amendment(part.effective, part.source, rules, repeals, changes)
            stages[key] = part
        return ((title, list(stages.values())) for title, stages in found.items())

    def predates(self, change: Change) -> bool:
        """Whether it is a text that its source only reprints, in order to amend it later."""
        own = (a.effective for a in self.amendments if a.source == change.source and a.day)
        later = (e for e in own if e.kind != "by" and self.start(e) >= self.start(change.effective))
        return change.effective.kind == "by" and not change.announced and any(later)

    def extent(self, gap: Gap) -> str:
        """The days of a gap, and the titles of the rules that it concerns."""
        days = gap._replace(rules=()).extent
        titles = listed(
            [f"“{self.last_text(n).title}”" for n in gap.rules if n in self._rule_pages]
        )
        return f"{days}, for {titles}" if titles else days

    def start(self, effective: Effective) -> date:
        """The first day on which the pages show a change."""
        return max(effective.start(self.events), self.versions[0].days.first)

    def last_text(self, rule: str) -> Rule:
        return self.voice.last_texts[rule]

    def href(self, rule: str, on: date | None = None) -> str:
        query = f"?on={on}" if on and on != date.min else ""
        return f"{self._rule_pages[rule]}{query}#{rule}"

    def rule_link(self, rule: str, on: date | None = None) -> Link:
        return Link(self.last_text(rule).title, self.href(rule, on))

    def named(self, change: Change) -> Inline:
        return marked(self.amendment_link(change), DRAFT, change.draft)

    def amendment_link(self, change: Change) -> Link:
        title = change.source.title
        if self.predates(change):
            title = f"Text before the {title}"
        return Link(title, self._amendment_pages[change])

    def when(self, effective: Effective) -> str:
        """When a change starts, in plain text."""
        if effective.kind == "unknown":
            return "Undated"
        if effective.event and effective.event not in self.events:
            return f"On the event “{spoken(effective.event)}”, not before {effective.day}"
        return f"By {effective.day}" if effective.kind == "by" else str(self.start(effective))
