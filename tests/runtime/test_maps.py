"""The parallel map gives what a plain loop gives."""

import io
import os
import signal
import sys
import time
import warnings

import pytest
from flint import arb, ctx

from exactboot.exact import ExactbootWarning, InputError, NoResultError
from exactboot.runtime import cache, cached_map, execution, parallel_map, progress
from exactboot.runtime.placement import MAX_WORKERS, current_placement
from tests.runtime.processes import output_of, wait_until

either_place = pytest.mark.parametrize("workers", [1, 2])


def mapped(function, items, workers=2, **options):
    with execution(workers=workers):
        return list(parallel_map(function, items, **options))


def test_results_keep_their_order_when_the_first_finishes_last(tmp_path):
    def square(n):
        if n == 0:
            wait_until((tmp_path / "3").exists)
        (tmp_path / str(n)).touch()
        return n * n

    assert mapped(square, range(4)) == [0, 1, 4, 9]


def test_a_result_arrives_before_the_map_ends(tmp_path):
    def after_the_first_was_seen(n):
        wait_until(lambda: n == 0 or (tmp_path / "seen").exists())
        return n

    with execution(workers=2):
        results = parallel_map(after_the_first_was_seen, range(3))
        assert next(results) == 0
        (tmp_path / "seen").touch()
        assert list(results) == [1, 2]


def test_workers_are_kept_between_maps():
    seen = {pid for _ in range(4) for pid in mapped(lambda _: os.getpid(), range(4))}
    assert len(seen) <= 2
    assert os.getpid() not in seen


@pytest.mark.parametrize(("workers", "items"), [(1, [0, 1]), (2, [0]), (2, [])])
def test_one_worker_or_one_item_stays_in_this_process(workers, items):
    assert mapped(lambda _: os.getpid(), items, workers) == [os.getpid()] * len(items)


def test_workers_are_fresh_interpreters_with_one_blas_thread(monkeypatch):
    monkeypatch.setattr(sys, "inherited_by_a_fork", True, raising=False)

    def look(_):
        return hasattr(sys, "inherited_by_a_fork"), os.environ["OPENBLAS_NUM_THREADS"]

    assert mapped(look, range(2)) == [(False, "1")] * 2


def test_a_worker_maps_serially_and_leaves_the_cache_alone(empty_cache):
    cache.store("s", "known", b"data")

    def nested(_):
        os.environ["EXACTBOOT_CACHE"] = str(empty_cache)
        cache.store("s", "new", b"data")
        return mapped(lambda _: os.getpid(), range(2)) == [os.getpid()] * 2, cache.load("s", "known")

    assert mapped(nested, range(2)) == [(True, None)] * 2
    assert cache.load("s", "new") is None


@either_place
def test_the_callers_precision_neither_leaks_in_nor_changes(workers):
    def meddle(_):
        found, ctx.prec = ctx.prec, 999
        return found

    with ctx.workprec(200):
        assert mapped(meddle, range(4), workers) == [53] * 4
        assert ctx.prec == 200


def test_a_function_that_travels_with_its_globals_sets_the_real_precision():
    def accuracy(bits):
        with ctx.workprec(bits):
            return arb.pi().rel_accuracy_bits()

    assert mapped(accuracy, [200, 300]) == pytest.approx([200, 300], abs=2)


@either_place
def test_warnings_reach_the_caller(workers):
    with pytest.warns(ExactbootWarning) as caught:
        mapped(lambda n: warnings.warn(f"item {n}", ExactbootWarning, stacklevel=1), range(2), workers)
    assert [str(warning.message) for warning in caught] == ["item 0", "item 1"]


@either_place
def test_the_error_is_that_of_the_first_item_to_fail_in_order(workers):
    def refuse(n):
        time.sleep(0.2 * (n == 0))
        raise InputError(f"item {n}")

    with pytest.raises(InputError, match=r"^item 0$"):
        mapped(refuse, range(2), workers)


def test_a_bug_in_a_worker_comes_with_its_traceback():
    with pytest.raises(ZeroDivisionError) as caught:
        mapped(lambda n: 1 / n, [1, 0])
    assert "in <lambda>" in caught.value.__notes__[0]


def test_what_cannot_travel_is_named():
    with pytest.raises(InputError, match="cannot pass this work"):
        mapped(str, [arb(1), arb(2)])
    with pytest.raises(InputError, match="cannot pass this work"):
        mapped(lambda n: arb(n), [1, 2])


def test_a_worker_that_dies_once_is_replaced(tmp_path):
    def die_once(n):
        if n == 2 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return n

    assert mapped(die_once, range(5)) == list(range(5))
    assert (tmp_path / "died").exists()


