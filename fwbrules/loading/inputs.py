"""Reading the declaration of an input."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from fwbrules.errors import InputError
from fwbrules.loading.nodes import Fields, ListNode, Scalar
from fwbrules.loading.scalars import parsed, read_unit
from fwbrules.model.bodies import Band
from fwbrules.model.inputs import Input
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value, parse_literal
from fwbrules.values.quantity import Quantity, parse_quantity
from fwbrules.values.units import BARE, PLAIN, Unit, common

_BOUNDS = ("from", "above", "up_to", "below")
_KEYS_OF_ONE_KIND = {
    **dict.fromkeys((*_BOUNDS, "whole"), "number"),
    **dict.fromkeys(("fields", "unique"), "list"),
}


def read_inputs(owner: Fields, key: str, timezone: str | None) -> Mapping[str, Input]:
    declared = owner.get(key, {})
    return FrozenDict({str(n): read_input(n, node, timezone) for n, node in declared.items()})


def read_input(name: Scalar, node: Fields, timezone: str | None) -> Input:
    if "unit" in node:
        kind = "number"
    elif "one_of" in node:
        kind = "choice"
    else:
        kind = str(node["type"])
    for key, needed in _KEYS_OF_ONE_KIND.items():
        if key in node and kind != needed:
            raise node.key(key).place.fault(f"the input {name} has '{key}' but is no {needed}")
    units = _units(name, node)
    declared = Input(
        name=str(name),
        kind=kind,
        place=name.place,
        title=node.text("title") or "",
        note=node.text("note"),
        units=units,
        bounds=tuple(_bound(name, key, node[key], units) for key in _BOUNDS if key in node),
        whole=node.flag("whole"),
        choices=tuple(map(_choice, node.get("one_of", ()))),
        fields=read_inputs(node, "fields", timezone),
        unique=node.text("unique"),
        nullable=node.flag("nullable"),
        empty_fails=node.text("empty_fails"),
        timezone=timezone,
    )
    if kind == "list" and (not declared.fields or declared.unique not in (None, *declared.fields)):
        raise name.place.fault(f"the list {name} needs 'fields', and 'unique' must be one of them")
    if "default" in node:
        return replace(declared, has_default=True, default=_default(declared, node["default"]))
    return declared


def _units(name: str, node: Fields) -> tuple[Unit, ...]:
    if "unit" not in node:
        return (PLAIN,)
    spellings = node["unit"] if isinstance(node["unit"], ListNode) else [node["unit"]]
    return tuple(read_unit(spelling, f"the input {name}") for spelling in spellings)


def _bound(name: str, key: str, node: Scalar, units: tuple[Unit, ...]) -> Band:
    bound = parsed(parse_quantity, node, f"'{key}' of the input {name}")
    if not any(common(bound.unit, unit) for unit in units):
        raise node.place.fault(f"'{key}' of the input {name} is not in its unit (got {bound})")
    if bound.unit is BARE and len(units) == 1:
        bound = Quantity.of(bound.amount, units[0])
    return Band(key.replace("_", " "), bound)


def _choice(node: Scalar) -> Value:
    """A number or a truth value; all else is a word here, even `none` and `2a`."""
    with suppress(ValueError):
        if isinstance(choice := parse_literal(node), Quantity | bool):
            return choice
    return str(node)


def _default(declared: Input, node: Scalar) -> Value:
    if node.lower() in ("none", "null") and node not in declared.choices:
        return None
    try:
        return declared.parse(str(node))
    except InputError as error:
        raise node.place.fault(f"the default of {error}") from None
