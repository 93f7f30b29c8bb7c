"""The two ways in: a whole book, or its rules on one day."""

import os
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import Any

from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, RulebookError, excerpt
from fwbrules.loading.books import read_book
from fwbrules.loading.files import PathLike, is_shipped

Drafts = PathLike | Iterable[PathLike] | None


def load(book: PathLike, extra: Drafts = ()) -> Book:
    """Load a shipped book by its name, or any book by its folder, with `extra` drafts on top.

    Raises `RulebookError` for the first fault; `fwbrules.lint` lists them all.

    >>> load("xetra").first_day
    datetime.date(2019, 11, 1)
    """
    drafts = draft_paths(extra)
    return _shipped(str(book)) if is_shipped(book) and not drafts else _load(book, drafts)


def in_force(
    book: Book | PathLike,
    on: Day,
    *,
    events: Mapping[str, Day] | None = None,
    strict: bool = False,
    known_on: Day | None = None,
    accept: Collection[str] = (),
) -> Rules:
    """The rules of `book` on the day `on`; short for `load(book).on(...)`.

    >>> in_force("xetra", on="2021-01-08").evaluate("min_continuous_rate").text
    '90 %'
    """
    return as_book(book).on(on, events=events, strict=strict, known_on=known_on, accept=accept)


def as_book(book: Book | PathLike) -> Book:
    return book if isinstance(book, Book) else load(book)


def draft_paths(extra: Drafts) -> list[PathLike]:
    several = isinstance(extra, Iterable | None) and not isinstance(extra, str)
    paths: list[Any] = list(extra or ()) if several else [extra]  # type: ignore[arg-type]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"extra must be the paths of drafts (got {excerpt(extra)})")
    return paths


@cache
def _shipped(name: str) -> Book:
    return _load(name, [])


def _load(book: PathLike, drafts: list[PathLike]) -> Book:
    loaded, faults, _ = read_book(book, drafts, trust=is_shipped(book))
    if loaded and not faults:
        return loaded
    first, more = faults[0], len(faults) - 1
    rest = f" (and {more} more; `fwbrules lint` lists them)" if more else ""
    raise RulebookError(first.message + rest, first.file, first.line)
