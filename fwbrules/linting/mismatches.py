"""What does not go together within a rule.

That is values of different kinds, such as euros and per cent; and values for which the rule has no
place, such as a word that a table lacks, or a `none` that nothing tests for.
"""

import ast
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product

from fwbrules.analysis.canonical import written
from fwbrules.analysis.leaves import Leaf, leaves, walkable
from fwbrules.analysis.names import Names, RuleInContext, known_names
from fwbrules.analysis.scales import COMPUTED, Choices, OrderedScale, Pieces, known, reach
from fwbrules.analysis.space import Box, Space, TooIntricate
from fwbrules.engine.inference import (
    ANYTHING,
    Inference,
    Kinds,
    Operand,
    Operation,
    fitted,
    is_wanted,
    kinds_of,
    read_first,
    sample,
    tried,
)
from fwbrules.engine.rules import Rules
from fwbrules.errors import RulebookError, suggestion
from fwbrules.linting.faults import KnownFaults
from fwbrules.model.bodies import Axis, Band, LookupTable, Procedure, bound_of, parts
from fwbrules.model.comparisons import (
    ORDERINGS,
    FixedComparison,
    comparisons,
    of_key,
    of_node,
    sides,
)
from fwbrules.model.formula import Formula
from fwbrules.model.rule import Rule
from fwbrules.model.source import Place
from fwbrules.prose.voice import listed
from fwbrules.values.kinds import LIST, TRUTH, Kind, Wanted
from fwbrules.values.literals import Value, describe
from fwbrules.values.operations import at_most, equal, less
from fwbrules.values.period import Period
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE, UNITS, Unit, common

_EQUAL = ast.Eq, ast.NotEq, ast.In, ast.NotIn
_NAME_IT = "; give it one in a rule of its own"
_UNLIKE = "which is longer depends on the day; compare the days on which they end"


def mismatches(rules: Rules, known_faults: KnownFaults) -> Iterator[RulebookError]:
    gives: dict[str, Kinds] = {}
    for rule in read_first(rules, rules):
        check = _MismatchFinder(rule, rules, gives, known_faults)
        found = check.whole()
        gives[rule.id] = ANYTHING if check.faults or known_faults.is_faulty(rule) else found
        yield from check.faults


