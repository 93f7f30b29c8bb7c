"""The tick tables in the exchange's instrument file."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

from fwbrules.errors import InputError, excerpt
from fwbrules.tables.numerals import read_number
from fwbrules.xetra import shipped

_LAYOUT = shipped("instruments/t7.yaml")["ticks"]
TICK_HEADERS = [
    header.format(n=n)
    for n in range(1, int(_LAYOUT["pairs"]) + 1)
    for header in (_LAYOUT["tick"], _LAYOUT["first_limit" if n == 1 else "limit"])
]


@lru_cache(maxsize=64)  # thousands of rows share a few tables
def read_ticks(cells: tuple[str, ...]) -> Mapping[Decimal, Decimal]:
    """Each tick by the lowest price that has it, from the cells under `TICK_HEADERS`."""
    mark = "," if "," in cells[0] else "."
    numbers = (_number(*each, mark) for each in zip(TICK_HEADERS, cells, strict=True))
    ticks, low = {}, Decimal(0)
    for header in TICK_HEADERS[1::2]:
        ticks[low], limit = next(numbers), next(numbers)
        if limit >= Decimal(_LAYOUT["no_limit"]) and not any(cells[2 * len(ticks) :]):
            return ticks
        if limit <= low:
            raise InputError(f"{header} must be above {low} (got {limit})")
        low = limit
    raise InputError(f"the tick table ends at a price of {low}")


def _number(header: str, cell: str, mark: str) -> Decimal:
    with suppress(KeyError, ValueError):
        if (number := Decimal(read_number(cell).readings[mark])) > 0:
            return number
    raise InputError(f"{header} must be a number above 0 (got {excerpt(cell or 'nothing')})")
