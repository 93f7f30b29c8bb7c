"""`Rules.bind`: a rule with some inputs settled, as a fast function of the others."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.compiled.alternatives import Pick, Ratio, Stop, Term, certain
from fwbrules.engine.compiled.frontend import compile_rule
from fwbrules.engine.compiled.operators import Given, settled
from fwbrules.engine.compiled.python import UNUSUAL, Arguments, TwoStages, Unusual, open_inputs
from fwbrules.engine.compiled.tree import ONE, TRUE, Node, Op, constant, first, or_
from fwbrules.engine.inference import what_rules_give
from fwbrules.errors import Error, InputError
from fwbrules.values.literals import Value, for_caller
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE, Unit

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

_Form = Callable[[Arguments], Any]

_MOST_FORMS = 64
_MOST_TEMPLATES = 1_000


class Bound:
    """A rule as a function of its remaining inputs. `Rules.bind` makes one.

    It returns the bare value. A call may give a bound input again, which replaces it. Where a
    number could be in one of several units, it comes as a `Quantity`, with its unit.

    >>> import fwbrules
    >>> spread = fwbrules.in_force("xetra", on="2021-01-08").bind("max_spread", liquidity_class=2)
    >>> spread(reference_price="21.50"), spread(reference_price="7.99")
    (Quantity('3 %'), Quantity('0.24 EUR'))
    """

    def __init__(self, rules: "Rules", rule: str, values: Mapping[str, Value]) -> None:
        self._rules = rules
        self._rule = rule
        self._values = values
        # What is derived and what is defaulted depends on the names given, so each set of names
        # is compiled on its first call. Two threads may both do that; either result serves.
        self._forms: dict[tuple[str, ...], _Form] = {}

    def __call__(self, /, **inputs: object) -> Any:
        try:
            return (self._forms.get(tuple(inputs)) or self._compile(tuple(inputs)))(inputs)
        except UNUSUAL:
            pass
        values = {**self._values, **self._rules.parse(self._rule, inputs)}
        return self._handed_out(self._rules.answer(self._rule, values, given=inputs).exact)

    @cached_property
    def caveats(self) -> tuple[Caveat, ...]:
        """Every caveat that one of its answers can carry. `evaluate` tells those of each."""
        return self._rules.possible_caveats(self._rule, self._values)

    @property
    def fingerprint(self) -> str:
        """A digest of the content of the rules in force, as on a `Result`."""
        return self._rules.fingerprint

    @property
    def verdict(self) -> str:
        """What true means for the rule: `met`, `breach` or `none`."""
        return self._rules.version.verdict(self._rule)

    @cached_property
    def unit(self) -> str | None:
        """The unit of every bare number that it gives; None if it has none or calls decide it."""
        kinds = self._kinds if len(self._kinds) <= 1 else self._units_given(self._values)
        only = next(iter(kinds)) if len(kinds) == 1 else None
        return (only.symbol or None) if isinstance(only, Unit) else None

    @cached_property
    def _kinds(self) -> set[Any]:
        """The kinds of value that the rule can give, whatever its inputs."""
        rules, rule = self._rules, self._rule
        sides = rules.sides(rule) or [rules]
        kinds = {kind for side in sides for kind in what_rules_give(side.version).get(rule, ())}
        if (supplied := rules.inputs(rule).get(rule)) and supplied.kind == "number":
            kinds.update(supplied.units)
        return kinds

    def _units_given(self, values: Mapping[str, Value]) -> set[Any]:
        """The units of the answers to `values`, trying each choice for an input left to default.

        None among them means that a call decides the unit.
        """
        try:
            result = self._rules.answer(self._rule, values)
        except Error as error:
            return {None} if isinstance(error, InputError) else set()
        defaulted = next((name for name in result.inputs if name not in values), None)
        if defaulted is None:
            return {getattr(result.exact, "unit", None)}
        declared = self._rules.inputs(self._rule)[defaulted]
        choices = (True, False) if declared.kind == "boolean" else declared.choices
        found = (self._units_given({**values, defaulted: choice}) for choice in choices)
        return set().union(*found) or {None}

    def _is_bare(self, unit: Unit) -> bool:
        """Whether a number in `unit` can be handed out without it, and not be mistaken."""
        units = [kind for kind in self._kinds if isinstance(kind, Unit) and kind is not BARE]
        return len(units) <= 1 or unit.symbol == self.unit

    def _handed_out(self, value: Value) -> Any:
        if isinstance(value, Quantity) and not self._is_bare(value.unit):
            return value
        return for_caller(value)

    def _compile(self, names: tuple[str, ...]) -> _Form:
        if len(self._forms) >= _MOST_FORMS or not self._rules.book.input_names.issuperset(names):
            raise Unusual
        values = {name: value for name, value in self._values.items() if name not in names}
        declared = self._rules.version.signature(self._rule).inputs
        numbers = {
            name: value
            for name, value in values.items()
            if type(value) is Quantity and type(value.amount) is Decimal
            if name in declared and declared[name].kind == "number"
        }
        # Some operations are compiled only for a number that is known, so that is the second try.
        form = self._form(names, values, numbers) or self._form(names, values, {}) or _unusual
        self._forms[names] = form
        return form

    def _form(
        self, names: Sequence[str], values: Mapping[str, Value], numbers: Mapping[str, Quantity]
    ) -> _Form | None:
        """The function of the inputs `names`; None if the interpreter must answer every call."""
        template = _template(self._rules, self._rule, names, values, numbers)
        with suppress(ArithmeticError):
            roots, run = template.stages.given({name: it.amount for name, it in numbers.items()})
            if roots[0] is not TRUE:
                return _answering(run, [self._reader(term) for term in template.terms])
        return None

    def _reader(self, term: Term) -> Callable[[Any, Any], Any]:
        """Makes the caller's value from the two results that a term has in the tree."""
        if isinstance(term, Pick):
            values = [self._handed_out(value) for value in term.values]
            return lambda position, _: values[position]
        if self._is_bare(term.unit):
            return lambda top, bottom: for_caller(term.quantity(top, bottom))
        return term.quantity

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (self._rules, self._rule, self._values)

    def __repr__(self) -> str:
        bound = ", ".join(self._values) or "nothing"
        return f"<{self._rule} on {self._rules.on}, bound to {bound}>"


