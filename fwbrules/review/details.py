"""One difference within a rule."""

import ast
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from fwbrules.analysis.scales import Term
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.numbers import rounded
from fwbrules.values.operations import less
from fwbrules.values.period import Period
from fwbrules.values.quantity import Mismatch, Quantity

# Whether a new figure is stricter or looser. Where that is not so throughout, nothing is said.


BECAME_KNOWN, NO_LONGER_KNOWN = "became known", "no longer known"

# The fewest and the most calendar days that one of each can last.
_DAYS = {"day": (1, 1), "month": (28, 31), "exchange day": (1, math.inf)}


def effect(old: Value, new: Value, stricter: str | None) -> str | None:
    """
    >>> from fwbrules.values.literals import parse_literal
    >>> effect(parse_literal("4 %"), parse_literal("300 bp"), "lower")
    'stricter'
    """
    if stricter is None or isinstance(old, Unknown) or isinstance(new, Unknown):
        return None
    if old is None or new is None:  # `none` is no requirement at all
        return "stricter" if old is None else "looser"
    return None if (is_more := rises(old, new)) is None else _word(is_more, stricter)


def break_even(old: Value, new: Value, stricter: str | None) -> str | None:
    """A percentage against an amount. Only its readers know what the percentage is taken of.

    >>> from fwbrules.values.literals import parse_literal
    >>> break_even(parse_literal("10 %"), parse_literal("0.16 EUR"), "lower")
    'stricter on a base above 1.60 EUR, looser below'
    """
    if stricter is None or not isinstance(old, Quantity) or not isinstance(new, Quantity):
        return None
    ratio, amount = (old, new) if old.unit.kind == "ratio" else (new, old)
    if ratio.unit.kind != "ratio" or not amount.unit.dimension:
        return None
    if ratio.amount <= 0 or amount.amount <= 0:
        return None
    even = Fraction(amount.number) / Fraction(ratio.amount)
    places = next((n for n in range(2, 7) if (even * 10**n).denominator == 1), None)
    base = f"{'' if places else 'about '}{rounded(even, places or 4, round):f} {amount.unit.symbol}"
    above, below = _word(ratio is new, stricter), _word(ratio is old, stricter)
    return f"{above} on a base above {base}, {below} below"


def _word(is_more: bool, stricter: str) -> str:
    return "stricter" if is_more == (stricter == "higher") else "looser"


def rises(old: Value, new: Value) -> bool | None:
    try:
        return True if less(old, new) else False if less(new, old) else None
    except Mismatch:
        if not (isinstance(old, Period) and isinstance(new, Period)):
            return None
    (old_least, old_most), (new_least, new_most) = _days(old), _days(new)
    return True if old_most < new_least else False if new_most < old_least else None


def _days(period: Period) -> tuple[float, float]:
    count, unit = period.base
    least, most = _DAYS[unit]
    return count * least, count and count * most


class Shown(str):
    """A side of a detail, which knows the formula or the value that it shows."""

    tree: ast.expr | None
    value: Value

    def __new__(cls, text: str, tree: ast.expr | None = None, value: Value = None) -> "Shown":
        shown = super().__new__(cls, text)
        shown.tree, shown.value = tree, value
        return shown


class Detail(NamedTuple):
    """`old` became `new`; either is None where something was added or dropped.

    >>> print(Detail("value", "4 %", "3 %", effect="stricter"))
    4 % → 3 %, stricter
    """

    subject: str
    """`value`, `formula`, `duty`, `condition`, `exemption`, `requirement`, `procedure`,
    `argument`, `input`, `choices` (of an input), `unit` or `calendar`."""
    old: str | None
    new: str | None
    name: str | None = None
    """Which condition, argument, input or field."""
    region: tuple[Term, ...] = ()
    effect: str | None = None
    """`stricter`, `looser`, `became known`, `no longer known`, `added` or `dropped`."""
    note: str | None = None
    """How the two compare where neither is stricter throughout."""
    inferred: tuple[str, ...] = ()
    """The sides, `old` and `new`, on which this part is a reading of the source."""
    words: tuple[str | None, str | None] = (None, None)
    """`old` and `new` as sentences, where they are formulas."""

    @property
    def values(self) -> tuple[Value, Value]:
        """The values that `old` and `new` show, where they are values."""
        return getattr(self.old, "value", None), getattr(self.new, "value", None)

    def where(self) -> str:
        """The region, or the part of the rule, in words."""
        alone = sum(term.banded for term in self.region) == 1
        own = self.region
        terms = [t.text if alone and t.banded else str(t) for t in own if not t.words]
        terms.append(", and ".join(term.words for term in own if term.words))
        if self.subject in ("value", "formula", "duty"):
            return ", ".join(filter(None, (*terms, self.name)))
        subject = "choices of the input" if self.subject == "choices" else self.subject
        return " ".join(filter(None, (subject, self.name)))

    @property
    def verdict(self) -> str:
        return self.effect or self.note or ""

    @property
    def sides(self) -> tuple[str | None, str | None]:
        """`old` and `new` for a reader."""
        return self.words if any(self.words) else (self.old, self.new)

    @property
    def written(self) -> str:
        return " → ".join(side for side in (self.old, self.new) if side is not None)

    def __str__(self) -> str:
        what = ", ".join(filter(None, (self.written, self.verdict)))
        return ": ".join(filter(None, (self.where(), what)))

    def to_dict(self) -> dict[str, Any]:
        region = {term.name: term.text for term in self.region}
        fields = {"text": self, **self._asdict()}
        fields |= {name: str(fields[name]) for name in ("text", "old", "new") if fields[name]}
        words = dict(zip(("old", "new"), self.words, strict=True)) if any(self.words) else None
        return fields | {"region": region, "inferred": list(self.inferred), "words": words}


def only_became_known(details: Iterable[Detail]) -> bool:
    return all(detail.effect == BECAME_KNOWN for detail in details)
