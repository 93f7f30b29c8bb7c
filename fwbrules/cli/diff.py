"""`fwbrules diff`: what changes between two versions, and for which of one's own rows."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.options import reads_tables
from fwbrules.cli.results import Rows, typed, write
from fwbrules.cli.run import Run, book_files
from fwbrules.cli.status import BAD_INPUT, FINDING, OK, UNDETERMINED
from fwbrules.cli.xetra.instrument_options import InstrumentsFile, read_beside
from fwbrules.engine.answer import codes
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.books import load
from fwbrules.prose.voice import listed
from fwbrules.review.diff import Diff, Stages, copy_stages, draft_stages, rules_on
from fwbrules.review.diff import diff as diff_of
from fwbrules.review.impact import Impact
from fwbrules.review.impact import impact as impact_of
from fwbrules.tables import TableOptions


@reads_tables
@options.takes_stance
def diff(
    book: options.BookName,
    first: Annotated[
        str | None,
        typer.Argument(
            metavar="FROM",
            help="The earlier day. Without it, each stage of a draft or each version is shown.",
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

    Drafts apply to the later side only, and adopted changes to both. With one day and `--known-on`
    alone, it shows what was announced later for that day, such as corrections.

    Example: `fwbrules diff xetra 2020-02-03 2020-02-04`
    """
    _refuse_clashes(rule, role, impact, instruments, form, stance)
    if first and not (second or drafts or against or stance["known_on"]):
        raise InputError(
            "give a second day, a draft (--with) or another copy (--against), or --known-on"
        )
    if not (first or drafts or against):
        raise InputError("give the days to compare, as in: fwbrules diff BOOK FROM TO")
    new = load(book, drafts)
    old = load(against) if against else _without_what_is_asked(load(book), new, bool(second))
    for name, day in (stance["events"] or {}).items():
        if name not in old.events:
            new.days({name: day})  # raises for an event that neither book has

    def narrow(whole: Diff) -> Diff:
        about = whole if rule is None else whole.about(rule)
        return about if role is None else about.for_role(role)

    run = Run(form, output, new, stance, [impact, instruments, *book_files(old)])
    found: Diff | Stages | Impact
    if first:
        old_day = new.day(options.iso_day(first) or "", "FROM")
        new_day = new.day(options.iso_day(second) or "", "TO") if second else old_day
        in_hindsight = not (second or drafts or against)
        new_stance = stance | Stance(known_on=None) if in_hindsight else stance
        found = narrow(diff_of(rules_on(old, old_day, stance), rules_on(new, new_day, new_stance)))
        if against and old_day == new_day:
            run.warn(*_other_versions(copy_stages(old, new, stance).narrowed(narrow), new_day))
    else:
        stages = copy_stages(old, new, stance) if against else draft_stages(old, new, stance)
        stages = stages.narrowed(narrow)
        found = _only_stage(stages, rule) if impact else stages.simplest()

    for each in [found] if isinstance(found, Diff) else [stage.diff for stage in found.stages]:
        run.rests_on(each.new)
        run.rests_on(each.old, before=True)
    run.warn_of_idle_drafts()
    run.warn(*_about_drafts(new, max(run.versions), stance))
    if against:
        run.warn(*_about_coverage(old, new))
        if old.first_day != new.first_day:  # one copy answers for days that the other does not
            run.found(FINDING)

    rows = None
    if impact is not None and rule is not None and isinstance(found, Diff):
        known = read_beside(run, instruments, new, table_options) if instruments else None
        found = impact_of(
            found.old, found.new, rule, impact, instruments=known, options=table_options
        )
        rows = _rows(run, found)
        run.warn(*found.warnings)
    memo = found.memo(formulas=formulas, became_known=became_known, folds=form == "html")
    write(run, document=memo, data=found.to_dict, rows=rows, shows_caveats=True)
    if isinstance(found, Impact):
        if form != "text" or output:
            run.remark("".join(f"error: {error}\n" for error in found.errors[:10]) + found.totals)
        run.found(_status(found))
    elif found:
        run.found(FINDING)
    run.exit()