class _MismatchFinder(Inference):
    """Infers the kinds within one rule, and keeps a fault for each pair that does not fit."""

    current: Formula

    def __init__(
        self, rule: Rule, rules: Rules, gives: Mapping[str, Kinds], known_faults: KnownFaults
    ) -> None:
        super().__init__(rule, rules.version, gives)
        self.known_faults = known_faults
        self.reach = reach(rules.version)
        self.faults: list[RulebookError] = []

    def fault(self, message: str, place: Place | None = None) -> Kinds:
        place, message = place or self.current.place, f"{self.rule.id} {message}"
        texts = self.version.texts
        # A fault of the book's rule that only a draft brings about is more likely the draft's.
        if not texts[self.rule.id].change.outside and place.fault(message) not in self.known_faults:
            for name in self.rule.reads:
                if name in texts and texts[name].change.outside:
                    message += f"; see {name} at {texts[name].rule.place}"
        self.faults.append(place.fault(message))
        return ANYTHING

    def mixes(self, what: str, place: Place | None = None) -> Kinds:
        return self.fault(f"mixes dimensions: {what}", place)

    def said(self, node: ast.expr, kinds: Iterable[Kind]) -> str:
        return f"'{written(node, self.current)}' is {kinds_in_words(kinds)}"

    def whole(self) -> Kinds:
        """Checks all of the rule, and returns the kinds that it gives."""
        rule = self.rule
        self.conditions(rule.requires)
        for table in (part for part in rule.parts() if isinstance(part, LookupTable)):
            for axis in table.axes:
                self.keys(axis)
        for test, place, use in comparisons(rule.parts()):
            if cause := self.impossible(test):
                self.fault(f"{use} {cause}", place)
        found = self.body(rule.body)
        if "verdict" in rule.written and (others := found - {TRUTH}):
            message = (
                f"has a verdict, which is for a yes/no rule, but gives {kinds_in_words(others)}"
            )
            self.fault(message, rule.place)
        units = [kind for kind in found if isinstance(kind, Unit)]
        if rule.unit and (wrong := _strangers(units, [rule.unit])):
            message = (
                f"it gives {kinds_in_words(wrong)}, but its unit is {kinds_in_words([rule.unit])}"
            )
            return self.mixes(message, rule.place)
        if not rule.unit and _times_among_amounts(units):
            return self.mixes(f"it gives {kinds_in_words(units)}", rule.place)
        given = known(self.reach.body(rule, rule.body))
        if rule.unit and any(_lacks_unit(equal, v, frozenset([rule.unit])) for v in given):
            message = f"its unit is {rule.unit.symbol}, but a figure it gives has none{_NAME_IT}"
            return self.mixes(message, rule.place)
        found, own = self.in_own_unit(found), self.declared(rule.id)
        if own and (wrong := _strangers(found, self.named(rule.id))):
            message = f"it gives {kinds_in_words(wrong)}, but its input takes {own.accepts}"
            return self.mixes(message, rule.place)
        return found

    def keys(self, axis: Axis) -> None:
        read = self.named(axis.name)
        for key, place in zip(axis.keys, axis.places, strict=True):
            value, fits = bound_of(key), less if isinstance(key, Band) else _alike
            lead = f"has the key '{describe(key)}'"
            own = kinds_of([value])
            if read and own and not self.settled_by_input(of_key(axis.name, key)):
                if not any(fitted(fits, *pair) for pair in product(own, read)):
                    self.mixes(f"it {lead}, but {axis.name} is {kinds_in_words(read)}", place)
                    return
                if _lacks_unit(equal, value, read):
                    self.fault(f"{lead}, which needs its unit ({kinds_in_words(read)})", place)

    def conditions(self, formulas: Iterable[Formula | None]) -> None:
        for formula in filter(None, formulas):
            self.current = formula
            self.truths(formula.tree)

    def truths(self, *nodes: ast.expr) -> None:
        for node in nodes:
            if wrong := self.of(node) - {TRUTH}:
                self.fault(f"has a condition that is not true or false: {self.said(node, wrong)}")

    def formula(self, formula: Formula) -> Kinds:
        self.current = formula
        return super().formula(formula)

    def of(self, node: ast.expr) -> Kinds:
        match node:
            case ast.UnaryOp(op=ast.Not(), operand=test) | ast.IfExp(test=test):
                self.truths(test)
            case ast.BoolOp():
                self.truths(*node.values)
            case ast.Compare():
                self.compare(node)
            case ast.Call():
                for keyword in node.keywords:
                    self.replacement(keyword.arg or "", keyword.value)
        return super().of(node)

    def replacement(self, name: str, node: ast.expr) -> None:
        given, wanted = self.of(node), self.named(name)
        if wanted and (wrong := _strangers(given, wanted)):
            self.mixes(f"{self.said(node, wrong)} and {name} is {kinds_in_words(wanted)}")
        elif any(_lacks_unit(equal, value, wanted) for value in self.reach.of(node, self.rule)):
            self.mixes(f"{name} is {kinds_in_words(wanted)}, but its figure has no unit{_NAME_IT}")

    def needs(self, operand: Operand, wanted: Wanted) -> Operand:
        if wrong := [kind for kind in operand.kinds if not is_wanted(kind, wanted)]:
            self.fault(f"needs {wanted[0]}, but {self.said(operand.node, wrong)}")
        return super().needs(operand, wanted)

    def clash(self, operands: Iterable[Operand]) -> Kinds:
        what = " and ".join(self.said(*operand) for operand in operands)
        if any(_is_ratio(kind) for operand in operands for kind in operand.kinds):
            what += "; amount(limit, base) turns a percentage into an amount"
        return self.mixes(what)

    def combine(self, operation: Operation, *operands: Operand) -> Kinds:
        found = super().combine(operation, *operands)
        if not found or len(operands) != 2:
            return found
        for (node, _), (beside, other) in (operands, operands[::-1]):
            for value in known(self.reach.of(node, self.rule)):
                text = f"'{written(node, self.current)}'"
                if _lacks_unit(operation, value, other):
                    return self.mixes(
                        f"{text} has no unit beside {kinds_in_words(other)}{_NAME_IT}"
                    )
                if type(value) is not Period:
                    continue
                for partner in self.reach.of(beside, self.rule):
                    if type(partner) is Period and tried(operation, value, partner) is None:
                        return self.fault(f"cannot compare {value} with {partner}: {_UNLIKE}")
        return found

    def compare(self, node: ast.Compare) -> None:
        left, operator, right = sides(node)
        if operator in (ast.Is, ast.IsNot):
            self.of(left)
        elif operator in ORDERINGS:
            self.combine(less, self.operand(left), self.operand(right))
        elif self.settled_by_input(of_node(node)):
            pass
        elif operator in (ast.In, ast.NotIn):
            read, test = self.of(left), of_node(node)
            self.needs(self.operand(right), (LIST,))
            if test and any(_lacks_unit(equal, value, read) for value in test.values):
                self.mixes(
                    f"a figure of the list has no unit beside {kinds_in_words(read)}{_NAME_IT}"
                )
        else:
            self.combine(_alike, self.operand(left), self.operand(right))

    def settled_by_input(self, test: FixedComparison | None) -> bool:
        """Whether a test needs no check of kinds, as its values are checked one by one.

        The loader does that for the words of an input, and `impossible` for all else.
        """
        if not test:
            return False
        words = self.declared(test.name) and all(isinstance(v, str) for v in test.values)
        return bool(words or self.impossible(test))

    def impossible(self, test: FixedComparison) -> str | None:
        """The first value that a name with listed values is never equal to, and why."""
        declared, values = self.declared(test.name), self.reach.named(test.name, self.rule)
        if test.operator not in _EQUAL:
            return None
        if declared and declared.kind in ("choice", "boolean"):
            possible = [*values, None] if test.name in self.version.texts else values
            for value in test.values:
                if value not in possible and not isinstance(value, str):
                    why = f"it is {declared.accepts}"
                    return f"'{describe(value)}', which {test.name} cannot take: {why}"
        if not declared and COMPUTED not in values and (words := self.words(test.name)):
            for value in test.values:
                if isinstance(value, str) and value not in words:
                    why = f"it gives {listed(words, 'or')}{suggestion(value, words)}"
                    return f"'{value}', which {test.name} never gives: {why}"
        return None

    def words(self, name: str) -> list[str]:
        """The words that any text of a rule gives, since its reader may outlast several texts."""
        texts = (text for text in self.version.book.texts if text.id == name)
        given = (value for text in texts for value in self.reach.body(text, text.body))
        values = known((*self.reach.named(name, self.rule), *given))
        return [value for value in values if isinstance(value, str)]


