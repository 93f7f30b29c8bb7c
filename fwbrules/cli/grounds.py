"""What the answers of a run rest on, as each form of output shows it."""

from collections.abc import Iterable, Iterator
from datetime import date

from fwbrules.cli.run import Run
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.release import __version__


def caveat_lines(caveats: Iterable[Caveat]) -> Iterator[str]:
    """A line for each caveat, but one for all the rules that rest on the same reading."""
    rules: dict[tuple[str, str], list[str]] = {}
    for caveat in caveats:
        names = rules.setdefault((caveat.code, caveat.reading or caveat.text), [])
        if caveat.reading and caveat.rule:
            names.append(caveat.rule)
    for (code, reason), names in rules.items():
        yield f"Caveat, {code}: {reason}" + (f" ({', '.join(names)})" if names else "")


def as_sheet(run: Run, notes: Iterable[str]) -> Iterator[tuple[str, object]]:
    """The rows of a workbook's second sheet. Nothing is read before the first is asked for."""
    if run.book:
        yield "book", f"{run.book.name}: {run.book.title}"
        for draft in run.book.drafts:
            yield "draft", draft
    yield from _versions(run.versions, "")
    yield from _versions(run.versions_before, ", before")
    for rules in _by_day(run.versions)[:1]:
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


def _versions(versions: set[Rules], side: str) -> Iterator[tuple[str, object]]:
    days: list[date] = sorted({rules.on for rules in versions})
    if len(days) == 1:
        yield f"day{side}", days[0]
    elif days:
        yield f"first day{side}", days[0]
        yield f"last day{side}", days[-1]
    for fingerprint in _fingerprints(versions):
        yield f"fingerprint{side}", fingerprint


def _by_day(versions: Iterable[Rules]) -> list[Rules]:
    return sorted(versions, key=lambda rules: rules.on)


def _fingerprints(versions: Iterable[Rules]) -> list[str]:
    return list(dict.fromkeys(rules.fingerprint for rules in _by_day(versions)))


def _all_caveats(run: Run) -> list[Caveat]:
    """Those of the days themselves, and then those of single answers."""
    versions = [*_by_day(run.versions), *_by_day(run.versions_before)]
    of_days = [caveat for rules in versions for caveat in rules.caveats]
    return list(dict.fromkeys([*of_days, *run.caveats]))
