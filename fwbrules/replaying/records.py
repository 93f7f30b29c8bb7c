"""Records of any release: reading them, asking their questions again, and comparing the answers."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fwbrules.checking import Judge, Question
from fwbrules.engine.book import Book, Day
from fwbrules.engine.caveat import GAP_CODES, Caveat, accepted
from fwbrules.engine.record import SETTINGS
from fwbrules.errors import Error, InputError, NoAnswer, excerpt, expect
from fwbrules.loading.books import as_book, load
from fwbrules.loading.files import PathLike, is_shipped, read_json
from fwbrules.model.inputs import Input
from fwbrules.tables import Row
from fwbrules.values.dates import named_date
from fwbrules.values.literals import Unknown
from fwbrules.values.numbers import admit
from fwbrules.values.quantity import with_unit

Record = Mapping[str, Any]

_ROW_OF_CHECK = '    {"line": '
_RATIO = re.compile(r"(-?[0-9]{1,2500}/[1-9][0-9]{0,2499}) ?(.*)")
_TRAILING_ZEROS = re.compile(r'("-?[0-9]+)(?:\.0+|(\.[0-9]*[1-9])0+)"')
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
    **dict.fromkeys(("outcome", "book_path", "rule_fingerprint", "holidays"), _TEXT),
    **dict.fromkeys(("unread_inputs", "rests_on"), Mapping | None),
    "empty_cells": list | None,
}


@dataclass(frozen=True, repr=False)
class Replay:
    """A record, and the record of the same question asked again. Its truth is `same`."""

    recorded: Record
    replayed: Record
    remarks: tuple[str, ...] = ()
    """Where the question could not be put to the book as it was recorded."""

    @property
    def same(self) -> bool:
        """Whether the outcome, the value, its unit and the failing conditions are the same."""
        old, new = self.recorded, self.replayed
        is_exact = "exact" in old or "rests_on" in old  # 0.1.0 rounded a value to 28 digits
        if "verdict" not in old:  # before 0.3.0, true was "passed" whatever it meant
            new = {**new, "outcome": new["outcome"] if new.get("error") else None}
        return _essence(old, is_exact) == _essence(new, is_exact)

    @property
    def changed_rules(self) -> tuple[str, ...]:
        """Of the rule and those it rests on, the ones whose text or inputs are not as recorded."""
        old, new = self.recorded.get("rests_on"), self.replayed.get("rests_on") or {}
        if not old:
            return ()
        return tuple(name for name in {**old, **new} if old.get(name) != new.get(name))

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
        notes = [*self.remarks, *_edited_inputs(old, new)]
        if self.same and self.changed_rules:
            notes.append(self._cause)
        if self.same and _outcome(old) != _outcome(new):
            was, now = _outcome(old), _outcome(new)
            notes.append(f"the value is the same, but its outcome was called {was}, and now {now}")
        if change := calendar_change(old.get("holidays"), new.get("holidays")):
            notes.append(change)
        for key in ("fingerprint", "text", "citation") if self.same else ("fingerprint",):
            if old.get(key) != new[key]:
                notes.append(f"the {key} was {old.get(key)}, now {new[key]}")
        if _codes(old) != _codes(new):
            notes.append(f"the caveats were {_codes(old)}, now {_codes(new)}")
        elif old["caveats"] != new["caveats"]:
            notes.append(f"the caveats ({_codes(new)}) are worded otherwise")
        if self.same and any(old.get(key) != new.get(key) for key in ("failures", "error")):
            notes.append("the reasons or their figures are not as recorded")
        return tuple(notes)

    @property
    def _cause(self) -> str:
        old, new = self.recorded, self.replayed
        if self.changed_rules:
            return f"changed since: {', '.join(self.changed_rules)}"
        if not old.get("rests_on") and old["fingerprint"] != new["fingerprint"]:
            candidates = ", ".join(new["rests_on"] or [old["rule"]])
            return f"the book has changed; the record does not tell whether in {candidates}"
        if change := calendar_change(old.get("holidays"), new.get("holidays")):
            return f"no rule has changed, but {change}"
        return "no rule has changed: the cause lies in the record, the caveats or the library"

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
    if known_on:
        settings["known_on"] = known_on
    events = record["events"].items()
    settings["events"] = {event: day for event, day in events if event in loaded.events}
    if "verdict" not in record and record["strict"]:
        settings["accept"] = [*accepted(settings.get("accept", ())), *overlooked(loaded)]
    again = _ask(record, Judge(loaded, record["rule"], **settings))
    remarks = list(_not_taken(record, loaded))
    if "verdict" not in record and not Replay(record, again).same:
        remarks += drafts_read_otherwise(loaded)
    return Replay(record, again, tuple(remarks))


# Reading


def read_records(file: str) -> Iterator[Any]:
    """Each record of a file. JSON Lines and the rows of `check` are not held in memory.

    Raises `InputError` if the rows of `check` are not those that it counted.
    """
    outcomes = Counter[str]()
    for value in read_json(file, _ROW_OF_CHECK):
        is_result = isinstance(value, dict) and "rows" in value
        rows = value["rows"] if is_result else value
        for row in rows if isinstance(rows, list) else [rows]:
            if isinstance(row, dict) and "line" in row:
                outcomes[str(row.get("outcome"))] += 1
            yield row
        if is_result and "rule" in value:
            _require_counted(outcomes, value.get("counts"), file)
            outcomes.clear()


def _require_counted(outcomes: Counter[str], counts: object, file: str) -> None:
    if not isinstance(counts, dict):
        raise InputError("is damaged: it lacks the counts of its rows", file)
    # `--problems` leaves out every row that is in order, and no other.
    is_problems = not (outcomes["passed"] or outcomes["answered"])
    for key, stated in counts.items():
        outcome = key.replace("_", " ")
        if is_problems and outcome in ("passed", "answered"):
            continue
        if str(outcomes[outcome]) != stated:
            counted = f"it counts {excerpt(stated)} as {excerpt(outcome)}"
            raise InputError(f"is damaged: {counted}, but holds {outcomes[outcome]}", file)


def asks_nothing(row: Record) -> bool:
    """A row that `check` could not read; or one that 0.1.0 could not answer, and did not keep."""
    return "inputs" not in row and row.get("outcome") in ("error", "undetermined", "not in force")


def validate(record: Record) -> None:
    """Raises `InputError` unless `record` has the form of one."""
    expect("a record", record, Mapping, "what to_dict() or --format json gives")
    if missing := [key for key in _REQUIRED if key not in record]:
        raise InputError(f"this is no whole record: it lacks {', '.join(missing)}")
    for key, kind in (_REQUIRED | _OPTIONAL).items():
        if not isinstance(record.get(key), kind):
            raise InputError(f"the record is damaged: {key} cannot be {excerpt(record[key])}")
    for key, field in (("failures", "name"), ("caveats", "code"), ("caveats", "text")):
        for entry in record[key]:
            if not (isinstance(entry, Mapping) and isinstance(entry.get(field), str)):
                raise InputError(f"the record is damaged: each of its {key} needs a {field}")
    for name, entry in _inputs(record).items():
        is_whole = isinstance(entry, Mapping) and entry.keys() >= {"value", "unit", "origin"}
        if not is_whole or entry["origin"] not in ("supplied", "default"):
            raise InputError(f"the record is damaged: the input {excerpt(name)} is not whole")


def _inputs(record: Record) -> dict[str, Any]:
    """Every input of a record, whether its answer read it or not."""
    return {**(record.get("unread_inputs") or {}), **record["inputs"]}


# Asking again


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


def question_of(record: Record, judge: Judge) -> Question:
    """Raises `InputError` for a day that is none, or a rule that the judge's book lacks."""
    day = named_date("on", record["on"], judge.book.timezone)
    declared: Mapping[str, Input] = {}
    with suppress(NoAnswer):
        declared = judge.rules_on(day).inputs(judge.rule)
    inputs = {
        name: _given(entry, declared.get(name))
        for name, entry in _inputs(record).items()
        if entry["origin"] == "supplied"
    }
    empty = tuple(map(str, record.get("empty_cells") or ()))
    caveats = (Caveat(each["code"], each["text"]) for each in record["caveats"])
    of_the_data = tuple(caveat for caveat in caveats if caveat.code in GAP_CODES)
    return Question(Row(0, [], {}, None), day, inputs, None, empty, of_the_data)


