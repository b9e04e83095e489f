"""Whatever happens to the cache, it returns what was stored or nothing."""

import errno
import os
import shutil
import tempfile
import warnings
from contextlib import contextmanager
from pathlib import Path

import pytest

from exactboot.exact import ExactbootWarning, InputError
from exactboot.runtime import cache, cached_map, check_writable, execution
from tests.runtime.processes import entries, output_of, python

pytestmark = [pytest.mark.usefixtures("empty_cache"), pytest.mark.filterwarnings("error")]

SAMPLE = Path(__file__).parents[1] / "samples" / "cache-entry-1"
DATA = b"two\nlines\0"


def rebuilt(keys=("key",)):
    with execution(workers=1):
        return cached_map("s", lambda _: DATA, keys, keys)


def test_keys_and_sections_are_apart():
    cache.store("s", "key", DATA)
    assert [cache.load(*name) for name in [("s", "key"), ("s", "other"), ("t", "key")]] == [DATA, None, None]


def test_the_format_is_that_of_the_sample(empty_cache):
    cache.store("s", "key", DATA)
    (entry,) = entries(empty_cache)
    assert entry.read_bytes() == SAMPLE.read_bytes().replace(b"0.1.0", cache.__version__.encode())


def test_every_truncation_and_every_altered_byte_is_noticed(empty_cache):
    cache.store("s", "key", DATA)
    (entry,) = entries(empty_cache)
    whole = entry.read_bytes()
    for n in range(len(whole)):
        for damaged in whole[:n], whole[:n] + bytes([whole[n] ^ 1]) + whole[n + 1 :]:
            entry.write_bytes(damaged)
            with warnings.catch_warnings(action="ignore"):
                assert cache.load("s", "key") is None


def test_a_damaged_entry_is_reported_and_rebuilt(empty_cache):
    cache.store("s", "key", DATA)
    (entry,) = entries(empty_cache)
    entry.write_bytes(entry.read_bytes()[:-1])
    with pytest.warns(ExactbootWarning, match="damaged"):
        assert rebuilt() == [DATA]
    assert cache.load("s", "key") == DATA


def test_an_entry_under_another_name_is_refused(empty_cache):
    cache.store("s", "a", b"a")
    cache.store("s", "b", b"b")
    shutil.copy(*entries(empty_cache))
    with pytest.warns(ExactbootWarning, match="damaged"):
        assert [cache.load("s", key) for key in "ab"] in ([b"a", None], [None, b"b"])


def test_an_entry_of_another_version_is_rebuilt_in_silence(empty_cache, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr(cache, "_HEADER", b"exactboot-cache 1 0.0.1")
        cache.store("s", "key", b"outdated")
    assert rebuilt() == [DATA]
    assert len(entries(empty_cache)) == 1


@contextmanager
def without_privileges():
    """Permissions do not bind root."""
    user = os.geteuid()
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)


def test_a_read_only_cache_is_read_and_costs_one_warning(monkeypatch):
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.setenv("EXACTBOOT_CACHE", folder)
        cache.store("s", "old", b"old")
        entries(Path(folder))[0].chmod(0o444)
        for part in Path(folder), Path(folder, "s"):
            part.chmod(0o555)
        with without_privileges():
            with pytest.warns(ExactbootWarning, match="cannot write to the cache") as caught:
                assert rebuilt(["old", "new", "newer"]) == [b"old", DATA, DATA]
            with pytest.raises(InputError, match="cannot clear"):
                cache.clear_cache()
            with pytest.raises(InputError, match="permission denied"):
                check_writable(Path(folder, "result.json"))
        assert len(caught) == 1


def test_a_full_disk_costs_one_warning(empty_cache, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "replace", no_space)
    with pytest.warns(ExactbootWarning, match="No space") as caught:
        assert rebuilt(["a", "b"]) == [DATA, DATA]
    assert len(caught) == 1
    assert list(empty_cache.glob("*/*")) == []


def test_a_write_that_the_system_cuts_short_leaves_nothing(empty_cache):
    out, err = output_of(
        "-c",
        "import resource; from exactboot.runtime import cached_map\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n"
        "print(len(cached_map('s', bytes, [50000], ['key'])[0]))",
    )
    assert out == "50000\n"
    assert "cannot write to the cache" in err
    assert list(empty_cache.glob("*/*")) == []


def test_two_runs_share_a_cache(tmp_path):
    script = (
        "import pathlib, sys, time; from exactboot.runtime import cache\n"
        "mine, other = sys.argv[1:]; pathlib.Path(mine).touch()\n"
        "while not pathlib.Path(other).exists(): time.sleep(0.001)\n"
        "for _ in range(200):\n"
        "    cache.store('s', 'key', mine.encode() * 100000)\n"
        "    assert cache.load('s', 'key') in (b'a' * 100000, b'b' * 100000)\n"
    )
    with (
        python("-c", script, "a", "b", folder=tmp_path) as first,
        python("-c", script, "b", "a", folder=tmp_path) as second,
    ):
        assert [(*run.communicate(), run.returncode) for run in (first, second)] == [("", "", 0)] * 2


def test_the_command_shows_and_clears_only_what_is_ours(cli, empty_cache):
    assert "is empty" in cli("cache").out
    for section, key in [("panels", "a"), ("panels", "b"), ("qsc", "a")]:
        cache.store(section, key, DATA)
    size = entries(empty_cache)[0].stat().st_size
    strangers = [empty_cache / "thesis.tex", empty_cache / "panels" / "notes.entry"]
    for path in strangers:
        path.touch()
    (empty_cache / "qsc" / ".exactboot-0123456789abcdef.partial").write_bytes(b"12345")
    panels = {"name": "panels", "entries": 2, "size": 2 * size}
    qsc = {"name": "qsc", "entries": 1, "size": size + 5}
    assert cli("cache", "--json").json == {"directory": str(empty_cache), "sections": [panels, qsc]}
    assert cli("cache").out.splitlines()[2].split() == ["panels", "2", "0.00"]
    assert cli("cache", "clear", "..").code == cli("cache", "show", "qsc").code == 2
    assert cli("cache", "clear", "qsc", "--json").json["cleared"] == [qsc]
    assert cli("cache", "clear", "--json").json["cleared"] == [panels]
    assert {path for path in empty_cache.rglob("*") if path.is_file()} == set(strangers)
