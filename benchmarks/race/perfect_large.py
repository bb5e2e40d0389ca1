"""MinimalPerfectHash against bbhash at 10^8 keys, each in a process of its own. It needs 8 GB."""

import multiprocessing
import resource
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.race.perfect import GAMMA, saved_bits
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
    import bbhash

    keys = distinct_keys().tolist() if peer else distinct_keys()
    start = time.perf_counter()
    perfect = bbhash.PyMPHF(keys, COUNT, 1, GAMMA) if peer else MinimalPerfectHash(keys)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9

    many, asked = perfect.lookup_many if peer else perfect.many, keys[:ASKED]
    (lookup,) = best_seconds(lambda: many(asked), rounds=3)
    checked = asked if peer else keys
    taken = np.zeros(COUNT, bool)
    taken[many(checked)] = True
    assert taken.sum() == len(checked)
    return [seconds, peak, saved_bits(perfect.save, COUNT), 1e9 * lookup / ASKED]


def run() -> Iterator[Result]:
    sides = []
    for peer in False, True:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            sides.append(process.submit(measure, peer).result())
    jobs = [
        ("build", "s", 1.0),
        ("peak memory with the keys, an array or a list", "GB", None),
        ("as saved", "bits a key", 2.4 / sides[1][2]),
        ("many", "ns a key", None),
    ]
    for (job, unit, target), ours, theirs in zip(jobs, *sides, strict=True):
        yield Result(f"perfect hash, {job}, 10^8 ints", "bbhash", ours, theirs, unit, target)
