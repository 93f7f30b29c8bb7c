"""Reading a rule and its body."""

import keyword
from collections import ChainMap
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from fwbrules.errors import RulebookError, suggestion
from fwbrules.loading.inputs import read_inputs
from fwbrules.loading.nodes import Fields, Scalar
from fwbrules.loading.scalars import read_formula, read_literal, read_unit
from fwbrules.loading.tables import order_faults, read_table
from fwbrules.model import bodies, procedures
from fwbrules.model.bodies import Grounds
from fwbrules.model.formula import KEYWORDS, Formula, parse_formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Content, Example, Rule
from fwbrules.model.source import Citation, Source
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Unknown, innermost
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE, Unit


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
