"""Run the examples of a Markdown page, top to bottom, in the current folder.

- ```pycon blocks are doctests that share one namespace.
- In ```console blocks each `$ ` line runs in bash. Its standard output and error must match the lines below
  it, and it must exit 0 unless the next command is `echo $?`.
- A block whose fence says `file=NAME` is saved under that name.
- `<!-- slow -->` leaves the rest of the page to the slow tests.

In expected output `...` stands for any text, and all white space is alike.
"""

import doctest
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

SLOW_MARK = "<!-- slow -->"

_FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
_FENCE = re.compile(r"^ *```(?P<info>[^\n`]*)\n(?P<body>.*?)^ *```$", re.MULTILINE | re.DOTALL)
_COMMAND = re.compile(r"^\$ (?P<command>(?:.*\\\n)*.*)\n(?P<output>(?:(?!\$ ).*\n)*)", re.MULTILINE)
_PROGRESS_LINE = re.compile(r"^.*: \d+/\d+ after \d+ s\n", re.MULTILINE)
# The launcher has a test of its own; here it would only install the package again.
_LAUNCHER = re.compile(r"^python3? run\.py (?!test)")


class Block(NamedTuple):
    language: str
    file_name: str | None
    body: str
    line: int


def blocks(text):
    found = []
    for fence in _FENCE.finditer(text):
        language, _, file_name = fence["info"].partition("file=")
        line = text.count("\n", 0, fence.start()) + 1
        found.append(Block(language.strip(), file_name.strip() or None, textwrap.dedent(fence["body"]), line))
    return found


def has_examples(text):
    return any(block.language in ("pycon", "console") for block in blocks(text))


def failures(text, name):
    """A report for each example that does not print what the page shows."""
    reports, namespace = [], {"__name__": "__main__"}
    for block in blocks(text):
        if block.file_name:
            Path(block.file_name).write_text(block.body, encoding="utf-8")
        elif block.language == "pycon":
            reports += _run_python(block, name, namespace)
        elif block.language == "console":
            reports += _run_shell(block, name)
    return reports


def _run_python(block, name, namespace):
    test = doctest.DocTestParser().get_doctest(block.body, {}, name, name, block.line)
    test.globs = namespace
    if not test.examples:
        return [f"{name}:{block.line}: a pycon block has no `>>> ` line"]
    reports = []
    doctest.DocTestRunner(verbose=False, optionflags=_FLAGS).run(test, out=reports.append, clear_globs=False)
    return reports


def _run_shell(block, name):
    if not block.body.startswith("$ "):
        return [f"{name}:{block.line}: a console block must start with `$ `"]
    steps = list(_COMMAND.finditer(block.body))
    reports, code = [], 0
    for step, following in zip(steps, [*steps[1:], None], strict=True):
        code, output = _bash(_LAUNCHER.sub("exactboot ", step["command"]), previous_code=code)
        code_is_shown = following is not None and following["command"] == "echo $?"
        matches = doctest.OutputChecker().check_output(step["output"], output, _FLAGS)
        if not matches or (code and not code_is_shown):
            reports.append(
                f"{name}:{block.line}: $ {step['command']}\n"
                f"Expected:\n{step['output']}Got, with exit code {code}:\n{output}"
            )
    return reports


def _bash(command, *, previous_code):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-c", f"(exit {previous_code}); {command}"],
        env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1", "COLUMNS": "110"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    return done.returncode, _PROGRESS_LINE.sub("", done.stdout)
