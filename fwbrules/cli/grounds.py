"""What the answers of a run rest on, as each form of output shows it."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from fwbrules.cli.run import Run, what_if
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.result import adoptions
from fwbrules.engine.rules import Rules
from fwbrules.model.change import Change
from fwbrules.release import __version__
from fwbrules.values.literals import for_json


def caveat_lines(caveats: Iterable[Caveat]) -> Iterator[str]:
    """A line for each caveat, but one for all the rules that rest on the same reading."""
    rules: dict[tuple[str, str], list[str]] = {}
    for caveat in caveats:
        names = rules.setdefault((caveat.code, caveat.reading or caveat.text), [])
        if caveat.reading and caveat.rule:
            names.append(caveat.rule)
    for (code, reason), names in rules.items():
        yield f"Caveat, {code}: {reason}" + (f" ({', '.join(names)})" if names else "")


def draft_lines(run: Run) -> Iterator[str]:
    """A sentence for each draft, which says so if it could not apply on any day of the run."""
    last = run.versions[max(run.versions)] if run.versions else None
    for draft in _drafts(run.book) if run.book else ():
        if last is None or _has_begun(draft, last):
            yield what_if(draft)
        else:
            named = f"“{draft.source.title}” ({draft.place.file})"
            yield f"The draft {named} does not apply by {last.on}."


def _has_begun(draft: Change, rules: Rules) -> bool:
    return draft.is_known(rules.known_on) and draft.effective.start(rules.events) <= rules.on


def _drafts(book: Book) -> list[Change]:
    return [change for change in book.changes if change.draft]


def as_lines(
    run: Run, *, caveats: bool = False, adopted: bool = False, warnings: bool = False
) -> Iterator[str]:
    """What follows a text or a page. Nothing is read before the first line is asked for.

    The drafts go with the `caveats`.
    """
    if run.book and adopted:
        yield from adoptions(run.book)
    if run.book and caveats:
        yield from draft_lines(run)
        yield from caveat_lines(_all_caveats(run))
    if warnings:
        for warning in run.warnings:
            yield f"Warning: {warning}"


def as_data(run: Run) -> dict[str, object]:
    """The value of `grounds` in JSON."""
    assert run.book, "only answers have grounds"
    return {
        "book": run.book.origin.label,
        "verified_through": for_json(run.book.verified_through),
        "verified_by": run.book.verified_by,
        "drafts": [_named(change) for change in _drafts(run.book)],
        "adopted": [_named(change) for change in run.book.adopted],
        "fingerprints": _fingerprints(run.all_versions),
        "caveats": [{"code": caveat.code, "text": caveat.text} for caveat in _all_caveats(run)],
        "warnings": list(run.warnings),
        "version": __version__,
    }


def _named(change: Change) -> dict[str, str]:
    return {"title": change.source.title, "file": change.place.file}


def as_sheet(run: Run, notes: Iterable[str]) -> Iterator[tuple[str, object]]:
    """The rows of a workbook's second sheet. Nothing is read before the first is asked for."""
    if run.book:
        yield "book", f"{run.book.name}: {run.book.title}"
        for draft in _drafts(run.book):
            yield "draft", draft.place.file
            yield "its source", draft.source.title
        for line in adoptions(run.book):
            yield "adopted", line
    yield from _versions(run.versions, "")
    yield from _versions(run.versions_before, ", before")
    if run.versions:
        rules = run.versions[max(run.versions)]
        if rules.known_on:
            yield "known on", rules.known_on
        for name, day in sorted(rules.events.items()):
            yield f"event {name}", day
    caveats = dict.fromkeys([*map(str, _all_caveats(run)), *notes])
    for caveat in caveats or ["none"]:
        yield "caveat", caveat
    for warning in run.warnings:
        yield "warning", warning
    yield "written by", f"fwbrules {__version__}"
    yield from run.about


def _versions(versions: Mapping[date, Rules], side: str) -> Iterator[tuple[str, object]]:
    days = sorted(versions)
    if len(days) == 1:
        yield f"day{side}", days[0]
    elif days:
        yield f"first day{side}", days[0]
        yield f"last day{side}", days[-1]
    for fingerprint in _fingerprints(versions[day] for day in days):
        yield f"fingerprint{side}", fingerprint


def _fingerprints(versions: Iterable[Rules]) -> list[str]:
    return list(dict.fromkeys(rules.fingerprint for rules in versions))


def _all_caveats(run: Run) -> list[Caveat]:
    """Those of the days themselves, and then those of single answers."""
    of_days = [caveat for rules in run.all_versions for caveat in rules.caveats]
    return list(dict.fromkeys([*of_days, *run.caveats]))