def _alike(a: Value, b: Value) -> bool:
    """To the evaluator, values of two kinds are merely unequal. To compare them is a slip."""
    if type(a) is not type(b):
        raise Mismatch
    return at_most(a, b) if type(a) is Period else equal(a, b)


def _strangers(found: Iterable[Kind], wanted: Iterable[Kind]) -> list[Kind]:
    """Those of `found` that are like none of `wanted`."""
    return [a for a in found if not any(fitted(_alike, a, b) for b in wanted)]


def _lacks_unit(operation: Operation, value: object, beside: Kinds) -> bool:
    """Whether a bare number is unclear beside these kinds: 90 could be 90 % or 9000 %."""
    if not (isinstance(value, Quantity) and value.unit is BARE):
        return False
    return any(tried(operation, value, sample(kind)) is None for kind in beside)


def _is_ratio(kind: Kind) -> bool:
    return isinstance(kind, Unit) and kind.kind == "ratio"


def _times_among_amounts(units: list[Unit]) -> bool:
    """One limit may be in per cent, euros or ticks by turns, but hardly in euros and seconds."""
    absolute = [unit for unit in units if unit is not BARE and not _is_ratio(unit)]
    return len({common(unit, UNITS["s"]) is None for unit in absolute}) > 1


def kinds_in_words(kinds: Iterable[Kind]) -> str:
    return listed(sorted({k if isinstance(k, str) else _unit_in_words(k) for k in kinds}), "or")


