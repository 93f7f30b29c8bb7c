"""Values in a reader's words, spelt as the book's own prose spells them."""

import re
from collections.abc import Mapping
from datetime import datetime

from fwbrules.markup import escape
from fwbrules.presentation import spoken
from fwbrules.site.page import UNKNOWN
from fwbrules.values.literals import Unknown, describe


class Wording:
    """Learns names and abbreviations from `prose`: the words that it never has in lower case.

    >>> wording = Wording("A quote on Xetra | The Market Maker | ETFs in a stressed market")
    >>> wording.words(({"surplus_side": "buy", "filled": True}, "xetra_etf_market"))
    '(surplus side: buy, filled: yes), Xetra ETF market'
    """

    def __init__(self, prose: str) -> None:
        used = set(re.findall(r"\w+", prose))
        names = re.findall(r"(?<=\w )[A-Z][a-z]+\b", prose)
        abbreviations = re.findall(r"\b([A-Z]{2,})s?\b", prose)
        self.proper_names = frozenset(word for word in names if word.lower() not in used)
        self._spellings = {
            word.lower(): word for word in (*names, *abbreviations) if word.lower() not in used
        }

    def words(self, value: object) -> str:
        """A value as Markdown."""
        match value:
            case bool():
                return "yes" if value else "no"
            case Unknown():
                return UNKNOWN
            case datetime():
                return value.isoformat(" ")
            case Mapping():
                return ", ".join(f"{escape(spoken(k))}: {self._inner(v)}" for k, v in value.items())
            case tuple() | list():
                return ", ".join(map(self._inner, value)) or "none"
            case str() if value.isidentifier():
                parts = (self._spellings.get(part, part) for part in spoken(value).split())
                return escape(" ".join(parts) or value)
        return escape(describe(value))

    def figure(self, value: object) -> str:
        """A value that a rule sets, standing out from its sentence."""
        if isinstance(value, Unknown):
            return UNKNOWN
        return f"**{self.words(value)}**" if self.words(value) else "nothing"

    def _inner(self, value: object) -> str:
        nested = isinstance(value, Mapping | tuple | list) and value
        return f"({self.words(value)})" if nested else self.words(value)
