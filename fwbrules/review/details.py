"""A detail: one difference within a rule, and whether it makes the rule stricter or looser."""

import ast
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, assert_never

from fwbrules.analysis.scales import Term
from fwbrules.model.bodies import (
    AllOf,
    Axis,
    Band,
    Body,
    Cases,
    Duty,
    Literal,
    LookupTable,
    Procedure,
)
from fwbrules.model.formula import Formula
from fwbrules.model.rule import Rule
from fwbrules.prose.presentation import call, key_labels, spoken
from fwbrules.prose.voice import listed
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.numbers import rounded
from fwbrules.values.operations import less
from fwbrules.values.period import Period
from fwbrules.values.quantity import Mismatch, Quantity

BECAME_KNOWN = "became known"
NO_LONGER_KNOWN = "no longer known"
OTHERWISE = Term("case", "otherwise")

# The fewest and the most calendar days that one of each can last.
_CALENDAR_DAYS = {"day": (1, 1), "month": (28, 31), "exchange day": (1, math.inf)}


@dataclass(frozen=True)
class Detail:
    """`old` became `new`. One of them is None where something was added or dropped.

    >>> print(Detail("value", "4 %", "3 %", effect="stricter"))
    4 % → 3 %, stricter
    """

    subject: str
    """`value`, `formula`, `duty`, `condition`, `exemption`, `requirement`, `procedure`,
    `argument`, `input`, `choices` (of an input), `unit`, `calendar`, `verdict`, `dated_by`, or
    `provision` (of an obligation)."""
    old: str | None
    new: str | None
    name: str | None = None
    """Which condition, argument, input or field it is."""
    region: tuple[Term, ...] = ()
    """The inputs for which it holds; empty if it holds for all."""
    effect: str | None = None
    """`stricter`, `looser`, `became known`, `no longer known`, `added` or `dropped`."""
    note: str | None = None
    """How the two compare, where neither is stricter throughout."""
    inferred: tuple[str, ...] = ()
    """The sides, `old` and `new`, on which this part is a reading of the source."""
    words: tuple[str | None, str | None] = (None, None)
    """`old` and `new` as sentences, where they are formulas."""
    values: tuple[Value, Value] = field(default=(None, None), compare=False, repr=False)
    """The values that `old` and `new` show, where they are values."""
    trees: tuple[ast.expr | None, ast.expr | None] = field(
        default=(None, None), compare=False, repr=False
    )
    """The expressions that `old` and `new` show, where they are formulas."""

    def reversed(self) -> "Detail":
        """The same with `old` and `new` swapped, for the statement of a rule that is gone."""
        return replace(
            self, old=self.new, new=self.old, values=self.values[::-1], trees=self.trees[::-1]
        )

    def where(self) -> str:
        """The region, or the part of the rule, in short."""
        if self.subject not in ("value", "formula", "duty"):
            subject = "choices of the input" if self.subject == "choices" else self.subject
            return f"{subject} {self.name}" if self.name else subject
        has_one_band = sum(term.banded for term in self.region) == 1
        keys = [
            term.text if term.banded and has_one_band else str(term)
            for term in self.region
            if not term.words
        ]
        conditions = ", and ".join(term.words for term in self.region if term.words)
        return ", ".join(filter(None, (*keys, conditions, self.name)))

    @property
    def assessment(self) -> str:
        """Its effect, or else how the two sides compare."""
        return self.effect or self.note or ""

    @property
    def sides(self) -> tuple[str | None, str | None]:
        """`old` and `new` for a reader."""
        return self.words if any(self.words) else (self.old, self.new)

    @property
    def written(self) -> str:
        """`old` and `new` as the book has them."""
        return " → ".join(side for side in (self.old, self.new) if side is not None)

    def __str__(self) -> str:
        what = ", ".join(filter(None, (self.written, self.assessment)))
        return ": ".join(filter(None, (self.where(), what)))

    def to_dict(self) -> dict[str, Any]:
        old_words, new_words = self.words
        return {
            "text": str(self),
            "subject": self.subject,
            "old": self.old,
            "new": self.new,
            "name": self.name,
            "region": {term.name: term.text for term in self.region},
            "effect": self.effect,
            "note": self.note,
            "inferred": list(self.inferred),
            "words": {"old": old_words, "new": new_words} if any(self.words) else None,
        }


def of_formulas(subject: str, name: str | None, old: Formula | None, new: Formula | None) -> Detail:
    """A detail that quotes a formula on either side, or on both."""
    trees = old.tree if old else None, new.tree if new else None
    return Detail(subject, old.text if old else None, new.text if new else None, name, trees=trees)


def only_became_known(details: Iterable[Detail]) -> bool:
    return all(detail.effect == BECAME_KNOWN for detail in details)


def whole_statement(rule: Rule) -> tuple[Detail, ...]:
    """The `statement` of a rule's body, and then the keys that say how to take its answer."""
    details = list(statement(rule.body))
    if rule.verdict != "met":
        details.append(Detail("verdict", None, rule.verdict))
    if rule.dated_by:
        details.append(Detail("dated_by", None, rule.dated_by))
    return tuple(details)


