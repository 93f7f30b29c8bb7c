"""The explanation of an answer. It evaluates once more, taking notes, so answers stay quick."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.evaluation import Evaluation
from fwbrules.engine.failure import Failure
from fwbrules.errors import Undetermined, excerpt
from fwbrules.model.bodies import AllOf, Body, Case, Condition, Grounds, Procedure, Table
from fwbrules.model.formula import Formula
from fwbrules.model.registry import Outcome
from fwbrules.model.rule import Rule
from fwbrules.values.literals import Value, describe

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

_LONGEST_VALUE = 400


@dataclass
class _Step:
    text: str = ""
    steps: list["_Step"] = field(default_factory=list)

    def lines(self, depth: int = 0) -> Iterator[str]:
        yield "  " * depth + self.text
        for step in self.steps:
            yield from step.lines(depth + 1)


def explain(
    rules: "Rules", rule: str, supplied: Mapping[str, Value], caveats: tuple[Caveat, ...]
) -> str:
    noted = _Noted(rules.version, rule, supplied)
    noted.open = [_Step()]
    noted.answer()
    return "\n".join(
        [
            *noted.open[0].steps[0].lines(),
            *(f"Caveat, {caveat}" for caveat in caveats),
            f"Rules of {rules.book.name} on {rules.on}, fingerprint {rules.fingerprint}",
        ]
    )


def _short(value: Value) -> str:
    return excerpt(describe(value), _LONGEST_VALUE) if value != "" else '""'


class _Noted(Evaluation):
    """An evaluation that writes down each step."""

    open: list[_Step]

    def note(self, text: str) -> _Step:
        step = _Step(text)
        if all(other.text != text for other in self.open[-1].steps):
            self.open[-1].steps.append(step)
        return step

    @contextmanager
    def step(self, name: str) -> Iterator[_Step]:
        self.open.append(step := self.note(name))
        try:
            yield step
        except Undetermined as error:
            step.text = f"{name} is undetermined" + ("" if step.steps else f": {error}")
            raise
        finally:
            self.open.pop()

    def branch(self, supplied: Mapping[str, Value]) -> Self:
        inner = super().branch(supplied)
        inner.open = self.open
        return inner

    def _eval(self, node: Any) -> Any:
        return self.read(node.id) if isinstance(node, ast.Name) else super()._eval(node)

    def read(self, name: str) -> Value:
        derived = name in self.version.texts and name not in self.supplied
        if derived and name not in self.values:
            with self.step(name) as step:
                value = super().read(name)
                step.text = f"{name} = {_short(value)}  [{self.version.texts[name].rule.citation}]"
            return value
        value = super().read(name)
        if not any(step.text.startswith(f"{name} = ") for step in self.open[-1].steps):
            origin = "as above" if derived else "supplied" if name in self.supplied else "default"
            self.note(f"{name} = {_short(value)}  ({origin})")
        return value

    def derive(self, name: str) -> Value:
        rule = self.version.texts[name].rule
        if "basis" in rule.written:  # otherwise the basis is that of its change's date
            self.note_external(rule.grounds)
        return super().derive(name)

    def note_external(self, grounds: Grounds) -> None:
        """What rests on another text raises no caveat, but its reader must be able to cite it."""
        if grounds.basis == "external" and grounds.note:
            self.note(f"from outside the source: {grounds.note}")

    def unknown(self, rule: Rule, note: str | None) -> Undetermined:
        error = super().unknown(rule, note)
        self.note(str(error))
        return error

    def body(self, rule: Rule, body: Body) -> Value:
        if isinstance(body, Formula):
            self.note(f"formula: {body}")
        return super().body(rule, body)

    def case(self, rule: Rule, case: Case) -> Value:
        cited = f"  [{case.grounds.citation}]" if case.grounds.citation != rule.citation else ""
        self.note((f"case: {case.when}" if case.when else "case: otherwise") + cited)
        self.note_external(case.grounds)
        return super().case(rule, case)

    def cell(self, rule: Rule, table: Table) -> Value:
        value = super().cell(rule, table)
        keys = (
            f"{axis.name} {describe(axis.keys[axis.find(self.values[axis.name]) or 0])}"
            for axis in table.axes
        )
        self.note(f"table: {', '.join(keys)}")
        return value

    def all_of(self, rule: Rule, body: AllOf) -> bool:
        value = super().all_of(rule, body)
        if rule.id not in self.failed:
            self.note(f"no condition is tested, since {body.unless} holds")
        return value

    def holds(self, rule: Rule, condition: Condition) -> bool:
        with self.step(f"condition {condition.name}") as step:
            self.note(f"formula: {condition.formula}")
            self.note_external(condition.grounds)
            holds = super().holds(rule, condition)
            verdict = "holds" if holds else f"FAILS: {Failure(condition, self).reason}"
            step.text = f"condition {condition.name} {verdict}  [{condition.grounds.citation}]"
        return holds

    def procedure(self, rule: Rule, body: Procedure) -> Outcome:
        outcome = super().procedure(rule, body)
        self.open[-1].steps.extend(_Step(f"step: {text}") for text in outcome.steps)
        return outcome
