"""Reading a rule's table: its keys, their order, and its cells."""

import re
from collections.abc import Iterator, Mapping, Sequence

from fwbrules.errors import RulebookError
from fwbrules.loading.nodes import Fields, ListNode, Scalar
from fwbrules.loading.scalars import parsed, read_literal
from fwbrules.model.bands import OTHERWISE, SIDES, Band
from fwbrules.model.bodies import Axis, Key, LookupTable
from fwbrules.model.inputs import Input
from fwbrules.plurals import counted
from fwbrules.values.literals import describe, parse_literal
from fwbrules.values.operations import less
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE, Unit

_BAND = re.compile(rf"({'|'.join(SIDES)}|up_to)\s+([-+.0-9].*)")


def read_table(
    node: Fields,
    rule: str,
    unit: Unit | None,
    inputs: Mapping[str, Input],
    faults: list[RulebookError],
) -> LookupTable:
    rows = _axis(node["rows"], list(node["values"]), rule, inputs)
    columns = None
    for name, keys in node.get("columns", {}).items():
        columns = _axis(name, keys, rule, inputs)
    width = len(columns.keys) if columns else 1
    cells = []
    for key, row in node["values"].items():
        written = list(row) if columns and isinstance(row, ListNode) else [row]
        if len(written) != width:
            count = counted(len(written), "value")
            message = f"the row '{key}' of {rule} has {count} for {width} columns"
            if len(written) > width and any(str(cell).isdigit() for cell in written):
                message += "; a decimal comma splits a value in two"
            faults.append(key.place.fault(message))
            written = (written + [key] * width)[:width]  # so that the other faults are found too
        cells.append(tuple(read_literal(cell, rule, unit) for cell in written))
    return LookupTable(rows, columns, tuple(cells), node["rows"].place)


def _axis(name: str, keys: Sequence[Scalar], rule: str, inputs: Mapping[str, Input]) -> Axis:
    declared = inputs.get(name)
    read = (parsed(lambda text: _key(text, declared), key, f"a key of {rule}") for key in keys)
    return Axis(str(name), tuple(read), tuple(key.place for key in keys))


def _key(text: str, declared: Input | None) -> Key:
    if declared and text in declared.choices:
        return text
    if text == "otherwise":
        return OTHERWISE
    band = _BAND.fullmatch(text)
    value = parse_literal(band[2] if band else text)
    units = declared.units if declared and declared.kind == "number" else ()
    if units and isinstance(value, Quantity) and value.unit is BARE:
        if len(units) > 1:
            raise ValueError("needs its unit")
        value = Quantity.of(value.amount, units[0])
    if band and isinstance(value, str):
        raise ValueError("must have a number, a date or a time as its bound")
    return Band(band[1].replace("_", " "), value) if band else value


def order_faults(axis: Axis, rule: str) -> Iterator[RulebookError]:
    """The keys that an earlier one makes unreachable, and bands that lack their `otherwise`."""
    widest: dict[bool, Band] = {}  # the lower and the upper band that reach furthest so far
    seen: set[Key] = set()
    for key, place in zip(axis.keys, axis.places, strict=True):
        try:
            cover = _cover(key, seen, widest)
        except Mismatch as error:
            yield place.fault(f"the key '{describe(key)}' of {rule} {error}")
            continue
        if cover is not None:
            yield place.fault(
                f"the key '{describe(key)}' of {rule} is unreachable: '{describe(cover)}' comes "
                "first and covers it; the first key that fits wins, so put them in order"
            )
        elif isinstance(key, Band) and key != OTHERWISE:
            widest[key.is_lower] = key
        seen.add(key)
    if widest and OTHERWISE not in seen:
        yield axis.places[-1].fault(f"the bands of {rule} must end in 'otherwise'")


def _cover(key: Key, seen: set[Key], widest: Mapping[bool, Band]) -> Key:
    """The earlier key that already takes every value of `key`; None if there is no such key."""
    if OTHERWISE in seen:
        return OTHERWISE
    if key in seen:
        return key
    lower, upper = widest.get(True), widest.get(False)
    if lower and upper:
        meet = lower.bound == upper.bound and (lower.includes_bound or upper.includes_bound)
        if key != OTHERWISE and (meet or less(lower.bound, upper.bound)):
            return f"{lower}' with '{upper}"
    if not isinstance(key, Band):
        return None if key is None else next((b for b in widest.values() if b.fits(key)), None)
    band = widest.get(key.is_lower) if key != OTHERWISE else None
    if band and (band.fits(key.bound) or (band.bound == key.bound and not key.includes_bound)):
        return band
    return None
