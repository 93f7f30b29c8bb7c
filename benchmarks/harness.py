"""Timing that the benchmarks share. Contenders take turns, so that they meet the same noise."""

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


# A process inherits its parent's peak memory, so a small one stands between.
_LAUNCHER = """
import os, sys, time
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
start = time.perf_counter()
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss)
"""


def run_python(arguments: Sequence[object], statuses: Sequence[int] = (0,)) -> Process:
    """Run a new Python process from the project's root, discarding what it prints."""
    command = [sys.executable, *map(str, arguments)]
    launcher = [sys.executable, "-c", _LAUNCHER, *command]
    run = subprocess.run(launcher, cwd=ROOT, capture_output=True, text=True, check=True)
    status, seconds, peak = map(float, run.stdout.split())
    if status not in statuses:
        sys.exit(f"{command} ended with {status:.0f}:\n{run.stderr}")
    return Process(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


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
