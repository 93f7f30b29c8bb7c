"""Counts and lists in messages."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """A count with its noun, in the plural unless the count is 1.

    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def some(names: Sequence[str], shown: int = 5) -> str:
    """The first few names, and how many more there are.

    >>> some("abcdefg")
    'a, b, c, d, e and 2 more'
    """
    first = ", ".join(names[:shown])
    more = len(names) - shown
    return f"{first} and {more:,} more" if more > 0 else first
