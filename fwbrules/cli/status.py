"""Exit statuses."""

from collections.abc import Iterable

from fwbrules.errors import Error, NotInForce, Undetermined

OK, FINDING, BAD_INPUT, UNDETERMINED = 0, 1, 2, 3
_PRECEDENCE = (OK, FINDING, UNDETERMINED, BAD_INPUT)


def status_of(error: Error) -> int:
    return UNDETERMINED if isinstance(error, NotInForce | Undetermined) else BAD_INPUT


def worst(statuses: Iterable[int]) -> int:
    """The status of a whole file.

    >>> worst([FINDING, BAD_INPUT, UNDETERMINED])
    2
    """
    return max(statuses, key=_PRECEDENCE.index, default=OK)
