"""Closing prices, which serve as reference prices."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from fwbrules.errors import InputError, excerpt
from fwbrules.model.inputs import Input
from fwbrules.tables import Column, TableOptions, open_table
from fwbrules.values.literals import Value
from fwbrules.xetra.instruments.lists import PRICE_HEADERS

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
    path: str | os.PathLike[str], price: Input, known: Mapping[str, object], options: TableOptions
) -> Closes:
    """The closes of a file, each valid as `price`. One for an ISIN not `known` gets a warning."""
    parse = replace(price, name="close").parse
    prices: dict[str, str] = {}
    first: dict[str, tuple[int, Value]] = {}
    errors = []
    with open_table(path, _COLUMNS, options) as table:
        for line, _, values, error in table:
            isin, close = values.get("isin", "").upper(), values.get("close")
            try:
                if error:
                    raise error
                if close is None:
                    continue
                if not isin:
                    raise InputError("isin is empty")
                value = parse(close)
                first_line, first_value = first.setdefault(isin, (line, value))
                if first_line == line:
                    prices[isin] = close
                elif value != first_value:
                    prices.pop(isin, None)
                    message = f"{excerpt(isin)} has another close on line {first_line}; keep one"
                    raise InputError(message)
            except InputError as fault:
                errors.append(InputError(fault.message, table.name, line))
        warnings = table.warnings
    if not prices and not errors:
        raise InputError("the file has no close", table.name)
    if unknown := [isin for isin in prices if isin not in known]:
        more = f", nor are {len(unknown) - 1} more" if unknown[1:] else ""
        message = f"{excerpt(unknown[0])} is not among the instruments that were read{more}"
        warnings.append(str(InputError(message, table.name, first[unknown[0]][0])))
    return Closes(prices, tuple(errors), tuple(warnings))
