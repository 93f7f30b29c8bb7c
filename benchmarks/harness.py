"""Timing that the benchmarks share. Contenders take turns, so that they meet the same noise."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent


def best_seconds(*jobs: Callable[[], object], rounds: int = 15) -> list[float]:
    """The best time of each job."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for position, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


class Process(NamedTuple):
    seconds: float
    mebibytes: float
    """Peak resident memory."""


def run_python(arguments: Sequence[object], statuses: Sequence[int] = (0,)) -> Process:
    """Run a new Python process from the project's root, discarding what it prints."""
    start = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in statuses:
        raise subprocess.CalledProcessError(child.returncode, command)
    per_mebibyte = 2**20 if sys.platform == "darwin" else 2**10
    return Process(time.perf_counter() - start, usage.ru_maxrss / per_mebibyte)


def duration(seconds: float) -> str:
    unit, scale = ("µs", 1e6) if seconds < 1e-3 else ("ms", 1e3) if seconds < 1 else ("s", 1)
    return f"{seconds * scale:.3g} {unit}"


def compare(
    what: str, ours: float, baseline: str, theirs: float, most: float | None = None
) -> None:
    """Print a time beside its baseline, and whether it is within `most` times that."""
    ratio = ours / theirs
    target = "" if most is None else f" (target {most}: {'met' if ratio <= most else 'MISSED'})"
    print(f"  {what}: {duration(ours)}; {baseline} {duration(theirs)}; {ratio:.2f} times{target}")
