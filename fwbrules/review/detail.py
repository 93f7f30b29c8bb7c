"""One difference within a rule."""

from collections.abc import Collection
from typing import Any, NamedTuple

from fwbrules.review.scales import Term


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
    proviso: str | None = None
    """What `effect` assumes."""
    inferred: tuple[str, ...] = ()
    """The sides, `old` and `new`, on which this part is a reading of the source."""

    def where(self, without: Collection[Term] = ()) -> str:
        """The region, or the part of the rule, in words."""
        alone = sum(term.banded for term in self.region) == 1
        terms = [t.text if alone else str(t) for t in self.region if t not in without]
        if self.subject in ("value", "formula", "duty"):
            return ", ".join(filter(None, (*terms, self.name)))
        subject = "choices of the input" if self.subject == "choices" else self.subject
        return " ".join(filter(None, (subject, self.name)))

    @property
    def verdict(self) -> str:
        return f"{self.effect} ({self.proviso})" if self.proviso else self.effect or ""

    def __str__(self) -> str:
        sides = " → ".join(side for side in (self.old, self.new) if side is not None)
        return ": ".join(
            filter(None, (self.where(), ", ".join(filter(None, (sides, self.verdict)))))
        )

    def to_dict(self) -> dict[str, Any]:
        region = {term.name: term.text for term in self.region}
        fields = {"text": str(self), **self._asdict()}
        return fields | {"region": region, "inferred": list(self.inferred)}
