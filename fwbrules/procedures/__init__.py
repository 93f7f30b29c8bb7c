"""The algorithms of the shipped books. Importing this package registers them.

Each is a pure function. Its figures and word lists stay in the rulebook, and its inputs arrive
validated. A `Decimal` is compared and sorted as it is, but never computed with, since its
operators round by the caller's context.
"""

from fwbrules.procedures import (  # noqa: F401
    allocation,
    auction,
    best_service,
    continuous,
    midpoint,
    reference_price,
    self_match,
    subscription_rights,
)
