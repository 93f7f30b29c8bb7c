"""Running the days' jobs, here or on an executor. Results come back in the order of the days."""

import multiprocessing
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor

from fwbrules.errors import Error
from fwbrules.xetra.measurement.day.job import DayJob, StrayQuote
from fwbrules.xetra.measurement.day.outcomes import DayResult, measure_day
from fwbrules.xetra.measurement.reading.logs import Carried

_DAYS_AT_ONCE = 2
_MOST_JOBS_WAITING = 256
_MOST_BYTES_WAITING = 256 * 2**20


def results(jobs: Iterable[DayJob], executor: Executor | None) -> Generator[DayResult, None, None]:
    if executor is not None:
        yield from _in_order(executor, _work, map(DayJob.portable, jobs), _MOST_JOBS_WAITING)
        return
    # While one day is in Python, Polars can work on the other. More would only cost memory.
    with ThreadPoolExecutor(_DAYS_AT_ONCE) as threads:
        yield from _in_order(threads, measure_day, jobs, _DAYS_AT_ONCE + 1)


def _in_order(
    executor: Executor, work: Callable[[DayJob], DayResult], jobs: Iterable[DayJob], most: int
) -> Iterator[DayResult]:
    waiting: deque[tuple[Future[DayResult], int]] = deque()
    try:
        for job in jobs:
            waiting.append((executor.submit(work, job), _carried_bytes(job)))
            while waiting and (
                len(waiting) >= most
                or sum(size for _, size in waiting) > _MOST_BYTES_WAITING
                or waiting[0][0].done()
            ):
                yield waiting.popleft()[0].result()
        while waiting:
            yield waiting.popleft()[0].result()
    finally:
        for future, _ in waiting:
            future.cancel()


def _carried_bytes(job: DayJob) -> int:
    pieces = (*job.quotes, *(job.phases or ()), *(job.trades or ()))
    return sum(len(block) for p in pieces if isinstance(p, Carried) for block in p.blocks)


def _work(job: DayJob) -> DayResult:
    if type(multiprocessing.current_process()).__name__ != "ForkProcess":
        return measure_day(job)
    # A forked process lacks the threads of its parent's Polars, and would wait for them for ever.
    serve = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import _serve; _serve()"
    child = subprocess.run(
        [sys.executable, "-c", serve], input=pickle.dumps(job), stdout=subprocess.PIPE, check=True
    )
    result: DayResult | Exception = pickle.loads(child.stdout)
    if isinstance(result, Exception):
        raise result
    return result


def _serve() -> None:
    try:
        pickle.dump(measure_day(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    except (Error, StrayQuote) as error:
        pickle.dump(error, sys.stdout.buffer)
