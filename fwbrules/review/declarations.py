"""What differs between two declarations of a rule's inputs."""

from collections.abc import Iterator

from fwbrules.analysis.canonical import value_key
from fwbrules.analysis.names import Wording
from fwbrules.model.inputs import Input
from fwbrules.review.detail import Detail
from fwbrules.values.literals import describe


def input_details(before: Wording, after: Wording) -> Iterator[Detail]:
    """That a text reads another name shows in its body, so only those of both are compared."""
    old, new = before.inputs, after.inputs
    for name in (after.rule.id, *(name for name in before.rule.reads if name in after.rule.reads)):
        if name in old and name in new:
            yield from _input(name, old[name], new[name])
        elif name in old or name in new:
            was, now = (
                "derived unless supplied" if name in s else "always derived" for s in (old, new)
            )
            yield Detail("input", was, now, name)


def _input(name: str, old: Input, new: Input) -> Iterator[Detail]:
    if old.kind == new.kind == "choice" and old.takes_none == new.takes_none:
        if dropped := [describe(word) for word in old.choices if word not in new.choices]:
            yield Detail("choices", ", ".join(dropped), None, name, effect="dropped")
        if added := [describe(word) for word in new.choices if word not in old.choices]:
            yield Detail("choices", None, ", ".join(added), name, effect="added")
    elif _range(old) != _range(new):
        yield Detail("input", _accepts(old), _accepts(new), name)
    if (old.has_default, value_key(old.default)) != (new.has_default, value_key(new.default)):
        yield Detail("input", _default(old), _default(new), name)
    for field in {**old.fields, **new.fields}:
        before, after = old.fields.get(field), new.fields.get(field)
        if before and after:
            yield from _input(f"{name}.{field}", before, after)
        else:
            sides = before.accepts if before else None, after.accepts if after else None
            yield Detail("input", *sides, f"{name}.{field}", effect="added" if after else "dropped")


def _range(declared: Input) -> object:
    """The unit counts even if the bounds agree, for a bare number is read in it."""
    zone = declared.timezone if declared.kind in ("date", "datetime") else None
    sets = set(declared.units), set(declared.bounds), set(declared.choices)
    more = declared.unique, zone, declared.empty_fails
    return declared.kind, sets, declared.whole, declared.takes_none, more


def _accepts(declared: Input) -> str:
    zone = declared.timezone if declared.kind in ("date", "datetime") else None
    return (
        declared.accepts
        + ", or none" * (declared.takes_none and not declared.nullable)
        + f" in {zone}" * bool(zone)
        + f", each {declared.unique} once" * bool(declared.unique)
        + f", an empty cell failing {declared.empty_fails}" * bool(declared.empty_fails)
    )


def _default(declared: Input) -> str:
    return f"default {describe(declared.default)}" if declared.has_default else "no default"
