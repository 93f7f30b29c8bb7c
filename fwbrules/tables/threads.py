"""Work on threads or futures, a bounded amount at once. Results come back in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")
Results = Generator[Done, None, None]

_THREADS = 2  # while one job is in Python, Polars can work on the other; more only cost memory
_MOST_BYTES_WAITING = 256 * 2**20


def on_threads(work: Callable[[Job], Done], jobs: Iterable[Job]) -> Results[Done]:
    with ThreadPoolExecutor(_THREADS) as threads:
        yield from in_turn(((threads.submit(work, job), 0) for job in jobs), _THREADS + 1)


def in_turn(submitted: Iterable[tuple[Future[Done], int]], most: int) -> Results[Done]:
    """Each future comes with the bytes that its job carries. No more than `most` wait at once."""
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
