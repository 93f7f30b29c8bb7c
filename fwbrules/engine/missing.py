"""All the inputs that an answer still waits for.

The interpreter says what is known. Where it cannot tell which way a test goes, both ways count.
"""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, assert_never

from fwbrules import ceilings
from fwbrules.engine.evaluation import Evaluation, MissingInput
from fwbrules.engine.version import Version
from fwbrules.errors import Error, InputError, NotInForce, Undetermined
from fwbrules.model.bodies import AllOf, Body, Cases, Duty, Literal, LookupTable, Procedure, parts
from fwbrules.model.formula import Formula
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Mismatch

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

Need = tuple[str, tuple[str, ...]]
"""An input, and the rules on the way to it that may be supplied instead, innermost first."""

OPEN = Unknown("it is open")
"""Stands for a value that is not missing but cannot be told yet, as the one that `solve` seeks."""


def needs(rules: "Rules", rule: str, values: Mapping[str, Value]) -> list[Need]:
    """The missing inputs in the order in which the rule reads them, once for each way to one."""
    found = []
    for side in rules.sides(rule) or [rules]:
        with suppress(InputError, RecursionError):
            parsed = values if side is rules else side.parse(rule, values)
            found += _SearchForNeeds(side.version, rule, parsed).of_name(rule)
    return found


def naming_all(error: Error, rules: "Rules", rule: str, values: Mapping[str, Value]) -> Error:
    """An error that names every missing input, in place of `error`, which names the first."""
    found = needs(rules, rule, values)
    if not found:
        return error
    declared = rules.inputs(rule)
    first, *others = (
        f"{name} ({it.title or name}: {it.accepts})" if (it := declared.get(name)) else name
        for name in dict(found)
    )
    message = f"{rule} needs the input {first}"
    if others:
        message += f"; also missing: {', '.join(others)}"

    saves: dict[str, dict[str, None]] = {}  # the inputs that each rule, if supplied, would save
    for name, way in found:
        for suppliable in way:
            saves.setdefault(suppliable, {})[name] = None
    if saves:
        offers = (f"{it} (for {', '.join(names)})" if others else it for it, names in saves.items())
        message += f"; or supply {' or '.join(offers)}"
    return MissingInput(message, missing=dict(found))


class _SearchForNeeds(Evaluation):
    """An evaluation that goes on past a missing input, and along every path that is open."""

    def __init__(self, version: Version, rule: str, supplied: Mapping[str, Value]) -> None:
        super().__init__(version, rule, supplied)
        self.found: dict[str, list[Need]] = {}
        self.budget = iter(range(ceilings.RULE_APPLICATIONS))

    def read(self, name: str) -> Value:
        if self.supplied.get(name) is OPEN:
            raise MissingInput(name)
        return super().read(name)

    def known(self, node: ast.expr) -> Any:
        """The value of an expression, or `OPEN` if it cannot be told yet."""
        self.applications.clear()
        with suppress(Error, Mismatch, ArithmeticError):
            return self._eval(node)
        return OPEN

    def of_name(self, name: str) -> list[Need]:
        if name not in self.found:
            self.found[name] = [] if name in self.supplied else self.of_unsupplied(name)
        return self.found[name]

    def of_unsupplied(self, name: str) -> list[Need]:
        text = self.version.texts.get(name)
        may_be_supplied = name in self.declared and name != self.rule
        bodies = (*text.rule.requires, text.rule.body) if text else ()
        inner = (need for body in bodies for need in self.of_body(body))
        itself: Need = name, ()
        self.applications.clear()
        with suppress(Error):  # `evaluate` names any other fault, and no input would mend it
            try:
                self.read(name)
            except MissingInput:
                ways = ((need, (*way, name) if may_be_supplied else way) for need, way in inner)
                return list(dict.fromkeys(ways if text else [itself]))
            except (Undetermined, NotInForce):
                found = [itself] if may_be_supplied else list(dict.fromkeys(inner))
                # More inputs help only if one of them stands in for a rule that has no answer.
                return found if self.version.book.rule_names & dict(found).keys() else []
        return []

    def of_body(self, body: Body) -> Iterator[Need]:
        match body:
            case Formula():
                yield from self.of_node(body.tree)
            case LookupTable():
                yield from (need for axis in body.axes for need in self.of_name(axis.name))
            case Cases():
                for when, then, _ in body.cases:
                    taken = self.known(when.tree) if when else True
                    if when:
                        yield from self.of_body(when)
                    if taken is not False:
                        yield from self.of_body(then)
                    if taken is True:
                        break
            case AllOf() if body.unless and self.known(body.unless.tree) is True:
                pass
            case AllOf() | Procedure() | Literal() | Duty():
                for part in parts(body):
                    if isinstance(part, Formula):
                        yield from self.of_body(part)
            case _:
                assert_never(body)

    def of_node(self, node: ast.AST) -> Iterator[Need]:
        children = list(ast.iter_child_nodes(node))
        match node:
            case ast.Name():
                yield from self.of_name(node.id)
            case ast.BoolOp():
                decisive = isinstance(node.op, ast.Or)
                children = []
                for operand in node.values:
                    children.append(operand)
                    if self.known(operand) is decisive:
                        break
            case ast.IfExp() if isinstance(taken := self.known(node.test), bool):
                children = [node.body if taken else node.orelse]
            case ast.Call():
                children = [*node.args, *node.keywords]
        for child in children:
            yield from self.of_node(child)
        if isinstance(node, ast.Call) and node.keywords and next(self.budget, None) is not None:
            rule = ast.unparse(node.func)
            others = {name: value for name, value in self.supplied.items() if name != rule}
            inner = self.branch(others | {str(k.arg): self.known(k.value) for k in node.keywords})
            inner.budget = self.budget
            yield from inner.of_name(rule)
