"""Work on threads or on an executor, a bounded amount at once. Results come back in order."""

import multiprocessing
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")
Results = Generator[Done, None, None]

_THREADS = 2  # while one job is in Python, Polars can work on the other; more only cost memory
_MOST_JOBS_WAITING = 256
_MOST_BYTES_WAITING = 256 * 2**20


def on_threads(work: Callable[[Job], Done], jobs: Iterable[Job]) -> Results[Done]:
    with ThreadPoolExecutor(_THREADS) as threads:
        yield from _in_order(((threads.submit(work, job), 0) for job in jobs), _THREADS + 1)


def on_executor(
    executor: Executor, work: Callable[[Job], Done], jobs: Iterable[tuple[Job, int]]
) -> Results[Done]:
    """Each job comes with the bytes that it carries."""
    submitted = ((executor.submit(_unforked, work, job), size) for job, size in jobs)
    return _in_order(submitted, _MOST_JOBS_WAITING)


def _in_order(submitted: Iterable[tuple[Future[Done], int]], most: int) -> Results[Done]:
    waiting: deque[tuple[Future[Done], int]] = deque()
    try:
        for entry in submitted:
            waiting.append(entry)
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


def _unforked(work: Callable[[Job], Done], job: Job) -> Done:
    if type(multiprocessing.current_process()).__name__ != "ForkProcess":
        return work(job)
    # A forked process lacks the threads of its parent's Polars, and would wait for them for ever.
    serve = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import _serve; _serve()"
    command, order = [sys.executable, "-c", serve], pickle.dumps((work, job))
    child = subprocess.run(command, input=order, stdout=subprocess.PIPE, check=True)
    result: Done | Exception = pickle.loads(child.stdout)
    if isinstance(result, Exception):
        raise result
    return result


def _serve() -> None:
    work, job = pickle.load(sys.stdin.buffer)
    try:
        pickle.dump(work(job), sys.stdout.buffer)
    except Exception as error:
        pickle.dump(error, sys.stdout.buffer)
