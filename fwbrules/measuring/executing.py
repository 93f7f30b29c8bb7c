"""The days' jobs on a caller's executor, such as a pool of processes or a Dask cluster."""

import multiprocessing
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Executor

from fwbrules.tables.threads import Done, Job, Results, in_turn

_MOST_JOBS_WAITING = 256


def on_executor(
    executor: Executor, work: Callable[[Job], Done], jobs: Iterable[tuple[Job, int]]
) -> Results[Done]:
    """Each job comes with the bytes that it carries."""
    submitted = ((executor.submit(_unforked, work, job), size) for job, size in jobs)
    return in_turn(submitted, _MOST_JOBS_WAITING)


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
