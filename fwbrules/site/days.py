"""Parts of a page that hold only on some days.

A page carries the parts for all days, each marked with its first and last. The script of the date
picker hides those that do not hold on the picked day; without it, all show, with their dates.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple, TypeVar

from fwbrules.engine.rules import Rules
from fwbrules.prose.document import Block, Group, Paragraph
from fwbrules.site.page import UNSEARCHED

Content = TypeVar("Content")


class Days(NamedTuple):
    first: date = date.min
    last: date = date.max

    def __str__(self) -> str:
        """
        >>> print(Days(date(2020, 2, 4)), Days(last=date(2020, 2, 3)), sep="; ")
        from 2020-02-04; until 2020-02-03
        """
        if self.first == self.last:
            return f"on {self.first}"
        if self.first == date.min:
            return "on any day" if self.last == date.max else f"until {self.last}"
        if self.last == date.max:
            return f"from {self.first}"
        return f"from {self.first} to {self.last}"

    def only(self, blocks: Sequence[Block], attributes: dict[str, str], tag: str = "div") -> Group:
        """`blocks`, to be shown on these days alone."""
        days = {"data-from": str(self.first), "data-to": str(self.last)}
        return Group(tag, days | attributes, blocks)

    def text(self, blocks: Sequence[Block], is_searched: bool) -> Group:
        """The text of a rule or an obligation on these days. The search finds only one of them."""
        label = "" if self == Days() else Paragraph(f"As shown here {self}", ["fwb-days"])
        attributes = {"class": "fwb-text"} if is_searched else {"class": "fwb-text"} | UNSEARCHED
        return self.only([label, *blocks], attributes, "section")

    def part(self, blocks: Sequence[Block], needs_label: bool = True) -> Group:
        """A dated part whose days need saying only where no picker chooses among the parts."""
        label = Paragraph(str(self).capitalize(), ["fwb-days", "fwb-unpicked"])
        return self.only([label if needs_label else "", *blocks], {"class": "fwb-part"})


class DatedVersion(NamedTuple):
    """A version of a book with its days."""

    days: Days
    rules: Rules


def runs(
    versions: Iterable[DatedVersion], content: Callable[[Rules], Content]
) -> list[tuple[Days, Content, list[DatedVersion]]]:
    """Each run of versions that give the same `content`: its days, that content and its versions.

    The latest run comes first.
    """
    found = []
    for shared, group in groupby(versions, lambda version: content(version.rules)):
        members = list(group)
        found.append((Days(members[0].days.first, members[-1].days.last), shared, members))
    return found[::-1]
