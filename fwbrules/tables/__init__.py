"""The one way in for tables: CSV as people save it, JSON Lines, XLSX, Parquet, gzip, stdin.

Declare the columns that you want. `open_table` finds the header and the dialect, and yields each
row with canonical text for those columns, or with its own error, so that no row hides another.

>>> path = getfixture("tmp_path") / "quotes.csv"
>>> _ = path.write_text(
...     "Quotes\\nDate;Bid;Bid Size;Class\\n04.02.2020;21,50 €;1.000;LC2\\n05.02.2020;n/a;;2\\n",
...     encoding="cp1252",
... )
>>> columns = [
...     Column("date", "date", required=True),
...     Column("bid", "number"),
...     Column("bid_size", "number"),
...     Column("liquidity_class", "word", choices=("1", "2", "3"), aliases=("class",)),
... ]
>>> with open_table(path, columns) as table:
...     for row in table:
...         print(row.line, row.error.message if row.error else row.values)
3 {'date': '2020-02-04', 'bid': '21.50 EUR', 'bid_size': '1000', 'liquidity_class': '2'}
4 bid must be a number (got n/a)

A fault of the whole file raises `InputError`. Print `table.warnings` after the last row.

Under the rows lies `open_records`: cells with line numbers, and no idea of a header.
"""

from fwbrules.tables.opening import OpenFile, open_records
from fwbrules.tables.options import Column, Kind, TableOptions, name_key
from fwbrules.tables.records import Record
from fwbrules.tables.table import Row, Table, open_table

__all__ = [
    "Column",
    "Kind",
    "OpenFile",
    "Record",
    "Row",
    "Table",
    "TableOptions",
    "name_key",
    "open_records",
    "open_table",
]
