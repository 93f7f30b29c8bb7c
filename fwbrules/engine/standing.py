"""How a book stands on one day: all that decides an answer, but for its inputs."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypedDict

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.version import Version
from fwbrules.errors import InputError, Undetermined, excerpt, suggestion
from fwbrules.model.contents import Day
from fwbrules.values.literals import Value


class Stance(TypedDict, total=False):
    """How a book is read on whichever day: `book.on(day, **stance)`."""

    events: Mapping[str, Day] | None
    strict: bool
    known_on: Day | None
    accept: Collection[str]


@dataclass(frozen=True, eq=False, repr=False)
class Standing:
    """The part of `Rules` that results and compiled forms build on."""

    on: date
    events: Mapping[str, date]
    strict: bool
    known_on: date | None
    accept: tuple[str, ...]
    version: Version
    caveats: tuple[Caveat, ...]
    """Those of the day itself, which ride on each of its answers."""

    def sides(self, rule: str) -> Sequence["Standing"]:
        raise NotImplementedError

    @property
    def stance(self) -> Stance:
        """The keywords of `Book.on` that gave these rules."""
        known_on, accept = self.known_on, self.accept
        return Stance(events=self.events, strict=self.strict, known_on=known_on, accept=accept)

    @property
    def when(self) -> str:
        """The day, and the day as known on, in words."""
        return f"{self.on}, as known on {self.known_on}" if self.known_on else str(self.on)

    def refuses(self, caveat: Caveat) -> bool:
        """Whether an answer that would carry `caveat` is undetermined."""
        return self.strict and caveat.code not in self.accept

    def insist(self, rule: str, caveats: Iterable[Caveat]) -> None:
        """Raises `Undetermined` if an answer of `rule` may not carry `caveats`."""
        if refused := next(filter(self.refuses, caveats), None):
            raise Undetermined(f"{rule} has no answer without a caveat on {self.on} ({refused})")

    def parse(self, rule: str, inputs: Mapping[str, object]) -> dict[str, Value]:
        """Validate the inputs that `rule` can read, and drop the book's other names."""
        book = self.version.book
        declared = self.version.signature(self._known(rule)).inputs
        values = {}
        for name, given in inputs.items():
            if name in declared:
                values[name] = declared[name].parse(given)
            elif name in book.input_names:
                continue
            elif name in book.rule_names:
                raise InputError(f"{name} is a rule of {book.name} and cannot be supplied")
            else:
                hint = suggestion(name, declared) or suggestion(name, book.input_names)
                raise InputError(f"no input '{excerpt(name)}' in {book.name}{hint}")
        return values

    def _known(self, rule: str) -> str:
        book = self.version.book
        if not isinstance(rule, str) or rule not in book.rule_names:
            hint = suggestion(excerpt(rule), book.rule_names)
            raise InputError(f"no rule '{excerpt(rule)}' in {book.name} on {self.on}{hint}")
        return rule
