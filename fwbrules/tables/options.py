"""How a table is to be read: the columns that a caller wants, and the user's options."""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

from fwbrules.errors import InputError, excerpt, expect

Kind = Literal["number", "date", "datetime", "boolean", "word", "text"]
DAY_HEADERS = ("datum", "trade date", "trading date", "trading day", "handelstag")

_TOTAL = re.compile(r"((grand |sub-?)?totals?|(gesamt|zwischen)?(summe?|ergebnis)|gesamt):?", re.I)
# What may differ between two spellings of a name: spaces, invisible characters, quotation marks,
# punctuation between words, and a last sign.
_FILLER = re.compile(
    r'[\s_\ufeff\u200b"]+|(?<=[^\W_])[-./](?=[^\W\d_])|(?<=[^\W\d_])-(?=\d)|[:?*]$'
)
_DECIMALS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "pipe": "|"}
_DATE_ORDERS = {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd"}


@dataclass(frozen=True)
class TableOptions:
    """What a user may say about a table when the file itself does not settle it.

    Each option is detected when it is `None`. `columns` maps our names to the file's; an
    empty name says that the file has no such column.

    >>> TableOptions(decimal="comma", delimiter="tab").decimal
    ','
    """

    decimal: str | None = None
    date_order: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    fallback: "TableOptions | None" = None
    """Options that were given for another file. Here they settle only what this one leaves open."""
    timezone: str | None = None
    """The zone of times that state none, if it is not the book's."""

    def __post_init__(self) -> None:
        for name in ("decimal", "date_order", "delimiter", "encoding", "timezone"):
            expect(name, getattr(self, name), str | None, "text")
        expect("sheet", self.sheet, str | int | None, "a name or a number")
        expect("columns", self.columns, Mapping, "a mapping of our names to the file's")
        for name in (*self.columns, *self.columns.values()):
            expect("each name in columns", name, str, "text")
        self._choose("decimal", _DECIMALS, "point or comma")
        self._choose("date_order", _DATE_ORDERS, "dmy, mdy or ymd")
        if self.delimiter is None or len(self.delimiter) != 1 or self.delimiter in '"\r\n \0':
            self._choose("delimiter", _DELIMITERS, "comma, semicolon, tab, pipe or one character")
        if self.encoding is not None:
            try:
                io.TextIOWrapper(io.BytesIO(), encoding=self.encoding).read()
            except (LookupError, ValueError):
                raise InputError(
                    "--encoding must name an encoding, such as utf-8, utf-16 or cp1252 "
                    f"(got {excerpt(self.encoding)})"
                ) from None
        if self.timezone is not None:
            zone_named(self.timezone)

    def _choose(self, name: str, known: Mapping[str, str], wanted: str) -> None:
        given = getattr(self, name)
        if given is None:
            return
        if given.lower() not in known:
            option = name.replace("_", "-")
            raise InputError(f"--{option} must be {wanted} (got {excerpt(given)})")
        object.__setattr__(self, name, known[given.lower()])


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, TypeError, ValueError, OSError):
        wanted = "must be a zone such as UTC or Europe/London"
        raise InputError(f"--timezone {wanted} (got {excerpt(name)})") from None


def or_detected(options: TableOptions | None) -> TableOptions:
    """The caller's options; without any, those that leave all to be detected."""
    expect("options", options, TableOptions | None, "a fwbrules.tables.TableOptions")
    return options or TableOptions()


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
    """The unit of a bare number."""
    bare: bool = False
    """Give numbers without `unit`, and refuse those in any other."""
    is_sought: bool = True
    """Whether a header that is a slip away from its name is refused as ambiguous."""


@lru_cache(maxsize=1024)
def name_key(name: str) -> str:
    """What two spellings of a header or a word have in common.

    >>> name_key(" Bid Size") == name_key("bid_size") == name_key("BID-SIZE")
    True
    """
    return _FILLER.sub("", name.strip()).casefold()


def is_total(isin: str | None) -> bool:
    """Whether what stands for an ISIN names the row in which a spreadsheet sums the others."""
    return _TOTAL.fullmatch(isin or "") is not None
