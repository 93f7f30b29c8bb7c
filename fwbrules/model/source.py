"""Where things come from: the legal source of a rule, and its place in a file."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from fwbrules.errors import RulebookError


@dataclass(frozen=True)
class Source:
    """A published text."""

    title: str
    published: date | None = None
    url: str | None = None
    note: str | None = None


class Citation(str):
    """A place in a source: the text that one would cite, with its `source` and `section`.

    >>> citation = Citation(Source("Quoting Handbook"), "§2")
    >>> citation, citation.section
    ('Quoting Handbook §2', '§2')
    """

    source: Source
    section: str

    def __new__(cls, source: Source, section: str) -> "Citation":
        joint = " " if section.startswith("§") else ", "
        citation = super().__new__(cls, f"{source.title}{joint}{section}")
        vars(citation).update(source=source, section=section)
        return citation

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a citation cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return Citation, (self.source, self.section)


class Place(NamedTuple):
    """A line of a rulebook."""

    file: str
    line: int

    def fault(self, message: str) -> RulebookError:
        return RulebookError(message, self.file, self.line)

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"
