"""How the pieces of a sentence are written, and how a book spells its own words."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime

from fwbrules.engine.book import Book
from fwbrules.loading.pages import read_words
from fwbrules.prose.presentation import spoken
from fwbrules.values.literals import Unknown, describe

# Four digits count only before a unit, since alone they may be a year.
_LONG_NUMBER = re.compile(r"(?<![\w./])(?:\d{5,}\b|\d{4}(?=[\d.]* ))")
_BEFORE_THREE_DIGITS = re.compile(r"(?<=.)(?=(...)+$)")
_ONE_IN_THE_PLURAL = re.compile(r"(?<![^(])(1 [a-z ]{3,})s(?![^)])")  # such as "1 shares"
_IDENTIFIER = re.compile(r"\b[a-z]\w*_\w+")


def typeset(figure: str) -> str:
    """A figure for a page, with its digits grouped.

    Narrow spaces group them, since to a German reader a comma starts the decimals.
    """
    grouped = _LONG_NUMBER.sub(lambda run: _BEFORE_THREE_DIGITS.sub("\u202f", run[0]), figure)
    return _ONE_IN_THE_PLURAL.sub(r"\1", grouped)


def listed(items: Sequence[str], last: str = "and") -> str:
    """Items as a sentence lists them.

    >>> listed(["a", "b", "c"], "or")
    'a, b or c'
    """
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


class Voice:
    """Writes the pieces of a sentence as plain text. The site has a voice that writes Markdown.

    >>> import fwbrules
    >>> Voice(fwbrules.load("xetra")).words(({"surplus_side": "buy"}, "etf"), "product")
    '(surplus side: buy), ETF'
    """

    # How it marks a figure that is not known, one that is a reading, and one from a draft.
    unknown = "unknown"
    reading = "– a reading"
    draft = ""

    def __init__(self, book: Book) -> None:
        drafts_first = sorted(
            book.history(), key=lambda amendment: not amendment.changes[0].outside
        )
        self.last_texts = {name: rule for a in drafts_first for name, rule in a.rules.items()}
        self.opposites = read_words(book).opposites
        self._titles = book.choice_titles
        self._word_titles: dict[str, set[str]] = {}
        for own in self._titles.values():
            for word, title in own.items():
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
        return self.text(_ONE_IN_THE_PLURAL.sub(r"\1", text))

    def note(self, text: str) -> str:
        """A note in plain text, with the title of each rule, input or choice that it names."""

        def title(found: re.Match[str]) -> str:
            name = found[0]
            return f"“{self._named[name]}”" if name in self._named else name

        return _IDENTIFIER.sub(title, text)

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
        """A value for a reader. `name` is the input or rule whose value it is.

        Without a name, only a word of several parts gets its title: a plain word, such as
        `other`, may mean something else elsewhere.
        """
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
                return ", ".join(self._field(field, each, name) for field, each in value.items())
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

    def _field(self, field: str, value: object, name: str | None) -> str:
        """A field that has no titles of its own for its words takes those of its rule."""
        titled = field if field in self._titles else name
        return f"{self.words(field, name)}: {self._inner(value, titled)}"

    def _inner(self, value: object, name: str | None) -> str:
        nested = isinstance(value, Mapping | tuple | list) and value
        return f"({self.words(value, name)})" if nested else self.words(value, name)
