"""How the pieces of a sentence are written, and how a book spells its own words."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from fwbrules.engine.book import Book
from fwbrules.model.bodies import Cases, Duty
from fwbrules.prose.presentation import spoken
from fwbrules.values.literals import Unknown, describe


def listed(items: Sequence[str], last: str = "and") -> str:
    """
    >>> listed(["a", "b", "c"], "or")
    'a, b or c'
    """
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


class Voice:
    """Writes plain text. A word that the book never has in lower case is taken for a name.

    >>> import fwbrules
    >>> Voice(fwbrules.load("xetra")).words(({"surplus_side": "buy", "filled": True}, "xetra_etf"))
    '(surplus side: buy, filled: yes), Xetra ETF'
    """

    unknown, reading = "unknown", "– a reading"

    def __init__(self, book: Book) -> None:
        self.last_texts = {name: rule for a in book.history() for name, rule in a.rules.items()}
        self._titles = book.choice_titles
        self._word_titles: dict[str, set[str]] = {}
        for word, title in (pair for own in self._titles.values() for pair in own.items()):
            self._word_titles.setdefault(word, set()).add(title)
        prose = " | ".join(_prose(book))
        used = set(re.findall(r"\w+", prose))
        names = re.findall(r"(?<=\w )[A-Z][a-z]+\b", prose)
        abbreviations = re.findall(r"\b([A-Z]{2,})s?\b", prose)
        self.proper_names = frozenset(word for word in names if word.lower() not in used)
        self._spellings = {
            word.lower(): word for word in (*names, *abbreviations) if word.lower() not in used
        }

    def text(self, text: str) -> str:
        """A book's own text, so that it shows as typed."""
        return text

    def strong(self, written: str) -> str:
        return written

    def fact(self, title: str) -> str:
        """The title of an input."""
        return title

    def rule(self, name: str, title: str) -> str:
        return title

    def absence(self, label: str) -> str:
        return label

    def grouped(self, written: str) -> str:
        return f"{self.text('[')}{written}{self.text(']')}"

    def words(self, value: object, name: str | None = None) -> str:
        """`name` is the input or rule whose value it is. Without one, a title counts only for a
        word of several parts: a plain word, such as `other`, may mean something else elsewhere."""
        if title := self._titles.get(name or "", {}).get(describe(value)):
            return self.text(title)
        match value:
            case str() if "_" in value and len(self._word_titles.get(value, ())) == 1:
                return self.text(*self._word_titles[value])
            case bool():
                return "yes" if value else "no"
            case Unknown():
                return self.unknown
            case datetime():
                return value.isoformat(" ")
            case Mapping():
                fields = (f"{self.text(spoken(k))}: {self._inner(v)}" for k, v in value.items())
                return ", ".join(fields)
            case tuple() | list():
                return ", ".join(map(self._inner, value)) or "none"
            case str() if value.isidentifier():
                parts = (self._spellings.get(part, part) for part in spoken(value).split())
                return self.text(" ".join(parts) or value)
        return self.text(describe(value))

    def figure(self, value: object) -> str:
        """A value that a rule sets, standing out from its sentence."""
        if isinstance(value, Unknown):
            return self.unknown
        return self.strong(self.words(value)) if self.words(value) else "nothing"

    def _inner(self, value: object) -> str:
        nested = isinstance(value, Mapping | tuple | list) and value
        return f"({self.words(value)})" if nested else self.words(value)


def _prose(book: Book) -> Iterator[str]:
    yield book.note or ""
    yield from (declared.title for declared in book.inputs.values())
    for rule in book.texts:
        yield from (rule.title, rule.note or "")
        if isinstance(rule.body, Duty):
            yield rule.body.text
        elif isinstance(rule.body, Cases):
            yield from (case.grounds.note or "" for case in rule.body.cases)
        yield from (declared.title for declared in rule.inputs.values())
