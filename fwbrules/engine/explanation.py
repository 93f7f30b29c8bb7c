"""The steps of an answer. It evaluates once more, taking notes, so answers stay quick."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Self

from fwbrules.engine.evaluation import Evaluation
from fwbrules.engine.failure import why_it_fails
from fwbrules.engine.version import Version
from fwbrules.errors import Undetermined, excerpt
from fwbrules.model.bodies import AllOf, Body, Case, Condition, Grounds, LookupTable, Procedure
from fwbrules.model.formula import Formula
from fwbrules.model.procedures import Outcome
from fwbrules.model.rule import Rule
from fwbrules.model.source import Citation
from fwbrules.values.literals import Unknown, Value, describe, for_caller, unit_of

_LONGEST_VALUE = 400
_LINES = {
    "rule": "{}",
    "condition": "condition {}",
    "supplied": "{}  (supplied)",
    "default": "{}  (default)",
    "repeated": "{}  (as above)",
    "formula": "formula: {}",
    "case": "case: {}",
    "table": "table: {}",
    "procedure": "step: {}",
    "external": "from outside the source: {}",
    "event": "event: {}",
    "excused": "{}",
    "unknown": "{}",
}


@dataclass(frozen=True)
class Step:
    """One step towards an answer, with the `steps` that led to it.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
    >>> (step,) = rules.evaluate("market_maker_requirements_met", continuous_rate=48).steps
    >>> step.kind, step.name, step.value
    ('condition', 'continuous', False)
    """

    kind: str
    """With a `name` and a `value`: a `rule` that is worked out or `repeated`, a `condition`, an
    input that is `supplied` or takes its `default`. Without: a `formula`, the `case` taken, the
    keys of a `table`, a sentence of a `procedure`, an `external` note, the `unless` that has
    `excused` all conditions, an undated `event` that makes no difference, and what the sources
    leave `unknown`."""
    rule: str
    """The rule that takes this step; for the kind `rule`, the one that is worked out."""
    text: str
    citation: Citation | None = None
    name: str | None = None
    value: Any = None
    """As `Result.value` gives it; an `Unknown` if it is undetermined."""
    unit: str | None = None
    steps: tuple["Step", ...] = ()

    def walk(self) -> Iterator["Step"]:
        """This step and all below it, in order."""
        yield self
        for step in self.steps:
            yield from step.walk()


def trace(version: Version, evaluation: Evaluation) -> Step:
    """The step that gives the answer, with all that led to it.

    `version` is that of the day. Where an event has no date, the evaluation ran under another.
    """
    rule = evaluation.rule
    noted = _Noted(evaluation.version, rule, evaluation.supplied)
    noted.open = [Step("rule", rule, "")]
    noted.answer()
    top = noted.open[0].steps[0]
    awaited = version.awaited(rule) if evaluation.version is not version else []
    events = dict.fromkeys(str(absence.change.effective.event) for absence in awaited)
    agreements = (
        Step("event", rule, f"{event} has no date, and the texts before and after it agree here")
        for event in events
    )
    return replace(top, steps=(*agreements, *top.steps))


def lines(step: Step, above: Citation | None = None) -> Iterator[str]:
    """A step and those below it as `explain()` prints them."""
    decided = step.kind in ("rule", "condition") and not isinstance(step.value, Unknown)
    cited = decided or (step.kind == "case" and step.citation != above)
    text = _LINES[step.kind].format(step.text)
    yield f"{text}  [{step.citation}]" if cited else text
    for inner in step.steps:
        yield from (f"  {line}" for line in lines(inner, step.citation))


def _valued(step: Step, value: Value) -> Step:
    short = excerpt(describe(value), _LONGEST_VALUE) if value != "" else '""'
    text = f"{step.name} = {short}"
    return replace(step, text=text, value=for_caller(value), unit=unit_of(value))


class _Noted(Evaluation):
    """An evaluation that writes down each step."""

    open: list[Step]
    """The steps that are under way, outermost first."""

    def add(self, *steps: Step) -> None:
        self.open[-1] = replace(self.open[-1], steps=self.open[-1].steps + steps)

    def note(self, kind: str, text: str, citation: Citation | None = None) -> None:
        within = self.open[-1]
        if all((other.kind, other.text) != (kind, text) for other in within.steps):
            self.add(Step(kind, within.rule, text, citation or within.citation))

    @contextmanager
    def step(self, kind: str, rule: Rule, name: str, citation: Citation) -> Iterator[None]:
        self.open.append(Step(kind, rule.id, name, citation, name))
        try:
            yield
        except Undetermined as error:
            text = f"{name} is undetermined" + ("" if self.open[-1].steps else f": {error}")
            self.open[-1] = replace(self.open[-1], text=text, value=Unknown(str(error)))
            raise
        finally:
            self.add(self.open.pop())

    def branch(self, supplied: Mapping[str, Value]) -> Self:
        inner = super().branch(supplied)
        inner.open = self.open
        return inner

    def _eval(self, node: Any) -> Any:
        return self.read(node.id) if isinstance(node, ast.Name) else super()._eval(node)

    def read(self, name: str) -> Value:
        text = None if name in self.supplied else self.version.texts.get(name)
        if text and name not in self.values:
            with self.step("rule", text.rule, name, text.rule.citation):
                value = super().read(name)
                self.open[-1] = _valued(self.open[-1], value)
            return value
        value, within = super().read(name), self.open[-1]
        shown = (s for s in within.steps if s.kind != "condition" and type(s.value) is not Unknown)
        if all(step.name != name for step in shown):
            if text:
                kind = "repeated"
            elif name in self.supplied:
                kind = "supplied"
            else:
                kind = "default"
            citation = text.rule.citation if text else None
            self.add(_valued(Step(kind, within.rule, name, citation, name), value))
        return value

    def derive(self, name: str) -> Value:
        rule = self.version.texts[name].rule
        if "basis" in rule.written:  # otherwise the basis is that of its change's date
            self.note_external(rule.grounds)
        return super().derive(name)

    def note_external(self, grounds: Grounds) -> None:
        """What rests on another text raises no caveat, but its reader must be able to cite it."""
        if grounds.basis == "external" and grounds.note:
            self.note("external", grounds.note, grounds.citation)

    def unknown(self, rule: Rule, note: str | None) -> Undetermined:
        error = super().unknown(rule, note)
        self.note("unknown", str(error))
        return error

    def body(self, rule: Rule, body: Body) -> Value:
        if isinstance(body, Formula):
            self.note("formula", body.text)
        return super().body(rule, body)

    def case(self, rule: Rule, case: Case) -> Value:
        self.note("case", str(case.when or "otherwise"), case.grounds.citation)
        self.note_external(case.grounds)
        return super().case(rule, case)

    def cell(self, rule: Rule, table: LookupTable) -> Value:
        value = super().cell(rule, table)
        keys = (
            f"{axis.name} {describe(axis.keys[axis.find(self.values[axis.name]) or 0])}"
            for axis in table.axes
        )
        self.note("table", ", ".join(keys))
        return value

    def all_of(self, rule: Rule, body: AllOf) -> bool:
        value = super().all_of(rule, body)
        if rule.id not in self.failed:
            self.note("excused", f"no condition is tested, since {body.unless} holds")
        return value

    def holds(self, rule: Rule, condition: Condition) -> bool:
        with self.step("condition", rule, condition.name, condition.grounds.citation):
            self.note("formula", condition.formula.text)
            self.note_external(condition.grounds)
            holds = super().holds(rule, condition)
            verdict = "holds" if holds else f"FAILS: {why_it_fails(condition, self)}"
            self.open[-1] = replace(self.open[-1], text=f"{condition.name} {verdict}", value=holds)
        return holds

    def procedure(self, rule: Rule, body: Procedure) -> Outcome:
        outcome = super().procedure(rule, body)
        self.add(*(Step("procedure", rule.id, text, rule.citation) for text in outcome.steps))
        return outcome
