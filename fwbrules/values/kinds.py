"""The kinds of value. That of a number is its unit; any other is its name in a message."""

from typing import TypeAlias

from fwbrules.values.units import Unit

Kind: TypeAlias = Unit | str
Wanted: TypeAlias = tuple[str, ...]
"""The kinds that a place in a formula takes. `NUMBER` stands for every unit."""

NUMBER, TRUTH, WORD, LIST, MAPPING = "a number", "true or false", "a word", "a list", "a mapping"
DAY, MOMENT, TIME, PERIOD = "a date", "a datetime", "a time of day", "a period"
TIMES = DAY, MOMENT, TIME
