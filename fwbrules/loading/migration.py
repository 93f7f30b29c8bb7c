"""What a stored copy or pack of `xetra` from 0.1.0 or 0.2.0 lacks in order to be measured.

Those releases knew in Python what is measured, so their books state no obligations, and those of
0.1.0 no timetable. Such a book is given both from the shipped one. Its own rules stay as they are,
and so does its fingerprint.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from fwbrules.engine.book import Book
from fwbrules.model.change import Change
from fwbrules.values.frozen import FrozenDict

_BOOK = "xetra"
_TELLTALE = "valid_sponsor_quote"  # spares every other book the loading of the shipped one


def migrated(book: Book, load: Callable[[str], Book]) -> Book:
    if _TELLTALE not in book.rule_names or book.measuring.place:
        return book
    shipped = load(_BOOK)
    obligations = [each for change in shipped.changes for each in change.obligations.values()]
    named = {mention.rule for each in obligations for mention in each.mentions()}
    if not named <= book.rule_names or book.obligation_names & shipped.obligation_names:
        return book
    rules = _with_all_they_read(shipped, book) - book.rule_names
    read = {name for text in shipped.texts if text.id in rules for name in text.reads}
    inputs = {name: shipped.inputs[name] for name in read & shipped.inputs.keys()}
    changes = [*_changes(shipped, rules), *book.changes]
    return replace(
        book,
        changes=tuple(sorted(changes, key=lambda change: change.rank({}))),
        inputs=FrozenDict({**inputs, **book.inputs}),
        written_roles=FrozenDict({**shipped.written_roles, **book.written_roles}),
        measuring=shipped.measuring,
        migrated=shipped.obligation_names.union(rules),
    )


def _with_all_they_read(shipped: Book, book: Book) -> set[str]:
    """The rules that the settings for measuring name, and those beneath the ones that lack."""
    names = [mention.rule for mention in shipped.measuring.mentions()]
    for name in names:
        if name not in book.rule_names:
            reads = {read for text in shipped.texts if text.id == name for read in text.reads}
            names += sorted(reads.intersection(shipped.rule_names).difference(names))
    return set(names)


def _changes(shipped: Book, rules: set[str]) -> Iterator[Change]:
    for change in shipped.changes:
        texts = {name: text for name, text in change.rules.items() if name in rules}
        if texts or change.obligations:
            yield replace(change, rules=FrozenDict(texts), repeals=FrozenDict())
