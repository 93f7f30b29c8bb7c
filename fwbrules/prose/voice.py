"""How the pieces of a sentence are written, and how a book spells its own words."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime

from fwbrules.engine.book import Book
from fwbrules.loading.pages import read_words
from fwbrules.prose.presentation import spoken
from fwbrules.values.literals import Unknown, describe

_LONG = re.compile(r"(?<![\w./])(?:\d{5,}\b|\d{4}(?=[\d.]* ))")  # four digits alone may be a year
_ONE = re.compile(r"(?<![^(])(1 [a-z ]{3,})s(?![^)])")


def typeset(figure: str) -> str:
    """For a page. Narrow spaces group it, since to a German reader a comma starts the decimals."""
    grouped = _LONG.sub(lambda run: re.sub(r"(?<=.)(?=(...)+$)", "\u202f", run[0]), figure)
    return _ONE.sub(r"\1", grouped)


def listed(items: Sequence[str], last: str = "and") -> str:
    """
    >>> listed(["a", "b", "c"], "or")
    'a, b or c'
    """
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


class Voice:
    """Writes plain text.

    >>> import fwbrules
    >>> Voice(fwbrules.load("xetra")).words(({"surplus_side": "buy"}, "etf"), "product")
    '(surplus side: buy), ETF'
    """

    unknown, reading, draft = "unknown", "– a reading", ""

    def __init__(self, book: Book) -> None:
        drafts_first = sorted(book.history(), key=lambda amendment: not amendment.draft)
        self.last_texts = {name: rule for a in drafts_first for name, rule in a.rules.items()}
        self.opposites = read_words(book).opposites
        self._titles = book.choice_titles
        self._word_titles: dict[str, set[str]] = {}
        for word, title in (pair for own in self._titles.values() for pair in own.items()):
            self._word_titles.setdefault(word, set()).add(title)
        inputs = [*book.inputs.values(), *(i for rule in book.texts for i in rule.inputs.values())]
        self._named = {word: min(titles) for word, titles in self._word_titles.items()}
        self._named |= {declared.name: declared.title for declared in inputs if declared.title}
        self._named |= {name: rule.title for name, rule in self.last_texts.items()}
        # A word that has a capital within a title is a name, unless it only begins one.
        titles = "|".join([book.title, *self._named.values()])
        self.proper_names = frozenset(
            re.findall(r"(?<=\w )[A-Z][a-z]+\b(?! [A-Z][a-z]+\b)", titles)
        )

    def text(self, text: str) -> str:
        """A book's own text, so that it shows as typed."""
        return text

    def number(self, text: str) -> str:
        return self.text(_ONE.sub(r"\1", text))

    def note(self, text: str) -> str:
        """A note in plain text, with the title of each rule, input or choice that it names."""
        names = re.compile(r"\b[a-z]\w*_\w+")
        return names.sub(lambda n: f"“{self._named[n[0]]}”" if n[0] in self._named else n[0], text)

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
            case date():
                return value.isoformat(" ") if isinstance(value, datetime) else str(value)
            case Mapping():
                fields = (f"{self.words(k, name)}: {self._inner(v, k)}" for k, v in value.items())
                return ", ".join(fields)
            case tuple() | list():
                return ", ".join(self._inner(item, name) for item in value) or "none"
            case str():
                return self.text(spoken(value) if value.isidentifier() else value)
        return self.number(describe(value))

    def figure(self, value: object, name: str | None = None) -> str:
        """A value that a rule sets, standing out from its sentence."""
        if isinstance(value, Unknown):
            return self.unknown
        return self.strong(words) if (words := self.words(value, name)) else "nothing"

    def _inner(self, value: object, name: str | None) -> str:
        nested = isinstance(value, Mapping | tuple | list) and value
        return f"({self.words(value, name)})" if nested else self.words(value, name)
