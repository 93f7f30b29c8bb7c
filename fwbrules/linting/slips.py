"""What is valid as it stands, but probably not what its author meant."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from difflib import SequenceMatcher

from fwbrules.engine.book import Book
from fwbrules.errors import RulebookError
from fwbrules.model.bands import Band
from fwbrules.model.bodies import Key, Literal, Table
from fwbrules.model.rule import Rule
from fwbrules.model.source import Place
from fwbrules.values.quantity import Quantity


def thousands_marks(book: Book) -> Iterator[RulebookError]:
    """A German circular writes ten thousand euros as `10.000 EUR`, which here is ten."""
    for rule in (rule for change in book.changes for rule in change.rules.values()):
        for place, written in _literals(rule):
            for figure in filter(_may_be_thousands, _figures(written)):
                digits = str(figure.number)
                small = digits.removesuffix("0") if digits.endswith("0") else f"{digits}0"
                yield place.fault(
                    f"{rule.id} has {figure}, and a point is never a thousands mark; "
                    f"write {digits.replace('.', '')} or {small}"
                )


def _literals(rule: Rule) -> Iterator[tuple[Place, Key]]:
    for part in rule.parts():
        if isinstance(part, Literal):
            yield rule.place, part.value
        elif isinstance(part, Table):
            yield from zip(part.rows.places, part.cells, strict=True)
            for axis in part.axes:
                yield from zip(axis.places, axis.keys, strict=True)


def _figures(value: Key) -> Iterator[Quantity]:
    if isinstance(value, Quantity):
        yield value
    elif isinstance(value, Band):
        yield from _figures(value.bound)
    elif isinstance(value, tuple | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _figures(item)


def _may_be_thousands(figure: Quantity) -> bool:
    """`2.125 EUR` is a likely price; `2.500 EUR`, `12.345 EUR` and `2.125 shares` are not."""
    number = figure.number
    if not isinstance(number, Decimal) or number.as_tuple().exponent != -3:
        return False
    if figure.unit.kind == "ratio" or not 1 <= number < 1000:
        return False
    return str(number).endswith("0") or number >= 10 or figure.unit.kind is not None


def misspelt_rules(book: Book) -> Iterator[RulebookError]:
    """A draft that restates `max_sprad` adds a rule, and leaves `max_spread` as it was."""
    own = {name for change in book.changes if not change.draft for name in change.rules}
    read = {name for c in book.changes for rule in c.rules.values() for name in rule.reads}
    for rule in (rule for c in book.changes if c.draft for rule in c.rules.values()):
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
