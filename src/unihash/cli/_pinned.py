"""Runs a job in a process whose PYTHONHASHSEED is set, so that `hash()` of text is repeatable.

The job and its messages cross pipes as pickles: calls of `progress`, then a result or an error.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from unihash.cli._console import ProgressCallback

T = TypeVar("T")

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def run_pinned(job: Callable[..., T], hash_seed: int, progress: ProgressCallback) -> T:
    """The result of `job(progress=...)`, which must pickle. What it prints goes to stderr."""
    command = [sys.executable, "-c", _START, *sys.path]
    pipe, environment = subprocess.PIPE, os.environ | {"PYTHONHASHSEED": str(hash_seed % 2**32)}
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment) as worker:
        assert worker.stdin is not None and worker.stdout is not None
        try:
            with contextlib.suppress(BrokenPipeError), worker.stdin:  # its answer will say why
                pickle.dump(job, worker.stdin)
            while (message := pickle.load(worker.stdout))[0] == "progress":
                progress(*message[1])
        except EOFError:
            raise OSError(f"the measuring process ended early, status {worker.wait()}") from None
        finally:
            worker.kill()
    if message[0] == "error":
        raise message[1]
    result: T = message[1]
    return result


def serve() -> None:
    """The other process's side."""
    for ending in (signal.SIGINT, signal.SIGPIPE):  # the caller speaks; this side ends in silence
        signal.signal(ending, signal.SIG_DFL)
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(kind: str, content: Any) -> None:
        sys.stdout.flush()
        channel.write(pickle.dumps((kind, content)))
        channel.flush()

    try:
        job = pickle.load(sys.stdin.buffer)
        send("result", job(progress=lambda *step: send("progress", step)))
    except Exception as error:
        send("error", error)
