"""`Rules.evaluate` for a rule that is asked again and again with the same input names.

The result must be the interpreter's to the letter. So a number that the tree works out is left to
the interpreter, which alone knows how many zeros it trails.
"""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import compress
from typing import TYPE_CHECKING, Any

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.compiled import python
from fwbrules.engine.compiled.alternatives import Met, Pick, Stop
from fwbrules.engine.compiled.frontend import walk
from fwbrules.engine.compiled.python import UNUSUAL, Arguments, open_inputs
from fwbrules.engine.compiled.tree import TRUE, not_, or_
from fwbrules.engine.result import Result
from fwbrules.engine.version import Version
from fwbrules.model.bodies import AllOf, Condition
from fwbrules.values.quantity import Quantity

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

Form = Callable[["Rules", Arguments], Result | None]

# A result reads its inputs again later, so it may only keep those that cannot change.
_IMMUTABLE = frozenset({Decimal, int, float, str, bool, type(None), date, datetime, Quantity})
_PATTERNS_KEPT = 256


def compile_answer(version: Version, rule: str, names: Sequence[str]) -> Form | None:
    """A function that gives the result, or None for a call that the interpreter must answer."""
    if rule not in version.texts:
        return None
    readers, given = open_inputs(version.signature(rule).inputs, names)
    outcome = walk(version, rule, given)
    picks = [(when, term) for when, term in outcome.alternatives if isinstance(term, Pick)]
    halted = or_(*map(outcome.when, Stop), not_(or_(*(when for when, _ in picks))))
    if halted is TRUE:
        return None
    ((_, (position, values)),) = picks
    body = version.texts[rule].rule.body
    conditions = body.conditions if isinstance(body, AllOf) else ()
    met = [effect for effect in outcome.effects if isinstance(effect, Met)]
    flags = [*(outcome.when(condition.name) for condition in conditions), *map(outcome.when, met)]
    run, end = python.function([halted, position, *flags, *readers]), 2 + len(flags)

    @lru_cache(_PATTERNS_KEPT)
    def effects(raised: tuple[Any, ...]) -> tuple[tuple[Condition, ...], tuple[Caveat, ...]]:
        caveats = (each.caveat for each in compress(met, raised[len(conditions) :]))
        return tuple(compress(conditions, raised)), tuple(dict.fromkeys(caveats))

    def form(rules: "Rules", inputs: Arguments) -> Result | None:
        if not _IMMUTABLE.issuperset(map(type, inputs.values())):
            return None
        try:
            found = run(inputs)
        except UNUSUAL:
            return None
        failed, caveats = effects(found[2:end])
        caveats = rules.common_caveats + caveats
        if found[0] or (caveats and rules.strict and any(map(rules.refuses, caveats))):
            return None
        return Result(rules, rule, values[found[1]], caveats, failed, inputs)

    return form
