"""Local worker processes. They are fresh interpreters, and are kept between maps because they memoise."""

import atexit
import os
import signal
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, as_completed
from contextlib import contextmanager

from loky import ProcessPoolExecutor
from loky.process_executor import ShutdownExecutorError

from exactboot import __version__
from exactboot.exact import NoResultError
from exactboot.runtime.tasks import run_packed

_ATTEMPTS = 2
_PARENT_POLL_SECONDS = 0.2
_BLAS_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# loky would take a worker's memoised tables for a leak, and restart it.
_ENVIRONMENT = dict.fromkeys(_BLAS_THREADS, "1") | {"LOKY_MAX_MEMORY_LEAK_SIZE": str(2**50)}


class _Pool(threading.local):
    """The workers of one calling thread."""

    executor: ProcessPoolExecutor | None = None
    size = 0

    def with_size(self, size: int) -> ProcessPoolExecutor:
        if self.executor is None or self.size != size:
            self.stop()
            self.size = size
            self.executor = ProcessPoolExecutor(
                size, initializer=_start_worker, initargs=(os.getpid(),), env=_ENVIRONMENT
            )
        return self.executor

    def stop(self) -> None:
        executor, self.executor = self.executor, None
        if executor is not None:
            executor.shutdown(kill_workers=True)


_pool = _Pool()


@atexit.register  # loky prints a traceback if its executor outlives its modules
def stop_workers() -> None:
    """End this thread's workers now, whatever they are doing."""
    _pool.stop()


def run_on_pool(function: bytes, items: Sequence[bytes], workers: int) -> Generator[tuple[int, bytes]]:
    """Yield (index, packed outcome) as tasks finish. If a worker dies, new workers get one more try."""
    remaining = dict(enumerate(items))
    deaths = 0
    try:
        while remaining:
            executor = _pool.with_size(workers)
            try:
                with _interrupts_held():
                    futures: dict[Future[bytes], int] = {
                        executor.submit(run_packed, __version__, function, item): index
                        for index, item in remaining.items()
                    }
                for future in as_completed(futures):
                    index, outcome = futures.pop(future), future.result()
                    del remaining[index]
                    yield index, outcome
            except ShutdownExecutorError:
                continue  # a map that the caller began meanwhile has replaced the pool
            except BrokenExecutor as error:
                stop_workers()
                deaths += 1
                if deaths == _ATTEMPTS:
                    raise NoResultError(
                        "worker processes keep dying, perhaps for lack of memory: try fewer workers"
                    ) from error
    finally:
        if remaining:
            stop_workers()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers inherit this signal mask, so Ctrl-C cannot make one print a traceback while it starts."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends the workers
    threading.Thread(target=_exit_when_orphaned, args=(parent,), daemon=True).start()


def _exit_when_orphaned(parent: int) -> None:
    # Only POSIX gives an orphan a new parent.
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(_PARENT_POLL_SECONDS)
    os._exit(1)
