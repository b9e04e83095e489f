"""Progress on standard error: a bar on a terminal, and an occasional line in a log or a notebook."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from exactboot.runtime.tasks import in_worker

SECONDS_BETWEEN_LINES = 30.0

_showing = threading.Lock()


@contextmanager
def progress(label: str | None, total: int) -> Iterator[Callable[[], None]]:
    """Give a function to call after each of `total` steps. Of nested reports only the outermost shows."""
    if label is None or total == 0 or in_worker() or not _showing.acquire(blocking=False):
        yield lambda: None
        return
    try:
        with (_as_bar if sys.stderr.isatty() else _as_lines)(label, total) as advance:
            yield advance
    finally:
        _showing.release()


@contextmanager
def _as_bar(label: str, total: int) -> Iterator[Callable[[], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(label, total=total)
    with bar:
        yield lambda: bar.advance(task)


@contextmanager
def _as_lines(label: str, total: int) -> Iterator[Callable[[], None]]:
    start, last_line, done = time.monotonic(), 0.0, 0

    def advance() -> None:
        nonlocal last_line, done
        done += 1
        if (elapsed := time.monotonic() - start) - last_line >= SECONDS_BETWEEN_LINES:
            last_line = elapsed
            print(f"{label}: {done}/{total} after {elapsed:.0f} s", file=sys.stderr, flush=True)

    yield advance
