"""What differs in meaning between two texts of one rule: in its body, inputs and settings."""

import ast
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import assert_never

from fwbrules.analysis.canonical import formula_nodes, value_key
from fwbrules.analysis.leaves import Walkable, every, halts, joined, walkable
from fwbrules.analysis.names import Names, RuleInContext, known_names
from fwbrules.analysis.space import NOT_IN_FORCE, TooIntricate
from fwbrules.model.bodies import (
    AllOf,
    Body,
    Cases,
    Condition,
    Duty,
    Grounds,
    Literal,
    LookupTable,
    Procedure,
)
from fwbrules.model.formula import Formula, parse_formula
from fwbrules.model.inputs import Input
from fwbrules.model.procedures import takes_calendar
from fwbrules.model.rule import Rule
from fwbrules.review.details import (
    BECAME_KNOWN,
    NO_LONGER_KNOWN,
    Detail,
    of_formulas,
    statement,
    what_is_stricter,
)
from fwbrules.review.regions import NOW_FAILS, differing_regions
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown, describe
from fwbrules.values.quantity import Mismatch
from fwbrules.values.units import BARE, Unit, common

_SUBTLE = "differs where a part is none or unknown, or cannot be worked out"


def compare(old: RuleInContext, new: RuleInContext) -> tuple[Detail, ...]:
    """The details in which two texts differ; empty if they mean the same."""
    if old.rule is new.rule:
        return tuple(_key_details(old, new))
    comparison = _TextComparison(old, new)
    return (
        *comparison.bodies(old.rule.body, new.rule.body),
        *comparison.requirements(old.rule.requires, new.rule.requires),
        *_input_details(old, new),
        *_unit_details(old, new, comparison.names.unit_counts),
        *_calendar_details(old, new),
        *_key_details(old, new),
    )


class _TextComparison:
    def __init__(self, old: RuleInContext, new: RuleInContext) -> None:
        self.sides = old, new
        self.names = known_names(old, new)
        self.stricter = what_is_stricter(old.rule, new.rule)

    @cached_property
    def wary_names(self) -> Names:
        """The names, with each way in which reading them can end without a value."""
        return self.names._replace(halts=halts(self.sides))

    def bodies(self, old: Body, new: Body) -> Iterable[Detail]:
        if isinstance(old, AllOf) and isinstance(new, AllOf):
            return self.conditions(old, new)
        if isinstance(old, Procedure) and isinstance(new, Procedure) and old.name == new.name:
            return self.named("argument", old.arguments, new.arguments)
        if isinstance(old, Procedure) or isinstance(new, Procedure):
            return [_as_written("procedure", old, new)]
        details = self.regions(walkable(old), walkable(new))
        if details and (isinstance(old, AllOf) or isinstance(new, AllOf)):
            return self.recast(old, new) or [_as_written("formula", old, new)]
        if isinstance(old, Duty) or isinstance(new, Duty):
            return [replace(detail, subject="duty") for detail in details]
        return details

    def recast(self, old: Body, new: Body) -> list[Detail]:
        """A formula that became a list of conditions, or the reverse, is compared as one."""
        all_of = next(body for body in (old, new) if isinstance(body, AllOf))
        stated = Grounds(all_of.conditions[0].grounds.citation)
        before, after = _as_conditions(old, stated), _as_conditions(new, stated)
        if not (before and after):
            return []
        # The formula's parts are named by their position, which tells a reader nothing.
        return [
            replace(detail, name=None) if (detail.name or "").isdigit() else detail
            for detail in self.conditions(before, after)
        ]

    def regions(self, old: Walkable, new: Walkable) -> list[Detail]:
        """How the texts can fail is looked into only if nothing plainer differs."""
        if _outline(old) == _outline(new):
            return []
        try:
            if plain := differing_regions(old, new, self.names, self.stricter):
                return plain
            subtle = differing_regions(old, new, self.wary_names, self.stricter)
        except (TooIntricate, Mismatch):
            return [_as_written("formula", old, new)]
        return [replace(detail, note=detail.note or _SUBTLE) for detail in subtle]

    def alike(self, old: Formula | None, new: Formula | None) -> bool:
        if old and new:
            return not self.regions(old, new)
        return old is new

    def conditions(self, old: AllOf, new: AllOf) -> Iterator[Detail]:
        before = {condition.name: condition.formula for condition in old.conditions}
        after = {condition.name: condition.formula for condition in new.conditions}
        if not self.alike(every(old), every(new)):
            found = list(self.named("condition", before, after))
            if not found and list(before) != list(after) and self.may_be_out_of_force():
                # Only their order differs, which decides whether an error is reached first.
                yield Detail("condition", ", ".join(before), ", ".join(after), note=_SUBTLE)
            readings = {"old": _inferred_conditions(old), "new": _inferred_conditions(new)}
            for detail in found:
                sides = tuple(side for side, names in readings.items() if detail.name in names)
                yield replace(detail, inferred=sides)
        if not self.alike(old.unless, new.unless):
            yield _formula_detail("exemption", None, old.unless, new.unless)

    def may_be_out_of_force(self) -> bool:
        """Whether either text can reach a rule that is not in force."""
        return any(NOT_IN_FORCE in ends for ends in (self.wary_names.halts or {}).values())

    def requirements(self, old: Sequence[Formula], new: Sequence[Formula]) -> list[Detail]:
        if self.alike(*(joined(ast.And(), side) if side else None for side in (old, new))):
            return []
        before = {formula.text: formula for formula in old}
        after = {formula.text: formula for formula in new}
        found = [replace(each, name=None) for each in self.named("requirement", before, after)]
        return found or [Detail("requirement", "; ".join(before), "; ".join(after))]

    def named(
        self, subject: str, old: Mapping[str, Formula], new: Mapping[str, Formula]
    ) -> Iterator[Detail]:
        """Formulas are paired by name; one that only got another name is no change."""
        for name in {**old, **new}:
            before, after = old.get(name), new.get(name)
            if before and after:
                if found := self.regions(before, after):
                    note = next((d.note for d in found if d.note in (NOW_FAILS, _SUBTLE)), None)
                    yield replace(_formula_detail(subject, name, before, after), note=note)
                continue
            own, others = (old, new) if before else (new, old)
            unpaired = (formula for other, formula in others.items() if other not in own)
            if not any(self.alike(own[name], formula) for formula in unpaired):
                yield _formula_detail(subject, name, before, after)


