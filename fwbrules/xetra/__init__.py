"""Tools for Xetra's market makers: `instruments`, `measurement`, `liquidity` and `reports`."""

from collections.abc import Iterable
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


@cache
def shipped(name: str) -> Any:
    """A YAML file of this package, with every scalar as text."""
    text = files(__name__).joinpath(name).read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
