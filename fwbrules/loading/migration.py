"""What a stored copy or pack of a shipped book from 0.1.0 or 0.2.0 lacks, and is given on loading.

No rule of those releases has a `verdict` or is `dated_by` an input. They also knew in Python what
is measured, so their `xetra` states no obligations, and that of 0.1.0 no timetable. All of this
comes from the shipped book. The copy's figures and formulas stay, and so does its fingerprint.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from fwbrules.engine.book import Book
from fwbrules.model.change import Change
from fwbrules.model.rule import Rule
from fwbrules.values.frozen import FrozenDict

# A rule by which a copy of each is told. It spares other books the loading of a shipped one.
_TELLTALES = {
    "fwb": "delisting_notice_period",
    "mifid": "order_to_trade_exceeded",
    "stuttgart": "qlp_duties_excused",
    "xetra": "valid_sponsor_quote",
}


def migrated(book: Book, load: Callable[[str], Book]) -> Book:
    own = [text for change in book.changes if not change.outside for text in change.rules.values()]
    states_verdicts = any("verdict" in text.written for text in own)
    for name, telltale in _TELLTALES.items():
        if telltale not in book.rule_names:
            continue
        if not states_verdicts:
            book = _with_meanings(book, load(name))
        if name == "xetra" and not book.measuring.place:
            book = _with_obligations(book, load(name))
    return book


def _with_meanings(book: Book, shipped: Book) -> Book:
    """Each rule with the `verdict` and `dated_by` of the shipped one of that id and title."""
    titled = {(text.id, text.title) for text in book.texts}
    models = {text.id: text for text in shipped.texts if (text.id, text.title) in titled}
    changes = []
    for change in book.changes:
        texts = {name: _meaning(text, models.get(name)) for name, text in change.rules.items()}
        changes.append(replace(change, rules=FrozenDict(texts)))
    return replace(book, changes=tuple(changes))


def _meaning(text: Rule, model: Rule | None) -> Rule:
    if model is None:
        return text
    if text.verdict != model.verdict and "verdict" not in text.written:
        text = replace(text, verdict=model.verdict)
    if model.dated_by and not text.dated_by and model.dated_by in text.reads:
        text = replace(text, dated_by=model.dated_by)
    return text


def _with_obligations(book: Book, shipped: Book) -> Book:
    obligations = [each for change in shipped.changes for each in change.obligations.values()]
    named = {mention.rule for each in obligations for mention in each.mentions()}
    own = {name for change in book.changes if not change.outside for name in change.obligations}
    if not named <= book.rule_names or own & shipped.obligation_names:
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
