"""What the rules of a day ask of one instrument's quotes."""

from dataclasses import dataclass
from fractions import Fraction

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.measuring.resolution import PERCENT_DECIMALS, PRICE_DECIMALS
from fwbrules.values.literals import Value
from fwbrules.values.quantity import Quantity
from fwbrules.xetra.measurement.facts import Listing, Role

QUOTE_RULES = {"sponsor": "valid_sponsor_quote", "market_maker": "valid_market_maker_quote"}
AUCTION_RULE = "valid_auction_participation"
_LIMIT_RULES = {"sponsor": "sponsor_spread_limit", "market_maker": "market_maker_spread_limit"}
_PARAMETERS = ("max_spread", "min_quote_size")

Settled = tuple[tuple[str, Value], ...]


@dataclass(frozen=True)
class Terms:
    isin: str
    role: Role
    inputs: dict[str, Value]
    """The listing's, with the maximum spread and the minimum size worked out."""
    limits: tuple[tuple[str, Fraction] | None, ...]
    """In a calm market and in a stressed one: the sum that is limited, and the limit."""
    caveats: tuple[tuple[Caveat, ...], ...]
    """Likewise."""
    auction_inputs: Settled
    """Those of `inputs` that bear on an auction."""


def terms_of(listing: Listing, rules: Rules) -> Terms:
    rule = QUOTE_RULES[listing.role]
    read = rules.inputs(rule)
    parameters = {name: ask(rules, name, listing.inputs) for name in _PARAMETERS if name in read}
    inputs = {**listing.inputs, **{name: answer.exact for name, answer in parameters.items()}}
    limits = [
        ask(rules, _LIMIT_RULES[listing.role], inputs, stressed_market=stressed)
        for stressed in (False, True)
    ]
    shared = [caveat for each in parameters.values() for caveat in each.caveats]
    shared += listing.caveats
    shared += rules.version.texts[rule].caveats if rule in rules else ()
    caveats = tuple(tuple(dict.fromkeys((*shared, *limit.caveats))) for limit in limits)
    auction = tuple((name, inputs[name]) for name in rules.inputs(AUCTION_RULE) if name in inputs)
    return Terms(listing.isin, listing.role, inputs, tuple(map(_limit, limits)), caveats, auction)


def _limit(answer: Answer) -> tuple[str, Fraction] | None:
    limit = answer.exact
    if not isinstance(limit, Quantity) or not limit.amount:
        return None
    if limit.unit.kind == "ratio":
        return "percent_sum", Fraction(limit.amount) * 100 * 10**PERCENT_DECIMALS
    return "absolute_sum", Fraction(limit.amount) * 10**PRICE_DECIMALS
