"""The entries of an input that is a list."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from fwbrules.errors import InputError, excerpt, suggestion
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Unknown, Value

if TYPE_CHECKING:
    from fwbrules.model.inputs import Input


def read_entries(listed: "Input", given: object) -> Value:
    if not isinstance(given, Sequence) or isinstance(given, str | bytes):
        raise ValueError(f"must be {listed.accepts}")
    entries, seen = [], set()
    for number, item in enumerate(given, 1):
        try:
            entry = _entry(listed, item)
            if listed.unique:
                if (key := entry[listed.unique]) in seen:
                    raise InputError(f"{listed.unique} {excerpt(key)} is repeated")
                seen.add(key)
        except InputError as error:
            raise InputError(f"{listed.name}, entry {number}: {error}") from None
        entries.append(entry)
    return tuple(entries)


def _entry(listed: "Input", given: object) -> Mapping[str, Value]:
    if not isinstance(given, Mapping):
        raise InputError(f"must have the fields {', '.join(listed.fields)} (got {excerpt(given)})")
    for name in given:
        if name not in listed.fields:
            raise InputError(f"no field '{excerpt(name)}'{suggestion(str(name), listed.fields)}")
    entry = {}
    for name, declared in listed.fields.items():
        if name in given and not isinstance(given[name], Unknown):
            entry[name] = declared.parse(given[name])
        elif declared.has_default and name not in given:
            entry[name] = declared.default
        else:
            raise InputError(f"{name} is missing ({declared.accepts})")
    return FrozenDict(entry)
