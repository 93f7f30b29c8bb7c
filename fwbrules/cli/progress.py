"""A bar that shows how far a long job has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(preparing: str, working: str) -> Iterator[Callable[[int, int], None] | None]:
    """A function to be told how many parts are done, and of how many; None off a terminal.

    The bar reads `preparing` until it is first told, then `working` with the number for `{}`.
    """
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(preparing, total=None)
        yield lambda done, total: bar.update(
            task, description=working.format(total), completed=done, total=total
        )
