"""Loading a whole book: its `book.yaml`, its changes and any drafts."""

import copyreg
import json
import os
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import cache, lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, RulebookError, excerpt, suggestion
from fwbrules.loading import files
from fwbrules.loading.changes import read_change, read_source
from fwbrules.loading.files import PathLike, is_shipped
from fwbrules.loading.inputs import read_input
from fwbrules.loading.migration import migrated
from fwbrules.loading.nodes import Fields, parse_yaml
from fwbrules.loading.obligations import read_settings, with_repeals_sorted
from fwbrules.loading.rules import Context
from fwbrules.loading.scalars import parsed, read_date
from fwbrules.model.change import Change, Gap
from fwbrules.model.contents import Origin
from fwbrules.model.source import Source
from fwbrules.values.calendar import Calendar
from fwbrules.values.dates import to_date
from fwbrules.values.frozen import FrozenDict, by_fields
from fwbrules.values.literals import describe


def read_calendar(settings: Fields, book_name: str) -> Calendar | None:
    """The calendar of `book.yaml`. Without a named one, the listed years are all that it covers."""
    by_year = settings.get("closures", {})
    closures: set[date] = set()
    for year, days in by_year.items():
        for written in days:
            day = parsed(to_date, written, "a closure")
            if day.year != int(year):
                raise written.place.fault(f"the closure {day} stands under the year {year}")
            closures.add(day)
    if "calendar" in settings:
        return Calendar(str(settings["calendar"]), frozenset(closures))
    if not by_year:
        return None
    listed = set(map(int, by_year))
    years = range(min(listed), max(listed) + 1)
    if skipped := set(years) - listed:
        message = f"closures lacks the year {min(skipped)}; write [] for a year without any"
        raise by_year.place.fault(message)
    return Calendar(book_name, frozenset(closures), years)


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
    """The book itself, or the one that a name or a path stands for."""
    return book if isinstance(book, Book) else load(book)


def draft_paths(extra: Drafts) -> list[PathLike]:
    """`extra` as a list, whether it is None, one path or several."""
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
        _AS_LOADED[loaded] = None
        return loaded
    first, more = faults[0], len(faults) - 1
    rest = f" (and {more} more; `fwbrules lint` lists them)" if more else ""
    raise RulebookError(first.message + rest, first.file, first.line)


class Reading(NamedTuple):
    """As much of a book as could be read, and its faults in the order of files and lines."""

    book: Book | None
    faults: list[RulebookError]
    unread: frozenset[str]
    """The rules and inputs that were left out for a fault."""


def read_book(book: files.PathLike, drafts: Iterable[files.PathLike], *, trust: bool) -> Reading:
    """Read all that can be read of a book and its drafts, and collect the faults.

    With `trust`, the book's own files are not validated: the tests do that for shipped books.
    """
    folder = files.find_folder(book)
    reader = _BookReader()
    loaded = None
    with reader.collecting():
        if files.is_pack(folder):
            from fwbrules.loading.packs import read_pack

            name, reader.texts, paths = read_pack(folder)
        else:
            name = os.path.basename(os.path.abspath(folder))
            paths = [(path, False) for path in files.change_files(folder)]
        paths += [(os.fspath(draft), True) for draft in drafts]
        loaded = reader.book(name, folder, list(dict.fromkeys(paths)), trust)
    if loaded and not files.is_shipped(book):
        from fwbrules.loading.packs import located

        loaded = migrated(located(loaded, folder), load)
    if loaded and (loaded.drafts or not trust):
        from fwbrules.loading.structure import structure_faults

        reader.faults.extend(structure_faults(loaded, reader.unread))
    return Reading(loaded, in_order(reader.faults), frozenset(reader.unread))


def in_order(faults: Iterable[RulebookError]) -> list[RulebookError]:
    """Each fault once, by file and line."""
    distinct = {str(fault): fault for fault in faults}
    return sorted(distinct.values(), key=lambda fault: (fault.file or "", fault.line or 0))


