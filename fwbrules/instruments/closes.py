"""Closing prices, which serve as reference prices."""

import os
from collections.abc import Mapping
from typing import NamedTuple

from fwbrules.errors import InputError, excerpt
from fwbrules.instruments.reading import PRICE_HEADERS
from fwbrules.tables import Column, TableOptions, open_table

_COLUMNS = (
    Column("isin", required=True),
    Column("close", "number", required=True, aliases=("reference_price", *PRICE_HEADERS, "price")),
)


class Closes(NamedTuple):
    """The close of each ISIN as canonical text, and the rows that could not be read."""

    prices: Mapping[str, str]
    errors: tuple[InputError, ...] = ()
    warnings: tuple[str, ...] = ()


def read_closes(
    path: str | os.PathLike[str], known: Mapping[str, object], options: TableOptions | None = None
) -> Closes:
    """The closes of a file. One for an ISIN that is not `known` gets a warning.

    `options` are those of the instrument file that the closes go with.
    """
    renamed = {"close": options.columns["close"]} if options and "close" in options.columns else {}
    options = TableOptions(columns=renamed, fallback=options)
    prices: dict[str, str] = {}
    lines: dict[str, int] = {}
    errors = []
    with open_table(path, _COLUMNS, options) as table:
        for line, _, values, error in table:
            isin, price = values.get("isin", "").upper(), values.get("close")
            if error or (price and not isin):
                errors.append(error or InputError("isin is empty", table.name, line))
            elif price and lines.setdefault(isin, line) == line:
                prices[isin] = price
            elif price and prices.get(isin) != price:
                prices.pop(isin, None)
                message = f"{excerpt(isin)} has another close on line {lines[isin]}; keep one"
                errors.append(InputError(message, table.name, line))
        warnings = table.warnings
    if not prices and not errors:
        raise InputError("the file has no close", table.name)
    if unknown := [isin for isin in prices if isin not in known]:
        more = f", nor are {len(unknown) - 1} more" if unknown[1:] else ""
        message = f"{excerpt(unknown[0])} is not among the instruments that were read{more}"
        warnings.append(str(InputError(message, table.name, lines[unknown[0]])))
    return Closes(prices, tuple(errors), tuple(warnings))
