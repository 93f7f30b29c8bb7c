"""The work splits by day, and any executor gives the single process's result."""

import multiprocessing
import socket
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import polars as pl
import pytest

from fwbrules import InputError, frames

STRAY = "08:00,B,21.20,349,21.60,349"


def test_threads_agree_and_progress_counts_the_days(month, month_rows):
    steps = []
    with ThreadPoolExecutor(3) as threads:
        result = frames.measure(
            **month, executor=threads, progress=lambda *step: steps.append(step)
        )
    assert result.frame("day").equals(month_rows)
    assert steps == [(done, 23) for done in range(24)]


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_processes_forked_after_polars_has_run_agree(month, month_rows, write_logs):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as processes:
        result = frames.measure(**month, until="2021-03-01", executor=processes)
        with pytest.raises(InputError, match=r"quotes\.csv:2: isin B"):
            frames.measure(**write_logs(STRAY), executor=processes)
    assert result.frame("day").equals(month_rows.filter(pl.col("date").dt.day() == 1))


def test_a_dask_cluster_agrees(run, month, month_quotes, write_logs, tmp_path):
    distributed = pytest.importorskip("distributed")
    quotes = month_quotes.with_columns(
        pl.col("time").str.to_datetime(), pl.col("bid", "ask", "^.*_size$").cast(pl.Float64)
    )
    quotes.write_parquet(tmp_path / "quotes.parquet")
    options = ("--by", "day", "--format", "csv")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        address = ("--scheduler", cluster.scheduler_address)
        shared = run({**month, "quotes": tmp_path / "quotes.parquet"}, *options, *address)
        refused = run(write_logs(STRAY), *address)
    assert shared[:2] == run(month, *options)[:2]
    assert refused.code == 2
    assert "quotes.csv:2: isin B is not among the instruments" in refused.err


def test_a_scheduler_that_does_not_answer_is_bad_input(run, write_logs, monkeypatch):
    distributed = pytest.importorskip("distributed")
    patient = distributed.Client
    monkeypatch.setattr(
        distributed, "Client", lambda at, **how: patient(at, **how | {"timeout": 0.2})
    )
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        result = run(write_logs(STRAY), "--scheduler", address)
    assert result.code == 2
    assert f"no Dask scheduler answers at {address}" in result.err


@pytest.mark.parametrize(
    ("workers", "words"), [(0, "has no worker"), (1, "a worker with fwbrules")]
)
def test_a_cluster_without_a_worker_of_this_version_is_refused(
    run, write_logs, monkeypatch, workers, words
):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("fwbrules.cli.xetra.measure_options._CONNECT_SECONDS", 2)
    monkeypatch.setattr("fwbrules.cli.xetra.measure_options.__version__", "9.9.9")
    with distributed.LocalCluster(
        n_workers=workers,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
    ) as cluster:
        result = run(write_logs(STRAY), "--scheduler", cluster.scheduler_address)
    assert result.code == 2
    assert words in result.err
