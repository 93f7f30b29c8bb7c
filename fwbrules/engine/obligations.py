"""The obligations of a version: the changes so far, folded, and their part in its fingerprint."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from hashlib import sha256
from typing import NamedTuple

from fwbrules.model.change import Change
from fwbrules.model.contents import Contents
from fwbrules.model.obligation import Obligation
from fwbrules.values.frozen import FrozenDict

_FOR_READERS = ("title", "note", "headings", "for_issuer", "binds")


class ObligationsInForce(NamedTuple):
    stated: Mapping[str, Obligation]
    changes: Mapping[str, Change]
    """The change that states each."""
    awaited: Mapping[str, Change]
    """For each that may have been changed, the change whose event has no date."""


def folded(applied: Iterable[Change], pending: Iterable[Change]) -> ObligationsInForce:
    """One that does not say whom it binds does so as its earlier text."""
    stated: dict[str, Obligation] = {}
    changes: dict[str, Change] = {}
    for change in applied:
        for name, text in change.obligations.items():
            if text.binds is None and name in stated and stated[name].binds:
                text = replace(text, binds=stated[name].binds)
            stated[name], changes[name] = text, change
        for name in change.repealed_obligations.keys() & stated.keys():
            del stated[name], changes[name]
    awaited = {n: c for c in pending for n in (*c.obligations, *c.repealed_obligations)}
    return ObligationsInForce(FrozenDict(stated), FrozenDict(changes), FrozenDict(awaited))


def with_obligations(fingerprint: str, book: Contents, stated: Mapping[str, Obligation]) -> str:
    """The fingerprint of the rules, extended by all that decides what is measured."""
    laid_on = {name for change in book.changes if change.outside for name in change.obligations}
    own = [stated[name] for name in sorted(stated) if name not in book.migrated or name in laid_on]
    if not own:
        return fingerprint
    settings = book.measuring
    content = [
        fingerprint,
        [[each.id, each.citation, each.binds, _deciding(each)] for each in own],
        [[each.phase, each.start, each.end] for each in settings.timetable],
        [settings.stressed, settings.excused],
    ]
    return sha256(json.dumps(content).encode()).hexdigest()[: len(fingerprint)]


def _deciding(obligation: Obligation) -> list[tuple[str, object]]:
    return sorted(item for item in obligation.written.items() if item[0] not in _FOR_READERS)
