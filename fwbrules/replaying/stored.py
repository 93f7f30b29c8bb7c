"""Reading records, of any release, back into what they asked."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from fwbrules.checking import Judge, Question
from fwbrules.errors import InputError, NoAnswer, excerpt, expect
from fwbrules.loading.json_files import read_json
from fwbrules.model.inputs import Input
from fwbrules.tables import Row
from fwbrules.values.literals import Unknown
from fwbrules.values.moments import named_date
from fwbrules.values.numbers import admit
from fwbrules.values.quantity import with_unit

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
