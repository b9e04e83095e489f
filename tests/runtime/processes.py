"""Helpers for tests that start, watch and end real processes."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

PATIENCE_SECONDS = 600


def wait_until(condition, seconds=PATIENCE_SECONDS):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the awaited condition did not come about"
        time.sleep(0.02)


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def entries(cache_folder):
    return sorted(cache_folder.glob("*/*.entry"))


@contextmanager
def python(*arguments, folder=None, log=subprocess.PIPE, **variables):
    """Run Python in a process group of its own, and leave nothing of it behind."""
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=log, stderr=log, text=True, start_new_session=True
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    for child in psutil.Process(process.pid).children(recursive=True):
                        child.kill()
                process.kill()


def output_of(*arguments, **options):
    with python(*arguments, **options) as process:
        out, err = process.communicate(timeout=PATIENCE_SECONDS)
    assert process.returncode == 0, err
    return out, err


@dataclass
class LoopbackCluster:
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]
    worker_caches: list[Path]


@contextmanager
def loopback_cluster(folder, *, workers=2, threads=1):
    """A real Dask scheduler and its workers, each with a working folder and a cache of its own."""
    from distributed import Client

    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    card = folder / "scheduler.json"
    with ExitStack() as stack:
        log = stack.enter_context(open(folder / "dask.log", "w"))
        words = ["-m", "distributed.cli.dask_scheduler", *loopback, "--port", 0, "--scheduler-file", card]
        scheduler = stack.enter_context(python(*words, folder=folder, log=log))
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("\n}"))
        cluster = LoopbackCluster(json.loads(card.read_text())["address"], scheduler, [], [])
        for number in range(workers):
            home = folder / f"worker{number}"
            home.mkdir()
            words = ["-m", "distributed.cli.dask_worker", cluster.address, *loopback, "--no-nanny"]
            words += ["--nthreads", threads, "--local-directory", home]
            worker = python(*words, folder=home, log=log, EXACTBOOT_CACHE=home / "cache")
            cluster.workers.append(stack.enter_context(worker))
            cluster.worker_caches.append(home / "cache")
        with Client(cluster.address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == workers)
        yield cluster