def _refuse_clashes(
    rule: str | None,
    role: str | None,
    impact: str | None,
    instruments: object,
    form: str,
    stance: Stance,
) -> None:
    """Options that need `--impact`, or do not go with it."""
    if impact is not None:
        if rule is None:
            raise InputError("--impact needs --rule, the rule that each row is to answer")
        if role is not None:
            raise InputError("--impact answers one rule, whomever it binds; leave out --role")
        return
    given = {
        "--instruments": instruments,
        f"--format {form}": form in ("csv", "xlsx"),
        "--strict": stance["strict"],
        "--accept": stance["accept"],
    }
    for option, is_given in given.items():
        if is_given:
            raise InputError(f"{option} needs --impact")


def _without_what_is_asked(base: Book, new: Book, between_days: bool) -> Book:
    """The earlier side of a diff. An adopted change is law, and so stands on both sides.

    Only where nothing else is given is it the adopted changes whose effect is asked for.
    """
    given = [c for c in new.changes if c.outside and c.place.file not in base.drafts]
    if between_days or any(change.draft for change in given):
        return new.keeping(lambda change: change.adopted or change not in given)
    return base


def _only_stage(stages: Stages, rule: str | None) -> Diff:
    """Rows are answered under two versions, so there must be no doubt which."""
    changing = [stage for stage in stages.stages if stage.diff]
    if len(changing) > 1:
        days = listed([str(stage.day) for stage in changing])
        raise InputError(
            f"{rule} changes on {days}; give the day for --impact, as in: "
            f"fwbrules diff BOOK {changing[0].day} ..."
        )
    return (changing or stages.stages)[-1].whole


def _other_versions(stages: Stages, day: date) -> Iterator[str]:
    shown = max(stage.day for stage in stages.stages if stage.day <= day)
    if others := [str(stage.day) for stage in stages.stages if stage.whole and stage.day != shown]:
        yield (
            f"the two copies differ in the versions from {', '.join(others)} as well; "
            "leave out the day to see them all"
        )


def _about_drafts(book: Book, last_day: date, stance: Stance) -> Iterator[str]:
    """When a draft applies, as far as the days that are compared do not show it."""
    events = rules_on(book, last_day, stance).events
    for change in book.changes:
        if change.outside and change.effective.start(events) > last_day:
            yield f"{excerpt(change.place.file, 200)} starts {change.effective}, after {last_day}"
    for name, change, by in book.overtaken():
        yield (
            f"{excerpt(change.place.file, 200)} sets {name} only until {by.source.title} "
            f"changes it ({by.effective})"
        )


def _about_coverage(old: Book, new: Book) -> Iterator[str]:
    if old.coverage != new.coverage:
        yield f"the other copy covers {old.coverage}; this one {new.coverage}"
    old_gaps, new_gaps = ({gap.extent for gap in book.gaps} for book in (old, new))
    for extent in sorted(old_gaps ^ new_gaps):
        yield f"only one of the copies has a gap {extent}"


def _rows(run: Run, found: Impact) -> Rows:
    cells = (
        [
            row.line,
            *(row.typed_cells if run.form == "xlsx" else row.cells),
            typed(row.old, row.old.text),
            typed(row.new, row.new.text),
            "; ".join(row.why),
            codes((*row.old.caveats, *row.new.caveats)),
        ]
        for row in sorted([*found.rows, *found.undetermined], key=lambda row: row.line)
    )
    run.carry(found.caveats)
    run.about += [("rule", found.rule), ("file", found.file), ("totals", found.totals)]
    run.about += [("warning", str(error)) for error in found.errors[:100]]
    return Rows(["line", *found.header, "before", "after", "why", "caveats"], cells)


def _status(found: Impact) -> int:
    if found.errors:
        return BAD_INPUT
    unsettled = any("undetermined" in (row.old.outcome, row.new.outcome) for row in found)
    if unsettled or found.counts["never_answered"]:
        return UNDETERMINED
    return FINDING if found else OK
