"""A real bound, with its spectrum and tables, writes one certificate wherever and however it runs."""

import json
import os
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor

import mpmath
import psutil
import pytest
from flint import ctx

import exactboot as eb
from exactboot.exact import precision
from tests.runtime.processes import is_running, loopback_cluster, output_of, python, wait_until

pytestmark = pytest.mark.slow

PROBLEM = ["--functionals", "I2; I4; Bt(5)", "--max-spin", "8"]
BOUND = ["bound", "--g", "0.05", *PROBLEM, "--certificate"]
# A background job starts with Ctrl-C ignored.
FOREGROUND = """
import signal, sys
from exactboot.cli.app import main
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main())
"""


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    """The certificate from one process and an empty cache."""
    folder = tmp_path_factory.mktemp("reference")
    output_of("-m", "exactboot", *BOUND, "c.json", "--workers", 1, folder=folder, EXACTBOOT_CACHE=folder / "cache")
    return (folder / "c.json").read_text()


@pytest.fixture
def certificate(cli, tmp_path, empty_cache):
    def run(*options):
        result = cli(*BOUND, tmp_path / "c.json", *options)
        assert result.code == 0, result.err
        return (tmp_path / "c.json").read_text(), result.err

    return run


def stamps(cache_folder, section="*"):
    return {path: path.stat().st_mtime_ns for path in cache_folder.glob(f"{section}/*.entry")}


def test_two_runs_share_a_cache_which_then_serves_warm_and_damaged(reference, certificate, empty_cache, tmp_path):
    with python("-m", "exactboot", *BOUND, tmp_path / "other.json", "--workers", 2) as other:
        assert certificate("--workers", 2)[0] == reference
        assert "warning" not in other.communicate()[1]
    assert (tmp_path / "other.json").read_text() == reference

    cold = stamps(empty_cache)
    assert certificate("--workers", 1)[0] == reference
    assert stamps(empty_cache) == cold

    for section in "panels", "qsc":
        for entry in sorted(stamps(empty_cache, section))[:2]:
            entry.write_bytes(entry.read_bytes()[:-7])
    text, messages = certificate("--workers", 1)
    assert text == reference
    assert messages.count("damaged") == 4


def test_an_unusable_cache_and_the_callers_precision_change_nothing(reference, empty_cache):
    empty_cache.write_text("a file where the folder should be")
    with precision(11, series_terms=2), mpmath.workdps(2):
        with pytest.warns(eb.ExactbootWarning, match="cannot write to the cache"):
            result = eb.bound(g="0.05", functionals=PROBLEM[1], max_spin=8, workers=1)
        assert (ctx.prec, ctx.cap, mpmath.mp.dps) == (11, 2, 2)
    assert result.certificate.to_json() == json.loads(reference)
    assert pickle.loads(pickle.dumps(result)) == result


def test_on_dask_with_a_worker_killed_midway(reference, certificate, cli, empty_cache, tmp_path):
    with loopback_cluster(tmp_path) as dask, ThreadPoolExecutor(1) as thread:

        def kill_a_worker():
            wait_until(lambda: stamps(empty_cache, "panels"))
            dask.workers[0].kill()
            return len(stamps(empty_cache, "panels"))

        finished_at_the_kill = thread.submit(kill_a_worker)
        assert certificate("--scheduler", dask.address)[0] == reference
        assert finished_at_the_kill.result() < len(stamps(empty_cache, "panels"))
        scan = cli("scan", "g", "0.04,0.05", *PROBLEM, "--scheduler", dask.address, "--json").json
        assert not any(folder.exists() for folder in dask.worker_caches)
    expected = float(json.loads(reference)["upper"]["value"])
    assert float(scan["points"][1]["upper"]) == pytest.approx(expected, abs=1e-8)


def test_a_run_that_is_interrupted_three_times_keeps_its_work(reference, certificate, empty_cache, tmp_path):
    steps = [
        (os.killpg, signal.SIGINT, "qsc"),
        (os.kill, signal.SIGTERM, "panels"),
        (os.kill, signal.SIGKILL, "panels"),
    ]
    kept = {}
    for send, number, section in steps:
        count = len(stamps(empty_cache, section))
        with python("-c", FOREGROUND, *BOUND, tmp_path / "c.json", "--workers", 2) as run:
            wait_until(lambda section=section, count=count: len(stamps(empty_cache, section)) > count)
            children = psutil.Process(run.pid).children(recursive=True)
            send(run.pid, number)
            assert run.wait(60) == (-9 if number == signal.SIGKILL else 128 + number)
            wait_until(lambda children=children: not any(map(is_running, children)), 60)
            assert "Traceback" not in run.communicate()[1]
        assert len(children) >= 2
        assert not (tmp_path / "c.json").exists()
        kept = stamps(empty_cache) | kept
    assert certificate("--workers", 2)[0] == reference
    assert kept.items() < stamps(empty_cache).items()


def test_an_unwritable_output_is_refused_before_any_work(cli, empty_cache, tmp_path):
    result = cli(*BOUND, tmp_path / "absent" / "c.json")
    assert (result.code, empty_cache.exists()) == (2, False)