def _outline(body: Walkable) -> object:
    """Equal for texts that differ only in their layout, which spares walking them."""
    match body:
        case Literal():
            return repr(body.value)
        case Formula():
            return "formula", ast.dump(body.tree)
        case LookupTable():
            return repr((body.axes, body.cells))
        case Cases():
            return [(case.when and _outline(case.when), _outline(case.body)) for case in body.cases]
    assert_never(body)


def _inferred_conditions(body: AllOf) -> set[str]:
    return {each.name for each in body.conditions if each.grounds.basis == "inferred"}


def _formula_detail(
    subject: str, name: str | None, old: Formula | None, new: Formula | None
) -> Detail:
    detail = of_formulas(subject, name, old, new)
    if old is None:
        return replace(detail, effect="added")
    if new is None:
        return replace(detail, effect="dropped")
    return detail


def _as_written(subject: str, old: Body, new: Body) -> Detail:
    """Two bodies that cannot be compared part by part, each quoted whole."""

    def is_unknown(body: Body) -> bool:
        return isinstance(body, Literal) and isinstance(body.value, Unknown)

    def in_one_line(body: Body) -> str:
        return "; ".join(map(str, statement(body)))

    def tree(body: Body) -> ast.expr | None:
        return body.tree if isinstance(body, Formula) else None

    effect = None
    if is_unknown(old):
        effect = BECAME_KNOWN
    elif is_unknown(new):
        effect = NO_LONGER_KNOWN
    trees = tree(old), tree(new)
    return Detail(subject, in_one_line(old), in_one_line(new), effect=effect, trees=trees)


def _as_conditions(body: Body, grounds: Grounds) -> AllOf | None:
    """The parts of a formula that `and` joins, each named by its position."""
    if isinstance(body, AllOf):
        return body
    if not isinstance(body, Formula):
        return None
    tree = ast.parse(body.text, mode="eval").body
    nodes = tree.values if isinstance(tree, ast.BoolOp) and type(tree.op) is ast.And else [tree]
    conditions = []
    for position, node in enumerate(nodes):
        formula = parse_formula(ast.get_source_segment(body.text, node) or "", body.place)
        conditions.append(Condition(str(position), formula, grounds))
    return AllOf(tuple(conditions), None)


