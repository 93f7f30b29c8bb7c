"""What is known of the names that a text reads, and so which scale each needs."""

import ast
from collections.abc import Mapping
from typing import NamedTuple

from fwbrules.analysis.canonical import formula_nodes
from fwbrules.analysis.scales import Choices, Line, Scale
from fwbrules.engine.inference import Inference, what_rules_give, written_values
from fwbrules.engine.rules import Rules
from fwbrules.model.comparisons import ORDERINGS, Comparison
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values.kinds import WORD
from fwbrules.values.literals import Unknown, Value


class Wording(NamedTuple):
    """A text of a rule, among the rules that it reads."""

    rule: Rule
    rules: Rules

    @property
    def inputs(self) -> Mapping[str, Input]:
        """The inputs that the text itself names, and the one that may stand in for it."""
        declared = {**self.rules.book.inputs, **self.rule.inputs}
        return {n: declared[n] for n in (self.rule.id, *self.rule.reads) if n in declared}

    @property
    def joins(self) -> frozenset[ast.expr]:
        """The sums that may join words, so that their order counts."""
        kinds = Inference(self.rule, self.rules.version, what_rules_give(self.rules.version)).of

        def may_be_word(node: ast.expr) -> bool:
            if isinstance(node, ast.BinOp):
                return type(node.op) is ast.Add and all(map(may_be_word, (node.left, node.right)))
            return not kinds(node) or WORD in kinds(node)

        nodes = formula_nodes(self.rule.parts())
        return frozenset(n for n in nodes if isinstance(n, ast.BinOp) and may_be_word(n))


class Names(NamedTuple):
    """What is known of the names that two texts read."""

    old: Mapping[str, Input]
    new: Mapping[str, Input]
    fixed: Mapping[str, Value]
    """The thresholds that are the same in both versions."""
    words: Mapping[str, tuple[Value, ...]]
    """All that a rule can give, where that is a few words."""
    joins: frozenset[ast.expr]
    """The sums of either text that may join words."""

    def declared(self, name: str) -> list[Input]:
        return [side[name] for side in (self.old, self.new) if name in side]


def known_names(old: Wording, new: Wording) -> Names:
    fixed, words = {}, {}
    for name in {*old.rule.reads, *new.rule.reads} - {*old.inputs, *new.inputs}:
        given = [written_values(side.rules[name].body) for side in (old, new) if name in side.rules]
        values = [value for each in given for value in each or ()]
        if not given or None in given or any(isinstance(value, Unknown) for value in values):
            continue
        words[name] = tuple(dict.fromkeys(values))
        only = words[name][0] if len(words[name]) == 1 else None
        if only is not None and not isinstance(only, bool | str):
            fixed[name] = only
    return Names(old.inputs, new.inputs, fixed, words, old.joins | new.joins)


def scale_of(name: str, tests: list[Comparison], names: Names) -> Scale:
    declared = names.declared(name)
    if declared and all(each.kind in ("choice", "boolean") for each in declared):
        return Choices(name, (value for each in declared for value in listed_values(each)))
    named = [value for test in tests for value in test.values]
    if any(isinstance(value, bool) for value in named):
        return Choices(name, (True, False, *named))
    words = () if declared else names.words.get(name, ())
    if words and all(test.operator not in ORDERINGS for test in tests):
        return Choices(name, (*words, *named))
    if any(isinstance(value, str) for value in named):
        return Choices(name, named, open=True)
    return Line(name, named, declared)


def listed_values(declared: Input) -> tuple[Value, ...]:
    """All that a `choice` or a `boolean` can be."""
    values = declared.choices if declared.kind == "choice" else (True, False)
    return (*values, None) if declared.takes_none else values