def statement(body: Body, region: tuple[Term, ...] = ()) -> Iterator[Detail]:
    """A whole text as details, for a rule that has no other text to be compared with.

    Each part of the body is the `new` side of one detail.
    """
    match body:
        case Literal():
            yield _stated_value(body.value, region)
        case Formula():
            yield replace(of_formulas("formula", None, None, body), region=region)
        case Duty():
            yield Detail("duty", None, body.text)
        case Procedure():
            yield Detail("procedure", None, call(body, "="))
        case AllOf():
            for condition in body.conditions:
                yield of_formulas("condition", condition.name, None, condition.formula)
            if body.unless:
                yield of_formulas("exemption", None, None, body.unless)
        case Cases():
            for when, then, _ in body.cases:
                term = Term("case", f"if {when}", test=when.tree) if when else OTHERWISE
                yield from statement(then, (term,))
        case LookupTable():
            yield from _stated_table(body, region)
        case _:
            assert_never(body)


def _stated_table(table: LookupTable, region: tuple[Term, ...]) -> Iterator[Detail]:
    rows = table.rows
    if table.columns:
        for row, cells in zip(_key_terms(rows), table.cells, strict=True):
            for column, cell in zip(_key_terms(table.columns), cells, strict=True):
                yield _stated_value(cell, (*region, column, row))
    elif any(isinstance(key, Band) for key in rows.keys):
        for row, (cell,) in zip(_key_terms(rows), table.cells, strict=True):
            yield _stated_value(cell, (*region, row))
    else:  # keys that give the same value share a line
        alike: dict[str, tuple[Value, list[Any]]] = {}
        for key, (cell,) in zip(rows.keys, table.cells, strict=True):
            _, keys = alike.setdefault(describe(cell), (cell, []))
            keys.append(key)
        for cell, keys in alike.values():
            text = f"{spoken(rows.name)} {listed([describe(key) for key in keys], 'or')}"
            yield _stated_value(cell, (*region, Term(rows.name, text, values=tuple(keys))))


def _key_terms(axis: Axis) -> Iterator[Term]:
    for label in key_labels(axis.keys):
        key = "anything else" if label == "otherwise" else label
        yield Term(axis.name, f"{spoken(axis.name)} {label}", values=(key,))


def _stated_value(value: Value, region: tuple[Term, ...]) -> Detail:
    return Detail("value", None, describe(value), region=region, values=(None, value))


def what_is_stricter(old: Rule, new: Rule) -> str | None:
    """For `direction`: the key `stricter` of either text, or else the answer that is a breach.

    A rule that is a bare yes or no is a switch for other rules, and no verdict on anyone.
    """
    if stated := new.stricter or old.stricter:
        return stated
    if old.verdict != new.verdict or isinstance(new.body, Literal):
        return None
    return {"met": "no", "breach": "yes"}.get(new.verdict)


def direction(old: Value, new: Value, stricter: str | None) -> str | None:
    """`stricter` or `looser`; None where the new value is neither throughout.

    `stricter` says which is stricter: a `lower` or a `higher` figure, or a `yes` or a `no`.

    >>> from fwbrules.values.literals import parse_literal
    >>> direction(parse_literal("4 %"), parse_literal("300 bp"), "lower")
    'stricter'
    """
    if stricter is None or isinstance(old, Unknown) or isinstance(new, Unknown):
        return None
    if stricter in ("yes", "no"):
        if not (isinstance(old, bool) and isinstance(new, bool)) or old == new:
            return None
        return "stricter" if new == (stricter == "yes") else "looser"
    if old is None:  # `none` is no requirement at all
        return "stricter"
    if new is None:
        return "looser"
    is_higher = rises(old, new)
    return None if is_higher is None else _direction_of(is_higher, stricter)


def break_even(old: Value, new: Value, stricter: str | None) -> str | None:
    """How a percentage compares with an amount, which depends on what it is a percentage of.

    >>> from fwbrules.values.literals import parse_literal
    >>> break_even(parse_literal("10 %"), parse_literal("0.16 EUR"), "lower")
    'stricter on a base above 1.60 EUR, looser below'
    """
    if stricter not in ("lower", "higher"):
        return None
    if not isinstance(old, Quantity) or not isinstance(new, Quantity):
        return None
    ratio, amount = (old, new) if old.unit.kind == "ratio" else (new, old)
    if ratio.unit.kind != "ratio" or not amount.unit.dimension:
        return None
    if ratio.amount <= 0 or amount.amount <= 0:
        return None
    even = Fraction(amount.number) / Fraction(ratio.amount)
    exact_places = next((n for n in range(2, 7) if (even * 10**n).denominator == 1), None)
    if exact_places:
        base = f"{rounded(even, exact_places, round):f}"
    else:
        base = f"about {rounded(even, 4, round):f}"
    above, below = _direction_of(ratio is new, stricter), _direction_of(ratio is old, stricter)
    return f"{above} on a base above {base} {amount.unit.symbol}, {below} below"


def _direction_of(is_higher: bool, stricter: str) -> str:
    return "stricter" if is_higher == (stricter == "higher") else "looser"


def rises(old: Value, new: Value) -> bool | None:
    """Whether `new` is above `old`; None if they are equal or have no certain order."""
    try:
        if less(old, new):
            return True
        return False if less(new, old) else None
    except Mismatch:
        if not (isinstance(old, Period) and isinstance(new, Period)):
            return None
    old_shortest, old_longest = _length_in_days(old)
    new_shortest, new_longest = _length_in_days(new)
    if old_longest < new_shortest:
        return True
    return False if new_longest < old_shortest else None


def _length_in_days(period: Period) -> tuple[float, float]:
    """The fewest and the most calendar days that a period can last."""
    count, unit = period.base
    if count == 0:
        return 0, 0
    shortest, longest = _CALENDAR_DAYS[unit]
    return count * shortest, count * longest
