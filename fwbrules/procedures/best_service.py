"""Frankfurt's Best Service (Exchange Rules §91)."""

from collections.abc import Sequence
from fractions import Fraction

from fwbrules.errors import InputError
from fwbrules.model.procedures import Outcome, register
from fwbrules.procedures.common import Amount, Entry, within_limit
from fwbrules.values.numbers import number_text


@register("best_service_price")
def best_service_price(
    side: str,
    type_excluded: bool,
    fills: Sequence[Entry],
    improvement: Amount,
    max_quantity: int,
    hidden_limit: Amount | None,
    would_interrupt: bool,
) -> Outcome:
    """The provider's price, unrounded, unless the order must go to the order book.

    >>> fills = [{"price": 20, "quantity": 100}, {"price": 21, "quantity": 100}]
    >>> best_service_price("sell", False, fills, 1, 200, None, False).value
    {'route': 'provider', 'price': Fraction(43, 2)}
    """
    quantity = sum(fill["quantity"] for fill in fills)
    reasons = []
    if not fills:
        reasons.append("The order book gives the order no price (§91(3)).")
    if quantity > max_quantity:
        reasons.append(
            f"Its quantity of {quantity} exceeds the cap of {max_quantity} (§91(2), (3))."
        )
    if would_interrupt:
        reasons.append("It would start a volatility interruption (§91(4) no. 1).")
    if type_excluded:
        reasons.append("Its order type is excluded (§91(4) no. 2).")
    if reasons:
        return _to_order_book(*reasons)

    mean = Fraction(sum(Fraction(fill["price"]) * fill["quantity"] for fill in fills), quantity)
    price = mean - Fraction(improvement) if side == "buy" else mean + Fraction(improvement)
    if price <= 0:
        raise InputError(
            f"improvement must be below the book's average price of {number_text(mean)} "
            f"(got {number_text(improvement)})"
        )
    steps = [
        f"The order book would fill {quantity} at an average of {number_text(mean)} (§91(1)).",
        f"Improved by {number_text(improvement)}, that is {number_text(price)} (§91(2)).",
    ]
    if hidden_limit is not None:
        hidden = (
            f"The hidden limit of {number_text(hidden_limit)}, given as beating the visible one,"
        )
        if within_limit(side, hidden_limit, price):
            return _to_order_book(*steps, f"{hidden} is at least as good (§91(1)).")
        steps.append(f"{hidden} is worse than that, so it is no bar (§91(1)).")
    return Outcome({"route": "provider", "price": price}, steps=tuple(steps))


@register("best_service_protected_volume")
def best_service_protected_volume(side: str, price: Amount, resting: Sequence[Entry]) -> Outcome:
    """The resting quantity whose limits are as good for the customer as the provider's price.

    >>> best_service_protected_volume("buy", 20, [{"limit": 20, "quantity": 100}]).value
    100
    """
    volume = sum(
        order["quantity"] for order in resting if within_limit(side, order["limit"], price)
    )
    reach = f"at or {'below' if side == 'buy' else 'above'} {number_text(price)}"
    return Outcome(volume, steps=(f"The orders limited {reach} add up to {volume} (§91(6)).",))


def _to_order_book(*reasons: str) -> Outcome:
    steps = (*reasons, "So the order goes to the order book (§91(5)).")
    return Outcome({"route": "order_book", "price": None}, steps=steps)
