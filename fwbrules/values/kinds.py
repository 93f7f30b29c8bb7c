"""The kinds of value, by which a formula is checked before any value is known."""

from typing import TypeAlias

from fwbrules.values.units import Unit

Kind: TypeAlias = Unit | str
"""The kind of a number is its unit. That of any other value is its name in a message."""
Wanted: TypeAlias = tuple[str, ...]
"""The kinds that a place in a formula takes. `NUMBER` stands for every unit."""

NUMBER = "a number"
TRUTH = "true or false"
WORD = "a word"
LIST = "a list"
MAPPING = "a mapping"
DAY = "a date"
MOMENT = "a datetime"
TIME = "a time of day"
PERIOD = "a period"
TIMES = DAY, MOMENT, TIME
