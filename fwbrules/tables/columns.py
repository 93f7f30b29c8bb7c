"""The columns that a caller wants."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["number", "date", "datetime", "boolean", "word", "text"]
DAY_HEADERS = ("datum", "trade date", "trading date", "trading day", "handelstag")

_TOTAL = re.compile(r"((grand |sub-?)?totals?|(gesamt|zwischen)?(summe?|ergebnis)|gesamt):?", re.I)
_FILLER = re.compile(r"[\s_\ufeff\u200b]+|(?<=[^\W_])[-./](?=[^\W\d_])|(?<=[^\W\d_])-(?=\d)|[:?*]$")


@dataclass(frozen=True)
class Column:
    """A wanted column. Its `kind` decides the canonical text of its cells:

    - `number`: `-1234.5`, `21.50 EUR`, `93 %`; never an exponent.
    - `date`: `2020-02-04`. A time of day is dropped; one with an offset is refused.
    - `datetime`: `2020-02-04T09:00:00.123456789+01:00`, with the fraction and the offset only if
      given. A cell with no time of day stays a date.
    - `boolean`: `true` or `false`.
    - `word`: one of `choices`, as spelt there.
    - `text`: the cell without the spaces around it.

    >>> Column("bid", "number", required=True, unit="EUR").name
    'bid'
    """

    name: str
    kind: Kind = "text"
    required: bool = False
    """The header must have it. Its cells may still be empty."""
    choices: tuple[str, ...] = ()
    """The words of a `word` column; in any other, words that may stand in place of a value."""
    aliases: tuple[str, ...] = ()
    """Other headers, in order of preference. Case, spaces and underscores never matter."""
    synonyms: Mapping[str, str] = field(default_factory=dict)
    """Other spellings of the choices."""
    unit: str | None = None
    """The unit of a bare number. A column in `%` that holds only fractions gets a warning."""
    bare: bool = False
    """Give numbers without `unit`, and refuse those in any other."""


def name_key(name: str) -> str:
    """What two spellings of a header or a word have in common.

    >>> name_key(" Bid Size") == name_key("bid_size") == name_key("BID-SIZE")
    True
    """
    return _FILLER.sub("", name.strip()).casefold()


def is_total(isin: str | None) -> bool:
    """Whether what stands for an ISIN names the row in which a spreadsheet sums the others."""
    return _TOTAL.fullmatch(isin or "") is not None
