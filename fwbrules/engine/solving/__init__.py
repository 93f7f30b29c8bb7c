"""`Rules.solve`: the interpreter, run along the whole line of one input."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import chain, groupby
from typing import TYPE_CHECKING

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.solving.ranges import Range, Ranges
from fwbrules.engine.solving.sweep import LineSegment, NotLinear, sweep
from fwbrules.errors import Error, InputError, excerpt, suggestion
from fwbrules.model.inputs import Input
from fwbrules.values.conversion import to_quantity, unboxed
from fwbrules.values.literals import Value, parse_literal
from fwbrules.values.numbers import EXACT, Number, subtract, to_decimal
from fwbrules.values.period import Period
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules


def solve(
    rules: "Rules", rule: str, name: str, wanted: object, inputs: Mapping[str, object]
) -> Ranges:
    values = rules.parse(rule, {key: given for key, given in inputs.items() if key != name})
    sought = _sought(rules, rule, name, inputs)
    try:
        segments = list(sweep(rules, rule, values, sought, partial(_is_wanted, rule, wanted)))
    except NotLinear as error:
        raise InputError(f"cannot solve {rule} for {name}: {error} is not linear in it") from None
    errors = [segment.verdict for segment in segments if isinstance(segment.verdict, Error)]
    if errors and len(errors) == len(segments):
        first = min(errors, key=lambda error: isinstance(error, InputError))
        raise type(first)(first.message, first.file, first.line)  # without one run's record
    where = partial(_joined, segments, sought)
    met = dict.fromkeys(caveat for segment in segments for caveat in segment.caveats)
    caveats = {c: where([c in segment.caveats for segment in segments]) for c in met}
    reasons: dict[object, str] = {e: str(e) for e in errors if not isinstance(e, InputError)}
    unknown = where([reasons.get(segment.verdict) for segment in segments]) if reasons else ()
    caveats |= {Caveat("undetermined", f"{name} {part}", rule): (part,) for part in unknown}
    found = where([segment.verdict is True for segment in segments])
    failures, words = ((), "") if found else _in_the_way(segments)
    reason = "no known value" if unknown else "no value"
    if words:
        reason += f": each fails {words}"
    steps = (Decimal(1),) if sought.whole else ()
    return Ranges(found, unknown, caveats, failures, reason, sought, steps)


def _in_the_way(segments: Sequence[LineSegment]) -> tuple[tuple[str, ...], str]:
    """The conditions that leave no value, as names and in words.

    They are those that fail for every value; if none does, all that fail for some.
    """
    failing = [segment.failures for segment in segments if segment.verdict is False]
    names = tuple(dict.fromkeys(chain(*failing)))
    always = tuple(name for name in names if all(name in each for each in failing))
    return always or names, " and ".join(always) or " or ".join(names)


def _sought(rules: "Rules", rule: str, name: str, inputs: Mapping[str, object]) -> Input:
    """The input, with the one unit to solve in."""
    sides = [side.version.signature(rule).inputs for side in rules.sides(rule) or [rules]]
    found = [declared[name] for declared in sides if isinstance(name, str) and name in declared]
    if not found and rule in rules.version.absent:
        raise rules.version.absent[rule].error()
    if not found:
        hint = suggestion(excerpt(name), sides[-1])
        raise InputError(f"{rule} reads no input '{excerpt(name)}' on {rules.on}{hint}")
    sought, *others = found
    if any(other != sought for other in others):
        raise rules.version.awaited(rule)[0].error()
    if sought.kind != "number":
        raise InputError(f"can solve only for a number, and {name} is {sought.accepts}")
    if len(sought.units) == 1:
        return sought
    if name in inputs and isinstance(given := sought.parse(inputs[name]), Quantity):
        return replace(sought, units=(given.unit,))
    example = f"{name}='1 {sought.units[0].symbol}'"
    raise InputError(f"{name} has several units: choose one by giving it any value, as {example}")


def _is_wanted(rule: str, wanted: object, value: Value) -> bool:
    """Whether an answer is the one asked for. `...` asks that a yes/no rule be true."""
    if wanted is ...:
        if value is None or isinstance(value, bool):
            return value is True
        raise InputError(f"{rule} is not a yes/no rule; say which value it should give")
    figure = unboxed(wanted)
    try:
        figure = parse_literal(wanted) if isinstance(wanted, str) else to_quantity(wanted)
    except ValueError as error:
        if not isinstance(figure, type(value) | bool | date | Period | None):
            raise InputError(f"the value wanted {error} (got {excerpt(wanted)})") from None
    if isinstance(value, bool) and isinstance(figure, Quantity):
        raise InputError(f"{rule} gives true or false, not {figure}")
    if isinstance(value, Quantity) and isinstance(figure, Quantity) and figure.unit is BARE:
        return value.number == figure.amount
    return value == (wanted if isinstance(value, str) else figure)


def _joined(
    segments: Sequence[LineSegment], sought: Input, labels: Sequence[object]
) -> tuple[Range, ...]:
    """Join neighbouring segments with the same label into ranges, leaving out false labels.

    A label that is a text becomes the `reason` of its range.
    """
    found, after = [], 0
    for label, run in groupby(labels):
        first, after = after, after + len(list(run))
        if label:
            (low, above), (high, included) = segments[first].start, segments[after - 1].end
            if sought.whole and _tidy(high) is not None:
                high, included = subtract(high, Decimal(1)), True
            ends = _tidy(low), _tidy(high), not above, included
            set_by = _setter(segments, first), _setter(segments, after)
            reason = label if isinstance(label, str) else None
            found.append(Range(*ends, *set_by, sought.units[0].symbol or None, reason))
    return tuple(found)


def _setter(segments: Sequence[LineSegment], index: int) -> str | None:
    """The condition, or else the rule, that turns where a segment starts."""
    if not 0 < index < len(segments):
        return None
    a, b = segments[index - 1 : index + 1]
    turned = (n for n in a.failures + b.failures if (n in a.failures) != (n in b.failures))
    return next(turned, a.cause) if type(a.verdict) is type(b.verdict) is bool else a.cause


def _tidy(number: Number) -> Number | None:
    """A bound as a decimal if it is one, without the zeros that a product trails."""
    if isinstance(number, Fraction):
        return decimal if (decimal := to_decimal(number)) == number else number
    if number.is_infinite():
        return None
    is_short = number.as_tuple().exponent in (0, -1, -2)
    return number if is_short else to_decimal(EXACT.normalize(number))
