"""What the commands share that read an instrument file: the file, its closes, and its day."""

from dataclasses import replace
from datetime import date
from typing import Annotated

import typer

from fwbrules.cli.options import complete_book
from fwbrules.cli.run import Run
from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.instruments import Instruments
from fwbrules.tables import TableOptions, name_key
from fwbrules.values.dates import named_date
from fwbrules.xetra import require_book
from fwbrules.xetra.instruments import read_instruments
from fwbrules.xetra.instruments.limits import PRICE
from fwbrules.xetra.instruments.reading import Closes, read_closes

File = Annotated[
    str, typer.Argument(metavar="FILE", help="The instrument file; - is standard input.")
]
ClosesFile = Annotated[
    str | None,
    typer.Option("--closes", metavar="FILE", help="Reference prices: the columns isin and close."),
]
InstrumentsFile = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="An instrument file that fills in each isin's inputs."),
]
BookOption = Annotated[
    str,
    typer.Option(
        "--book", metavar="BOOK", help="The book whose rules apply.", autocompletion=complete_book
    ),
]


def read_files(
    run: Run,
    file: str,
    closes: str | None,
    book: Book,
    options: TableOptions,
) -> tuple[Instruments, Closes]:
    """The instrument file and its closes. What is amiss with either is said at once."""
    own = dict(options.columns)
    close = next((own.pop(ours) for ours in options.columns if name_key(ours) == "close"), None)
    if close and closes is None:
        own[PRICE] = close
    instruments = read_instruments(file, book=book, options=replace(options, columns=own))
    for ours in own:
        if name_key(ours) not in map(name_key, instruments.columns):
            message = f"--column names {excerpt(ours)}, which is not read from this kind of file"
            raise InputError(message, instruments.file)
    prices = Closes({})
    if closes is not None:
        require_book(book, "--closes", [PRICE])
        theirs = TableOptions(columns={"close": close} if close else {}, fallback=options)
        prices = read_closes(closes, book.inputs[PRICE], instruments, theirs)
    run.warn(*instruments.warnings, *prices.warnings)
    for error in prices.errors:
        run.remark(f"error: {error}")
    return instruments, prices


def read_beside(run: Run, file: str, book: Book, options: TableOptions) -> Instruments:
    """The file of `--instruments`, for which the main file's `options` settle only what is open."""
    instruments = read_instruments(file, book=book, options=TableOptions(fallback=options))
    run.warn(*instruments.warnings)
    return instruments


def given_day(on: str | None, book: Book) -> date | None:
    return None if on is None else named_date("--on", on, book.timezone)
