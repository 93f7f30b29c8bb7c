"""The book's verdict on each stretch's quote, with all the decimals of its prices."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

import polars as pl

from fwbrules.columnar.answers import first_cause, verdicts
from fwbrules.engine.answer import Answer, ask
from fwbrules.errors import NotInForce, Undetermined
from fwbrules.measuring.day.job import Cohort
from fwbrules.measuring.day.rows import PRICES, logged_inputs
from fwbrules.measuring.resolution import PRICE_DECIMALS
from fwbrules.model.obligation import QUOTE_INPUTS
from fwbrules.values.literals import Unknown
from fwbrules.values.numbers import EXACT

Causes = Sequence[Sequence[str]]

_DIGITS = 18  # the most that `verdicts` takes in an integer; a float has up to 17
_PLAIN = rf"^[0-9]+(\.[0-9]{{1,{_DIGITS}}}0*)?$"


def validity(stretches: pl.DataFrame, cohort: Cohort, causes: Causes = ()) -> pl.Series:
    """Null where the rules do not say. With `causes`, each quote's `first_cause` instead."""
    valid = _verdicts(stretches, cohort, PRICE_DECIMALS, causes)
    fine = [name for name in stretches.columns if name.startswith("fine_")]
    if not fine:
        return valid
    rows = stretches.with_row_index("row").filter(pl.any_horizontal(pl.col(fine).is_not_null()))
    for (places,), group in rows.hstack([_places(rows)]).group_by("places"):
        if places is None and causes:
            asked = (ask_quote(row, cohort) for row in group.iter_rows(named=True))
            found = pl.Series([first_cause(answer, causes) for answer in asked])
        elif places is None:
            found = pl.Series(_one_by_one(group, cohort), dtype=pl.Boolean)
        else:
            step = pl.lit(10 ** (_DIGITS - places), pl.Int128)
            scaled = ((_wide(group, name) // step).cast(pl.Int64) for name in PRICES)
            found = _verdicts(group.with_columns(scaled), cohort, places, causes)
        valid = valid.scatter(group["row"], found)
    return valid


def ask_quote(stretch: Mapping[str, Any], cohort: Cohort) -> Answer:
    """The single evaluator's answer on one stretch, which says why."""
    terms = cohort.terms[stretch["instrument"]]
    return ask(cohort.rules, terms.quote_rule, terms.quote_inputs, **_quote(stretch, cohort))


def _verdicts(rows: pl.DataFrame, cohort: Cohort, places: int, causes: Causes) -> pl.Series:
    """The prices are integers with so many decimal `places`."""
    rules, rule = cohort.rules, cohort.terms[0].quote_rule
    columns = [
        rows[name] for name in ("instrument", *QUOTE_INPUTS, *logged_inputs(rows, rules, rule))
    ]
    if stressed := rules.book.measuring.stressed:
        columns.append(rows["is_stressed"].alias(stressed))
    return verdicts(
        rules,
        rule,
        pl.DataFrame(columns),
        by="instrument",
        settled=[terms.quote_inputs for terms in cohort.terms],
        places=dict.fromkeys(PRICES, places),
        causes=causes,
    )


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
    return rows.select(_wide(rows, name) for name in PRICES).select(places=places).to_series()


def _one_by_one(rows: pl.DataFrame, cohort: Cohort) -> Iterator[bool | None]:
    rule = cohort.terms[0].quote_rule
    logged = logged_inputs(rows, cohort.rules, rule)

    @cache
    def bound(instrument: int) -> Callable[..., bool]:
        inputs = cohort.terms[instrument].quote_inputs.items()
        return cohort.rules.bind(rule, **{n: value for n, value in inputs if n not in logged})

    for stretch in rows.iter_rows(named=True):
        try:
            yield bound(stretch["instrument"])(**_quote(stretch, cohort))
        except (Undetermined, NotInForce):
            yield None


def _quote(stretch: Mapping[str, Any], cohort: Cohort) -> dict[str, object]:
    read = cohort.rules.inputs(cohort.terms[0].quote_rule)
    cells = {name: stretch[name] for name in read if name in stretch}
    quote = {n: Unknown("its cell is empty") if cell is None else cell for n, cell in cells.items()}
    if (stressed := cohort.rules.book.measuring.stressed) and stressed in read:
        quote[stressed] = stretch["is_stressed"]
    for name in (name for name in PRICES if name in read):
        text = stretch.get(f"fine_{name}") or f"{stretch[name]}e-{PRICE_DECIMALS}"
        quote[name] = EXACT.normalize(Decimal(text))
    return quote
