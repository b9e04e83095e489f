"""Progress on standard error: a bar on a terminal, and an occasional line in a log or a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from exactboot.runtime.placement import in_worker

SECONDS_BETWEEN_LINES = 30.0

_labels_shown: list[str] = []


@contextmanager
def progress(label: str | None, total: int) -> Iterator[Callable[[], None]]:
    """Give a function to call after each of `total` steps. Of nested reports only the outermost shows."""
    if label is None or total == 0 or in_worker() or _labels_shown:
        yield lambda: None
        return
    _labels_shown.append(label)
    try:
        with (_bar if sys.stderr.isatty() else _lines)(label, total) as advance:
            yield advance
    finally:
        _labels_shown.pop()


@contextmanager
def _bar(label: str, total: int) -> Iterator[Callable[[], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    with Progress(
        *columns,
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    ) as bar:
        task = bar.add_task(label, total=total)
        yield lambda: bar.advance(task)


@contextmanager
def _lines(label: str, total: int) -> Iterator[Callable[[], None]]:
    done = 0
    start = last_line = time.monotonic()

    def advance() -> None:
        nonlocal done, last_line
        done += 1
        now = time.monotonic()
        if now - last_line >= SECONDS_BETWEEN_LINES:
            last_line = now
            print(f"{label}: {done}/{total} after {now - start:.0f} s", file=sys.stderr, flush=True)

    yield advance
