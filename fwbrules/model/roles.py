"""Whom a book's rules bind."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from fwbrules.errors import InputError, RulebookError, excerpt, suggestion
from fwbrules.model.contents import Contents
from fwbrules.model.rule import Rule
from fwbrules.values.frozen import FrozenDict


class Roles:
    """The roles of a book, such as Market Maker, and the rules that concern each."""

    def __init__(self, book: Contents) -> None:
        self.book = book
        self.titles = {str(n): str(role.text("title")) for n, role in book.written_roles.items()}
        self.binds: dict[Rule, tuple[str, ...] | None] = {}
        """The roles that each text binds. One that names none keeps those of the text before."""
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
        """The rules that bind `role`, and all the rules that those read.

        A rule that does not say whom it binds concerns every role, unless it only serves a rule
        that does say so. Of a rule in `stated`, only that text counts; of any other, all do.
        """
        held = self.held(role)
        reads: dict[str, set[str]] = {name: set() for name in self.book.rule_names}
        binding, silent, served = set[str](), set[str](), set[str]()
        for text, roles in self.binds.items():
            if stated.get(text.id, text) is not text:
                continue
            reads[text.id] |= text.reads.keys() & reads.keys()
            if roles is None:
                silent.add(text.id)
                continue
            served.update(text.reads)
            if held.intersection(roles):
                binding.add(text.id)
        for_everyone = silent - _reached(served, reads.get)
        return _reached(binding | for_everyone, reads.get)

    def faults(self) -> Iterator[RulebookError]:
        """Each role that is named but not declared, and each that includes itself."""
        named: list[Any] = [role for text in self.book.texts for role in text.binds or ()]
        named += (role for name in self.titles for role in self._included(name))
        for role in named:
            if role not in self.titles:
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
    """The names in `start`, and all that any number of steps lead to from them."""
    found, waiting = set[str](), list(start)
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += step(name) or ()
    return found
