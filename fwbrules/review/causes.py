"""Which of the changed rules made one row's answer change."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from fwbrules.analysis.canonical import value_key
from fwbrules.engine.answer import Answer
from fwbrules.engine.evaluation import Evaluation
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError
from fwbrules.model.bodies import AllOf
from fwbrules.model.source import Citation
from fwbrules.review.changes import RuleChange
from fwbrules.review.diff import Diff
from fwbrules.review.witness import is_own
from fwbrules.values.literals import Unknown, Value, describe


@dataclass(frozen=True)
class Cause:
    """A changed rule behind a changed answer, with its two values for that row."""

    rule: str
    old: str | None
    """None, like `new`, if the rule that was asked is itself the one that changed."""
    new: str | None
    citation: Citation

    def told(self, name: str) -> str:
        """The change in words, with `name` for the rule."""
        return f"{name}: {self.old} → {self.new}" if self.old else f"{name} itself changed"

    def to_dict(self) -> dict[str, Any]:
        return {"rule": self.rule, "old": self.old, "new": self.new, "citation": str(self.citation)}

    def __str__(self) -> str:
        return f"{self.told(self.rule)} [{self.citation}]"


class CauseFinder:
    """Finds the causes of changed answers to `rule`, among the changes of a diff."""

    def __init__(self, changes: Diff, rule: str) -> None:
        self.diff = changes
        self.rule = rule
        self.sides = changes.old, changes.new
        self._known: dict[tuple[str, str], bool] = {}

    def of(self, inputs: Mapping[str, Any], old: Answer, new: Answer) -> tuple[Cause, ...]:
        """The changed rules whose value differs for this row, and the rule itself if it changed."""
        before, after = (_derived(rules, self.rule, inputs) for rules in self.sides)
        differing = {
            name
            for name in before.keys() & after.keys()
            if value_key(before[name]) != value_key(after[name])
        }
        without_values = [change for change in self.diff if change.rule == self.rule]
        failing = {*old.failures, *new.failures}
        if failing and not (old.error or new.error):
            # What bears only on conditions that the row meets under both versions is no cause.
            read = {name for rules in self.sides for name in _read_by(rules, self.rule, failing)}
            own = [change for change in without_values if _concerns(change, failing)]
            if own or differing & read:
                differing, without_values = differing & read, own
        differing -= self._passing_on(differing, inputs)
        causes = [
            Cause(each.rule, describe(before[each.rule]), describe(after[each.rule]), each.citation)
            for each in self.diff
            if each.rule in differing and each.rule != self.rule
        ]
        if not causes and not without_values:  # a rule that one side lacks, or awaits an event
            without_values = [c for c in self.diff if (c.rule in before) != (c.rule in after)]
        causes += (Cause(change.rule, None, None, change.citation) for change in without_values)
        return tuple(causes)

    def _passing_on(self, differing: set[str], inputs: Mapping[str, Any]) -> set[str]:
        """The changed rules whose value differs only because that of a rule beneath them does."""
        changed = [change for change in self.diff if change.rule in differing]
        above = {name for change in changed for name in change.affects}
        candidates = above & {change.rule for change in changed} - {self.rule}
        return {name for name in candidates if not self._is_own(name, inputs)}

    def _is_own(self, rule: str, inputs: Mapping[str, Any]) -> bool:
        """Remembered, because many rows share the inputs of a limit."""
        old, new = self.diff.old, self.diff.new
        key = rule, repr([inputs.get(n, ...) for n in (*old.inputs(rule), *new.inputs(rule))])
        if key not in self._known:
            self._known[key] = is_own(old, new, rule, inputs)
        return self._known[key]


def _derived(rules: Rules, rule: str, inputs: Mapping[str, Any]) -> dict[str, Value]:
    """The value of each rule that the answer derived on its way."""
    if rule not in rules.book.rule_names:
        return {}
    declared = rules.inputs(rule)
    try:
        parsed = rules.parse(rule, {name: inputs[name] for name in inputs if name in declared})
    except InputError:  # a withdrawn quote, which derives nothing
        return {}
    top = Evaluation(rules.version, rule, parsed)
    with suppress(Error):
        top.answer()
    values: dict[str, Value] = {}
    for evaluation in (*top.applications, top):
        found = {**dict.fromkeys(evaluation.undetermined, Unknown()), **evaluation.values}
        values.update({name: found[name] for name in found if name not in evaluation.supplied})
    return values


def _read_by(rules: Rules, rule: str, conditions: set[str]) -> set[str]:
    """All that these conditions of the rule read, directly or not."""
    body = rules[rule].body
    if not isinstance(body, AllOf):
        return set()
    names: set[str] = set()
    for condition in body.conditions:
        if condition.name in conditions:
            names.update(condition.formula.names)
            names.update(applied for applied, _ in condition.formula.applications)
    return names.union(*(rules.dependencies(name) for name in names if name in rules))


def _concerns(change: RuleChange, conditions: set[str]) -> bool:
    """Whether a change goes beyond the rule's other conditions."""
    return any(each.subject != "condition" or each.name in conditions for each in change.details)