class _BookReader:
    """Goes on after a fault, leaving out only the file, rule or input that has it."""

    def __init__(self) -> None:
        self.faults: list[RulebookError] = []
        self.unread: set[str] = set()
        self.texts: dict[str, str] = {}

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except RulebookError as fault:
            self.faults.append(fault)

    def text(self, path: str, trust: bool) -> str:
        if path not in self.texts:
            self.texts[path] = files.read_text(path, shipped=trust)
        return self.texts[path]

    def file(self, path: str, kind: str, trust: bool) -> tuple[Fields, set[tuple[str, ...]]]:
        """The file's content, and the first two keys on the way to each schema fault."""
        root = parse_yaml(self.text(path, trust), path, self.faults)
        if not isinstance(root, Fields):
            raise root.place.fault("the file must be a mapping of keys to values")
        if trust:
            return root, set()
        from fwbrules.loading.schema import schema_faults  # jsonschema is slow to import

        found = list(schema_faults(root, kind))
        self.faults.extend(fault for _, fault in found)
        return root, {keys[:2] for keys, _ in found}

    def book(self, name: str, folder: str, paths: list[tuple[str, bool]], trust: bool) -> Book:
        node, faulty = self.file(os.path.join(folder, "book.yaml"), "book", trust)
        node = _usable(node, faulty, "inputs", "sources")
        if not trust:
            from fwbrules.loading.schema import unknown_settings

            unknown = dict(unknown_settings(node))
            self.faults.extend(unknown.values())
            node = node.without(unknown)
        context = self.context(node, faulty)
        changes: list[Change] = []
        pages = os.path.join(folder, node["pages"]) if "pages" in node else ""
        for path, outside in paths:
            with self.collecting():
                self.text(path, trust and not outside)
                if path != pages:
                    changes.extend(self.change(path, outside, trust and not outside, context))
        if all(path == pages for path, _ in paths):
            raise node.place.fault("the book has no changes: add a YAML file with its rules")
        changes.sort(key=_order)
        changes = _inheriting(changes)
        events = [change.effective.event for change in changes if change.effective.event]
        known = self.unread.union(*(change.rules for change in changes))
        return Book(
            name=name,
            file=node.place.file,
            title=node.text("title") or "",
            note=node.text("note"),
            calendar=read_calendar(node, name),
            stated_verified_through=read_date(node, "verified_through"),
            timezone=context.timezone,
            sources=context.sources,
            inputs=context.inputs,
            written_inputs=node.get("inputs", FrozenDict()),
            written_roles=node.get("roles", FrozenDict()),
            events=FrozenDict({e: node.get("events", Fields()).text(e) or "" for e in events}),
            gaps=tuple(_gap(gap, known) for gap in node.get("gaps", ())),
            changes=tuple(with_repeals_sorted(changes)),
            measuring=read_settings(node),
            origin=Origin(name, None, FrozenDict(self.texts), pages),
            choice_titles=FrozenDict(self.titles(node, context, changes)),
        )

    def titles(
        self, node: Fields, context: Context, changes: list[Change]
    ) -> Iterator[tuple[str, FrozenDict[str, str]]]:
        """The `choice_titles` of book.yaml. One for an unknown name or word is a fault."""
        rules = [rule for change in changes for rule in change.rules.values()]
        inputs = [*context.inputs.values(), *(i for rule in rules for i in rule.inputs.values())]
        inputs += [field for each in inputs for field in each.fields.values()]
        names = self.unread.union((each.name for each in inputs), (rule.id for rule in rules))
        for name, own in node.get("choice_titles", {}).items():
            words = {describe(c) for each in inputs if each.name == name for c in each.choices}
            checks = [(name, names)]
            if words:  # only an input declares the words that it takes
                checks += [(word, words) for word in own]
            for key, known in checks:
                if key not in known:
                    hint = suggestion(key, known)
                    self.faults.append(key.place.fault(f"a title is for the unknown '{key}'{hint}"))
            yield str(name), FrozenDict({str(word): own.text(word) or "" for word in own})

    def context(self, node: Fields, faulty: set[tuple[str, ...]]) -> Context:
        """The sources and inputs of book.yaml, which its changes refer to."""
        timezone = node.text("timezone")
        sources, inputs = {}, {}
        for name, source in node.get("sources", {}).items():
            sources[str(name)] = Source(str(name))
            if ("sources", name) not in faulty:
                with self.collecting():
                    sources[str(name)] = read_source(source)
        for name, declared in node.get("inputs", {}).items():
            if ("inputs", name) not in faulty:
                with self.collecting():
                    inputs[str(name)] = read_input(name, declared, timezone)
        self.unread.update(node.get("inputs", {}).keys() - inputs.keys())
        return Context(FrozenDict(sources), FrozenDict(inputs), timezone, self.faults)

    def change(self, path: str, outside: bool, trust: bool, context: Context) -> Iterator[Change]:
        """The change in a file, unless it lacks a usable source or start."""
        node, faulty = self.file(path, "change", trust)
        stated = set(node["rules"]) if isinstance(node.get("rules"), Fields) else set()
        skipped = {keys[1] for keys in faulty if len(keys) == 2 and keys[0] == "rules"}
        if isinstance(node.get("obligations"), Fields) and any("obligations" in k for k in faulty):
            stated.update(node["obligations"])
        node = _usable(node, faulty, "rules")
        try:
            if "source" in node and "effective" in node:
                change = read_change(node, outside, skipped, context._replace(trusted=trust))
                stated -= change.rules.keys()
                yield change
        finally:
            self.unread.update(stated)


