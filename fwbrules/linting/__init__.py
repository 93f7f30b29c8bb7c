"""Every fault of a book at once, in every version, without running it on data.

The checks run in order, each leaving alone what an earlier one has found faulty.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, RulebookError, excerpt
from fwbrules.linting.examples import example_faults
from fwbrules.linting.faults import KnownFaults
from fwbrules.linting.mismatches import mismatches, missing_values
from fwbrules.linting.obligations import obligation_faults
from fwbrules.linting.outside import attestation_faults, outside_faults
from fwbrules.linting.references import reference_faults, too_deep, unused_inputs
from fwbrules.linting.slips import (
    files_not_in_utf8,
    forgotten_units,
    misspelt_rules,
    second_repeals,
    thousands_marks,
    two_datings,
)
from fwbrules.loading import files
from fwbrules.loading.books import Drafts, Reading, draft_paths, in_order, read_book
from fwbrules.loading.files import PathLike
from fwbrules.loading.pages import word_faults
from fwbrules.loading.structure import structure_faults

_SLIPS = (
    thousands_marks,
    forgotten_units,
    misspelt_rules,
    second_repeals,
    two_datings,
    attestation_faults,
)
_CHECKS_OF_A_VERSION = (reference_faults, too_deep, mismatches, missing_values, obligation_faults)


def lint(book: Book | PathLike, extra: Drafts = ()) -> list[RulebookError]:
    """The faults of a book and of the drafts in `extra`, by file and line; empty if it is sound.

    Raises `InputError` only if there is no such book or draft.

    >>> lint("examples/example-book")
    []
    """
    drafts = draft_paths(extra)
    if isinstance(book, Book):
        packed = os.path.join(book.file, "")  # noqa: PTH118 (Path drops the separator)
        return lint(book.file, [*(d for d in book.drafts if not d.startswith(packed)), *drafts])
    _refuse_mistaken_paths(book, drafts)
    loaded, faults, unread = _read(book, drafts)
    if loaded is None:
        return faults
    known_faults = KnownFaults(loaded, faults, unread)
    for slips in _SLIPS:
        known_faults.add(slips(loaded))
    # A draft may hide a text from its first day on, so the book is checked without it too.
    own = loaded.own()
    for checked in (own, loaded) if loaded.drafts else (own,):
        for rules in checked.every_version():
            for check in _CHECKS_OF_A_VERSION:
                known_faults.add(check(rules, known_faults))
    examples = [*example_faults(own, known_faults, outside=False)]
    examples += example_faults(loaded, known_faults, outside=True)
    # These rest on the whole book, so they wait until all of it can be read.
    rest = () if faults else (*word_faults(own), *outside_faults(loaded, known_faults))
    rest = (*rest, *files_not_in_utf8(loaded))
    return in_order([*known_faults.faults, *examples, *unused_inputs(loaded, known_faults), *rest])


def _refuse_mistaken_paths(book: PathLike, drafts: list[PathLike]) -> None:
    path = os.fspath(book) if isinstance(book, str | os.PathLike) else ""
    is_book = os.path.basename(path) == "book.yaml" or files.is_pack(path)  # noqa: PTH119
    if os.path.isfile(path) and not is_book:  # noqa: PTH113
        raise InputError(
            f"{excerpt(path, 200)} is a file, not a book; a draft is linted on top of its book: "
            f"fwbrules lint BOOK --with {excerpt(path, 200)}"
        )
    for draft in drafts:
        if not os.path.isfile(draft):  # noqa: PTH113 (Path's raises on a bad name)
            raise InputError("there is no such draft file", os.fspath(draft))


def _read(book: PathLike, drafts: list[PathLike]) -> Reading:
    """As `read_book`, but what a wholly unreadable file seems to define is not called unknown."""
    reading = read_book(book, drafts, trust=False)
    loaded, faults, unread = reading
    if loaded is None:
        return reading
    lost = unread.union(_lost_names(loaded, faults))
    if lost == unread:
        return reading
    premature = set(map(str, structure_faults(loaded, unread)))
    kept = [fault for fault in faults if str(fault) not in premature]
    return Reading(loaded, [*kept, *structure_faults(loaded, lost)], lost)


def _lost_names(book: Book, faults: list[RulebookError]) -> Iterator[str]:
    """Whatever looks like the name of a rule in the files that could not be read at all."""
    read = {book.file, *(change.place.file for change in book.changes)}
    for file in {fault.file for fault in faults if fault.file} - read:
        with suppress(RulebookError):
            yield from re.findall(r"^[ \t]+(\w+):", files.read_text(file), re.MULTILINE)
