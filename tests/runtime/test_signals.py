"""An interrupted run leaves no worker, and the next run keeps its finished work."""

import os
import signal

import psutil
import pytest

from exactboot.runtime import cached_map, execution
from tests.runtime.processes import entries, is_running, python, wait_until

# A command whose first three items finish, while the others keep both workers busy for ever.
ENDLESS_COMMAND = """
import pathlib, signal, sys
from exactboot.cli import app, cache
from exactboot.runtime import cached_map, execution

def work(n):
    pathlib.Path(f"started{n}").touch()
    while n >= 3:
        pass
    return b"first run"

def command():
    with execution(workers=2):
        cached_map("s", work, range(6), "abcdef")

cache.command = command
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
sys.exit(app.main(["cache"]))
"""


@pytest.mark.parametrize(
    ("send", "number", "code"),
    [
        pytest.param(os.killpg, signal.SIGINT, 130, id="Ctrl-C"),
        pytest.param(os.kill, signal.SIGTERM, 143, id="SIGTERM"),
        pytest.param(os.killpg, signal.SIGTERM, 143, id="SIGTERM to the whole job"),
        pytest.param(os.kill, signal.SIGKILL, -9, id="SIGKILL"),
    ],
)
@pytest.mark.slow
def test_interruption(send, number, code, empty_cache, tmp_path):
    with python("-c", ENDLESS_COMMAND, folder=tmp_path) as run:
        wait_until(lambda: len(entries(empty_cache)) == 3 and len(list(tmp_path.glob("started*"))) == 5)
        children = psutil.Process(run.pid).children(recursive=True)
        assert len(children) >= 2
        send(run.pid, number)
        try:
            assert run.wait(60) == code
            wait_until(lambda: not any(map(is_running, children)), 60)
        finally:
            for child in filter(is_running, children):
                child.kill()
        if number != signal.SIGKILL:
            assert run.communicate() == ("", "")
    with execution(workers=1):
        resumed = cached_map("s", lambda _: b"second run", range(6), "abcdef")
    assert resumed == [b"first run"] * 3 + [b"second run"] * 3