def _given(entry: Record, declared: Input | None) -> object:
    """A recorded input as its caller gave it."""
    if "unknown" in entry:
        return Unknown(str(entry["unknown"]))
    value = entry.get("exact", entry["value"])
    return _with_fractions(f"{value} {entry['unit']}" if entry["unit"] else value, declared)


def _with_fractions(value: Any, declared: Input | None) -> object:
    """A record writes a third as `1/3`, which no input takes as text."""
    kind, fields = (declared.kind, declared.fields) if declared else (None, {})
    if kind == "list" and isinstance(value, list):
        return [_with_fractions(item, declared) for item in value]
    if kind == "list" and isinstance(value, Mapping):
        return {name: _with_fractions(item, fields.get(name)) for name, item in value.items()}
    if declared and kind == "number" and (ratio := _RATIO.fullmatch(str(value))):
        try:
            return with_unit(admit(Fraction(ratio[1])), ratio[2])
        except ValueError as error:
            raise InputError(f"{declared.name} {error}") from None
    return value


def _ask(old: Record, judge: Judge) -> Record:
    """The new record. Raises `InputError` for a fault that no change of a rule explains."""
    question = question_of(old, judge)
    new = judge.record(question, judge.answer(question))
    key = "rule_fingerprint" if old.get("rule_fingerprint") else "fingerprint"
    is_unchanged = old[key] == new[key]
    if new["outcome"] == "error" and (is_unchanged or not old.get("rests_on")):
        raise InputError(f"the record's inputs are refused: {new['error']}")
    if is_unchanged and (edits := list(_edited_inputs(old, new))):
        raise InputError(f"the record is damaged: {edits[0]}")
    return new


