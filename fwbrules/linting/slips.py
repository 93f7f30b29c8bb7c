"""What is valid as it stands, but probably not what its author meant."""

from collections.abc import Iterator
from decimal import Decimal
from difflib import SequenceMatcher
from pathlib import Path

from fwbrules import decoding
from fwbrules.engine.book import Book
from fwbrules.errors import RulebookError
from fwbrules.model.bodies import Literal, LookupTable, parts
from fwbrules.model.change import Change
from fwbrules.model.comparisons import comparisons
from fwbrules.model.rule import Rule
from fwbrules.model.source import Place
from fwbrules.values.literals import Value, innermost
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE


def thousands_marks(book: Book) -> Iterator[RulebookError]:
    """A German circular writes ten thousand euros as `10.000 EUR`, which here is ten."""
    for rule in book.texts:
        tables = (part for part in parts(rule.body) if isinstance(part, LookupTable))
        keys = ((place, test.value) for test, place, _ in comparisons(tables))
        for place, written in (*_given(rule), *keys):
            for figure in filter(_may_be_thousands, innermost(written)):
                digits = str(figure.number)
                small = digits.removesuffix("0") if digits.endswith("0") else f"{digits}0"
                yield place.fault(
                    f"{rule.id} has {figure}, and a point is never a thousands mark; "
                    f"write {digits.replace('.', '')} or {small}"
                )


def _given(rule: Rule) -> Iterator[tuple[Place, Value]]:
    """The values that a rule can give as its whole answer."""
    for part in parts(rule.body):
        if isinstance(part, Literal):
            yield rule.place, part.value
        elif isinstance(part, LookupTable):
            for place, row in zip(part.rows.places, part.cells, strict=True):
                yield from ((place, cell) for cell in row)


def _may_be_thousands(figure: Value) -> bool:
    """`2.125 EUR` is a likely price; `2.500 EUR`, `12.345 EUR` and `2.125 shares` are not."""
    if not isinstance(figure, Quantity) or not isinstance(number := figure.number, Decimal):
        return False
    if number.as_tuple().exponent != -3 or figure.unit.kind == "ratio" or not 1 <= number < 1000:
        return False
    return str(number).endswith("0") or number >= 10 or figure.unit.kind is not None


def forgotten_units(book: Book) -> Iterator[RulebookError]:
    """`40` where the rule has been `50 %` is a plain forty, and `amount` takes it as it is."""
    with_unit: dict[str, Quantity] = {}
    for change in book.changes:
        for rule in change.rules.values():
            results = [(place, f) for place, f in _given(rule) if isinstance(f, Quantity)]
            with_unit.update((rule.id, f) for _, f in results if f.unit is not BARE)
            bare = ((place, f) for place, f in results if f.unit is BARE and f.amount)
            if (other := with_unit.get(rule.id)) and (first := next(bare, None)):
                place, figure = first
                yield place.fault(
                    f"{rule.id} has {figure} without a unit, but elsewhere {other}; write its unit"
                )


def two_datings(book: Book) -> Iterator[RulebookError]:
    """If two texts of a rule are dated by different inputs, a case may fall under both."""
    first: dict[str, Rule] = {}
    for rule in book.texts:
        if rule.dated_by and (earlier := first.setdefault(rule.id, rule)).dated_by != rule.dated_by:
            yield rule.place.fault(
                f"{rule.id} is dated by {rule.dated_by}, but by {earlier.dated_by} at "
                f"{earlier.place}; all texts of a rule must be dated by the same input"
            )


def second_repeals(book: Book) -> Iterator[RulebookError]:
    """A repeal of what is already repealed was probably meant for another rule."""
    last: dict[str, Change] = {}
    for change in book.changes:
        for name, repeal in change.repeals.items():
            before = last.get(name)
            if not before or name not in before.repeals or before.effective.event:
                continue
            # The book may come to have the repeal that was adopted or drafted ahead of it.
            is_caught_up = change.adopted or (before.outside and not change.outside)
            if not (change.corrects or is_caught_up):
                first = f"{before.effective}, at {before.repeals[name].place}"
                yield repeal.place.fault(f"{name} is already repealed ({first})")
        last.update(dict.fromkeys((*change.rules, *change.repeals), change))


def misspelt_rules(book: Book) -> Iterator[RulebookError]:
    """A draft that restates `max_sprad` adds a rule, and leaves `max_spread` as it was."""
    own = {name for change in book.changes if not change.outside for name in change.rules}
    read = {name for rule in book.texts for name in rule.reads}
    obligations = (each for change in book.changes for each in change.obligations.values())
    read.update(mention.rule for each in obligations for mention in each.mentions())
    for rule in (rule for c in book.changes if c.outside for rule in c.rules.values()):
        if rule.new or rule.id in own or rule.id in read:
            continue
        if meant := next((name for name in sorted(own) if _one_slip(rule.id, name)), None):
            yield rule.place.fault(
                f"{rule.id} is no rule of the book and nothing reads it; did you mean '{meant}'? "
                "If it is a rule of its own, mark it 'new: true'"
            )


def _one_slip(a: str, b: str) -> bool:
    """One character added, dropped, changed or moved."""
    if abs(len(a) - len(b)) > 1:
        return False
    kept = sum(block.size for block in SequenceMatcher(None, a, b).get_matching_blocks())
    return max(len(a), len(b)) - kept <= 1


def files_not_in_utf8(book: Book) -> Iterator[RulebookError]:
    for file in book.origin.texts:
        if not Path(file).is_file():  # it lies within a pack
            continue
        with Path(file).open("rb") as stream:
            encoding = decoding.encoding_of(stream)
        if not encoding.startswith("utf-8"):
            yield RulebookError(
                f"is not UTF-8, and is read as {encoding}; save it as UTF-8", file, 1
            )
