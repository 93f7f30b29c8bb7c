"""Reading a rule and its body, which may be a table with keys and cells."""

import keyword
import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from fwbrules.errors import RulebookError, suggestion
from fwbrules.loading.inputs import read_inputs
from fwbrules.loading.nodes import Fields, ListNode, Scalar
from fwbrules.loading.scalars import parsed, read_formula, read_literal, read_unit
from fwbrules.model import bodies, procedures
from fwbrules.model.bodies import OTHERWISE, SIDES, Axis, Band, Grounds, Key, LookupTable
from fwbrules.model.formula import KEYWORDS, Formula, parse_formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Content, Example, Rule
from fwbrules.model.source import Citation, Source
from fwbrules.plurals import counted
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Unknown, describe, innermost, parse_literal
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


class Context(NamedTuple):
    """What a rule takes from its book, and where its faults go."""

    sources: Mapping[str, Source]
    inputs: Mapping[str, Input]
    timezone: str | None
    faults: list[RulebookError]
    trusted: bool = False
    """Whether the file is known to have no faults."""


def read_rule(name: Scalar, node: Fields, source: Source, change: Fields, context: Context) -> Rule:
    """Raises the fault that keeps the rule from being read; lesser ones go to the context."""
    if keyword.iskeyword(name) or name in KEYWORDS:
        raise name.place.fault(f"'{name}' is a word of the formula language and cannot name a rule")
    basis = node.text("basis") or change.text("basis") or "stated"
    inherited = change.text("note") if basis == "inferred" and "basis" not in node else None
    note = " ".join(filter(None, (inherited, node.text("note")))) or None
    grounds = Grounds(Citation(source, node.text("cite") or ""), basis, note)
    unit = read_unit(node["unit"], name) if "unit" in node else None
    inputs = read_inputs(node, "inputs", context.timezone)
    content = partial(_BodyReader(str(name), grounds.citation, unit, inputs, context).content, node)
    binds = node.get("binds", change.get("binds"))
    return Rule(
        id=str(name),
        title=node.text("title") or "",
        grounds=grounds,
        unit=unit,
        stricter=node.text("stricter"),
        new=node.flag("new"),
        inputs=inputs,
        content=content if context.trusted else content(),
        place=name.place,
        written=node,
        binds=(binds,) if isinstance(binds, str) else binds,
        verdict=node.text("verdict") or "met",
        dated_by=node.text("dated_by"),
    )


class _BodyReader(NamedTuple):
    """Reads the body of one rule, its requirements and its examples."""

    rule: str
    citation: Citation
    unit: Unit | None
    inputs: Mapping[str, Input]
    context: Context

    def content(self, node: Fields) -> Content:
        name = self.rule
        visible = ChainMap(dict(self.inputs), self.context.inputs)  # type: ignore[arg-type]
        # The literals of a rule that may be supplied are in the unit of its input.
        units = visible[name].units if name in visible and visible[name].kind == "number" else ()
        unit = self.unit or (units[0] if len(units) == 1 else None)
        reader = self._replace(unit=unit, inputs=visible)
        return Content(
            body=reader.body(node),
            requires=tuple(read_formula(formula, name) for formula in node.get("requires", ())),
            examples=tuple(map(reader.example, node.get("examples", ()))),
        )

    def example(self, node: Fields) -> Example:
        expect = read_literal(node["expect"], f"an example of {self.rule}", self.unit)
        given = node.get("given", FrozenDict())
        return Example(given, expect, node.get("failures"), node.text("note"), node.place)

    def body(self, node: Fields) -> bodies.Body:
        if "duty" in node:
            return bodies.Duty(node.text("duty") or "")
        if "cases" in node:
            last = node["cases"][-1]
            return bodies.Cases(tuple(self.case(case, case is last) for case in node["cases"]))
        if "all_of" in node:
            conditions = tuple(self.condition(*item) for item in node["all_of"].items())
            return bodies.AllOf(conditions, self.formula(node, "unless"))
        if "procedure" in node:
            return self.procedure(node["procedure"], node.get("arguments", {}))
        return self.simple(node)

    def simple(self, node: Fields) -> bodies.Literal | bodies.LookupTable | Formula:
        """The body that a case may have too: a formula, a table or a value."""
        if "formula" in node:
            return read_formula(node["formula"], self.rule)
        body: bodies.Literal | bodies.LookupTable
        if "table" in node:
            faults = self.context.faults
            body = read_table(node["table"], self.rule, self.unit, self.inputs, faults)
            if not self.context.trusted:
                faults += (fault for axis in body.axes for fault in order_faults(axis, self.rule))
            values = [cell for row in body.cells for cell in row]
        else:
            body = bodies.Literal(read_literal(node["value"], self.rule, self.unit))
            values = [body.value]
        supplied = self.inputs.get(self.rule)
        if supplied and len(supplied.units) > 1:
            for value in values:
                if isinstance(value, Quantity) and value.unit is BARE:
                    raise node.place.fault(f"the value {value} of {self.rule} needs its unit")
        structures = tuple(value for value in values if isinstance(value, tuple | dict))
        if any(isinstance(item, Unknown) for item in innermost(structures)):
            raise node.place.fault(f"{self.rule} has 'unknown' inside a list or mapping; split it")
        return body

    def formula(self, node: Fields, key: str) -> Formula | None:
        return read_formula(node[key], self.rule) if key in node else None

    def case(self, node: Fields, is_last: bool) -> bodies.Case:
        if is_last and "when" in node:
            raise node.place.fault(f"in {self.rule}, the last case must have no 'when'")
        if not is_last and "when" not in node:
            cause = "a case has no 'when', and only the last may lack it"
            raise node.place.fault(f"in {self.rule}, {cause}")
        return bodies.Case(self.formula(node, "when"), self.simple(node), self.grounds(node))

    def condition(self, name: Scalar, node: Fields | Scalar) -> bodies.Condition:
        fields = node if isinstance(node, Fields) else Fields(formula=node)
        formula = read_formula(fields["formula"], self.rule)
        return bodies.Condition(str(name), formula, self.grounds(fields))

    def grounds(self, node: Fields) -> Grounds:
        cite = node.text("cite")
        citation = Citation(self.citation.source, cite) if cite else self.citation
        return Grounds(citation, node.text("basis") or "stated", node.text("note"))

    def procedure(self, name: Scalar, written: Mapping[Scalar, Scalar]) -> bodies.Procedure:
        if name not in (known := procedures.registered()):
            raise name.place.fault(f"no procedure '{name}' is registered{suggestion(name, known)}")
        parameters = procedures.parameters(name)
        arguments = {parameter: parse_formula(parameter, name.place) for parameter in parameters}
        for parameter, formula in written.items():
            if parameter not in parameters:
                message = f"the procedure {name} takes {', '.join(parameters)}, not {parameter}"
                raise parameter.place.fault(message)
            arguments[parameter] = read_formula(formula, self.rule)
        return bodies.Procedure(str(name), FrozenDict(arguments))
