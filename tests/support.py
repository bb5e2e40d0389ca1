"""Situations that tests of any part need: another process, other kernels, and Ctrl-C."""

import contextlib
import gc
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from unihash._base import cpu

ROOT = Path(__file__).parents[1]
STORED = ROOT / "tests" / "stored"
EXAMPLES = 50  # of a property test, in the usual profile


def machine_settings(examples, *, steps):
    """For a state machine. A profile with more examples than the usual scales both up."""
    scale = settings().max_examples / EXAMPLES
    return settings(
        max_examples=int(examples * scale), stateful_step_count=int(steps * scale**0.25)
    )


def run_elsewhere(code, hash_seed, given=b""):
    """The output of `code` in a new process, which has imported pickle, sys and unihash."""
    done = subprocess.run(
        [sys.executable, "-c", f"import pickle, sys, unihash\n{code}"],
        input=given,
        capture_output=True,
        cwd=ROOT,
        env={**os.environ, "PYTHONHASHSEED": str(hash_seed)},
        timeout=120,
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


@contextlib.contextmanager
def kernels_of(instruction_set):
    cpu.use(instruction_set)
    try:
        yield
    finally:
        cpu.use(cpu.SUPPORTED[-1])


@contextlib.contextmanager
def interrupted(seconds):
    """Presses Ctrl-C after that much processor time, and expects the block to stop for it."""
    old = signal.signal(signal.SIGPROF, signal.default_int_handler)
    gc.disable()  # Python drops an exception that is raised in a callback of the collector
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_PROF, seconds)
            yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, old)
        gc.enable()


class Proxy:
    """Equal to a value, but of a type that no family can know."""

    def __init__(self, value):
        self.value = value

    def __hash__(self):
        return hash(self.value)

    def __eq__(self, other):
        return self.value == other
