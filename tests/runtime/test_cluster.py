"""Maps on a real Dask scheduler, whose workers share no disk with the caller."""

import os
import socket
import time
from importlib import import_module

import pytest
from flint import arb, ctx

from exactboot.exact import ExactbootWarning, InputError, NoResultError
from exactboot.runtime import cache, cached_map, cluster, execution, parallel_map
from tests.runtime.processes import entries, loopback_cluster, output_of


@pytest.mark.slow
def test_the_result_is_the_local_one_though_a_worker_is_killed_midway(tmp_path, empty_cache, monkeypatch):
    def pi(bits):
        # Two threads of one worker would overwrite each other's precision during this pause.
        with ctx.workprec(bits):
            time.sleep(0.03)
            cache.store("from-a-worker", "key", b"")
            return os.getpid(), arb.pi().str(radius=True).encode()

    precisions = range(100, 500, 10)
    with loopback_cluster(tmp_path, threads=2) as dask, execution(scheduler=dask.address):
        results = []
        for result in parallel_map(pi, precisions):
            results.append(result)
            if len(results) == 5:
                next(worker for worker in dask.workers if worker.pid == result[0]).kill()
        keys = [str(bits) for bits in precisions[:4]]
        stored = cached_map("s", lambda bits: pi(bits)[1], precisions[:4], keys)

        assert sorted(worker.poll() is None for worker in dask.workers) == [False, True]
        assert {pid for pid, _ in results} == {worker.pid for worker in dask.workers}
        assert len(entries(empty_cache)) == 4
        assert not any(folder.exists() for folder in dask.worker_caches)

        (tmp_path / "only_here.py").write_text("def same(n): return n")
        monkeypatch.syspath_prepend(tmp_path)
        with pytest.raises(InputError, match="a worker cannot import"):
            list(parallel_map(import_module("only_here").same, [1, 2]))
        monkeypatch.setattr(cluster, "__version__", "0.0.1")
        with pytest.raises(InputError, match=r"but this run has 0\.0\.1"):
            list(parallel_map(abs, [1, 2]))

    local = [pi(bits)[1] for bits in precisions]
    assert [digits for _, digits in results] == local
    assert stored == local[:4]


@pytest.mark.slow
def test_an_empty_scheduler_is_announced_and_a_lost_one_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    with (
        loopback_cluster(tmp_path, workers=0) as dask,
        pytest.warns(ExactbootWarning, match="no workers yet"),
        pytest.raises(NoResultError, match="lost the connection"),
        execution(scheduler=dask.address),
    ):
        dask.scheduler.kill()
        list(parallel_map(abs, [1, 2]))


@pytest.mark.slow
def test_a_scheduler_lost_midway_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    with loopback_cluster(tmp_path, workers=1) as dask, execution(scheduler=dask.address):
        results = parallel_map(lambda n: time.sleep(0.2) or n, range(100))
        assert next(results) == 0
        dask.scheduler.kill()
        with pytest.raises(NoResultError, match="lost the connection"):
            list(results)


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed_port:
        closed_port.bind(("127.0.0.1", 0))
        port = closed_port.getsockname()[1]
        for address in f"tcp://127.0.0.1:{port}", f"nonsense://127.0.0.1:{port}", "tcp://127.0.0.1:port":
            with pytest.raises(InputError, match="cannot reach"), execution(scheduler=address):
                pass


def test_without_dask_the_error_says_what_to_install():
    out, _ = output_of(
        "-c",
        "import sys; sys.modules['distributed'] = None\n"
        "from exactboot import InputError; from exactboot.runtime import execution\n"
        "try: execution(scheduler='tcp://127.0.0.1:0').__enter__()\n"
        "except InputError as error: print(error)",
    )
    assert "install the package `distributed`" in out
