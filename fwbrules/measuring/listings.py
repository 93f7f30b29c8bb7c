"""Which instruments there are to measure, from when to when, and with which inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from fwbrules.engine.caveat import Caveat
from fwbrules.errors import excerpt
from fwbrules.values.literals import Value


@dataclass(frozen=True, eq=False)
class Listing:
    """An instrument as the instrument files describe it from `first` to `last`."""

    isin: str
    role: str | None
    """The firm's role in it, if the files say."""
    inputs: Mapping[str, Value]
    """The book's inputs, validated."""
    first: date = date.min
    last: date = date.max
    name: str | None = None
    mnemonic: str | None = None
    currency: str | None = None
    caveats: tuple[Caveat, ...] = ()

    def holds_on(self, day: date) -> bool:
        return self.first <= day <= self.last


class Listings:
    """Each instrument's listings, the earliest first, by ISIN in the order of the files."""

    def __init__(
        self, by_isin: Mapping[str, Sequence[Listing]], warnings: Sequence[str] = ()
    ) -> None:
        self.by_isin = by_isin
        self.warnings = list(warnings)

    def on(self, day: date) -> list[Listing]:
        return [each for rows in self.by_isin.values() for each in rows if each.holds_on(day)]

    def why_not(self, isin: str, day: date) -> str:
        """Why an instrument has no listing on a day."""
        name = excerpt(isin)
        if not (listings := self.by_isin.get(isin)):
            return f"isin {name} is not among the instruments"
        if day < listings[0].first:
            return f"{name} is not measured on {day}: it is listed from {listings[0].first}"
        if day > listings[-1].last:
            return f"{name} is not measured on {day}: it is listed until {listings[-1].last}"
        return f"{name} is not measured on {day}: it is in a gap between two mandates"
