"""A book as the site lays it out: its versions, and the page of each rule and amendment."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from fwbrules.engine.book import Book, Day
from fwbrules.errors import Undetermined
from fwbrules.model.change import Change, Effective
from fwbrules.model.rule import Rule
from fwbrules.prose.document import Link, Mark
from fwbrules.site.page import file_name
from fwbrules.site.spans import Days, Span
from fwbrules.site.voice import MarkdownVoice

OVERVIEW, LIMITS, HISTORY = "index.md", "limits.md", "history.md"
AWAITING = Mark("Awaiting an event", "caveat")
AN_EVENT = Link("an event whose day is not known", f"{LIMITS}#awaited-events")


class Edition:
    """All pages of a book lie in one folder, so a page's name is also the link to it."""

    def __init__(
        self, book: Book, events: Mapping[str, Day] | None = None, known_on: Day | None = None
    ) -> None:
        self.known_on = book.on(date.max, known_on=known_on).known_on
        known = tuple(change for change in book.changes if change.is_known(self.known_on))
        if not any(change.rules for change in known):
            raise Undetermined(f"no rule of {book.name} was known on {self.known_on}")
        self.book = book = replace(book, changes=known)
        self.spans = [
            Span(Days(first, last), book.on(first, events=events))
            for first, last in book.spans(events)
        ]
        self.latest = self.spans[-1].rules
        self.events = self.latest.events
        self.amendments = sorted(book.history(), key=lambda a: self.start(a.effective))
        # MkDocs reads a README as an index.
        taken = {OVERVIEW, LIMITS, HISTORY, "readme.md", "404.md"}
        self.topic_pages = {topic: file_name(topic, taken) for topic in book.topics}
        self._rule_pages = {
            name: self.topic_pages[topic] for topic, names in book.topics.items() for name in names
        }
        self._amendment_pages: dict[Change, str] = {}
        for amendment in self.amendments:
            name = file_name(f"{amendment.day or 'undated'} {amendment.source.title}", taken)
            self._amendment_pages.update(dict.fromkeys(amendment.changes, name))
        self.voice = MarkdownVoice(book, self.href)

    def start(self, effective: Effective) -> date:
        return max(effective.start(self.events), self.spans[0].days.first)

    def last_text(self, rule: str) -> Rule:
        return self.voice.last_texts[rule]

    def href(self, rule: str, on: date | None = None) -> str:
        query = f"?on={on}" if on and on != date.min else ""
        return f"{self._rule_pages[rule]}{query}#{rule}"

    def rule_link(self, rule: str, on: date | None = None) -> Link:
        return Link(self.last_text(rule).title, self.href(rule, on))

    def amendment_link(self, change: Change) -> Link:
        return Link(change.source.title, self._amendment_pages[change])

    def when(self, effective: Effective) -> str:
        """When a change starts, in plain text."""
        if effective.kind == "unknown":
            return "Undated"
        if effective.event and effective.event not in self.events:
            return f"On an event, not before {effective.day}"
        return f"By {effective.day}" if effective.kind == "by" else str(self.start(effective))
