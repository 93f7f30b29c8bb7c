from itertools import product

from fwbrules.linting.dimensions import measure
from fwbrules.values import units

SOME = [
    units.PLAIN,
    units.BARE,
    *map(units.find_unit, ("%", "bp", "EUR", "USD", "currency units", "shares", "s", "minutes")),
]


def test_lint_adds_what_the_evaluator_adds():
    for a, b in product([*units.UNITS.values(), units.PLAIN, units.BARE], repeat=2):
        assert (measure(a).plus(measure(b)) is None) == (units.common(a, b) is None), (a, b)


def test_products_and_quotients_agree_with_the_evaluator():
    for a, b in product(SOME, repeat=2):
        for ours, theirs in (
            (measure(a).times(measure(b)), units.product(a, b)),
            (measure(a).over(measure(b)), units.quotient(a, b)),
        ):
            assert ours.is_scaled == (theirs.scale != 1), (a, b)
            for c in SOME:
                assert (ours.plus(measure(c)) is None) == (units.common(theirs, c) is None)
