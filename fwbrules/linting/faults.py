"""The faults found so far, and the rules that they make unfit for further checks."""

from bisect import bisect_right
from collections.abc import Iterable

from fwbrules.engine.book import Book
from fwbrules.engine.inference import read_first
from fwbrules.engine.rules import Rules
from fwbrules.errors import RulebookError
from fwbrules.model.rule import Rule
from fwbrules.model.source import Place


class KnownFaults:
    """Collects faults, each once, and knows in which rules they lie."""

    def __init__(self, book: Book, faults: Iterable[RulebookError], unread: frozenset[str]) -> None:
        self.unread = unread
        """The rules and inputs that were left out for a fault."""
        self.faults: list[RulebookError] = []
        self.lines: set[Place] = set()
        self._said: set[str] = set()
        self._faulty: set[Place] = set()
        self._starts = sorted(rule.place for rule in book.texts)
        self.add(faults)

    def add(self, faults: Iterable[RulebookError]) -> None:
        for fault in faults:
            if fault in self:
                continue
            self._said.add(str(fault))
            self.faults.append(fault)
            self.lines.add(place := Place(fault.file or "", fault.line or 0))
            at = bisect_right(self._starts, place)
            if at and self._starts[at - 1].file == place.file:
                self._faulty.add(self._starts[at - 1])

    def __contains__(self, fault: RulebookError) -> bool:
        return str(fault) in self._said

    def is_faulty(self, rule: Rule) -> bool:
        return rule.place in self._faulty or rule.id in self.unread

    def rests_on_a_fault(self, rules: Rules, rule: Rule) -> bool:
        """Whether the rule is faulty, or anything that it reads, directly or not."""
        texts = read_first(rules, [rule.id])
        return any(self.is_faulty(text) or self.unread & text.reads.keys() for text in texts)
