"""One record, asked again and compared."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fwbrules.checking import Judge, Question
from fwbrules.engine.book import Book, Day
from fwbrules.engine.record import SETTINGS
from fwbrules.errors import Error, InputError, NoAnswer, excerpt, expect
from fwbrules.loading.books import as_book, load
from fwbrules.loading.files import PathLike, is_shipped, read_json
from fwbrules.model.inputs import Input
from fwbrules.tables import Row
from fwbrules.values.literals import Unknown
from fwbrules.values.moments import named_date
from fwbrules.values.numbers import admit
from fwbrules.values.quantity import with_unit

# Reading records, of any release, back into what they asked.


Record = Mapping[str, Any]

_ROW_OF_CHECK = '    {"line": '
_RATIO = re.compile(r"(-?[0-9]{1,2500}/[1-9][0-9]{0,2499}) ?(.*)")
_TEXT = str | None
# The keys that 0.1.0 wrote are required, and the later ones are not.
_REQUIRED: dict[str, Any] = {
    **dict.fromkeys(("book", "rule", "on"), str),
    **dict.fromkeys(("inputs", "events"), Mapping),
    **dict.fromkeys(("failures", "caveats", "drafts"), list),
    **dict.fromkeys(("unit", "fingerprint"), _TEXT),
    "value": object,
    "strict": bool,
}
_OPTIONAL: dict[str, Any] = {
    **dict.fromkeys(("outcome", "book_path", "rule_fingerprint"), _TEXT),
    **dict.fromkeys(("unread_inputs", "rests_on"), Mapping | None),
    "empty_cells": list | None,
}


def read_records(file: str) -> Iterator[Any]:
    """Each record of a file. JSON Lines and the rows of `check` are not held in memory."""
    for value in read_json(file, _ROW_OF_CHECK):
        value = value.get("rows", value) if isinstance(value, dict) else value
        yield from value if isinstance(value, list) else [value]


def validate(record: Record) -> None:
    """Raises `InputError` unless `record` has the form of one."""
    expect("a record", record, Mapping, "what to_dict() or --format json gives")
    if missing := [key for key in _REQUIRED if key not in record]:
        raise InputError(f"this is no whole record: it lacks {', '.join(missing)}")
    for key, kind in (_REQUIRED | _OPTIONAL).items():
        if not isinstance(record.get(key), kind):
            raise InputError(f"the record is damaged: {key} cannot be {excerpt(record[key])}")
    for key, field in (("failures", "name"), ("caveats", "code")):
        if not all(isinstance(e, Mapping) and isinstance(e.get(field), str) for e in record[key]):
            raise InputError(f"the record is damaged: each of its {key} needs a {field}")
    for name, entry in entries(record).items():
        is_whole = isinstance(entry, Mapping) and entry.keys() >= {"value", "unit", "origin"}
        if not is_whole or entry["origin"] not in ("supplied", "default"):
            raise InputError(f"the record is damaged: the input {excerpt(name)} is not whole")


def entries(record: Record) -> dict[str, Any]:
    return {**(record.get("unread_inputs") or {}), **record["inputs"]}


def question_of(record: Record, judge: Judge) -> Question:
    """Raises `InputError` for a day that is none, or a rule that the judge's book lacks."""
    day = named_date("on", record["on"], judge.book.timezone)
    declared: Mapping[str, Input] = {}
    with suppress(NoAnswer):
        declared = judge.rules_on(day).inputs(judge.rule)
    supplied = (item for item in entries(record).items() if item[1]["origin"] == "supplied")
    inputs = {name: _given(entry, declared.get(name)) for name, entry in supplied}
    empty = tuple(map(str, record.get("empty_cells") or ()))
    return Question(Row(0, [], {}, None), day, inputs, None, empty)


def _given(entry: Record, declared: Input | None) -> object:
    if "unknown" in entry:
        return Unknown(str(entry["unknown"]))
    value = entry.get("exact", entry["value"])
    return _exact(f"{value} {entry['unit']}" if entry["unit"] else value, declared)


