"""Fixtures for all tests. Those that the doctests need too are in the conftest.py one folder up."""

import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@dataclass(frozen=True)
class CommandResult:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: `cli("eval", "Psi(0)", "--protected", "--json").json`."""
    from exactboot.cli.app import main

    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        return CommandResult(code, *capsys.readouterr())

    return run


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    """A cache of this test's own, in place of the one that the whole run shares."""
    monkeypatch.setenv("EXACTBOOT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"
