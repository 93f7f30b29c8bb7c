"""What each rule takes and gives on any day, as types that no language has spelt yet."""

import ast
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple, TypeAlias

from fwbrules.engine.book import Book
from fwbrules.engine.inference import Inference, kind_of, what_rules_give
from fwbrules.engine.version import Version
from fwbrules.exporting.description import exported_rules
from fwbrules.model import bodies
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values import kinds, units
from fwbrules.values.literals import Unknown, Value

NONE, ANYTHING, TEXT = "none", "anything", "any text"


class OneWord(NamedTuple):
    """The type that holds a single word."""

    word: str


Types: TypeAlias = frozenset[str | OneWord]
"""A union of `NONE`, `ANYTHING`, `TEXT`, single words, and the kinds of `values.kinds`."""

_OF_INPUTS = {
    "number": kinds.NUMBER,
    "boolean": kinds.TRUTH,
    "text": TEXT,
    "date": kinds.DAY,
    "datetime": kinds.MOMENT,
    "list": kinds.LIST,
}


class RuleSignature(NamedTuple):
    latest: Rule
    """The last of its texts, for the title and the citation."""
    inputs: Mapping[str, list[Input]]
    """Each input that it can read, with every declaration that this has had."""
    gives: Types


def signatures(book: Book, only: Collection[str] = ()) -> list[RuleSignature]:
    """One for each rule, wide enough for all the versions of the book."""
    versions = list(book.every_version())
    latest = {text.id: text for text in book.texts}
    found = []
    for name in exported_rules(book, only):
        inputs: dict[str, list[Input]] = {}
        gives: Types = frozenset()
        for rules in versions:
            for declared in rules.inputs(name).values():
                if declared not in inputs.setdefault(declared.name, []):
                    inputs[declared.name].append(declared)
            gives |= _Answers(rules.version, {}).of_rule(name)
        if ANYTHING in gives:
            gives = frozenset([ANYTHING])
        elif TEXT in gives:
            gives = frozenset(each for each in gives if not isinstance(each, OneWord))
        found.append(RuleSignature(latest[name], inputs, gives))
    return found


class _Answers:
    """The types that can come out of a rule. Unlike `Inference`, it follows words and `none`."""

    def __init__(self, version: Version, replaced: Mapping[str, Types]) -> None:
        self.version = version
        self.replaced = replaced
        self.known: dict[str, Types] = {}

    def of_rule(self, name: str, reader: Rule | None = None) -> Types:
        """What the name stands for: the caller may supply it, or its rule works it out."""
        text = self.version.texts.get(name)
        reader = reader or (text.rule if text else None)
        own = reader.inputs.get(name) if reader else None
        supplied = _of_input(own or self.version.book.inputs.get(name))
        if text and name not in self.known:
            self.known[name] = self.of_body(text.rule, text.rule.body)
        return supplied | self.known.get(name, frozenset())

    def of_body(self, rule: Rule, body: bodies.Body) -> Types:
        match body:
            case bodies.Literal():
                return _of_values([body.value])
            case bodies.LookupTable():
                return _of_values(cell for row in body.cells for cell in row)
            case bodies.Cases():
                return frozenset().union(*(self.of_body(rule, case.body) for case in body.cases))
            case Formula():
                return self.of_node(rule, body.tree)
            case bodies.AllOf():
                return frozenset([kinds.TRUTH])
            case bodies.Duty():
                return frozenset([TEXT])
            case bodies.Procedure():
                return frozenset([ANYTHING])

    def of_node(self, rule: Rule, node: ast.expr) -> Types:
        match node:
            case ast.Name() if node.id in self.replaced:
                return self.replaced[node.id]
            case ast.Name():
                return self.of_rule(node.id, rule)
            case ast.Constant():
                return _of_values([node.value])  # type: ignore[list-item]
            case ast.IfExp():
                return self.of_node(rule, node.body) | self.of_node(rule, node.orelse)
            case ast.Call(func=ast.Name(id=applied), keywords=[_, *_]):
                given = {str(each.arg): self.of_node(rule, each.value) for each in node.keywords}
                return _Answers(self.version, {**self.replaced, **given}).of_rule(applied)
        found = Inference(rule, self.version, what_rules_give(self.version)).of(node)
        return frozenset(map(_of_kind, found)) or frozenset([ANYTHING])


def _of_input(declared: Input | None) -> Types:
    if declared is None:
        return frozenset()
    types = _of_values(declared.choices) or frozenset([_OF_INPUTS[declared.kind]])
    return types | {NONE} if declared.takes_none else types


def _of_values(values: Iterable[Value]) -> Types:
    types: set[str | OneWord] = set()
    for value in values:
        if value is None:
            types.add(NONE)
        elif isinstance(value, str):
            types.add(OneWord(value))
        elif not isinstance(value, Unknown):  # which is never an answer
            types.add(_of_kind(kind_of(value)))
    return frozenset(types)


def _of_kind(kind: kinds.Kind) -> str:
    if isinstance(kind, units.Unit):
        return kinds.NUMBER
    return TEXT if kind == kinds.WORD else kind
