"""Bands: the keys of a banded table, and the bounds of an input."""

import ast
from dataclasses import dataclass
from operator import ge, gt, le, lt

from fwbrules.values import operations
from fwbrules.values.literals import Value, describe

# The test of each side of a bound: on bare amounts, on any values, and as a formula's operator.
ON_AMOUNTS = {"from": ge, "above": gt, "up to": le, "below": lt}
SIDES = {side: operations.ordering(holds) for side, holds in ON_AMOUNTS.items()}
_OPERATORS = {"from": ast.GtE, "above": ast.Gt, "up to": ast.LtE, "below": ast.Lt}


@dataclass(frozen=True)
class Band:
    """All values on one `side` of `bound`; the side `otherwise` is all values.

    >>> from fwbrules.values.literals import parse_literal
    >>> Band("from", parse_literal("8.00 EUR")).fits(parse_literal("8 EUR"))
    True
    """

    side: str
    bound: Value = None

    @property
    def is_lower(self) -> bool:
        """Whether the bound is the band's lower end."""
        return self.side in ("from", "above")

    @property
    def includes_bound(self) -> bool:
        return self.side in ("from", "up to")

    @property
    def operator(self) -> type[ast.cmpop]:
        """The comparison with the bound, as a formula would write it."""
        return _OPERATORS[self.side]

    def fits(self, value: Value) -> bool:
        return self.bound is None or SIDES[self.side](value, self.bound)

    def __str__(self) -> str:
        return self.side if self.bound is None else f"{self.side} {describe(self.bound)}"


OTHERWISE = Band("otherwise")
