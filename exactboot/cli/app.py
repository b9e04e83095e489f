"""The `exactboot` command: find the subcommand, run it, and turn its outcome into an exit code."""

import atexit
import errno
import gc
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from importlib import import_module
from typing import Annotated, Any, TextIO

import typer

from exactboot import __version__

# Name: (module in this package, summary). The module defines `command`, a function or a typer.Typer.
COMMANDS = {
    "bound": ("bound", "Bound an OPE coefficient, the correlator or another target."),
    "verify": ("verify", "Check a certificate of a bound."),
    "scan": ("scan", "Compute bounds at many couplings or points."),
    "region": ("region", "Bound two targets together."),
    "extremal": ("extremal", "Show the spectrum that saturates a bound."),
    "export": ("export", "Write the linear program for SDPB."),
    "plot": ("plot", "Draw a spectrum, a functional, a certificate or a scan."),
    "spectrum": ("spectrum", "Compute the twists and gaps that a bound assumes."),
    "qsc": ("qsc", "Compute a dimension from the quantum spectral curve."),
    "eval": ("evaluate", "Evaluate a functional on a state, or its protected part."),
    "table": ("table", "Print exact Mack coefficients and functional vectors."),
    "prove": ("prove", "Prove the symbolic statements."),
    "cache": ("cache", "Show or clear the cache."),
}

EXIT_NO_RESULT = 1
EXIT_BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line. Return 0 for a result, 1 for no result and 2 for bad input."""
    if arguments is None:
        atexit.register(gc.freeze)  # Python's last collection would take as long as a small command
    words = list(sys.argv[1:] if arguments is None else arguments)
    with redirect_stderr(_Stream(sys.stderr, required=False)):
        return _run(words)


def _run(words: list[str]) -> int:
    try:
        with _orderly_termination(), _plain_warnings(), _checked_output():
            _application(words[0] if words else None)(words, prog_name="exactboot")
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except MemoryError:
        return _fail("out of memory", EXIT_NO_RESULT)
    except Exception as error:
        from exactboot.exact import ExactbootError, InputError

        if not isinstance(error, ExactbootError):
            raise
        return _fail(str(error), EXIT_BAD_INPUT if isinstance(error, InputError) else EXIT_NO_RESULT)
    return 0


def _application(chosen: str | None) -> typer.Typer:
    """The Typer application. Only the chosen command is imported; the others are there for the help."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_root)
    for name, (module, summary) in COMMANDS.items():
        command = import_module(f"exactboot.cli.{module}").command if name == chosen else _not_first
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, short_help=summary)
        else:
            app.command(name, short_help=summary)(command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"exactboot {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Dispersive bootstrap of planar N=4 super-Yang-Mills (arXiv:2207.01615), in exact arithmetic.

    Exit codes: 0 for a result, 1 for no result, 2 for bad input.
    """


def _not_first() -> None:
    raise typer.BadParameter("the command must be the first word")


def _fail(message: str, code: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return code


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show each warning once, as one line without a source location."""
    shown = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = show
        yield


class _Stream:
    """A standard stream that may be closed or full. If it is not `required`, what it cannot take is dropped."""

    def __init__(self, stream: TextIO | None, *, required: bool) -> None:
        self._stream, self._required = stream, required
        if isinstance(stream, io.TextIOWrapper):  # a file's name may not fit the encoding of a redirected output
            stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        if name == "buffer":  # Typer would write to it directly
            raise AttributeError(name)
        return getattr(self._stream or io.StringIO(), name)

    def write(self, text: str) -> int:
        with self._reporting():
            if self._stream is None and text:
                raise OSError(errno.EBADF, "it is closed")
            return (self._stream or io.StringIO()).write(text)
        return len(text)

    def flush(self) -> None:
        with self._reporting():
            if self._stream is not None:
                self._stream.flush()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if self._stream is not None:  # Python's own last flush would fail again
                os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if self._required and isinstance(error, BrokenPipeError):  # as after `exactboot ... | head`
                raise SystemExit(EXIT_NO_RESULT) from None
            if self._required:
                raise SystemExit(
                    _fail(f"cannot write to standard output: {str(error.strerror).lower()}", EXIT_BAD_INPUT)
                ) from None


@contextmanager
def _checked_output() -> Iterator[None]:
    with redirect_stdout(_Stream(sys.stdout, required=True)) as stream:
        try:
            yield
        finally:
            stream.flush()


@contextmanager
def _orderly_termination() -> Iterator[None]:
    """Let SIGTERM unwind the stack as Ctrl-C does, which ends the workers and removes partial files."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
