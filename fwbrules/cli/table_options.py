"""The options of every command that reads a table."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any

import typer

from fwbrules.cli.options import Returned, gathering, pairs
from fwbrules.cli.results import remark
from fwbrules.tables import TableOptions


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading tables")


def _table_options(
    decimal: Annotated[
        str | None, _option("--decimal", "point|comma", "The decimal mark, which settles 1.000.")
    ] = None,
    date_order: Annotated[
        str | None, _option("--date-order", "dmy|mdy|ymd", "Settles 03/04/2021.")
    ] = None,
    delimiter: Annotated[
        str | None, _option("--delimiter", "MARK", "comma, semicolon, tab or one character.")
    ] = None,
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", "Such as utf-8, utf-16 or cp1252.")
    ] = None,
    sheet: Annotated[
        str | None, _option("--sheet", "NAME", "The sheet of a workbook, by name or number.")
    ] = None,
    column: Annotated[
        list[str] | None, _option("--column", "OURS=THEIRS", "Read a column under another name.")
    ] = None,
) -> TableOptions:
    columns = pairs(column, "OURS=THEIRS")
    return TableOptions(decimal, date_order, delimiter, encoding, sheet, columns)


def reads_tables(command: Callable[..., Returned]) -> Callable[..., Returned]:
    """Give a command `--decimal` and its kin, gathered in its parameter `table_options`.

    >>> @reads_tables
    ... def count(file: str, *, table_options: TableOptions) -> None:
    ...     print(file, table_options.decimal)
    >>> count(file="quotes.csv", decimal="comma")
    quotes.csv ,
    """
    return gathering(command, "table_options", _table_options)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        remark(f"warning: {warning}")
