"""The inputs of every command that measures quote logs."""

import pkgutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fwbrules.cli import options
from fwbrules.cli.options import Returned, reads_tables
from fwbrules.cli.progress import progress_bar
from fwbrules.cli.run import Form, Run
from fwbrules.cli.xetra.instrument_options import BookOption
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError, excerpt, require_polars
from fwbrules.loading.books import load
from fwbrules.release import __version__
from fwbrules.tables import TableOptions

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from fwbrules.measuring.plan import Request
    from fwbrules.xetra.measurement import Measurement

_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class LogOptions:
    request: "Request"
    book: Book
    files: list[str]
    scheduler: str | None

    @property
    def member(self) -> str | None:
        return self.request.member

    def start(self, form: Form, output: Path | None) -> Run:
        """The record of a run over these logs."""
        run = Run(form, output, self.book, self.request.stance, [*self.files])
        run.warn_of_idle_drafts()
        return run

    def measure(self, run: Run, **further: Any) -> "Measurement":
        """Measure, and print the warnings."""
        measurement = self.under(self.book, **further)
        run.warn(*measurement.warnings)
        last_day = max((month.date for month in measurement.months), default=None)
        run.warn_of_idle_drafts(last_day)
        return measurement

    def under(self, book: Book, **further: Any) -> "Measurement":
        """With a progress bar on a terminal. `further` are fields of the `Request`."""
        from fwbrules.measuring.run import measured
        from fwbrules.xetra.measurement import Measurement

        request = replace(self.request, book=book, **further)
        bar = progress_bar("Reading the logs", "Measuring {} days")
        with _executor(self.scheduler) as executor, bar as progress:
            return measured(request, Measurement, executor, progress)


@contextmanager
def _executor(scheduler: str | None) -> Iterator["Executor | None"]:
    if scheduler is None:
        yield None
        return
    from concurrent.futures import CancelledError

    try:
        from distributed import Client, KilledWorker
    except ImportError:
        how = 'run pip install ".[dask]" in your clone of fwbrules'
        raise InputError(f"--scheduler needs the dask extra: {how}") from None
    connect: Any = Client
    try:
        client = connect(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        message = f"no Dask scheduler answers at {excerpt(scheduler)} ({excerpt(error, 200)})"
        raise InputError(message) from None
    try:
        with client:
            _refuse_unfit_workers(client, scheduler)
            yield client.get_executor(pure=False)
    except (CancelledError, ImportError, KilledWorker, RuntimeError) as error:
        raise InputError(
            f"the cluster could not do the work ({excerpt(error, 300)}); "
            "its machines need this version of fwbrules, with the dask extra"
        ) from None


def _refuse_unfit_workers(client: Any, scheduler: str) -> None:
    """Without a worker the run would wait for ever, and another version could count otherwise."""
    cluster = f"the cluster at {excerpt(scheduler)}"
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
    except TimeoutError:
        raise InputError(f"{cluster} has no worker; start one with: dask worker ADDRESS") from None
    for worker, version in client.run(pkgutil.resolve_name, "fwbrules:__version__").items():
        if version != __version__:
            raise InputError(
                f"{cluster} has a worker with fwbrules {excerpt(version)} ({excerpt(worker)}); "
                f"install {__version__} on all its machines"
            )


def _option(name: str, text: str, metavar: str | None = "FILE") -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="What to measure")


def _log_options(
    quotes: Annotated[
        list[str],
        typer.Argument(
            metavar="QUOTES",
            help="Files or folders with the columns time, isin, bid, bid_size, ask, ask_size.",
        ),
    ],
    instruments: Annotated[
        list[str], _option("--instruments", "Your own list or a T7 file; several are merged.")
    ],
    phases: Annotated[
        list[str] | None, _option("--phases", "When each phase began: time, phase, isin, stressed.")
    ] = None,
    trades: Annotated[
        list[str] | None,
        _option("--trades", "Your trades: time, isin, price, quantity, passive, account."),
    ] = None,
    market: Annotated[
        list[str] | None,
        _option("--market", "All members' passive turnover: date, isin, passive_value."),
    ] = None,
    exclusions: Annotated[
        list[str] | None, _option("--exclusions", "Excused time: from, to, reason, isin.")
    ] = None,
    role: Annotated[
        str | None,
        _option("--role", "Measure every instrument in this role, such as market_maker.", "ROLE"),
    ] = None,
    isins: Annotated[list[str] | None, _option("--isin", "Only this instrument.", "ISIN")] = None,
    member: Annotated[
        str | None, _option("--member", "Your member ID, which picks mandates from T7 files.", "ID")
    ] = None,
    timezone: Annotated[
        list[str] | None,
        _option(
            "--timezone",
            "The zone of times that state none, if it is not the book's. "
            "Write quotes=UTC for one table.",
            "ZONE",
        ),
    ] = None,
    scheduler: Annotated[
        str | None, _option("--scheduler", "Measure the days on this Dask cluster.", "ADDRESS")
    ] = None,
    book: BookOption = "xetra",
    drafts: options.Drafts = None,
    *,
    stance: Stance,
    table_options: TableOptions,
) -> LogOptions:
    require_polars()
    from fwbrules.measuring.plan import Request
    from fwbrules.measuring.reading.times import TIMED_TABLES
    from fwbrules.xetra.instruments.reading import read_needed

    loaded = load(book, extra=drafts or ())
    tables = quotes, instruments, phases, trades, market, exclusions
    files = [file for given in tables for file in given or ()]
    if files.count("-") > 1:
        raise InputError("only one table can come from standard input")
    named = {table: zone for table, _, zone in (each.rpartition("=") for each in timezone or ())}
    zones = {}
    if "" in named:  # a zone without a table's name holds for all that name none
        zones = dict.fromkeys(TIMED_TABLES, named.pop(""))
    request = Request(
        book=loaded,
        quotes=quotes,
        instruments=instruments,
        read_instruments=read_needed,
        phases=phases,
        trades=trades,
        market=market,
        exclusions=exclusions,
        isins=isins or (),
        role=role,
        member=member,
        timezone=zones | named,
        stance=stance,
        options=table_options,
    )
    return LogOptions(request, loaded, files, scheduler)


def reads_logs(command: Callable[..., Returned]) -> Callable[..., Returned]:
    """Give a command `QUOTES`, `--instruments` and their kin, gathered in its parameter `logs`."""
    return reads_tables(options.takes_stance(options.gathering(command, "logs", _log_options)))
