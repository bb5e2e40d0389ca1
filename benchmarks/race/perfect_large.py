"""MinimalPerfectHash against bbhash at 10^8 keys, each in a process of its own. It needs 8 GB."""

import time
from collections.abc import Iterator

import bbhash
import numpy as np

from benchmarks.race._harness import Result, in_new_process, peak_gigabytes
from benchmarks.race.perfect import GAMMA, saved_bits
from benchmarks.suite.measuring import best_seconds
from unihash import MinimalPerfectHash

COUNT = 10**8
ASKED = 10**6


def distinct_keys() -> np.ndarray:
    """Multiples of an odd number modulo 2**63, made in place."""
    keys = np.arange(COUNT)
    keys *= 0x1E3779B97F4A7C15
    keys &= 2**63 - 1
    return keys


def measure(peer: bool) -> list[float]:
    keys = distinct_keys().tolist() if peer else distinct_keys()
    start = time.perf_counter()
    perfect = bbhash.PyMPHF(keys, COUNT, 1, GAMMA) if peer else MinimalPerfectHash(keys)
    seconds = time.perf_counter() - start
    peak = peak_gigabytes()

    many, asked = perfect.lookup_many if peer else perfect.many, keys[:ASKED]
    (lookup,) = best_seconds(lambda: many(asked), rounds=3)
    checked = asked if peer else keys
    taken = np.zeros(COUNT, bool)
    taken[many(checked)] = True
    assert taken.sum() == len(checked)
    return [seconds, peak, saved_bits(perfect.save, COUNT), 1e9 * lookup / ASKED]


def run() -> Iterator[Result]:
    figures = [in_new_process(measure, peer) for peer in (False, True)]
    jobs = {"build": "s", "peak memory with the input": "GB", "saved size": "bits", "`many`": "ns"}
    for (job, unit), ours, theirs in zip(jobs.items(), *figures, strict=True):
        yield Result(f"`MinimalPerfectHash`: {job}", unit, ours, {"bbhash": theirs})
