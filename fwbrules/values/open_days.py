"""The days on which an exchange is open: from `holidays`, and from `calendars.yaml` before that."""

from calendar import isleap
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import holidays
import yaml

from fwbrules.errors import Undetermined


@cache
def open_days(name: str, year: int) -> frozenset[date]:
    library = holidays.financial_holidays(name, years=year)
    text = Path(__file__).with_name("calendars.yaml").read_text(encoding="utf-8")
    earlier = yaml.load(text, yaml.BaseLoader).get(name, {})
    if str(year) in earlier:
        closed = {date.fromisoformat(f"{year}-{day}") for day in earlier[str(year)]}
    elif library.start_year <= year <= library.end_year:
        closed = set(library)
    else:
        first = min(library.start_year, *map(int, earlier), library.end_year)
        raise Undetermined(f"the calendar {name} covers {first} to {library.end_year}, not {year}")
    days = (date(year, 1, 1) + timedelta(offset) for offset in range(365 + isleap(year)))
    return frozenset(d for d in days if d.weekday() not in library.weekend and d not in closed)