def _exact(value: Any, declared: Input | None) -> object:
    if declared and declared.kind == "list" and isinstance(value, list):
        return [_exact(item, declared) for item in value]
    if declared and declared.kind == "list" and isinstance(value, Mapping):
        return {name: _exact(item, declared.fields.get(name)) for name, item in value.items()}
    if declared and declared.kind == "number" and (ratio := _RATIO.fullmatch(str(value))):
        try:
            return with_unit(admit(Fraction(ratio[1])), ratio[2])
        except ValueError as error:
            raise InputError(f"{declared.name} {error}") from None
    return value


_TRAILING_ZEROS = re.compile(r'("-?[0-9]+)(?:\.0+|(\.[0-9]*[1-9])0+)"')


@dataclass(frozen=True, repr=False)
class Replay:
    """A record beside that of the same question asked again. Its truth is `same`."""

    recorded: Record
    replayed: Record
    remarks: tuple[str, ...] = ()
    """What of the question the book could not take."""

    @property
    def same(self) -> bool:
        """Whether the outcome, the value, its unit and the failing conditions are the same."""
        old, new = self.recorded, self.replayed
        is_exact = "exact" in old or "rests_on" in old  # 0.1.0 rounded a value to 28 digits
        return _essence(old, is_exact) == _essence(new, is_exact)

    @property
    def changed_rules(self) -> tuple[str, ...]:
        """Of the rule and those it rests on, the ones whose text or inputs are not as recorded."""
        old, new = (each.get("rests_on") or {} for each in (self.recorded, self.replayed))
        return tuple(name for name in {**old, **new} if old and old.get(name) != new.get(name))

    @property
    def differences(self) -> tuple[str, ...]:
        """Both answers and the cause, in words; empty if they are the same."""
        if self.same:
            return ()
        answers = f"recorded: {_words(self.recorded)}", f"replayed: {_words(self.replayed)}"
        return (*answers, self._cause)

    @property
    def notes(self) -> tuple[str, ...]:
        """What else has changed, such as a caveat or a fingerprint. It does not fail a replay."""
        old, new = self.recorded, self.replayed
        notes = [*self.remarks, *_values_not_run(old, new)]
        if self.same and self.changed_rules:
            notes.append(self._cause)
        for key in ("fingerprint", "text", "citation") if self.same else ("fingerprint",):
            if old.get(key) != new[key]:
                notes.append(f"the {key} was {old.get(key)}, now {new[key]}")
        was, now = (", ".join(sorted({c["code"] for c in each["caveats"]})) for each in (old, new))
        if was != now:
            notes.append(f"the caveats were {was or 'none'}, now {now or 'none'}")
        elif old["caveats"] != new["caveats"]:
            notes.append(f"the caveats ({now}) are worded otherwise")
        if self.same and any(old.get(key) != new.get(key) for key in ("failures", "error")):
            notes.append("the reasons or their figures are not as recorded")
        return tuple(notes)

    @property
    def _cause(self) -> str:
        old, new = self.recorded, self.replayed
        if self.changed_rules:
            return f"changed since: {', '.join(self.changed_rules)}"
        if old.get("rests_on") or old["fingerprint"] == new["fingerprint"]:
            return "no rule has changed: the cause lies in the record, the caveats or the library"
        candidates = ", ".join(new["rests_on"] or [old["rule"]])
        return f"the book has changed; the record does not tell whether in {candidates}"

    def __bool__(self) -> bool:
        return self.same

    def __repr__(self) -> str:
        return f"<Replay of {self}>"

    def __str__(self) -> str:
        head = f"{self.recorded['rule']} on {self.recorded['on']}: "
        lines = (*self.differences, *(f"note: {note}" for note in self.notes))
        return "\n  ".join([head + ("same" if self.same else "differs"), *lines])


