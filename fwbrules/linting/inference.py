"""Working out what each rule gives without running it, and reporting what does not go together."""

from collections.abc import Iterator

from fwbrules.analysis.names import listed_values
from fwbrules.engine.rules import Rules
from fwbrules.errors import RulebookError
from fwbrules.linting import kinds
from fwbrules.linting.blame import Blame
from fwbrules.linting.dimensions import Measure, measure
from fwbrules.linting.formulas import A_TRUTH, FormulaCheck, needs_unit
from fwbrules.linting.kinds import ANYTHING, WORD, Kinds, in_words
from fwbrules.model.bands import Band
from fwbrules.model.bodies import (
    AllOf,
    Axis,
    Body,
    Cases,
    Duty,
    Literal,
    Procedure,
    Table,
    bound_of,
)
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.model.source import Place
from fwbrules.values.literals import Value, describe
from fwbrules.values.units import BARE, UNITS


def type_faults(rules: Rules, blame: Blame) -> Iterator[RulebookError]:
    gives: dict[str, Kinds] = {}
    for rule in _read_first(rules):
        check = RuleCheck(rule, rules, gives)
        found = check.whole()
        gives[rule.id] = ANYTHING if check.faults or blame.is_faulty(rule) else found
        yield from check.faults


def _read_first(rules: Rules) -> Iterator[Rule]:
    """Each rule after those that it reads, as far as cycles allow."""
    seen: set[str] = set()
    stack = [(name, False) for name in reversed(list(rules))]
    while stack:
        name, ready = stack.pop()
        if ready:
            yield rules[name]
        elif name in rules and name not in seen:
            seen.add(name)
            stack += [(name, True), *((read, False) for read in rules[name].reads)]


class RuleCheck:
    def __init__(self, rule: Rule, rules: Rules, gives: dict[str, Kinds]) -> None:
        self.rule = rule
        self.rules = rules
        self.gives = gives
        self.faults: list[RulebookError] = []

    def fault(self, place: Place, message: str) -> Kinds:
        texts = self.rules.version.texts
        if not texts[self.rule.id].change.draft:  # the slip is then more likely the draft's
            read = [texts[name] for name in self.rule.reads if name in texts]
            message += "".join(
                f"; see {t.rule.id} at {t.rule.place}" for t in read if t.change.draft
            )
        self.faults.append(place.fault(f"{self.rule.id} {message}"))
        return ANYTHING

    def declared(self, name: str) -> Input | None:
        return self.rule.inputs.get(name) or self.rules.book.inputs.get(name)

    def named(self, name: str) -> Kinds:
        declared = self.declared(name)
        return kinds.of_input(declared) if declared else self.gives.get(name, ANYTHING)

    def whole(self) -> Kinds:
        rule = self.rule
        for requirement in rule.requires:
            self.condition(requirement)
        found = self.body(rule.body)
        numbers = [kind for kind in found if isinstance(kind, Measure)]
        if rule.unit and numbers:
            unit = measure(rule.unit)
            if wrong := [number for number in numbers if not number.plus(unit)]:
                message = f"mixes dimensions: it gives {in_words(wrong)}, but its unit is {unit}"
                return self.fault(rule.place, message)
            found = found.difference(numbers) | {unit}
        elif _times_among_amounts(numbers):
            return self.fault(rule.place, f"mixes dimensions: it gives {in_words(numbers)}")
        own = self.declared(rule.id)
        if own and (unfit := kinds.strangers(found, kinds.of_input(own))):
            message = (
                f"mixes dimensions: it gives {in_words(unfit)}, but its input takes {own.accepts}"
            )
            return self.fault(rule.place, message)
        return found

    def body(self, body: Body) -> Kinds:
        match body:
            case Literal():
                return kinds.of_values([body.value])
            case Formula():
                return FormulaCheck(self, body).of(body.tree)
            case Table():
                for axis in body.axes:
                    self.keys(axis)
                return kinds.of_values(cell for row in body.cells for cell in row)
            case Cases():
                for case in body.cases:
                    self.condition(case.when)
                return ANYTHING.union(*(self.body(case.body) for case in body.cases))
            case AllOf():
                for formula in (body.unless, *(each.formula for each in body.conditions)):
                    self.condition(formula)
                return A_TRUTH
            case Procedure():
                for formula in body.arguments.values():
                    self.body(formula)
            case Duty():
                return frozenset([WORD])
        return ANYTHING

    def condition(self, formula: Formula | None) -> None:
        if formula:
            FormulaCheck(self, formula).truth(formula.tree)

    def keys(self, axis: Axis) -> None:
        read = self.named(axis.name)
        for key, place in zip(axis.keys, axis.places, strict=True):
            value = bound_of(key)
            lead = f"has the key '{describe(key)}'"
            if self.checked_on_loading(axis.name, value):
                continue
            if not isinstance(key, Band) and (cause := self.impossible(axis.name, value)):
                self.fault(place, f"{lead}, {cause}")
            elif read and (own := kinds.of_values([value])):
                fits = kinds.ordered if isinstance(key, Band) else kinds.alike
                if not any(fits(a, b) for a in own for b in read):
                    self.fault(
                        place, f"mixes dimensions: it {lead}, but {axis.name} is {in_words(read)}"
                    )
                    return
                if needs_unit(value, read):
                    self.fault(place, f"{lead}, which needs its unit ({in_words(read)})")

    def checked_on_loading(self, name: str, value: Value) -> bool:
        """The loader holds each word against the input that it is compared with."""
        return isinstance(value, str) and self.declared(name) is not None

    def impossible(self, name: str, value: Value) -> str | None:
        """Why an input with listed values is never equal to `value`."""
        declared = self.declared(name)
        if not declared or declared.kind not in ("choice", "boolean"):
            return None
        if value in listed_values(declared) or (value is None and name in self.rules):
            return None
        return f"which {name} cannot take: it is {declared.accepts}"


def _times_among_amounts(numbers: list[Measure]) -> bool:
    """One limit may be in per cent, euros or ticks by turns, but hardly in euros and seconds."""
    absolute = [number for number in numbers if number.tag is not BARE and not number.is_ratio]
    return len({number.plus(measure(UNITS["s"])) is None for number in absolute}) > 1
