"""What can reach a name. Only a caller's value is held to the declaration of an input: what a
rule gives for it, or an application such as `a(k=k + 1)` puts in its place, is not."""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import assert_never

from fwbrules.analysis.canonical import formula_nodes
from fwbrules.engine.evaluation import in_unit
from fwbrules.engine.inference import read_first
from fwbrules.engine.version import Version
from fwbrules.model.bodies import AllOf, Body, Cases, Duty, Literal, Procedure, Table
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Mismatch

Values = tuple[Value, ...]

# Beside the values that a book writes, these stand for those that cannot be listed.
COMPUTED, PERHAPS_NONE = Unknown("any value but none"), Unknown("perhaps none")
_ANY = COMPUTED, PERHAPS_NONE


def listed_values(declared: Input) -> Values:
    """All that a caller can give."""
    kinds: dict[str, Values] = {"choice": declared.choices, "boolean": (True, False)}
    return (*kinds.get(declared.kind, [COMPUTED]), *[None] * declared.takes_none)


def known(values: Iterable[Value]) -> Values:
    return tuple(dict.fromkeys(value for value in values if not isinstance(value, Unknown)))


class Reach:
    def __init__(self, version: Version) -> None:
        self.version = version
        self.texts = texts = {name: text.rule for name, text in version.texts.items()}
        self.declared = {name: [declared] for name, declared in version.book.inputs.items()}
        self.applied: dict[str, list[tuple[Rule, ast.expr, set[str]]]] = {}
        """For each name: the rule that replaces it, with what, and for which rules."""
        for rule in texts.values():
            for name, declared in rule.inputs.items():
                self.declared.setdefault(name, []).append(declared)
            for call in (n for n in formula_nodes(rule.parts()) if isinstance(n, ast.Call)):
                for each in call.keywords:
                    below = {text.id for text in read_first(texts, [ast.unparse(call.func)])}
                    self.applied.setdefault(each.arg or "", []).append((rule, each.value, below))
        self.gives: dict[str, Values] = {}
        for rule in read_first(texts, texts):
            values = self.body(rule, rule.body)
            with suppress(Mismatch):
                values = tuple(in_unit(rule, value) for value in values)
            self.gives[rule.id] = tuple(dict.fromkeys(values))

    def replacements(self, name: str, reader: Rule) -> Iterator[tuple[Rule, ast.expr]]:
        return ((by, node) for by, node, below in self.applied.get(name, ()) if reader.id in below)

    def further(self, name: str, reader: Rule) -> Values:
        """All that `reader` can meet as `name`, beyond any input that it declares so."""
        values = list(self.gives.get(name, _ANY if name in self.texts else ()))
        for _, node in self.replacements(name, reader):
            values += self.of(node, None)
        if name in self.version.book.rule_names and not self._own(name, reader):
            values += (v for each in self.declared.get(name, ()) for v in listed_values(each))
        return tuple(values)

    def named(self, name: str, reader: Rule) -> Values:
        own = self._own(name, reader)
        return (*(listed_values(own) if own else ()), *self.further(name, reader))

    def of(self, node: ast.expr, reader: Rule | None) -> Values:
        """Without a `reader`, a name may be anything."""
        match node:
            case ast.Constant():
                return (node.value,)  # type: ignore[return-value]
            case ast.Name():
                return self.named(node.id, reader) if reader else _ANY
            case ast.IfExp():
                return self.of(node.body, reader) + self.of(node.orelse, reader)
            case ast.Call(func=ast.Name(id=name), keywords=[_, *_]):
                return (self.gives.get(name) or _ANY) if reader else _ANY
            case ast.BoolOp() | ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return True, False
        return (COMPUTED,)

    def _own(self, name: str, reader: Rule) -> Input | None:
        return reader.inputs.get(name) or self.version.book.inputs.get(name)

    def body(self, rule: Rule, body: Body) -> Values:
        match body:
            case Literal():
                return (body.value,)
            case Table():
                return tuple(cell for row in body.cells for cell in row)
            case Cases():
                return tuple(v for case in body.cases for v in self.body(rule, case.body))
            case Formula():
                return self.of(body.tree, rule)
            case AllOf():
                return True, False
            case Duty():
                return (body.text,)
            case Procedure():
                return _ANY
        assert_never(body)


reach = lru_cache(maxsize=16)(Reach)
