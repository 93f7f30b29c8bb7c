"""pandas columns in and out, through NumPy alone, so that PyArrow is not needed."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

import polars as pl

from fwbrules.errors import InputError


def is_pandas(frame: object) -> bool:
    return any(
        kind.__name__ == "DataFrame" and kind.__module__.startswith("pandas")
        for kind in type(frame).__mro__
    )


def column_names(frame: Any) -> list[Any]:
    """A named index counts as a column, unless a column has its name."""
    indexed = (name for name in frame.index.names if isinstance(name, str) and name)
    return [*frame.columns, *(name for name in indexed if name not in frame.columns)]


def to_polars(frame: Any, names: Collection[str]) -> pl.DataFrame:
    """The columns `names`. As is the custom in pandas, NaN is a missing cell."""
    wanted = [name for name in column_names(frame) if name in names]
    if repeated := [name for name in wanted if wanted.count(name) > 1]:
        raise InputError(f"the frame has more than one column '{repeated[0]}'")
    columns = [_column(_named(frame, name)).alias(name) for name in wanted]
    return pl.DataFrame(columns) if columns else pl.DataFrame(height=len(frame))


def _named(frame: Any, name: str) -> Any:
    return frame[name] if name in frame.columns else frame.index.get_level_values(name).to_series()


def to_table(frame: Any) -> pl.DataFrame:
    """All of a frame, fit for Parquet: objects become text."""
    frame = frame.rename(columns=str)
    return pl.DataFrame(
        pl.Series(cells.name, [cell if cell is None else str(cell) for cell in cells], pl.String)
        if cells.dtype == pl.Object
        else cells
        for cells in to_polars(frame, set(column_names(frame)))
    )


def _column(column: Any) -> pl.Series:
    import numpy as np

    missing = column.isna().to_numpy()
    # As Python objects, categorical or sparse 32-bit floats would gain digits that they never had.
    held = column.cat.categories.dtype if column.dtype == "category" else column.dtype
    if (held := getattr(held, "subtype", held)).kind == "f":
        column = column.astype(held)
    dtype = getattr(column.dtype, "numpy_dtype", column.dtype)
    if isinstance(dtype, np.dtype) and dtype.kind in "biuf":
        series = pl.Series(column.to_numpy(dtype=dtype, na_value=dtype.type(0)))
        return series.clone().scatter(np.flatnonzero(missing), None) if missing.any() else series
    if column.dtype.type is date:  # PyArrow's
        return pl.Series(column.astype("datetime64[ms]").to_numpy()).cast(pl.Date)
    if column.dtype.kind == "m":
        return pl.Series(column.astype("timedelta64[ns]").to_numpy())
    if column.dtype.kind == "M":
        zone = column.dt.tz
        naive = column.dt.tz_convert(None) if zone else column
        unit = "ns" if naive.dt.unit == "ns" else "us"
        series = pl.Series(naive.to_numpy(dtype=f"datetime64[{unit}]"))
        return series.dt.replace_time_zone("UTC") if zone else series
    cells = column.to_numpy(dtype=object, na_value=None).tolist()
    kinds = set(map(type, cells)) - {type(None)}
    if kinds == {Decimal} and all(cell is None or cell.is_finite() for cell in cells):
        return pl.Series([cell if cell is None else str(cell) for cell in cells], dtype=pl.String)
    if kinds <= {str}:
        with suppress(UnicodeEncodeError):  # bytes that were read with `surrogateescape`
            return pl.Series(cells, dtype=pl.String)
    return pl.Series(cells, dtype=pl.Object)


def with_columns(
    frame: Any, positions: pl.Series, columns: Mapping[str, list[Any]], truths: Collection[str]
) -> Any:
    """A copy of `frame` with each column's cell at each position. `truths` are always boolean."""
    import numpy as np
    import pandas as pd

    result, index = frame.copy(), positions.to_numpy()
    for name, cells in columns.items():
        if name in truths or set(map(type, cells)) - {type(None)} == {bool}:
            result[name] = pd.array(cells, dtype="boolean").take(index)
        else:
            taken = np.fromiter(cells, dtype=object, count=len(cells))[index]
            result[name] = pd.Series(taken, index=frame.index, dtype=object)
    return result
