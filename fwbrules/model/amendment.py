"""A book's changes, grouped as a history tells them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from fwbrules.model.change import Change, Effective, Repeal
from fwbrules.model.rule import Rule
from fwbrules.model.source import Source
from fwbrules.values.frozen import FrozenDict


@dataclass(frozen=True)
class Amendment:
    """An entry of a history: what one source did from one start, over however many files."""

    effective: Effective
    source: Source
    rules: Mapping[str, Rule]
    repeals: Mapping[str, Repeal]
    changes: tuple[Change, ...]

    @property
    def day(self) -> date | None:
        return self.effective.day

    @property
    def draft(self) -> bool:
        return self.changes[0].draft


def amendments(changes: Iterable[Change], rule: str | None) -> Iterator[Amendment]:
    groups: dict[object, list[Change]] = {}
    for change in changes:
        if rule is None or rule in change.rules or rule in change.repeals:
            act = change.effective, change.source, change.announced, change.corrects, change.draft
            groups.setdefault(act, []).append(change)
    for group in groups.values():
        rules = FrozenDict({n: r for c in group for n, r in c.rules.items() if rule in (None, n)})
        ends = FrozenDict({n: r for c in group for n, r in c.repeals.items() if rule in (None, n)})
        yield Amendment(group[0].effective, group[0].source, rules, ends, tuple(group))