@pytest.mark.slow
def test_workers_that_always_die_are_reported():
    with pytest.raises(NoResultError, match="keep dying"):
        mapped(lambda _: os.kill(os.getpid(), signal.SIGKILL), range(2))


@pytest.mark.slow
def test_a_map_survives_the_failure_of_one_begun_inside_its_loop(tmp_path):
    def slow(n):
        time.sleep(0.1 * n)
        return n

    with execution(workers=2):
        outer = parallel_map(slow, range(4))
        assert next(outer) == 0
        with pytest.raises(ZeroDivisionError):
            list(parallel_map(lambda n: time.sleep(1000 * n) or 1 / n, [0, 1]))
        assert list(outer) == [1, 2, 3]


def test_an_unguarded_script_may_define_its_own_classes(tmp_path):
    (tmp_path / "script.py").write_text(
        "import multiprocessing, os\n"
        "from dataclasses import dataclass\n"
        "from exactboot.runtime import execution, parallel_map\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print('started')\n"
        "@dataclass(frozen=True)\n"
        "class Mine:\n"
        "    n: int\n"
        "def step(mine):\n"
        "    return Mine(mine.n + (os.getpid() != parent))\n"
        "parent = os.getpid()\n"
        "with execution(workers=2):\n"
        "    print(list(parallel_map(step, [Mine(1), Mine(2)])) == [Mine(2), Mine(3)])\n"
    )
    assert output_of(tmp_path / "script.py") == ("started\nTrue\n", "")


@pytest.mark.slow
def test_a_notebook_may_define_its_own_functions(tmp_path):
    import nbclient
    import nbformat

    sources = [
        "import os\nfrom exactboot.runtime import execution, parallel_map\nkernel = os.getpid()",
        "def elsewhere(n):\n    return n, os.getpid() != kernel",
        "with execution(workers=2):\n    print(list(parallel_map(elsewhere, [1, 2], label='work')))",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    nbclient.NotebookClient(notebook, timeout=300).execute(cwd=str(tmp_path))
    assert "".join(output.text for output in notebook.cells[-1].outputs) == "[(1, True), (2, True)]\n"


def test_execution_nests_and_restores():
    with execution(workers=3):
        with execution():
            assert current_placement().workers == 3
        with execution(workers=1):
            assert current_placement().workers == 1
        assert current_placement().workers == 3
    assert current_placement().workers is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        *(({"workers": count}, "integer from 1") for count in (0, -1, MAX_WORKERS + 1, 1.5, "2", True)),
        ({"workers": 2, "scheduler": "inproc://here"}, "not both"),
        ({"scheduler": "inproc://here"}, "separate processes"),
        ({"scheduler": ""}, "must be an address"),
    ],
)
def test_bad_placements_are_refused(options, cause):
    with pytest.raises(InputError, match=cause), execution(**options):
        pass


def test_cached_map_computes_each_missing_key_once(empty_cache):
    calls = []

    def encode(word):
        calls.append(word)
        return word.encode()

    with execution(workers=1):
        assert cached_map("s", encode, ["a", "", "a"], ["ka", "k", "ka"]) == [b"a", b"", b"a"]
        assert cached_map("s", encode, ["c", "a", ""], ["kc", "ka", "k"]) == [b"c", b"a", b""]
    assert calls == ["a", "", "c"]


def test_cached_map_stores_a_result_that_overtakes_a_failure(empty_cache):
    def first_fails_late(n):
        if n == 0:
            wait_until(lambda: list(empty_cache.glob("s/*.entry")))
            raise NoResultError("late")
        return b"kept"

    with execution(workers=2), pytest.raises(NoResultError):
        cached_map("s", first_fails_late, [0, 1], ["k0", "k1"])
    assert [cache.load("s", key) for key in ("k0", "k1")] == [None, b"kept"]


def test_a_log_gets_lines_of_progress_from_the_outermost_map_only(capsys, monkeypatch):
    mapped(abs, range(2), 1, label="quick")
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0)
    mapped(lambda _: mapped(abs, range(3), 1, label="inner"), range(2), 1, label="outer")
    out, err = capsys.readouterr()
    assert (out, [line.split(" after")[0] for line in err.splitlines()]) == ("", ["outer: 1/2", "outer: 2/2"])


def test_a_terminal_gets_a_bar(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    mapped(abs, range(3), 1, label="[tables]")
    assert "[tables]" in terminal.getvalue()
    assert "3/3" in terminal.getvalue()
