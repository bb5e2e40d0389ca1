"""Families and situations that the tests of the saved kinds share."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import zlib
from pathlib import Path

import pytest

import unihash
from unihash import HashFamily
from unihash.families import ByValue

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests" / "stored"


class Crc(HashFamily):
    """A user's family of 32 bits, with an option and no `==`."""

    def __init__(self, salt=0):
        self.salt = salt

    def draw(self, buckets, seed=None):
        return lambda key: zlib.crc32(f"{key!r} {seed} {self.salt}".encode()) % buckets


class OnHash(HashFamily):
    """A user's family whose answers for text change with PYTHONHASHSEED."""

    def draw(self, buckets, seed=None):
        return lambda key: hash((seed, key)) % buckets


class Narrow(HashFamily):
    """A user's family whose answers have only so many bits."""

    def __init__(self, bits):
        self.bits = bits

    def draw(self, buckets, seed=None):
        return ByValue().draw(min(buckets, 2**self.bits), seed)


class Constant(HashFamily):
    def __init__(self, answer):
        self.answer = answer

    def draw(self, buckets, seed=None):
        return lambda key: self.answer


def reopened(saved, path):
    """The object after each way through storage."""
    saved.save(path)
    loaded = [unihash.load(path), unihash.load(path, mmap=True)]
    return loaded + [pickle.loads(pickle.dumps(one)) for one in (saved, loaded[1])]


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
def interrupted(seconds):
    """Presses Ctrl-C after that much processor time, and expects the block to stop for it."""
    old = signal.signal(signal.SIGPROF, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_PROF, seconds)
            yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, old)