def _order(change: Change) -> tuple[object, ...]:
    """By rank. Corrections come last on their day, in the order of their announcements."""
    corrected = change.announced if change.corrects else None
    return *change.rank({}), bool(change.corrects), corrected or date.min


def _inheriting(changes: list[Change]) -> list[Change]:
    """The changes, where a text that states no `verdict` keeps that of the rule's text before it.

    Otherwise an amendment that restates a breach would turn it into a pass by leaving a key out.
    """
    verdicts: dict[str, str] = {}
    completed = []
    for change in changes:
        rules = dict(change.rules)
        for name, rule in change.rules.items():
            if "verdict" in rule.written:
                verdicts[name] = rule.verdict
            elif name in verdicts:
                rules[name] = replace(rule, verdict=verdicts[name])
        completed.append(replace(change, rules=FrozenDict(rules)))
    return completed


def _usable(node: Fields, faulty: set[tuple[str, ...]], *by_entry: str) -> Fields:
    """The file without the keys under which the schema found a fault.

    The keys in `by_entry` stay if the fault lies in one of their entries: the caller skips that.
    """
    unusable = {keys[0] for keys in faulty if keys and (len(keys) == 1 or keys[0] not in by_entry)}
    return node.without(unusable)


def _gap(node: Fields, known: set[str]) -> Gap:
    first, last = read_date(node, "from"), read_date(node, "to") or date.max
    if not first or last < first:
        raise node.place.fault("a gap must not end before it starts")
    for name in node.get("rules", ()):
        if name not in known:
            hint = suggestion(name, known)
            raise name.place.fault(f"a gap names the unknown rule '{name}'{hint}")
    return Gap(first, last, node.text("note") or "", tuple(map(str, node.get("rules", ()))))


# A pool pickles the book with each task, so a book travels as the text of its files, and a process
# reads those only once. Of a shipped book, which the other process has too, a digest is enough.

_AS_LOADED: WeakKeyDictionary[Book, bytes | None] = WeakKeyDictionary()
"""The books that are just what their files say, each with its pickled form once it has one."""


def _reduced(book: Book) -> tuple[Any, ...]:
    if book not in _AS_LOADED:  # a copy that was changed in memory
        return by_fields(book)
    if _AS_LOADED[book] is None:
        origin, texts = book.origin, dict(book.origin.texts)
        digest = None
        if origin.path is None:
            digest = _digest(book)
            texts = {file: texts[file] for file in book.drafts}
        content = [book.name, book.file, origin.label, origin.path, digest, book.drafts, texts]
        _AS_LOADED[book] = zlib.compress(json.dumps(content).encode())
    return _restored, (_AS_LOADED[book],)


@lru_cache(maxsize=16)
def _restored(pickled: bytes) -> Book:
    name, file, label, path, digest, drafts, texts = json.loads(zlib.decompress(pickled))
    if path is None:
        shipped = _shipped(name)
        if _digest(shipped) != digest:
            raise InputError(f"{name} was pickled with other rules; install one fwbrules in both")
        if not drafts:
            return shipped
        texts = {**shipped.origin.texts, **texts}
        file = shipped.file
    settings, *changes = texts
    reader = _BookReader()
    reader.texts = texts
    paths = [(each, each in drafts) for each in changes]
    book = reader.book(name, os.path.dirname(settings), paths, trust=True)
    book = replace(book, file=file, origin=book.origin._replace(label=label, path=path))
    if path is not None:
        book = migrated(book, load)
    _AS_LOADED[book] = pickled
    return book


def _digest(book: Book) -> int:
    own = (text for file, text in book.origin.texts.items() if file not in book.drafts)
    return zlib.crc32("".join(own).encode())


copyreg.pickle(Book, _reduced)
