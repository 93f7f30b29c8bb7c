"""Each instrument's maximum spread and minimum size, for a quoting engine."""

from collections.abc import Callable
from typing import NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, NotInForce, Undetermined
from fwbrules.instruments import Instrument
from fwbrules.values.literals import describe

SPREAD, SIZE = LIMITS = ("max_spread", "min_quote_size")
CLASS, PRICE = "liquidity_class", "reference_price"


class Limits(NamedTuple):
    """`basis` is `published`, `supplied` or `derived`. A limit that is not known is None."""

    max_spread: str | None = None
    min_quote_size: str | None = None
    basis: str | None = None
    caveats: tuple[Caveat, ...] = ()
    fingerprint: str | None = None
    error: Error | None = None


def limits_of(
    instrument: Instrument, close: str | None, rules: Callable[[], Rules], *, published: bool
) -> Limits:
    """The limits that a close gives a classed instrument, else those that its row states or gives.

    `rules` is called only if something must be derived, so published limits need no day.
    """
    inputs = dict(instrument)
    if published and not (close and CLASS in inputs):
        spread, size = (describe(inputs[name]) if name in inputs else None for name in LIMITS)
        return Limits(spread, size, "published")
    if published:
        inputs = {name: value for name, value in inputs.items() if name not in LIMITS}
    if close:
        inputs[PRICE] = close
    in_force = rules()
    results, error = {}, None
    for name in LIMITS:
        try:
            results[name] = in_force.evaluate(name, **inputs)
        except (InputError, NotInForce, Undetermined) as found:
            error = error if isinstance(error, InputError) else found
    return Limits(
        results[SPREAD].text if SPREAD in results else None,
        describe(results[SIZE].value) if SIZE in results else None,
        "supplied" if all(name in inputs for name in LIMITS) else "derived",
        tuple(caveat for result in results.values() for caveat in result.caveats),
        in_force.fingerprint,
        error,
    )
