"""`fwbrules diff`: what changes between two versions, and for which of one's own rows."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Annotated, Literal

import typer

from fwbrules import review
from fwbrules.cli import options
from fwbrules.cli.options import reads_tables
from fwbrules.cli.results import Rows, typed, write
from fwbrules.cli.run import Run, book_files
from fwbrules.cli.status import BAD_INPUT, FINDING, OK, UNDETERMINED
from fwbrules.cli.xetra.instrument_options import InstrumentsFile, read_beside
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.books import load
from fwbrules.model.change import Change
from fwbrules.review.diff import diff as diff_of
from fwbrules.review.impact import impact as impact_of
from fwbrules.tables import TableOptions
from fwbrules.values.moments import named_date


@reads_tables
@options.takes_stance
def diff(
    book: options.BookName,
    first: Annotated[
        str | None,
        typer.Argument(
            metavar="FROM",
            help="The earlier day; by default the draft's, or the last on which the copies differ.",
        ),
    ] = None,
    second: Annotated[
        str | None, typer.Argument(metavar="TO", help="The later day; FROM by default.")
    ] = None,
    drafts: options.Drafts = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="Another copy of the book, taken as the earlier side."),
    ] = None,
    rule: Annotated[
        str | None,
        typer.Option("--rule", metavar="RULE", help="Only this rule and those that it rests on."),
    ] = None,
    role: options.Role = None,
    impact: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Count and show the rows whose answer to --rule changes."
        ),
    ] = None,
    instruments: InstrumentsFile = None,
    formulas: Annotated[
        bool, typer.Option("--formulas", help="Add each rule's id, and every formula as written.")
    ] = False,
    became_known: Annotated[
        bool, typer.Option("--became-known", help="List the rules that merely became known.")
    ] = False,
    form: Annotated[
        Literal["text", "json", "markdown", "html", "csv", "xlsx"],
        typer.Option("--format", help="The output's form; csv and xlsx are for --impact."),
    ] = "text",
    output: options.Output = None,
    *,
    table_options: TableOptions,
    stance: Stance,
) -> None:
    """Show what changes in meaning between two days, with a draft, or against another copy.

    Drafts apply to the later side only. With one day and `--known-on` alone, it shows what was
    announced later for that day, such as corrections.

    Example: `fwbrules diff xetra 2020-02-03 2020-02-04`
    """
    if impact is not None and rule is None:
        raise InputError("--impact needs --rule, the rule that each row is to answer")
    if impact is not None and role is not None:
        raise InputError("--impact answers one rule, whomever it binds; leave out --role")
    if impact is None and (form in ("csv", "xlsx") or instruments):
        raise InputError(
            ("--instruments" if instruments else f"--format {form}") + " needs --impact"
        )
    hindsight = bool(first) and second is None and not (drafts or against)
    if hindsight and stance["known_on"] is None:
        raise InputError(
            "give a second day, a draft (--with) or another copy (--against), or --known-on"
        )
    if impact is None and (stance["strict"] or stance["accept"]):
        raise InputError(f"{'--strict' if stance['strict'] else '--accept'} needs --impact")
    sides = _Sides(load(against or book), load(book, drafts), stance)
    if hindsight:
        sides.new_stance["known_on"] = None
    first, second = options.iso_day(first), options.iso_day(second)
    day = first or sides.default_day(copies=against is not None)
    old, new = sides.on(_day("FROM", day), _day("TO", second or day))
    run = Run(form, output, new.book, stance, [impact, instruments, *book_files(old.book)])
    run.rests_on(new)
    run.rests_on(old, before=True)
    found: review.Diff | review.Impact
    if impact is not None and rule is not None:
        known = read_beside(run, instruments, new.book, table_options) if instruments else None
        found = impact_of(old, new, rule, impact, instruments=known, options=table_options)
        rows = _rows(run, found)
    else:
        rows = None
        found = diff_of(old, new) if rule is None else diff_of(old, new).about(rule)
        found = found if role is None else found.for_role(role)
    memo = found.memo(formulas=formulas, became_known=became_known, folds=form == "html")
    warnings = [*sides.unseen(old.on, new.on, copies=against is not None)]
    warnings += found.warnings if isinstance(found, review.Impact) else ()
    run.warn_of_idle_drafts()
    run.warn(*warnings)
    write(
        run,
        document=memo,
        data=found.to_dict,
        rows=rows,
        shows_caveats=True,
    )
    if isinstance(found, review.Impact):
        if form != "text" or output:
            run.remark("".join(f"error: {error}\n" for error in found.errors[:10]) + found.totals)
        run.found(_status(found))
    elif found:
        run.found(FINDING)
    run.exit()


def _day(name: str, given: str | date) -> date | str:
    named_date(name, given, None)  # so that the message names the argument
    return given


class _Sides:
    """The two books, each with those of the dated events that it knows."""

    def __init__(self, old: Book, new: Book, stance: Stance) -> None:
        events = stance["events"] or {}
        for name in events.keys() - old.events.keys() - new.events.keys():
            new.days({name: events[name]})  # raises the error that lists the book's events
        self.old, self.new = old, new
        self.old_stance, self.new_stance = (
            stance | Stance(events={n: day for n, day in events.items() if n in book.events})
            for book in (old, new)
        )
        # The days on which a version of either begins, as far as both reach back.
        days = old.days(self.old_stance["events"]), new.days(self.new_stance["events"])
        self.days = sorted(d for d in {*days[0], *days[1]} if d >= max(days[0][0], days[1][0]))

    def on(self, first: date | str, second: date | str) -> tuple[Rules, Rules]:
        return self.old.on(first, **self.old_stance), self.new.on(second, **self.new_stance)

    def default_day(self, *, copies: bool) -> date:
        if starts := [start for change, start in self._drafts() if change.effective.day]:
            return max(*starts, self.days[0])
        if not (copies or self.new.drafts):
            raise InputError("give the days to compare, as in: fwbrules diff BOOK FROM TO")
        return max(self._differing, default=self.days[-1])

    def unseen(self, first: date, second: date, *, copies: bool) -> Iterator[str]:
        """What the user probably wanted to see, and these two days do not show."""
        for draft, start in self._drafts():
            file = excerpt(draft.place.file, 200)
            if start > second:
                yield f"{file} starts {draft.effective}, after {second}"
            for change, later in self._starts:
                names = [name for name in _touched(change) if name in _touched(draft)]
                if names and not change.draft and later > max(start, self.days[0]):
                    yield (
                        f"{file} also overrides a later change to {', '.join(names)} "
                        f"({change.source.title}, {change.effective})"
                    )
        if copies and self.old.coverage != self.new.coverage:
            yield f"the other copy covers {self.old.coverage}; this one {self.new.coverage}"
        gaps = ({gap.extent for gap in book.gaps} for book in (self.old, self.new))
        for extent in sorted(next(gaps) ^ next(gaps)):
            yield f"only one of the copies has a gap {extent}"
        if copies and first == second:
            shown = max(day for day in self.days if day <= second)
            if others := [str(day) for day in self._differing if day != shown]:
                yield f"the two copies differ in the versions from {', '.join(others)} as well"

    def _drafts(self) -> list[tuple[Change, date]]:
        return [(change, start) for change, start in self._starts if change.draft]

    @cached_property
    def _starts(self) -> list[tuple[Change, date]]:
        events = self.new.on(self.days[-1], **self.new_stance).events
        return [(change, change.effective.start(events)) for change in self.new.changes]

    @cached_property
    def _differing(self) -> list[date]:
        return [day for day in self.days if diff_of(*self.on(day, day))]


def _touched(change: Change) -> list[str]:
    return [*change.rules, *change.repeals]


def _rows(run: Run, found: review.Impact) -> Rows:
    cells = (
        [
            row.line,
            *(row.typed_cells if run.form == "xlsx" else row.cells),
            typed(row.old, row.old.text),
            typed(row.new, row.new.text),
            "; ".join(row.why),
        ]
        for row in found
    )
    run.carry(found.caveats)
    run.about += [("rule", found.rule), ("file", found.file), ("totals", found.totals)]
    run.about += [("warning", str(error)) for error in found.errors[:100]]
    return Rows(["line", *found.header, "before", "after", "why"], cells)


def _status(found: review.Impact) -> int:
    if found.errors:
        return BAD_INPUT
    unsettled = any("undetermined" in (row.old.outcome, row.new.outcome) for row in found)
    return UNDETERMINED if unsettled or found.counts["never_answered"] else FINDING if found else OK