def _input_details(before: RuleInContext, after: RuleInContext) -> Iterator[Detail]:
    """Only the inputs that both texts read are compared: any other shows in the body."""
    old, new = before.inputs, after.inputs
    read_by_both = [name for name in before.rule.reads if name in after.rule.reads]
    for name in (after.rule.id, *read_by_both):
        if name in old and name in new:
            yield from _declaration_details(name, old[name], new[name])
        elif name in old:
            yield Detail("input", "derived unless supplied", "always derived", name)
        elif name in new:
            yield Detail("input", "always derived", "derived unless supplied", name)


def _declaration_details(name: str, old: Input, new: Input) -> Iterator[Detail]:
    if old.kind == new.kind == "choice" and old.takes_none == new.takes_none:
        if dropped := [describe(word) for word in old.choices if word not in new.choices]:
            yield Detail("choices", ", ".join(dropped), None, name, effect="dropped")
        if added := [describe(word) for word in new.choices if word not in old.choices]:
            yield Detail("choices", None, ", ".join(added), name, effect="added")
    elif _accepted(old) != _accepted(new):
        yield Detail("input", _accepted_in_words(old), _accepted_in_words(new), name)
    if (old.has_default, value_key(old.default)) != (new.has_default, value_key(new.default)):
        yield Detail("input", _default_in_words(old), _default_in_words(new), name)
    for field in {**old.fields, **new.fields}:
        before, after, path = old.fields.get(field), new.fields.get(field), f"{name}.{field}"
        if before and after:
            yield from _declaration_details(path, before, after)
        elif before:
            yield Detail("input", before.accepts, None, path, effect="dropped")
        elif after:
            yield Detail("input", None, after.accepts, path, effect="added")


def _zone(declared: Input) -> str | None:
    return declared.timezone if declared.kind in ("date", "datetime") else None


def _accepted(declared: Input) -> object:
    """All that decides which values an input takes.

    The unit counts even if the bounds agree, because a bare number is read in it.
    """
    return (
        declared.kind,
        set(declared.units),
        set(declared.bounds),
        set(declared.choices),
        declared.whole,
        declared.takes_none,
        declared.unique,
        _zone(declared),
        declared.empty_fails,
    )


def _accepted_in_words(declared: Input) -> str:
    words = declared.accepts
    if declared.takes_none and not declared.nullable:
        words += ", or none"
    if zone := _zone(declared):
        words += f" in {zone}"
    if declared.unique:
        words += f", each {declared.unique} once"
    if declared.empty_fails:
        words += f", an empty cell failing {declared.empty_fails}"
    return words


def _default_in_words(declared: Input) -> str:
    return f"default {describe(declared.default)}" if declared.has_default else "no default"


def _unit_details(old: RuleInContext, new: RuleInContext, unit_counts: bool) -> Iterator[Detail]:
    """Another `unit` is a change only if it can give another amount."""

    def scales(side: RuleInContext) -> set[object]:
        kinds = side.kinds.in_own_unit(side.kinds.body(side.rule.body)) or [side.rule.unit or BARE]
        units = (kind for kind in kinds if isinstance(kind, Unit))
        return {(unit.kind == "ratio", unit.scale if unit_counts else None) for unit in units}

    before, after = old.rule.unit, new.rule.unit
    is_another_dimension = before and after and not common(before, after)
    if is_another_dimension or (before is not after and scales(old) != scales(new)):
        yield Detail("unit", before.symbol if before else "none", after.symbol if after else "none")


def _calendar_details(old: RuleInContext, new: RuleInContext) -> Iterator[Detail]:
    before, after = (str(side.rules.book.calendar or "none") for side in (old, new))
    if before != after and _counts_days(new.rule):
        yield Detail("calendar", before, after)


def _key_details(old: RuleInContext, new: RuleInContext) -> Iterator[Detail]:
    """What true means, and the input that dates the rule; any text of a book may name that."""
    if old.rule.verdict != new.rule.verdict:
        yield Detail("verdict", old.rule.verdict, new.rule.verdict)
    before, after = (s.rule.dated_by or s.rules.book.dated_by.get(s.rule.id) for s in (old, new))
    if before != after:
        yield Detail("dated_by", before or "none", after or "none")


def _counts_days(rule: Rule) -> bool:
    if isinstance(rule.body, Procedure) and takes_calendar(rule.body.name):
        return True
    calls = (n for n in formula_nodes(rule.parts()) if isinstance(n, ast.Call) and not n.keywords)
    return any(FUNCTIONS[ast.unparse(call.func)].takes_calendar for call in calls)