def replay(
    record: Record, book: Book | PathLike | None = None, *, known_on: Day | None = None
) -> Replay:
    """Ask a record's question again, of `book` or else of the book and drafts that it names.

    `known_on` replaces the record's own. Raises `InputError` if nothing can be compared: the
    record is damaged, or its book is gone.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
    >>> fwbrules.replay(rules.evaluate("min_continuous_rate").to_dict()).same
    True
    """
    validate(record)
    loaded = book_of(record, load) if book is None else as_book(book)
    settings = {name: record[name] for name in SETTINGS if name in record}
    settings |= {"known_on": known_on} if known_on else {}
    settings["events"] = {e: day for e, day in record["events"].items() if e in loaded.events}
    again = _ask(record, Judge(loaded, record["rule"], **settings))
    return Replay(record, again, tuple(_unmet(record, loaded)))


def book_of(record: Record, loader: Callable[..., Book]) -> Book:
    """The book that a valid record names, with its drafts."""
    path = record.get("book_path")
    try:
        if not path and not is_shipped(record["book"]):
            raise InputError("the record does not say where it is")
        return loader(path or record["book"], tuple(map(str, record["drafts"])))
    except Error as error:
        raise InputError(
            f"the book {excerpt(record['book'])} cannot be loaded as recorded ({error}); "
            "give the book or its pack (--book)"
        ) from None


def _unmet(old: Record, book: Book) -> Iterator[str]:
    if old["drafts"] and not book.drafts:
        yield f"recorded with {', '.join(map(str, old['drafts']))}, but replayed without a draft"
    for name in old["events"].keys() - book.events.keys():
        yield f"the book has no event {name}, so its date is not used"
    for name in sorted(entries(old).keys() - book.input_names, key=str):
        yield f"the book has no input {name}, so its value is not used"


def _ask(old: Record, judge: Judge) -> Record:
    question = question_of(old, judge)
    new = judge.record(question, judge.answer(question))
    key = "rule_fingerprint" if old.get("rule_fingerprint") else "fingerprint"
    is_unchanged = old[key] == new[key]
    if new["outcome"] == "error" and (is_unchanged or not old.get("rests_on")):
        raise InputError(f"the record's inputs are refused: {new['error']}")  # no rule is to blame
    if is_unchanged and (edits := list(_values_not_run(old, new))):
        raise InputError(f"the record is damaged: {edits[0]}")
    return new


def _values_not_run(old: Record, new: Record) -> Iterator[str]:
    """A default, or a value beside its `exact` form, is not passed in: an edit would go unseen."""
    for name, read in old.get("inputs", {}).items():
        if (read["origin"] == "default" or "exact" in read) and name in new.get("inputs", {}):
            was, now = canonical(read["value"]), canonical(new["inputs"][name]["value"])
            if was != now:
                yield f"{name} is recorded as {excerpt(was)}, but is {excerpt(now)}"


def outcome(record: Record) -> str:
    if record.get("outcome"):
        return str(record["outcome"])
    return {"true": "passed", "false": "failed"}.get(canonical(record["value"]), "answered")


def canonical(value: object) -> str:
    """A value of a record in a form to compare: 2.50 is 2.5, but true is not 1."""
    try:
        return _TRAILING_ZEROS.sub(r'\1\2"', json.dumps(value, sort_keys=True))
    except (TypeError, ValueError, RecursionError):
        raise InputError(f"the record is damaged: {excerpt(value)} is not JSON") from None


def _essence(record: Record, is_exact: bool) -> tuple[object, ...]:
    value = canonical([record["value"], is_exact and record.get("exact")])
    return outcome(record), value, record["unit"], {f["name"] for f in record["failures"]}


def _words(record: Record) -> str:
    if record.get("error"):
        return f"{outcome(record)} ({record['error']})"
    value, shown = record.get("exact", record["value"]), outcome(record)
    if (shown, canonical(value)) not in (("passed", "true"), ("failed", "false")):
        text = value if isinstance(value, str) else excerpt(canonical(value), 500)
        shown = f"{shown} {text}"
    failing = ", ".join(failure["name"] for failure in record["failures"])
    return f"{shown} {record['unit'] or ''}".rstrip() + (f" (fails {failing})" if failing else "")
