"""From the canonical columns of a log to validated columns.

Times, sizes and prices become integers, the prices in fixed point. A price with more decimals than
that carries is also kept as text, in `fine_<name>`, for the verdict.
"""

from collections.abc import Iterator

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.reading import guards
from fwbrules.measuring.reading.layouts import Layout
from fwbrules.measuring.reading.times import Zones, exchange_times, time_fault
from fwbrules.measuring.resolution import PRICE_DECIMALS

_PRICE_DIGITS, _SIZE_DIGITS = 9, 15  # so that no sum of a day leaves 128 bits
_FLOAT_CARRIES = 10 ** (15 - PRICE_DECIMALS)  # a float tells apart numbers of 15 digits
_FINE = rf"\.[0-9]{{{PRICE_DECIMALS}}}0*[1-9]|e"


def refuse(batch: pl.DataFrame, faulty: pl.Series, file: str, message: str, cell: str = "") -> None:
    """Raise for the first faulty row, if there is one. `{}` in `message` is its `cell`."""
    if faulty.any():
        rows = batch.filter(faulty)
        text = message.replace("{}", excerpt(rows[cell][0])) if cell else message
        raise InputError(text, file, rows["line"][0])


def placed_times(batch: pl.DataFrame, name: str, file: str, zones: Zones) -> pl.Series:
    times = exchange_times(batch[name], zones)
    if times.has_nulls():
        row = batch.filter(times.is_null()).head(1)
        raise InputError(time_fault(row[name], zones), file, row["line"][0])
    return times.alias(name)


def typed(batch: pl.DataFrame, layout: Layout, file: str, zones: Zones) -> pl.DataFrame:
    """The batch with every column of the layout; one that the file lacks is null."""
    columns, nulls = [batch["line"]], pl.Series().clear(len(batch))
    for column in layout.columns:
        name = column.name
        if name not in batch:
            if name not in layout.telltales:
                columns.append(nulls.alias(name))
            continue
        cells = batch[name]
        if name in layout.filled and cells.has_nulls():
            refuse(batch, cells.is_null(), file, f"{name} is empty")
        if column.kind == "boolean":
            columns.append(cells if cells.dtype == pl.Boolean else cells == "true")
        elif name in layout.further:
            columns.append(cells.cast(pl.String))
        elif column.kind == "datetime":
            is_placed = cells.dtype == pl.Int64
            columns.append(cells if is_placed else placed_times(batch, name, file, zones))
        elif column.unit == "shares":
            columns.append(_sizes(batch, name, file))
        elif column.kind == "number":
            columns.extend(_prices(batch, name, file))
        else:
            columns.append(cells)
    rows = pl.DataFrame(columns)
    guards.refuse_cancellations(rows, layout, file)
    if layout.name != "quotes":  # there any ISIN that is not listed is refused
        guards.refuse_words_for_nothing(rows, file)
    return rows.drop(layout.telltales, strict=False)


def _is_outside(batch: pl.DataFrame, name: str, numbers: pl.Series, digits: int) -> pl.Series:
    """The rows whose cell did not become one of `numbers`, or is negative or too large."""
    low, high = numbers.min(), numbers.max()
    is_complete = numbers.null_count() == batch[name].null_count()
    if is_complete and (low is None or (low >= 0 and high < 10**digits)):  # type: ignore[operator]
        return pl.Series([False])
    return ~numbers.is_between(0, 10**digits, "left").fill_null(False) & batch[name].is_not_null()


def _sizes(batch: pl.DataFrame, name: str, file: str) -> pl.Series:
    cells = batch[name].cast(pl.String) if batch[name].dtype.is_decimal() else batch[name]
    sizes = cells.cast(pl.Int64, strict=False)
    if cells.dtype.is_float():
        sizes = sizes.set((sizes != cells).fill_null(False), None)
    elif cells.dtype == pl.String and sizes.null_count() > cells.null_count():
        sizes = cells.str.replace(r"\.0*$", "").cast(pl.Int64, strict=False)
    wanted = f"a whole number from 0, of at most {_SIZE_DIGITS} digits"
    faulty = _is_outside(batch, name, sizes, _SIZE_DIGITS)
    refuse(batch, faulty, file, f"{name} must be {wanted} (got {{}})", name)
    return sizes


def _prices(batch: pl.DataFrame, name: str, file: str) -> Iterator[pl.Series]:
    prices = batch[name]
    if prices.dtype == pl.Float64:
        units = prices * 10**PRICE_DECIMALS
        is_fine = (prices.round(PRICE_DECIMALS) != prices) | (prices >= _FLOAT_CARRIES)
        # Cutting off, unchecked, is quicker. A price that is huge or not a number counts as fine.
        is_tame = not is_fine.any() and (prices >= 0).all()
        if is_tame:
            units = (units + 0.5).cast(pl.Int64, strict=False, wrap_numerical=True)
        else:
            units = units.round().cast(pl.Int64, strict=False)
    else:
        if prices.dtype == pl.Float32:  # by its own shortest digits, which widening would spoil
            prices = prices.cast(pl.String)
        fixed = prices.cast(pl.Decimal(38, PRICE_DECIMALS), strict=False)
        units = fixed.to_physical().cast(pl.Int64, strict=False)
        is_fine = prices.str.contains(_FINE) if prices.dtype == pl.String else fixed != prices
    faulty = _is_outside(batch, name, units, _PRICE_DIGITS + PRICE_DECIMALS)
    wanted = f"a price from 0 and below {10**_PRICE_DIGITS:,}"
    refuse(batch, faulty, file, f"{name} must be {wanted} (got {{}})", name)
    yield units
    if is_fine.any():
        wanted = f"0 or at least 1e-{PRICE_DECIMALS}"
        refuse(batch, is_fine & (units == 0), file, f"{name} must be {wanted} (got {{}})", name)
        yield prices.cast(pl.String).set(~is_fine.fill_null(False), None).alias(f"fine_{name}")


def joined(frames: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(frames, how="diagonal_relaxed") if len(frames) > 1 else frames[0]