def _unit_in_words(unit: Unit) -> str:
    """Such as `shares` or `EUR ** 2 / s`."""
    if unit.symbol in UNITS or not unit.dimension:
        return unit.symbol or "a plain number"
    factors = {b if abs(n) == 1 else f"{b} ** {abs(n)}": n > 0 for b, n in unit.dimension}
    above = " * ".join(factor for factor in factors if factors[factor]) or "1"
    return " / ".join([above, *(factor for factor in factors if not factors[factor])])


def missing_values(rules: Rules, known_faults: KnownFaults) -> Iterator[RulebookError]:
    """Each table that lacks a key for a value that can arrive, and each untested none."""
    gives = reach(rules.version).gives
    for rule in (rules[name] for name in rules):
        with suppress(TooIntricate, Mismatch):  # keys without a common order are reported as such
            if any(isinstance(part, LookupTable) for part in parts(rule.body)):
                yield from _missing(rule, _names(rule, rules), known_faults)
            if any(None in gives.get(name, ()) for name in rule.reads):
                yield from _nones(rule, rules)


def _names(rule: Rule, rules: Rules) -> Names:
    """The names that a rule reads. What is computed for an input is trusted to be valid for it."""
    names = known_names(RuleInContext(rule, rules), RuleInContext(rule, rules))
    further = {n: known(v) if n in names.new else v for n, v in names.further.items()}
    return names._replace(further=further)


def _admitted(rule: Rule, space: Space) -> Iterator[tuple[Box, Leaf]]:
    """What the rule gives in each region that its requirements let through."""
    boxes: list[Box] = [{}]
    for requirement in rule.requires:
        halves = (half for box in boxes for half in leaves(space, requirement, box))
        boxes = [box for box, leaf in halves if leaf.value is not False and not leaf.halt]
    if not isinstance(rule.body, Procedure):
        yield from (each for box in boxes for each in leaves(space, walkable(rule.body), box))


def _nones(rule: Rule, rules: Rules) -> Iterator[RulebookError]:
    """Each use of another rule that may be none, where a value is needed.

    It is no fault behind a test that could bear on whether that rule gives none.
    """

    def beneath(names: Iterable[str]) -> set[str]:
        return {*names, *(read for text in read_first(rules, names) for read in text.reads)}

    space = Space((rule.body, *rule.requires), _names(rule, rules)._replace(halts={}))
    for box, leaf in _admitted(rule, space):
        if leaf.none and None in reach(rules.version).gives.get(leaf.none, ()):
            tested = {n for key in box.keys() - {leaf.none} for n in space.reads(key)}
            if beneath(tested).isdisjoint(beneath([leaf.none])):
                yield rule.reads[leaf.none].fault(
                    f"{rule.id} needs a value for {leaf.none}, which can be none "
                    f"({rules[leaf.none].place}); test '{leaf.none} is none' first"
                )


def _missing(rule: Rule, names: Names, known_faults: KnownFaults) -> Iterator[RulebookError]:
    space = Space((rule.body, *rule.requires), names)
    lacking: dict[int, tuple[Axis, Pieces]] = {}
    for box, leaf in _admitted(rule, space):
        if axis := leaf.lacking:
            _, pieces = lacking.get(id(axis), (axis, frozenset[int]()))
            lacking[id(axis)] = axis, pieces | box[axis.name]
    for axis, pieces in lacking.values():
        if not known_faults.lines.isdisjoint(axis.places) or axis.name in known_faults.unread:
            continue
        scale = space.scales[axis.name]
        nones = (
            pieces & scale.where(ast.Is, None)
            if isinstance(scale, Choices | OrderedScale)
            else pieces
        )
        if isinstance(scale, Choices) and not scale.open:
            values = [scale.values[piece] for piece in sorted(pieces)]
        else:
            values = [None] if nones else []
            if pieces - nones and axis.name in names.new:
                what = f"misses other values of {axis.name}; end it in 'otherwise'"
                yield _fault(rule, axis, what)
                continue
        if listed := ", ".join(map(describe, values)):
            yield _fault(rule, axis, f"misses {axis.name} {listed}; add it, if only as unknown")


def _fault(rule: Rule, axis: Axis, what: str) -> RulebookError:
    return axis.places[0].fault(f"the table of {rule.id} {what}")