def _not_taken(old: Record, book: Book) -> Iterator[str]:
    if old["drafts"] and not book.drafts:
        yield f"recorded with {', '.join(map(str, old['drafts']))}, but replayed without a draft"
    for name in old["events"].keys() - book.events.keys():
        yield f"the book has no event {name}, so its date is not used"
    for name in sorted(_inputs(old).keys() - book.input_names, key=str):
        yield f"the book has no input {name}, so its value is not used"


# Comparing


def calendar_change(recorded: object, installed: object) -> str | None:
    """Words on two versions of `holidays`, whose exchange days need not be the same."""
    if not (recorded and installed) or recorded == installed:
        return None
    return f"the exchange days were those of holidays {recorded}, and are now those of {installed}"


def overlooked(book: Book) -> list[str]:
    """The codes of the caveats that the book's answers did not carry before 0.3.0."""
    return [] if book.verified_through else ["beyond_verified"]


def drafts_read_otherwise(book: Book) -> Iterator[str]:
    """What the book's drafts did before 0.3.0 and no longer do, which may turn an old answer."""
    for rule, draft, later in book.overtaken():
        winner, loser = draft.source.title, later.source.title
        yield f"before 0.3.0, {rule} of {winner} won over the later {loser}"
    for change in book.changes:
        if change.draft and change.verified_through:
            title, day = change.source.title, change.verified_through
            yield f"before 0.3.0, the draft {title} vouched for the whole book through {day}"


def canonical(value: object) -> str:
    """A value of a record in a form to compare: 2.50 is 2.5, but true is not 1."""
    try:
        return _TRAILING_ZEROS.sub(r'\1\2"', json.dumps(value, sort_keys=True))
    except (TypeError, ValueError, RecursionError):
        raise InputError(f"the record is damaged: {excerpt(value)} is not JSON") from None


def _edited_inputs(old: Record, new: Record) -> Iterator[str]:
    """The recorded values that a replay does not pass in, and that are no longer so.

    Those are defaults, and values that have an `exact` form. An edit of one would go unseen.
    """
    for name, read in old.get("inputs", {}).items():
        if (read["origin"] == "default" or "exact" in read) and name in new.get("inputs", {}):
            was, now = canonical(read["value"]), canonical(new["inputs"][name]["value"])
            if was != now:
                yield f"{name} is recorded as {excerpt(was)}, but is {excerpt(now)}"


def _outcome(record: Record) -> str:
    """A record of 0.1.0 states none, so it is told from the value."""
    if record.get("outcome"):
        return str(record["outcome"])
    return {"true": "passed", "false": "failed"}.get(canonical(record["value"]), "answered")


def _essence(record: Record, is_exact: bool) -> tuple[object, ...]:
    """All that must be equal in two records of the same answer."""
    value = canonical([record["value"], record.get("exact") if is_exact else None])
    failing = {failure["name"] for failure in record["failures"]}
    return _outcome(record), value, record["unit"], failing


def _codes(record: Record) -> str:
    return ", ".join(sorted({caveat["code"] for caveat in record["caveats"]})) or "none"


def _words(record: Record) -> str:
    """An answer in a few words, such as `failed (fails size)` or `answered 349 shares`."""
    words = _outcome(record)
    if record.get("error"):
        return f"{words} ({record['error']})"
    value = record.get("exact", record["value"])
    if (words, canonical(value)) not in (("passed", "true"), ("failed", "false")):
        words += f" {value if isinstance(value, str) else excerpt(canonical(value), 500)}"
    if record["unit"]:
        words += f" {record['unit']}"
    if record["failures"]:
        words += f" (fails {', '.join(failure['name'] for failure in record['failures'])})"
    return words