class _Template(NamedTuple):
    """A compiled rule that serves all bound functions which differ only in their bound numbers.

    Its results are whether it stops, which of `terms` holds, and two parts for each term.
    """

    stages: TwoStages
    terms: Sequence[Term]


def _template(
    rules: "Rules",
    rule: str,
    names: Sequence[str],
    values: Mapping[str, Value],
    numbers: Mapping[str, Quantity],
) -> _Template:
    shape = tuple((n, repr(numbers[n].unit if n in numbers else it)) for n, it in values.items())
    key = rule, names, shape, rules.common_caveats, rules.strict, rules.accept
    templates = rules.version.templates
    template: _Template | None = templates.get(key)
    if template is None:
        template = _compiled(rules, rule, names, values, numbers)
        if len(templates) < _MOST_TEMPLATES:
            templates[key] = template
    return template


def _compiled(
    rules: "Rules",
    rule: str,
    names: Sequence[str],
    values: Mapping[str, Value],
    numbers: Mapping[str, Quantity],
) -> _Template:
    early = {name: Node(Op.INPUT, data=itemgetter(name)) for name in numbers}
    given = {name: settled(value) for name, value in values.items() if name not in numbers}
    given |= {name: Given(certain(Ratio(numbers[name].unit, early[name]))) for name in numbers}
    readers, opened = open_inputs(rules.version.signature(rule).inputs, names)
    outcome = compile_rule(rules, rule, given | opened)
    stops = or_(*map(outcome.when, Stop))
    if stops is TRUE or not outcome.alternatives:
        return _Template(TwoStages([TRUE, constant(0)], ()), ())
    guards, terms = zip(*outcome.alternatives, strict=True)
    parts = [part for term in terms for part in _parts(term)]
    roots = [stops, first(guards[:-1]), *parts, *readers]
    return _Template(TwoStages(roots, early.values()), terms)


def _parts(term: Term) -> tuple[Node, Node]:
    return (term.top, term.bottom) if isinstance(term, Ratio) else (term.position, ONE)


def _answering(
    run: Callable[[Any], tuple[Any, ...]], readers: Sequence[Callable[[Any, Any], Any]]
) -> _Form:
    def form(given: Arguments) -> Any:
        results = run(given)
        if results[0]:
            raise Unusual
        taken = results[1]
        return readers[taken](results[2 + 2 * taken], results[3 + 2 * taken])

    return form


def _unusual(given: Arguments) -> Any:
    raise Unusual
