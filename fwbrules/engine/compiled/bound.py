"""`Rules.bind`: a rule with some inputs settled, as a fast function of the others."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fwbrules.engine.compiled import python
from fwbrules.engine.compiled.alternatives import Alternatives, Pick, Ratio, Stop, Term
from fwbrules.engine.compiled.frontend import compile_rule
from fwbrules.engine.compiled.operators import settled
from fwbrules.engine.compiled.python import UNUSUAL, Arguments, Unusual, open_inputs
from fwbrules.engine.compiled.tree import ONE, TRUE, Node, first, or_
from fwbrules.engine.result import answer
from fwbrules.errors import Error, InputError
from fwbrules.values.literals import Value, for_caller
from fwbrules.values.units import Unit

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

Answer = Callable[[Arguments], Any]

_MOST_FORMS = 64


class Bound:
    """Call it with the remaining inputs. One that is given again replaces the bound value."""

    __slots__ = ("_forms", "_rule", "_rules", "_values")

    def __init__(self, rules: "Rules", rule: str, values: Mapping[str, Value]) -> None:
        self._rules = rules
        self._rule = rule
        self._values = values
        # What is derived and what is defaulted depends on the names given, so each set of names
        # is compiled on its first call. Two threads may both do that; either result serves.
        self._forms: dict[tuple[str, ...], Answer] = {}

    def __call__(self, /, **inputs: object) -> Any:
        try:
            return (self._forms.get(tuple(inputs)) or self._compile(tuple(inputs)))(inputs)
        except UNUSUAL:
            pass
        values = {**self._values, **self._rules.parse(self._rule, inputs)}
        return answer(self._rules, self._rule, values).value

    @property
    def unit(self) -> str | None:
        """The unit of every number that it gives; None if there is none, or if calls decide it."""
        from fwbrules.engine.inference import what_rules_give

        rules, rule = self._rules, self._rule
        sides = rules.sides(rule) or [rules]
        kinds = {kind for side in sides for kind in what_rules_give(side.version).get(rule, ())}
        if len(kinds) > 1:
            kinds = self._kinds(self._values)
        only = kinds.pop() if len(kinds) == 1 else None
        return (only.symbol or None) if isinstance(only, Unit) else None

    def _kinds(self, values: Mapping[str, Value]) -> set[Any]:
        """The units of the answers, with every choice for the inputs that take their default."""
        try:
            result = answer(self._rules, self._rule, values)
        except Error as error:
            return {None} if isinstance(error, InputError) else set()
        for name in result.inputs.keys() - values.keys():
            declared = self._rules.version.signature(self._rule).inputs.get(name)
            yes_no = declared and declared.kind == "boolean"
            choices = (True, False) if yes_no else declared.choices if declared else ()
            return {k for c in choices for k in self._kinds({**values, name: c})} or {None}
        return {getattr(result.exact, "unit", None)}

    def _compile(self, names: tuple[str, ...]) -> Answer:
        version = self._rules.version
        if len(self._forms) >= _MOST_FORMS or not version.book.input_names.issuperset(names):
            raise Unusual
        readers, opened = open_inputs(version.signature(self._rule).inputs, names)
        given = {name: settled(value) for name, value in self._values.items()} | opened
        self._forms[names] = form = _form(compile_rule(self._rules, self._rule, given), readers)
        return form

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (self._rules, self._rule, self._values)

    def __repr__(self) -> str:
        bound = ", ".join(self._values) or "nothing"
        return f"<{self._rule} on {self._rules.on}, bound to {bound}>"


def _form(outcome: Alternatives, readers: Sequence[Node]) -> Answer:
    halted = or_(*map(outcome.when, Stop))
    if halted is TRUE or not outcome.alternatives:
        return _unusual
    guards, terms = zip(*outcome.alternatives, strict=True)
    parts = [part for term in terms for part in _parts(term)]
    run = python.function([halted, first(guards[:-1]), *parts, *readers])
    values = [_value(term) for term in terms]

    def form(given: Arguments) -> Any:
        results = run(given)
        if results[0]:
            raise Unusual
        taken = results[1]
        return values[taken](results[2 + 2 * taken], results[3 + 2 * taken])

    return form


def _unusual(given: Arguments) -> Any:
    raise Unusual


def _parts(term: Term) -> tuple[Node, Node]:
    return (term.top, term.bottom) if isinstance(term, Ratio) else (term.position, ONE)


def _value(term: Term) -> Callable[[Any, Any], Any]:
    if isinstance(term, Pick):
        values = [for_caller(value) for value in term.values]
        return lambda position, _: values[position]
    return lambda top, bottom: for_caller(term.quantity(top, bottom))
