"""The record of one run of a command.

A command opens a `Run`, notes in it whatever its answers rest on, and hands it to the writer with
the result. So no form of output can show an answer without its grounds.
"""

import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Literal, NoReturn, TextIO

import typer

from fwbrules.cli.status import OK, worst
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules, Stance
from fwbrules.model.change import Change
from fwbrules.output import AnyPath, printable
from fwbrules.prose.document import Block

Form = Literal["text", "markdown", "html", "json", "csv", "csv-as-input", "csv-de", "xlsx"]


@dataclass(eq=False)
class Run:
    """Where a command's result goes, what it rests on, and how the command ends."""

    form: Form = "text"
    output: Path | None = None
    """None, or `-`, is standard output."""
    book: Book | None = None
    stance: Stance = field(default_factory=Stance)
    inputs: list[AnyPath | None] = field(default_factory=list)
    """The files and folders that are read, none of which the output may replace."""
    about: list[tuple[str, object]] = field(default_factory=list)
    """What was asked, such as the rule and the file, for a workbook's second sheet."""

    versions: dict[date, Rules] = field(default_factory=dict, init=False)
    """By day, the rules that gave the answers."""
    versions_before: dict[date, Rules] = field(default_factory=dict, init=False)
    """By day, the rules that they are compared with."""
    caveats: Counter[Caveat] = field(default_factory=Counter, init=False)
    """Each caveat, with the number of answers that carry it."""
    warnings: dict[str, None] = field(default_factory=dict, init=False)
    """Each once, in the order in which they came."""
    messages: list[str] = field(default_factory=list, init=False)
    """All that went to standard error."""
    status: int = field(default=OK, init=False)

    copy: TextIO | None = field(default=None, init=False)
    """Under `--evidence`, the stream that takes the whole result as JSON, whatever the `form`."""
    copied_document: list[Block] = field(default_factory=list, init=False)
    """Under `--evidence`, the result as a reader sees it."""

    def __post_init__(self) -> None:
        if self.book:
            self.inputs = [*self.inputs, *book_files(self.book)]

    def rests_on(self, *versions: Rules, before: bool = False) -> None:
        """Note the rules that gave the answers or, with `before`, those compared with them."""
        by_day = self.versions_before if before else self.versions
        for rules in versions:
            by_day[rules.on] = rules

    @property
    def all_versions(self) -> list[Rules]:
        """Those of both sides, the earliest first."""
        both = [*self.versions_before.values(), *self.versions.values()]
        return sorted(both, key=lambda rules: rules.on)

    def carry(self, caveats: Iterable[Caveat], rows: int = 1) -> None:
        """Note the caveats of one answer, or of so many `rows` that share them."""
        for caveat in caveats:
            self.caveats[caveat] += rows

    def warn(self, *warnings: str) -> None:
        for warning in warnings:
            if warning not in self.warnings:
                self.warnings[warning] = None
                self.remark(f"warning: {warning}")

    def remark(self, message: str) -> None:
        """Say on standard error what is not a result."""
        print(printable(message), file=sys.stderr)
        self.messages.append(message)

    def found(self, *statuses: int) -> None:
        """The run ends with the worst of all that it found."""
        self.status = worst([self.status, *statuses])

    def exit(self) -> NoReturn:
        raise typer.Exit(self.status)

    def warn_of_idle_drafts(self, last_day: date | None = None) -> list[Change]:
        """Warn of each draft that cannot apply up to `last_day`, and return the others.

        A draft that changes nothing yet would otherwise look harmless.
        """
        if self.book is None:
            return []
        known_on = self.book.on(date.max, known_on=self.stance.get("known_on")).known_on
        applied = []
        for change in self.book.changes:
            if not change.draft:
                continue
            file, start = change.place.file, change.effective.start({})
            if not change.is_known(known_on):
                self.warn(f"{file} is left out: it is known from {change.announced}")
            elif last_day and last_day < start:
                self.warn(f"{file} has no effect before {start}, so none here")
            else:
                applied.append(change)
        return applied

    def name_drafts(self, last_day: date | None) -> None:
        """Say which drafts apply up to `last_day`, and warn of those that do not."""
        for draft in self.warn_of_idle_drafts(last_day):
            self.remark(what_if(draft))


def what_if(draft: Change) -> str:
    return f"What-if: answered under the draft “{draft.source.title}” ({draft.place.file})."


def book_files(book: Book) -> list[str]:
    """The files that a book and its drafts were read from."""
    return [book.file, *book.origin.texts]
