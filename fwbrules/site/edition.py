"""A book as the site lays it out: its versions, and the page of each rule and amendment."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date

from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules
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
from fwbrules.prose.presentation import is_reprint, spoken
from fwbrules.prose.voice import listed
from fwbrules.site.days import DatedVersion, Days
from fwbrules.site.page import ADOPTED, DRAFT, MarkdownVoice, distinct_title, file_name, marked

OVERVIEW, LIMITS, HISTORY, MEASURED = "index.md", "limits.md", "history.md", "obligations.md"
TITLES = {
    OVERVIEW: "Overview",
    LIMITS: "Readings and limits",
    HISTORY: "All amendments",
    MEASURED: "What is measured",
}
AWAITING = Mark("Awaiting an event", "caveat")
AN_EVENT = Link("an event whose day is not known", f"{LIMITS}#awaited-events")


class Edition:
    """What every page needs to know of a book. All pages of a book lie in one folder, so a
    page's name is also the link to it."""

    def __init__(
        self, book: Book, events: Mapping[str, Day] | None = None, known_on: Day | None = None
    ) -> None:
        if fault := next(word_faults(book), None):
            raise fault
        self.words = read_words(book)
        self.known_on = book.on(date.max, known_on=known_on).known_on
        known = tuple(change for change in book.changes if change.is_known(self.known_on))
        if not any(change.rules for change in known):
            raise Undetermined(f"no rule of {book.name} was known on {self.known_on}")
        book = book.keeping(lambda change: change in known)
        self.book = book = replace(book, name=book.title or book.name)  # for caveats and refusals
        self.versions = [
            DatedVersion(Days(first, last), book.on(first, events=events))
            for first, last in book.spans(events)
        ]
        self.latest = self.versions[-1].rules
        self.events = self.latest.events
        self.amendments = sorted(book.history(), key=lambda a: self.start(a.effective))
        self.draft_titles = list(dict.fromkeys(c.source.title for c in known if c.draft))
        in_law = (name for c in known if not c.draft for name in (*c.rules, *c.obligations))
        self.drafted = {*book.rule_names, *book.obligation_names}.difference(in_law)
        """The rules and obligations that only a draft states."""
        self.obligations = {n: each for a in self.amendments for n, each in a.obligations.items()}
        """The last text of each."""
        self.neighbours: Mapping[str, Edition] = {}
        """By name, the books whose pages lie in folders beside this one's."""

        files = {*TITLES, "readme.md", "404.md"}  # MkDocs reads a README as an index
        titles = {*TITLES.values(), book.title}
        self.topics = self._topics()
        self.topic_pages = {topic: file_name(topic, files) for topic in self.topics}
        self.topic_titles = {
            topic: distinct_title(self.headed(topic, names), "rules", titles)
            for topic, names in self.topics.items()
        }
        self._rule_pages = dict.fromkeys(self.obligations, MEASURED) | {
            name: self.topic_pages[topic] for topic, names in self.topics.items() for name in names
        }
        self.role_pages = {
            role: Link(
                distinct_title(f"{title} at a glance", "role", titles),
                file_name(f"{title} at a glance", files),
            )
            for role, title in Roles(book).titles.items()
        }
        self.sources = [
            (distinct_title(title, "amendment", titles), file_name(title, files), stages)
            for title, stages in self._sources()
        ]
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
            title = "Earlier texts" if is_reprint(self.book, first) else part.source.title
            stages = found.setdefault(f"Draft: {title}" if part.draft else title, {})
            key = (part.effective, part.source, first.corrects)
            if same := stages.get(key):
                rules, repeals = {**same.rules, **part.rules}, {**same.repeals, **part.repeals}
                changes = same.changes + part.changes
                part = Amendment(part.effective, part.source, rules, repeals, changes)
            stages[key] = part
        return ((title, list(stages.values())) for title, stages in found.items())

    def headed(self, title: str, names: Iterable[str]) -> str:
        """The heading of these rules, which says so if only a draft states them."""
        return f"Draft: {title}" if self.drafted.issuperset(names) else title

    @property
    def subjects(self) -> dict[str, list[str]]:
        """The rules of each topic, and the obligations as one more."""
        if not self.obligations:
            return self.topics
        return {**self.topics, TITLES[MEASURED]: list(self.obligations)}

    def subjects_of(self, changes: Iterable[Change]) -> list[str]:
        names = touched(changes)
        return [subject for subject, own in self.subjects.items() if names.intersection(own)]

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
        """To a rule or an obligation."""
        text = self.obligations.get(rule) or self.last_text(rule)
        return Link(text.title, self.href(rule, on))

    def named(self, change: Change) -> Inline:
        """A link to a change's source, marked if the change is not the book's own."""
        return marked(
            self.amendment_link(change), DRAFT if change.draft else ADOPTED, change.outside
        )

    def amendment_link(self, change: Change) -> Link:
        title = change.source.title
        if is_reprint(self.book, change):
            title = f"Text before the {title}"
        return Link(title, self._amendment_pages[change])

    def when(self, effective: Effective) -> str:
        """When a change starts, in plain text."""
        if effective.kind == "unknown":
            return "Undated"
        if effective.event and effective.event not in self.events:
            return f"On the event “{spoken(effective.event)}”, not before {effective.day}"
        return f"By {effective.day}" if effective.kind == "by" else str(self.start(effective))


def touched(changes: Iterable[Change]) -> set[str]:
    """The rules and obligations that these changes state or repeal."""
    return {name for change in changes for name in change.touched}


def rests_on_a_draft(rules: Rules, name: str) -> bool:
    """Whether a draft states this rule, or one that it reads."""
    read = (name, *rules.dependencies(name))
    return any(rules.version.texts[each].change.draft for each in read if each in rules)
