"""Each way to install works in an empty environment, and the result runs from any folder."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

PROJECT = Path(__file__).parents[2]
# Between them these need the workers, the cache and the data that the package ships.
COMMANDS = [
    ["eval", "Psi(0)", "--twist", "5/2", "--spin", "2", "--json"],
    ["table", "psi", "--ell", "0", "--size", "3", "--json"],
    ["qsc", "--g", "0.1", "--spin", "0", "--digits", "8", "--json"],
    ["bound", "--g", "0.1", "--spectrum", "paper", "--functionals", "I2; I4", "--workers", "2", "--json"],
]


def run(*command, folder, **variables):
    inherited = {name: value for name, value in os.environ.items() if name != "EXACTBOOT_VENV"}
    done = subprocess.run(command, cwd=folder, env=inherited | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository with the files of the work tree that git does not ignore."""
    folder = tmp_path_factory.mktemp("clone")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", folder=PROJECT)
    for name in listed.stdout.split("\0"):
        if (PROJECT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(PROJECT / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "-m", "Copy the work tree"]):
        run(*git, *words, folder=folder)
    return folder


@pytest.fixture
def wheel(clone, tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, clone, folder=tmp_path)
    (built,) = tmp_path.glob("*.whl")
    return built


@pytest.fixture
def git_url(clone):
    return f"git+{clone.as_uri()}"


def test_the_wheel_holds_the_whole_package(clone, wheel):
    tracked = run("git", "ls-files", "exactboot", folder=clone).stdout.split()
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if name.startswith("exactboot/")} == set(tracked)


@pytest.mark.parametrize("source", ["wheel", "git_url"])
def test_installed_command_gives_the_same_results(source, request, tmp_path, cli):
    programs, elsewhere = tmp_path / "venv" / "bin", tmp_path / "elsewhere"
    elsewhere.mkdir()
    run(sys.executable, "-m", "venv", programs.parent, folder=tmp_path)
    run(programs / "pip", "install", "--no-compile", request.getfixturevalue(source), folder=tmp_path)
    home = run(programs / "python", "-c", "import exactboot; print(exactboot.__file__)", folder=elsewhere)
    assert Path(home.stdout.strip()).is_relative_to(programs.parent)
    for words in COMMANDS:
        done = run(programs / "exactboot", *words, folder=elsewhere, EXACTBOOT_CACHE=str(tmp_path / "cache"))
        assert json.loads(done.stdout) == cli(*words).json
    run(programs / "exactboot", "plot", "functional", "Psi(0)", "-o", "psi.pdf", folder=elsewhere)
    assert (elsewhere / "psi.pdf").read_bytes().startswith(b"%PDF")


def test_the_launcher_installs_once_and_runs(clone, tmp_path, cli):
    launch = [sys.executable, clone / "run.py"]
    first, second = (run(*launch, *COMMANDS[0], folder=tmp_path) for _ in range(2))
    assert "Installing" in first.stderr
    assert second.stderr == ""
    assert json.loads(first.stdout) == json.loads(second.stdout) == cli(*COMMANDS[0]).json
    assert (clone / ".venv").is_dir()
    refused = subprocess.run([*launch, "eval"], env=os.environ | {"EXACTBOOT_VENV": ""}, capture_output=True)
    assert refused.returncode == 2
