"""The instruments of any venue: what a file says of each, and a user's own list of them."""

from fwbrules.instruments.instrument import (
    STALE_LIMITS,
    Instrument,
    Instruments,
    Skipped,
    TickTable,
    Week,
    file_on,
)
from fwbrules.instruments.lists import read_list

__all__ = [
    "STALE_LIMITS",
    "Instrument",
    "Instruments",
    "Skipped",
    "TickTable",
    "Week",
    "file_on",
    "read_list",
]
