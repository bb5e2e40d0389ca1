"""The commands, and how every run of one ends."""

import io
import os
import sys
from collections.abc import Sequence

import click

from unihash import __version__
from unihash._base.exports import exported
from unihash.cli._compare import compare
from unihash.cli._console import say
from unihash.cli._dedupe import dedupe
from unihash.cli._trace import trace

_FAILED = 2
# What a shell reports for a process that SIGINT or SIGPIPE ends.
_INTERRUPTED = 130
_BROKEN_PIPE = 141


@click.group(
    commands=[compare, dedupe, trace], context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, message="unihash %(version)s", help="Show the version.")
def app() -> None:
    """Benchmark hash families on your keys, trace a hash table, and find near-duplicate records."""


@exported("unihash.cli")
def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the `unihash` command, and returns its exit status.

    `arguments` defaults to `sys.argv[1:]`. An error is printed as one line on stderr, and the
    status is then 2. Set the environment variable UNIHASH_TRACEBACK=1 to have it raised instead.
    """
    _prepare_streams()
    try:
        status = _run(list(sys.argv[1:] if arguments is None else arguments) or ["--help"])
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _drop_unwritable_output()
        return _BROKEN_PIPE
    except Exception as error:
        if os.environ.get("UNIHASH_TRACEBACK"):
            raise
        _drop_unwritable_output()
        say("unihash: error: " + " ".join(_explain(error).splitlines()))
        return _FAILED
    return status


def _prepare_streams() -> None:
    # Python has None for a stream that the shell closed.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file gets UTF-8 in any locale, and nothing that a terminal lacks stops the output.
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def _run(arguments: list[str]) -> int:
    try:
        with app.make_context("unihash", arguments) as context:
            app.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    return 0


def _explain(error: Exception) -> str:
    if isinstance(error, click.NoSuchOption):  # which releases of click word differently
        similar = ", ".join(sorted(error.possibilities or []))
        return f"No such option: {error.option_name}" + (
            similar and f" (Possible options: {similar})"
        )
    if isinstance(error, click.ClickException):
        return error.format_message()
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return str(error) or "out of memory"
    if isinstance(error, ValueError | TypeError | ImportError | OSError):
        return str(error)
    return f"{type(error).__name__}: {error} (set UNIHASH_TRACEBACK=1 for a traceback)"


def _drop_unwritable_output() -> None:
    """Python flushes both streams again as it exits, and would print that failure too."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
