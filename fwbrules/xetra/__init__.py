"""What only Xetra has: its instrument file, liquidity classes and ratings.

`measurement` has `measure` for any book, since that adds the ratings to what it returns.
"""

from calendar import monthrange
from collections.abc import Iterable
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from fwbrules.engine.book import Book
from fwbrules.errors import InputError


def require_book(book: Book, job: str, inputs: Iterable[str]) -> None:
    """Raises `InputError` unless the book declares all the inputs that the job gives."""
    if lacking := [name for name in inputs if name not in book.inputs]:
        raise InputError(f"{job} needs a book like xetra: {book.name} has no input {lacking[0]}")


def exchange_days(book: Book, first: date, last: date) -> list[date]:
    if book.calendar is None:
        raise InputError(f"the book {book.name} names no calendar, which measuring needs")
    return book.calendar.between(first, last)


def days_of_month(book: Book, day: date) -> list[date]:
    """The exchange days of the month in which `day` lies."""
    last = monthrange(day.year, day.month)[1]
    return exchange_days(book, day.replace(day=1), day.replace(day=last))


@cache
def shipped(package: str, name: str) -> Any:
    """A YAML file of a package, with every scalar as text."""
    text = files(package).joinpath(name).read_text(encoding="utf-8")
    return yaml.load(text, yaml.CBaseLoader)
