"""The rulebook's verdict on each stretch's quote, with all the decimals of its prices."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

import polars as pl

from fwbrules.columnar.answers import first_cause, verdicts
from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.rules import Rules
from fwbrules.errors import NotInForce, Undetermined
from fwbrules.measuring.resolution import PRICE_DECIMALS
from fwbrules.values.numbers import EXACT
from fwbrules.xetra.measurement.day.demands import QUOTE_RULES, Terms

Causes = Sequence[Sequence[str]]

_PRICES = ("bid", "ask")
QUOTE_INPUTS = (*_PRICES, "bid_size", "ask_size")

_DIGITS = 18  # the most that `verdicts` takes in an integer; a float has up to 17
_PLAIN = rf"^[0-9]+(\.[0-9]{{1,{_DIGITS}}}0*)?$"


def validity(
    stretches: pl.DataFrame, terms: Sequence[Terms], rules: Rules, causes: Causes = ()
) -> pl.Series:
    """Null where the rules do not say. With `causes`, each quote's `first_cause` instead."""
    valid = _verdicts(stretches, terms, rules, PRICE_DECIMALS, causes)
    fine = [name for name in stretches.columns if name.startswith("fine_")]
    if not fine:
        return valid
    rows = stretches.with_row_index("row").filter(pl.any_horizontal(pl.col(fine).is_not_null()))
    for (places,), group in rows.hstack([_places(rows)]).group_by("places"):
        if places is None and causes:
            asked = (ask_quote(r, terms[r["instrument"]], rules) for r in group.rows(named=True))
            found = pl.Series([first_cause(answer, causes) for answer in asked])
        elif places is None:
            found = pl.Series(_one_by_one(group, terms, rules), dtype=pl.Boolean)
        else:
            step = pl.lit(10 ** (_DIGITS - places), pl.Int128)
            scaled = ((_wide(group, name) // step).cast(pl.Int64) for name in _PRICES)
            found = _verdicts(group.with_columns(scaled), terms, rules, places, causes)
        valid = valid.scatter(group["row"], found)
    return valid


def ask_quote(stretch: Mapping[str, Any], terms: Terms, rules: Rules) -> Answer:
    """The single evaluator's answer on one stretch, which says why."""
    return ask(rules, QUOTE_RULES[terms.role], terms.inputs, **_quote(stretch))


def _verdicts(
    rows: pl.DataFrame, terms: Sequence[Terms], rules: Rules, places: int, causes: Causes
) -> pl.Series:
    """Each row in its instrument's role. The prices are integers with so many decimal `places`."""
    rows = rows.select("instrument", "stressed_market", *QUOTE_INPUTS)
    settled, scales = [each.inputs for each in terms], dict.fromkeys(_PRICES, places)

    def as_a(role: str) -> pl.Series:
        rule = QUOTE_RULES[role]
        return verdicts(
            rules, rule, rows, by="instrument", settled=settled, places=scales, causes=causes
        )

    first, *others = dict.fromkeys(each.role for each in terms)
    valid = as_a(first)
    for role in others:
        has_role = pl.Series([each.role == role for each in terms]).gather(rows["instrument"])
        valid = as_a(role).zip_with(has_role, valid)
    return valid


def _wide(rows: pl.DataFrame, name: str) -> pl.Expr:
    """A price in 128 bits, with `_DIGITS` decimal places; null if it has more."""
    wide = pl.col(name).cast(pl.Int128) * pl.lit(10 ** (_DIGITS - PRICE_DECIMALS))
    if f"fine_{name}" not in rows:
        return wide
    text = pl.col(f"fine_{name}")
    read = text.cast(pl.Decimal(38, _DIGITS), strict=False).to_physical()
    return pl.when(text.is_null()).then(wide).when(text.str.contains(_PLAIN)).then(read).alias(name)


def _places(rows: pl.DataFrame) -> pl.Series:
    """The decimal places with which both prices fit into `_DIGITS` digits; null if none do."""
    bid, ask = pl.col("bid"), pl.col("ask")
    whole = pl.max_horizontal(bid, ask) // 10**_DIGITS
    digits = whole.cast(pl.Int64).cast(pl.String).str.strip_prefix("0").str.len_bytes()
    step = pl.lit(10, pl.Int64).pow(digits)
    places = pl.when(bid % step == 0, ask % step == 0).then(_DIGITS - digits)
    return rows.select(_wide(rows, name) for name in _PRICES).select(places=places).to_series()


def _one_by_one(rows: pl.DataFrame, terms: Sequence[Terms], rules: Rules) -> Iterator[bool | None]:
    @cache
    def bound(instrument: int) -> Callable[..., bool]:
        return rules.bind(QUOTE_RULES[terms[instrument].role], **terms[instrument].inputs)

    for stretch in rows.iter_rows(named=True):
        try:
            yield bound(stretch["instrument"])(**_quote(stretch))
        except (Undetermined, NotInForce):
            yield None


def _quote(stretch: Mapping[str, Any]) -> dict[str, object]:
    quote = {name: stretch[name] for name in (*QUOTE_INPUTS, "stressed_market")}
    for name in _PRICES:
        text = stretch.get(f"fine_{name}") or f"{stretch[name]}e-{PRICE_DECIMALS}"
        quote[name] = EXACT.normalize(Decimal(text))
    return quote
