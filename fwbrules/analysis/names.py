"""What is known of the names that a text reads, and so which scale each needs."""

import ast
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from fwbrules.analysis.canonical import formula_nodes
from fwbrules.analysis.scales import (
    COMPUTED,
    PERHAPS_NONE,
    Choices,
    OrderedScale,
    Scale,
    Values,
    known,
    listed_values,
    reach,
)
from fwbrules.engine.inference import ANYTHING, Inference, Kinds, read_first, what_rules_give
from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Version
from fwbrules.model.bodies import Procedure
from fwbrules.model.comparisons import ORDERINGS, FixedComparison
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.kinds import WORD
from fwbrules.values.literals import Value
from fwbrules.values.units import BARE

_ROUND = "ceil", "floor"


class _WaryInference(Inference):
    """A name may also come in the unit of its rule, or of what replaces it."""

    def named(self, name: str) -> Kinds:
        found = super().named(name) | self.gives.get(name, ANYTHING)
        for by, node in reach(self.version).replacements(name, self.rule):
            found |= Inference(by, self.version, what_rules_give(self.version)).of(node)
        return found


class RuleInContext(NamedTuple):
    """A text of a rule, among the rules that it reads."""

    rule: Rule
    rules: Rules

    @property
    def inputs(self) -> Mapping[str, Input]:
        """The inputs that the text itself names, and the one that may stand in for it."""
        declared = {**self.rules.book.inputs, **self.rule.inputs}
        return {n: declared[n] for n in (self.rule.id, *self.rule.reads) if n in declared}

    @property
    def kinds(self) -> Inference:
        """Tells the kinds and units that each part of the text can have."""
        version = self.rules.version
        return _WaryInference(self.rule, version, what_rules_give(version, _WaryInference))

    def free(self) -> Iterator[tuple[ast.expr, str]]:
        """Each calculation whose operands may be swapped, with the kinds that it gives.

        Their order does count where words are joined, or units mixed.
        """
        kinds = self.kinds.of
        for node in formula_nodes(self.rule.parts()):
            match node:
                case ast.BinOp(op=ast.Mult() | ast.Div()):
                    is_free = len(kinds(node.left)) == len(kinds(node.right)) == 1
                case ast.BinOp(left=a, right=b):
                    is_free = _of_one_kind([kinds(a), kinds(b)])
                case ast.Call(func=ast.Name(id=name), keywords=[]) if FUNCTIONS[name].repeats:
                    is_free = _of_one_kind([*map(kinds, node.args)])
                case _:
                    continue
            if is_free:
                yield node, str(set(kinds(node)))


def _of_one_kind(operands: list[Kinds]) -> bool:
    found = ANYTHING.union(*operands)
    return all(operands) and WORD not in found and len(found - {BARE}) <= 1


@lru_cache(maxsize=16)
def _read_in_their_unit(version: Version) -> Collection[str]:
    """The rules for which `90 s` is not `1.5 minutes`.

    Their answers may be rounded, or held against those of the text on the other side of an event.
    """
    texts = reach(version).texts
    names = [name for c in version.book.changes if c.effective.event for name in c.rules]
    for rule in texts.values():
        if isinstance(rule.body, Procedure):
            names += rule.reads
        for node in formula_nodes(rule.parts()):
            if isinstance(node, ast.Call) and (node.keywords or ast.unparse(node.func) in _ROUND):
                names += (each.id for each in ast.walk(node) if isinstance(each, ast.Name))
    return {rule.id for rule in read_first(texts, names)}


class Names(NamedTuple):
    """What is known of the names that two texts read."""

    old: Mapping[str, Input]
    new: Mapping[str, Input]
    fixed: Mapping[str, Value]
    """The thresholds that are the same in both versions."""
    further: Mapping[str, Values]
    """What else than a caller's value each can be."""
    free: Mapping[ast.expr, str]
    """The calculations whose operands may be swapped."""
    unit_counts: bool
    """Whether the same amount in another unit is another answer."""
    halts: Mapping[str, Collection[str]] | None = None
    """How the reading of each name can end without a value. Only if this is given are texts
    walked for all that can go wrong in them; otherwise, for the nones that they test for."""

    def declared(self, name: str) -> list[Input]:
        return [side[name] for side in (self.old, self.new) if name in side]

    def values(self, name: str) -> Values:
        own = (value for each in self.declared(name) for value in listed_values(each))
        return (*own, *self.further.get(name, ()))


def known_names(old: RuleInContext, new: RuleInContext) -> Names:
    """What is known of the names that either text reads."""
    fixed, further = {}, {}
    for name in {*old.rule.reads, *new.rule.reads}:
        sides = (reach(side.rules.version).further(name, side.rule) for side in (old, new))
        values = further[name] = sum(sides, ())
        if name not in {*old.inputs, *new.inputs} and COMPUTED not in values:
            only, *others = known(values) or [None]
            if not others and only is not None and not isinstance(only, bool | str):
                fixed[name] = only
    counts = any(side.rule.id in _read_in_their_unit(side.rules.version) for side in (old, new))
    return Names(old.inputs, new.inputs, fixed, further, dict([*old.free(), *new.free()]), counts)


def scale_of(name: str, tests: list[FixedComparison], names: Names) -> Scale:
    """The scale that tells apart all that `tests` do of one name."""
    declared, further = names.declared(name), names.further.get(name, ())
    named = [value for test in tests for value in test.values]
    if PERHAPS_NONE in further and None in named:
        further += (None,)
    values = (*names.values(name), *further)
    listed, is_ordered = known(values), any(test.operator in ORDERINGS for test in tests)
    if listed and COMPUTED not in values and (declared or not is_ordered):
        return Choices(name, listed)
    if any(isinstance(value, bool) for value in (*named, *listed)):
        return Choices(name, (True, False, *named, *listed))
    is_choice = any(each.kind == "choice" for each in declared) and not is_ordered
    if is_choice or any(isinstance(value, str) for value in (*named, *listed)):
        return Choices(name, (*listed, *named), open=True)
    return OrderedScale(name, named, declared, further)
