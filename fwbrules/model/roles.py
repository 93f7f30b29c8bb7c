"""Whom a book's rules bind."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from fwbrules.errors import InputError, RulebookError, excerpt, suggestion
from fwbrules.model.contents import Contents
from fwbrules.model.rule import Rule
from fwbrules.values.frozen import FrozenDict


class Roles:
    def __init__(self, book: Contents) -> None:
        self.book = book
        self.titles = {str(n): str(role.text("title")) for n, role in book.written_roles.items()}
        self.binds: dict[Rule, tuple[str, ...] | None] = {}
        """By text: the roles that it names, or else that the rule's earlier text does."""
        last: dict[str, tuple[str, ...] | None] = {}
        for text in book.texts:
            own = last.get(text.id) if text.binds is None else text.binds
            self.binds[text] = last[text.id] = own

    def bound(self, text: Rule) -> str:
        """The titles of the roles that a text binds."""
        named = self.binds[text] or ()
        return "; ".join(title for role, title in self.titles.items() if role in named)

    def held(self, role: str) -> set[str]:
        """`role`, and those that it includes."""
        if role not in self.titles:
            known = ", ".join(self.titles) or "none"
            raise InputError(f"no role '{excerpt(role)}' in {self.book.name}; it has: {known}")
        return _reached([role], self._included)

    def concerning(self, role: str, stated: Mapping[str, Rule] = FrozenDict()) -> set[str]:
        """The rules that bind `role`, and all that those rest on: by the `stated` text, or any.

        A rule that does not say whom it binds concerns every role, unless it serves one that does.
        """
        held = self.held(role)
        binds = {t: roles for t, roles in self.binds.items() if stated.get(t.id, t) is t}
        reads: dict[str, set[str]] = {name: set() for name in self.book.rule_names}
        for text in binds:
            reads[text.id] |= text.reads.keys() & reads.keys()
        said = (text for text, roles in binds.items() if roles is not None)
        serving = _reached((name for text in said for name in text.reads), reads.get)
        silent = {text.id for text, roles in binds.items() if roles is None} - serving
        bound = {text.id for text, roles in binds.items() if held.intersection(roles or ())}
        return _reached(bound | silent, reads.get)

    def faults(self) -> Iterator[RulebookError]:
        named: list[Any] = [role for text in self.book.texts for role in text.binds or ()]
        named += (role for name in self.titles for role in self._included(name))
        for role in (each for each in named if each not in self.titles):
            hint = suggestion(role, self.titles) or "; list it under 'roles' in book.yaml"
            yield role.place.fault(f"unknown role '{role}'{hint}")
        declared: Iterable[Any] = self.book.written_roles
        for role in declared:
            if role in _reached(self._included(role), self._included):
                yield role.place.fault(f"the role '{role}' includes itself")

    def _included(self, role: str) -> Iterable[str]:
        written = self.book.written_roles.get(role, {}).get("includes", ())
        return [written] if isinstance(written, str) else written


def _reached(start: Iterable[str], step: Callable[[str], Iterable[str] | None]) -> set[str]:
    found, queue = set[str](), list(start)
    for name in (name for name in queue if name not in found):
        found.add(name)
        queue += step(name) or ()
    return found
