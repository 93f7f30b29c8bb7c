"""One difference within a rule."""

import ast
from collections.abc import Iterable
from typing import Any, NamedTuple

from fwbrules.analysis.scales import Term
from fwbrules.review.direction import BECAME_KNOWN
from fwbrules.values.literals import Value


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
